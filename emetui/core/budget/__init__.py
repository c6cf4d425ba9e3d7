"""The link budget, a file for each term. docs/reference/budget.md gives the formulas and their errors."""
