"""Results as lines of text, and as CSV, JSON and ICS."""
