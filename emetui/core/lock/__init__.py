"""Correcting the forecast from received angles: unwrap them, then condition on them."""
