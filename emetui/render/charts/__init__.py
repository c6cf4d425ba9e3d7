"""The charts. `plot` draws, the views say what to draw, and `chart` chooses a view."""
