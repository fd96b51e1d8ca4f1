"""The search for certificates. Nothing here is trusted: a rule proposes, and the checker decides."""

from theorems.rules import attractors, existence, geometry, hints, listings, optima  # noqa: F401
