"""What was heard: kept in memory, saved, and learned from. Nothing else saves for a monitor."""
