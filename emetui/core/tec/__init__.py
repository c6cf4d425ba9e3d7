"""Vertical electron content: the sources, and the choice between them."""
