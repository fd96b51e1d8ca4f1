"""Finding the ball in which a run is trapped, or outside of which it escapes."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from flint import fmpq

from solvers.exact.formulas import same
from solvers.exact.signs import approximate
from solvers.exact.terms import ONE, ZERO, near
from solvers.methods.model import Breakdown
from theorems.objects.runs import Run
from theorems.rules.goals import attempt
from theorems.rules.listings import solutions
from theorems.rules.proposals import finds
from theorems.vocabulary.sequences import attractor, step_map


@finds(attractor)
def _attractors(run: Run) -> Iterator[Any]:
    from math import dist

    from solvers.engines.floats import recognized

    if (g := step_map(run)) is None:
        return
    path: list[Any] = []
    try:
        for current in islice(run.in_floats(), 400):
            path.append(current.x)
            if not all(abs(v) < 1e30 for v in current.x):
                break
    except Breakdown:
        pass
    if not max(map(abs, path[-1])) < 1e6:
        for k in (0, 1, 3, 8):
            size = dist(path[min(k, len(path) - 1)], [0] * g.size)
            yield from [[[ZERO] * g.size, fmpq(k), near(0.9 * size, 0.05 * size), ZERO]] * (0 < size < 1e20)
        return
    fixed = attempt(1, lambda: [[at[v] for v in g.vars] for at in solutions(same(g.terms, g.vars), g.vars)]) or []
    z = min(
        [*fixed, list(map(recognized, path[-1]))], key=lambda p: round(dist(list(map(approximate, p)), path[-1]), 6)
    )
    errors = [dist(x, list(map(approximate, z))) for x in path]
    for reach in (0.3, 0.02, 1e-4):
        if (first := next((k for k, error in enumerate(errors) if error < reach), None)) is not None:
            yield [z, fmpq(first), near(1.2 * reach, 0.1 * reach), ONE]
