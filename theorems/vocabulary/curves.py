"""Limits along a curve, which is a point that depends on the variable X as X tends to infinity."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from solvers.exact.asymptotics import eventually, limit
from solvers.exact.formulas import Formula, Whole, map_leaves
from solvers.exact.limits import Undecided
from solvers.exact.logic import affine_in
from solvers.exact.nodes import free, substitute
from solvers.exact.printing import show
from solvers.exact.signs import tidy
from solvers.exact.terms import ZERO, Expr, is_integer
from solvers.exact.zeros import X
from theorems.objects.arrays import Point
from theorems.objects.scalars import INFINITY, MINUS_INFINITY, UNDEFINED, Number, opened


def finally_(formula: Formula) -> bool:
    """The truth for all large X."""
    if free(formula) - {X}:
        raise Undecided("the curve depends on a parameter")
    return eventually(formula, X)


def finally_at_integers(formula: Formula) -> bool:
    """The truth for all large whole X."""

    def settle(leaf: Any) -> Formula:
        line = affine_in(leaf.term, X) if type(leaf) is Whole else None
        return leaf.positive if line and all(map(is_integer, line)) else leaf

    return finally_(map_leaves(formula, settle))


def tends_to(a: Number) -> Number:
    """The limit, which is undefined if the number has no value for large X."""
    u = opened(a)
    if not finally_(u.finite):
        return INFINITY if finally_(u.above) else MINUS_INFINITY if finally_(u.below) else UNDEFINED
    if free(u.term) - {X}:
        raise Undecided("the curve depends on a parameter")
    side, value = limit(u.term, X)
    return tidy(value) if not side else INFINITY if side > 0 else MINUS_INFINITY


def ray_into(p: Sequence[Expr], direction: Sequence[Expr]) -> Point:
    """p + t d as t falls to 0."""
    return tuple(a + d / X for a, d in zip(p, direction, strict=True))


def ends_at(curve: Sequence[Expr], p: Sequence[Expr]) -> bool:
    return all(tends_to(c - a) == ZERO for c, a in zip(curve, p, strict=True))


def curve_text(curve: Sequence[Expr], small: bool = False) -> str:
    """The curve for people; a curve towards a point is written with t -> 0."""
    parts = [show(substitute(c, {X: 1 / X}) if small else c) for c in curve]
    return f"{parts[0] if len(parts) == 1 else '(' + ', '.join(parts) + ')'} as t -> {'0+' if small else 'inf'}"


def sample(curve: Sequence[Expr], condition: Formula) -> Point | None:
    """An early point of the curve at which a condition on X holds."""
    for t in (1, 2, 4, 10, 100, *(10**k for k in range(3, 40, 2))):
        if substitute(condition, {X: fmpq(t)}) is True:
            return substitute(tuple(curve), {X: fmpq(t)})
    return None
