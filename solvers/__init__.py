"""Numbers, matrices and formulas: exact arithmetic, linear programming, iterative methods and engine adapters."""
