"""The checker: it confirms certificates in exact and ball arithmetic, and alone issues `proved` and `refuted`."""
