"""The link budget, a file for each term. docs/budget.md gives the formulas and their errors."""
