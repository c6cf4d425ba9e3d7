"""Learning a station's strength from past passes. docs/reference/memory.md has the method."""
