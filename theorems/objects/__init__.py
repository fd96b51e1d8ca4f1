"""Numbers, vectors, functions, sets, problems and sequences, as trees that may hold variables."""
