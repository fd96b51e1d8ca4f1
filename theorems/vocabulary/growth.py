"""How functions grow: coercivity, monotonicity and Lipschitz constants."""

from __future__ import annotations

from math import inf
from typing import Any

from flint import fmpq

from solvers.exact import calculus
from solvers.exact import matrices as la
from solvers.exact.elementary import NEGATIVE, possible_signs, sqrt
from solvers.exact.formulas import Formula, all_of, both, either, exists, forall, ge, gt, le, lt, negate, quantified
from solvers.exact.limits import Invalid
from solvers.exact.logic import affine_in
from solvers.exact.nodes import free
from solvers.exact.polynomial import nonzero
from solvers.exact.rings import Ring, degree
from solvers.exact.terms import Expr, Var, add, factors, fresh, is_rational, linear, square_sum, summands
from theorems.definitions import Predicate, Said, Test, definition, exactly, note
from theorems.facts import known
from theorems.objects import sets
from theorems.objects.arrays import Point, difference, matrix, point
from theorems.objects.display import brief, call_text
from theorems.objects.functions import Function, Mapping
from theorems.objects.scalars import INFINITY
from theorems.objects.sets import Set
from theorems.vocabulary.continuity import continuous
from theorems.vocabulary.convexity import chords, convex_set
from theorems.vocabulary.curves import at_integers, curve_text, finally_at_integers, for_each_case, tends_to
from theorems.vocabulary.derivatives import slope
from theorems.vocabulary.extrema import ATTAINED, as_written, bare, far_values, has_floor, optimum
from theorems.vocabulary.local import surely_inside
from theorems.vocabulary.matrices import semidefinite
from theorems.vocabulary.relations import defined_on, points_of
from theorems.vocabulary.topology import bounded


@Predicate
def rises_outwards(f: Function, D: Set) -> Formula:
    c = Var("c")
    return quantified(True, [c], bounded(D.where(lambda x: le(f.height(x), c))))


@rises_outwards.criterion
def _low_curve(f: Function, D: Set, hint: Any) -> Test | None:
    if not finally_at_integers(D.contains(hint)) or tends_to(square_sum(hint)) != INFINITY:
        return None
    end = tends_to(at_integers(f.height(hint)))
    return Test(no=end != INFINITY, why_not=f"along {curve_text(hint)} the values tend to {brief(end)}")


@rises_outwards.criterion
def _definite_quadratic(f: Function, D: Set) -> Test | None:
    if degree(f.term, f.vars) > 2:
        return None
    form = semidefinite(calculus.hessian(f.term, f.vars), True)
    why = "it is a quadratic with a positive definite Hessian"
    return exactly(form, why, "its Hessian is not positive definite") if D.condition is True else Test(form, why=why)


@rises_outwards.criterion
def _limits_at_infinity(f: Function, D: Set) -> Test | None:
    if f.size > 1:
        return None
    if free((f, D)):
        why = "its limits at the infinite ends of the set are inf"
        return for_each_case((f, D), lambda: all(end == INFINITY for _, end in far_values(f, D)), why)
    ends = far_values(f, D)
    low = [f"along {curve_text([side])} the values tend to {brief(end)}" for side, end in ends if end != INFINITY]
    return exactly(not low, "its limits at the infinite ends of the set are inf", "".join(low[:1]))


@rises_outwards.criterion
def _bounded_set(f: Function, D: Set) -> Test | None:
    return None if D.condition is True and D.points is None else Test(bounded(D), why="the set is bounded")


@rises_outwards.criterion
def _leading_form(f: Function, D: Set) -> Test | None:
    """With each variable weighted by its own degree, the terms of top weight are positive away from 0."""
    if not 2 < degree(f.term, f.vars) < float("inf"):
        return None
    ring = Ring([f.term], f.vars)
    p, n = ring.polynomial(f.term), f.size
    if min(p.degrees()[:n]) < 1:
        return None
    weight = {m: sum(fmpq(e, d) for e, d in zip(m[:n], p.degrees()[:n])) for m in p.monoms()}
    top = ring.term(ring.context.from_dict({m: c for m, c in p.terms() if weight[m] == max(weight.values())}))
    return Test(forall(f.vars, nonzero(f.vars), gt(top)), why="its leading terms are positive away from the origin")


@rises_outwards.criterion
def _one_after_another(f: Function, D: Set) -> Test | None:
    """In a sum of terms that are not negative, each even power of (a variable plus bounded ones) bounds that variable."""
    items = summands(f.term)[1]
    if f.size < 2 or f.free or any(possible_signs(c * t) & NEGATIVE for t, c in items):
        return None
    bases = [u for t, _ in items for u, k in factors(t) if len(factors(t)) == 1 and k > 0 and degree(u, f.vars) < inf]
    held: set[Var] = set()
    for _ in f.vars:
        for u in bases:
            rest = list(u.free - held)
            if len(rest) == 1 and (line := affine_in(u, rest[0])) and is_rational(line[0]) and line[0]:
                held.add(rest[0])
    return Test(len(held) == f.size, why="it is a sum of squares that bound one variable after another")


@rises_outwards.criterion
def _in_each_variable(f: Function, D: Set) -> Test | None:
    """A sum of coercive functions of one variable each, and of a rest that is bounded below."""
    items = summands(f.term)[1]
    own = [linear((t, c) for t, c in items if t.free & set(f.vars) == {v}) for v in f.vars]
    if f.size < 2 or not all(free(term) for term in own):
        return None
    parts = [Mapping((v,), term) for v, term in zip(f.vars, own)]
    sides = [Set(g.vars, calculus.natural_domain(g.term)) for g in parts]
    return Test(
        both(
            *(both(rises_outwards(g, S), has_floor(g, S)) for g, S in zip(parts, sides)),
            forall(f.vars, D.contains(f.vars), all_of(S.condition for S in sides)),
            has_floor(f.with_body(f.term - add(own)), D),
        ),
        why="it is coercive in each variable separately",
    )


@rises_outwards.criterion
def _above_a_bowl(f: Function, D: Set) -> Test | None:
    """Less |x|^2/1000 it is convex, so it lies above a tangent plane plus that."""
    if D.condition is not True or D.points is not None or degree(f.term, f.vars) < inf:
        return None
    return Test(chords(f.with_body(f.term - square_sum(f.vars) / 1000), D, False), why="it is strongly convex")


@rises_outwards.criterion
def _convex_with_minimizer(f: Function, D: Set) -> Test | None:
    if (
        D.condition is not True
        or D.points is not None
        or not known(chords(f, D, True))
        or (found := optimum(f, D)) is None
    ):
        return None
    return Test(found[0] == ATTAINED, why="it is strictly convex and has a minimizer")


@rises_outwards.criterion
def _above_a_cone(f: Function, D: Set) -> Test:
    c = Var("c")
    return Test(
        exists([c], D.every("x", lambda x: all_of(ge(f.height(x), s * v / 100 - c) for v in x for s in (1, -1)))),
        why="it grows at least linearly",
    )


@definition("{f} is coercive[ on {S}]")
def coercive(f: Function, S: Set | None = None) -> Formula:
    """f tends to inf as |x| does within S."""
    abyss = Set(f.vars, f.opened.below)
    return both(
        defined_on(f, S),
        f.opened.below is False or bounded(sets.intersection(abyss, S or abyss)),
        rises_outwards(bare(f), f.region(S)),
    )


def _falls(f: Function, x: Point, y: Point) -> Said:
    g = as_written(f)
    return Said(f"{call_text(g, x)} = {brief(g(x))} and {call_text(g, y)} = {brief(g(y))}", {"x": x[0], "y": y[0]})


@Predicate
def _rises(f: Function, D: Set, strict: bool) -> Formula:
    x, y = D.point("x"), D.point("y")
    ordered = note((lt if strict else le)(f.height(x), f.height(y)), _falls, f, x, y)
    return forall(x + y, both(D.contains(x), D.contains(y), lt(x[0], y[0])), ordered)


def _smooth_but_for_points(F: Mapping, D: Set) -> tuple[Formula, Formula]:
    """Where F is smooth, and that it is so on D, or continuous with finitely many exceptions."""
    smooth = all_of(calculus.smooth(term, F.vars) for term in F.terms)
    if smooth is not True and points_of(D.where(lambda p: negate(F.at(smooth, p)))) is not None:
        return smooth, continuous(F, D)
    return smooth, forall(F.vars, D.contains(F.vars), smooth)


@_rises.criterion
def _falling_pair(f: Function, D: Set, strict: bool, hint: Any) -> Test:
    x, y = (hint[0],), (hint[1],)
    falls = (ge if strict else gt)(f.height(x), f.height(y))
    return Test(no=both(D.contains(x), D.contains(y), lt(x[0], y[0]), falls), why_not=_falls(f, x, y))


@_rises.criterion
def _sign_of_derivative(f: Function, D: Set, strict: bool) -> Test:
    x, rate = f.vars, calculus.diff(f.term, f.vars[0])
    smooth, tame = _smooth_but_for_points(f, D)
    yes = both(convex_set(D), tame, forall(x, both(D.contains(x), smooth), ge(rate)))
    if (
        strict and smooth is True and not calculus.has_kinks(f.term)
    ):  # an analytic function is constant on no interval, or on all
        yes = both(yes, exists(x, D.contains(x), gt(rate)))
    elif strict and points_of(D.where(lambda p: f.at(both(smooth, le(rate)), p))) is None:
        yes = both(convex_set(D), tame, forall(x, both(D.contains(x), smooth), gt(rate)))
    g = as_written(f)
    no = exists(
        x,
        surely_inside(D, x),
        smooth,
        negate(note(ge(rate), lambda p, r: f"{g.name}'({brief(p)}) = {brief(r if g is f else -r)}", x, rate)),
    )
    return Test(yes, no, "its derivative keeps the right sign on an interval")


@definition(
    "{f} is increasing[ on {S}]",
    "{f} is nondecreasing[ on {S}]",
    doc="x <= y gives f(x) <= f(y).",
    strict=False,
    sign=1,
)
@definition(
    "{f} is decreasing[ on {S}]",
    "{f} is nonincreasing[ on {S}]",
    doc="x <= y gives f(x) >= f(y).",
    strict=False,
    sign=-1,
)
@definition("{f} is strictly increasing[ on {S}]", doc="x < y gives f(x) < f(y).", strict=True, sign=1)
@definition("{f} is strictly decreasing[ on {S}]", doc="x < y gives f(x) > f(y).", strict=True, sign=-1)
def increasing(f: Function, S: Set | None = None, strict: bool = False, sign: int = 1) -> Formula:
    if f.size != 1:
        raise Invalid(f"only a function of one variable can be monotone, and {f.name} has {f.size}")
    return both(defined_on(f, S), _rises(bare(f, sign), f.region(S), strict))


def _too_steep(F: Mapping, x: Point, y: Point) -> Said:
    ratio = sqrt(square_sum(difference(F.at(F.terms, x), F.at(F.terms, y))) / square_sum(difference(x, y)))
    return Said(
        f"{call_text(F, x)} = {brief(F(x))} and {call_text(F, y)} = {brief(F(y))} differ by {brief(ratio)} times "
        "the distance of the points",
        {"x": point(x), "y": point(y)},
    )


def within_slope(F: Mapping, L: Expr, x: Point, y: Point) -> Formula:
    change = difference(F.at(F.terms, x), F.at(F.terms, y))
    return le(square_sum(change), L**2 * square_sum(difference(x, y)))


@Predicate
def slope_at_most(F: Mapping, D: Set, L: Expr) -> Formula:
    x, y = D.point("x"), D.point("y")
    return forall(x + y, both(D.contains(x), D.contains(y)), note(within_slope(F, L, x, y), _too_steep, F, x, y))


@slope_at_most.criterion
def _steep_pair(F: Mapping, D: Set, L: Expr, hint: Any) -> Test:
    x, y = map(tuple, hint)
    return Test(no=both(D.contains(x), D.contains(y), negate(within_slope(F, L, x, y))), why_not=_too_steep(F, x, y))


@slope_at_most.criterion
def _bounded_derivative(F: Mapping, D: Set, L: Expr) -> Test:
    x, J = F.vars, [calculus.gradient(term, F.vars) for term in F.terms]
    gram = la.multiply(J, la.transposed(J)) if len(J) <= F.size else la.multiply(la.transposed(J), J)
    small = semidefinite([[L**2 * (i == j) - entry for j, entry in enumerate(row)] for i, row in enumerate(gram)])
    smooth, tame = _smooth_but_for_points(F, D)
    steep = note(small, lambda p, J: f"at {brief(p)} the derivative is {brief(matrix(J))}", x, tuple(map(tuple, J)))
    return Test(
        both(convex_set(D), tame, forall(x, both(D.contains(x), smooth), small)),
        exists(x, surely_inside(D, x), smooth, negate(steep)),
        "the norm of its derivative is at most L on a convex set",
    )


@slope_at_most.criterion
def _bounded_slopes(F: Mapping, D: Set, L: Expr) -> Test:
    d = fresh("d", F.size)
    rates, valid = zip(*(slope(F.with_body(term), F.vars, d) for term in F.terms))
    return Test(
        both(
            convex_set(D),
            forall(F.vars + d, D.contains(F.vars), both(*valid, le(square_sum(rates), L**2 * square_sum(d)))),
        ),
        why="no one-sided slope is above L, on a convex set",
    )


@Predicate
def _has_constant(F: Mapping, D: Set) -> Formula:
    L = Var("L")
    return exists([L], slope_at_most(F, D, L))


@_has_constant.criterion
def _derivative_has_a_bound(F: Mapping, D: Set) -> Test:
    smooth, tame = _smooth_but_for_points(F, D)
    size = Mapping(
        F.vars, -square_sum(g for term in F.terms for g in calculus.gradient(term, F.vars)), "-the squared derivative"
    )
    inner = D.where(lambda p: both(F.at(smooth, p), surely_inside(D, p)))
    return Test(
        both(convex_set(D), tame, has_floor(size, D.where(lambda p: F.at(smooth, p)))),
        either(negate(has_floor(size, inner)), negate(continuous(F, D))),
        "its derivative is bounded on a convex set",
    )


@definition("{f} is Lipschitz[ on {S}][ with L]", "{f} is Lipschitz continuous[ on {S}][ with L]")
def lipschitz(f: Mapping, S: Set | None = None, L: Expr | None = None) -> Formula:
    """|f(x) - f(y)| <= L |x - y| in the Euclidean norm, for some or the given L."""
    F, D = f.with_body(point(f.terms)), f.region(S)
    finite = S is None or S.every(
        "x", lambda x: note(f.at(f.finite, x), lambda p: f"{call_text(f, p)} has no finite value", x)
    )
    if L is None:
        return both(finite, _has_constant(F, D))
    return both(finite, note(ge(L), lambda: "a Lipschitz constant is not negative"), slope_at_most(F, D, L))
