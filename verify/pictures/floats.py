"""Values in floats, and the window in which they are shown."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from solvers.engines.floats import Sampler
from theorems.objects.functions import Mapping
from theorems.objects.scalars import opened


def numbers(entries: Sequence[Any]) -> Any:
    """An array, or None if an entry is not finite."""
    parts = [opened(entry) for entry in entries]
    found = np.array([v[0] for v in Sampler(True, [], [part.term for part in parts])(np.zeros((1, 0)))[1]])
    return found if np.isfinite(found).all() and all(part.finite is not False for part in parts) else None


def heights(f: Mapping, points: Any) -> Any:
    """The values at the rows of `points`; NaN outside the domain."""
    outside, [values] = Sampler(f.finite, f.vars, [f.term])(np.reshape(points, (-1, f.size)))
    return np.where((outside <= 0) & np.isfinite(values), values, np.nan)


def slope(f: Mapping, p: Any) -> Any:
    steps = 1e-6 * np.eye(f.size)
    return (heights(f, p + steps) - heights(f, p - steps)) / 2e-6


def window(points: Iterable[Any], size: int) -> tuple[Any, Any]:
    """The corners of a square around the points."""
    known = np.array([p for p in points if np.abs(p).max() < 1e12] or [np.zeros(size)])
    spread = np.ptp(known, axis=0).max()
    centre, radius = (known.min(axis=0) + known.max(axis=0)) / 2, 0.8 * spread if spread > 1e-9 else 2.0
    return centre - radius, centre + radius


def mesh(low: Any, high: Any, count: int = 161) -> tuple[Any, Any, Any]:
    X, Y = np.meshgrid(np.linspace(low[0], high[0], count), np.linspace(low[1], high[1], count))
    return X, Y, np.column_stack([X.ravel(), Y.ravel()])
