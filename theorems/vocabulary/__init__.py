"""Every word of the sheet language, with its meaning and its criteria. Importing this package declares them."""

from theorems.vocabulary import (  # noqa: F401
    bases, cones, continuity, convexity, critical, derivatives, duality, elementary, extrema, growth, hulls, kkt, linear_runs,
    matrices, networks, problems, relations, runs, separation, sequences, step_sizes, subdifferentials, topology,
    unimodularity,
)
