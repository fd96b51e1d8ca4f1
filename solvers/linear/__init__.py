"""Linear, integer and network optimization in exact rationals."""
