"""Keeping, saving and learning from what was heard. A monitor saves only through this package."""
