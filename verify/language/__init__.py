"""Reading sheets: text, tokens, syntax trees, and their evaluation to objects and formulas."""
