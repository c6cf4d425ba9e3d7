"""Correcting the forecast from whatever is heard. docs/model.md gives the method."""
