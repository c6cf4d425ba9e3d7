"""The link budget, a file for each term. docs/reference/budget.md has formulas and errors."""
