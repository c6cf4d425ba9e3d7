"""Parsers of typed text, files and datagrams. Each returns a value or raises InputError."""
