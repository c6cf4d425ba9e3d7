"""TEC maps, TEC series and solar flux, as they are published."""
