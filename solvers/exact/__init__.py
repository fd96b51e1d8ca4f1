"""Exact and ball arithmetic. The checker rests on this package, so it imports no engine."""
