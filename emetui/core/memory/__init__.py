"""A station's strength, from the evenings on which it was heard. docs/reference/memory.md has the method."""
