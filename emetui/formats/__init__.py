"""Parsers of typed text, files and datagrams. Each gives a value or an InputError."""
