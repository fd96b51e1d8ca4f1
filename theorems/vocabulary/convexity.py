"""Convex sets and convex functions."""

from __future__ import annotations

from typing import Any

from flint import fmpq

from solvers.exact import calculus
from solvers.exact.elementary import absolute, exp, is_call, log, maximum, root
from solvers.exact.formulas import (
    Atom,
    Formula,
    all_of,
    any_of,
    both,
    either,
    eq,
    exists,
    forall,
    ge,
    gt,
    implies,
    is_plain,
    le,
    lt,
    members,
    negate,
    same,
)
from solvers.exact.logic import affine_in, simplified
from solvers.exact.matrices import minor, quadratic_form
from solvers.exact.nodes import free, substitute
from solvers.exact.polynomial import nonzero
from solvers.exact.rings import cancel, degree
from solvers.exact.terms import HALF, ONE, ZERO, Expr, Var, factors, fresh, linear, product, square_sum, summands
from solvers.exact.zeros import sign_table
from theorems.definitions import Predicate, Said, Test, definition, exactly, note
from theorems.objects import scalars, sets
from theorems.objects.arrays import Point, along, matrix, mixture, point
from theorems.objects.display import brief, call_text, text
from theorems.objects.functions import Function, Mapping
from theorems.objects.polyhedral import closed_hull, generated, pieces
from theorems.objects.scalars import compare
from theorems.objects.sets import Set
from theorems.vocabulary.continuity import no_drop
from theorems.vocabulary.curves import curve_text, finally_, tends_to
from theorems.vocabulary.derivatives import directional_derivative, slope
from theorems.vocabulary.local import hessian_at, surely_inside
from theorems.vocabulary.matrices import semidefinite
from theorems.vocabulary.relations import defined_on, inclusion, points_of
from theorems.vocabulary.topology import interior_point


def _segment_leaves(x: Point, y: Point, t: Expr, what: str) -> Said:
    where = "their midpoint" if t == HALF else f"the point {text(t)}*x + {text(1 - t)}*y ="
    return Said(
        f"x = {brief(x)} and y = {brief(y)} lie in {what}, but {where} {brief(mixture(x, t, y))} does not",
        {"x": point(x), "y": point(y), "t": t},
    )


@Predicate
def _holds_segments(S: Set, what: str) -> Formula:
    x, y, t = S.point("x"), S.point("y"), Var("t")
    inside = note(S.contains(mixture(x, t, y)), _segment_leaves, x, y, t, what)
    return forall([*x, *y, t], both(S.contains(x), S.contains(y), gt(t), lt(t, ONE)), inside)


@definition("{S} is convex", doc="With two points it holds the segment between them.", what="the set")
def convex_set(S: Set, what: str = "the set") -> Formula:
    if S.points is None and all(
        type(a) is Atom and a.relation != "!=" and degree(a.term, S.vars) <= 1 for a in members(S.condition)
    ):
        return True
    return S.origin[0] in ("conv", "polar") or _holds_segments(S, what)


@_holds_segments.criterion
def _interval(S: Set, what: str) -> Test | None:
    if S.size != 1 or S.free or not is_plain(S.contains(S.vars)):
        return None
    table = sign_table(S.contains(S.vars), S.vars[0])
    inside = [i for i, piece in enumerate(table) if piece[3]]
    gap = next((i for i in range(inside[0], inside[-1]) if not table[i][3]), None) if inside else None
    if gap is None:
        return Test(True, why=f"{what} is an interval")
    x, z, y = (table[i][2] for i in (gap - 1, gap, next(i for i in inside if i > gap)))
    return Test(no=True, why_not=_segment_leaves((x,), (y,), cancel((y - z) / (y - x)), what))


@_holds_segments.criterion
def _broken_segment(S: Set, what: str, hint: Any) -> Test:
    x, y, t = tuple(hint[0]), tuple(hint[1]), hint[2]
    return Test(
        no=both(S.contains(x), S.contains(y), sets.is_weight(t), negate(S.contains(mixture(x, t, y)))),
        why_not=_segment_leaves(x, y, t, what),
    )


@_holds_segments.criterion
def _by_construction(S: Set, what: str) -> Test | None:
    kind, *operands = S.origin
    if kind in ("epigraph", "sublevel"):
        return Test(
            both(convex(operands[0]), forall(operands[0].vars, operands[0].opened.below, False)),
            why=f"it is the {kind} set of a convex function",
        )
    if kind in ("sum", "closure", "interior", "image", "scaled"):
        return Test(all_of(convex_set(T) for T in operands if type(T) is Set), why="this operation keeps convexity")
    return None


@_holds_segments.criterion
def _convex_constraints(S: Set, what: str) -> Test | None:
    """Each constraint bounds a function that is convex on the set that the simpler constraints leave."""
    if S.points is not None:
        return (
            exactly(all_of(same(S.points[0], p) for p in S.points), "it has at most one point")
            if S.free
            else (Test(True, why="it has at most one point") if len(S.points) < 2 else None)
        )
    parts = members(S.condition if is_plain(S.condition) else simplified(S.condition, True))
    if not all(
        type(a) is Atom and (a.relation != "!=" and degree(a.term, S.vars) <= 1 or "<" in a.relation) for a in parts
    ):
        return None
    kept = [a for a in parts if degree(a.term, S.vars) <= 1]
    premises = []
    for a in sorted((a for a in parts if a not in kept), key=lambda a: calculus.natural_domain(a.term) is not True):
        base = Set(S.vars, all_of(kept))
        defined = forall(S.vars, base.condition, calculus.natural_domain(a.term))
        premises.append(both(defined, either(chords(Mapping(S.vars, a.term), base, False), _solved_for_one(a, base))))
        kept.append(a)
    return Test(all_of(premises), why="it is cut out by convex constraints")


def _solved_for_one(a: Atom, base: Set) -> Formula:
    """The constraint is c y + b <= 0 with c of one sign, so it bounds y by a function of the other variables."""
    options = []
    for y in base.vars:
        if (line := affine_in(a.term, y)) and free(line[0]):
            for s in (1, -1):
                # Where the constraint holds, c cannot vanish; the rest of the base is then convex too.
                side = Set(base.vars, both(base.condition, gt(s * line[0])))
                options.append(
                    both(
                        forall(base.vars, both(base.condition, a), gt(s * line[0])),
                        convex_set(side),
                        chords(Mapping(base.vars, s * (y + line[1] / line[0])), side, False),
                    )
                )
    return any_of(options)


@_holds_segments.criterion
def _its_own_hull(S: Set, what: str) -> Test | None:
    found = pieces(S)
    if found is None or (hull := closed_hull(S)) is None:
        return None
    return Test(len(found) <= 1 or inclusion(generated(hull, S.size), S), why="it equals its convex hull")


def _chord_fails(f: Function, x: Point, y: Point, t: Expr) -> Said:
    flipped = f.name.startswith("-")
    g = f.signed(-1) if flipped else f
    z, level = mixture(x, t, y), t * g.height(x) + (1 - t) * g.height(y)
    mean = (
        f"({call_text(g, x)} + {call_text(g, y)})/2"
        if t == HALF
        else (f"{text(t)}*{call_text(g, x)} + {text(1 - t)}*{call_text(g, y)}")
    )
    side, relation = ("on", "=") if eq(g.height(z), level) is True else ("above", "<") if flipped else ("below", ">")
    return Said(
        f"the chord from {text(x)} to {text(y)} lies {side} the graph: {call_text(g, z)} = {brief(g.height(z))}"
        f"  {relation}  {brief(level)} = {mean}",
        {"x": point(x), "y": point(y), "t": t},
    )


def chord_inequality(f: Function, x: Point, y: Point, t: Expr, strict: bool) -> Formula:
    gap = f.height(mixture(x, t, y)) - t * f.height(x) - (1 - t) * f.height(y)
    return either(lt(gap), same(x, y)) if strict else le(gap)


@Predicate
def chords(f: Function, D: Set, strict: bool) -> Formula:
    """If D is convex, the chords over D lie on or above the graph. f's formula has a value on all of D."""
    x, y, t = D.point("x"), D.point("y"), Var("t")
    above = note(chord_inequality(f, x, y, t, strict), _chord_fails, f, x, y, t)
    return implies(convex_set(D), forall([*x, *y, t], both(D.contains(x), D.contains(y), gt(t), lt(t, ONE)), above))


def _bends_down(f: Function, x: Point) -> str:
    name, H = f.name.lstrip("-"), hessian_at(f.term * (-1 if f.name[0] == "-" else 1), f.vars, x)
    return (
        f"{name}''({text(x)}) = {brief(H[0][0])}"
        if f.size == 1
        else (
            f"the Hessian at {brief(x)} is {brief(matrix(H))}, which is not {'negative' if f.name[0] == '-' else 'positive'} "
            "semidefinite"
        )
    )


@chords.criterion
def _quadratic(f: Function, D: Set, strict: bool) -> Test | None:
    if degree(f.term, f.vars) > 2:
        return None
    if degree(f.term, f.vars) <= 1 and not strict:
        return Test(True, why="it is affine")
    form = semidefinite(calculus.hessian(f.term, f.vars), strict)
    why = f"its Hessian is constant and {'definite' if strict else 'semidefinite'}"
    if not free((f, D)):
        return Test(form, why=why)
    return exactly(form, why, given=both(convex_set(D), D.some("x", lambda x: surely_inside(D, x))))


@chords.criterion
def _failing_chord(f: Function, D: Set, strict: bool, hint: Any) -> Test:
    x, y, t = tuple(hint[0]), tuple(hint[1]), hint[2]
    inside = both(D.contains(x), D.contains(y), D.contains(mixture(x, t, y)), gt(t), lt(t, ONE))
    return Test(
        no=both(convex_set(D), inside, negate(chord_inequality(f, x, y, t, strict))), why_not=_chord_fails(f, x, y, t)
    )


def _composed(f: Function, D: Set, term: Expr, sign: int) -> Formula:
    """A reason, by the rules of composition, for sign * term to be convex on D."""

    def part(inner: Expr, s: int) -> Formula:
        return degree(inner, f.vars) <= 1 or chords(Mapping(f.vars, s * inner), D, False)

    def everywhere(condition: Formula) -> Formula:
        return forall(f.vars, D.contains(f.vars), condition)

    fixed = product(i for i in factors(term) if free(i[0]).isdisjoint(f.vars))
    moving = [i for i in factors(term) if not free(i[0]).isdisjoint(f.vars)]
    if fixed != 1:
        return either(*(both(ge(s * fixed), part(product(moving), s * sign)) for s in (1, -1)))
    if len(moving) > 1:
        return False
    (u, _k), r = moving[0], fmpq(moving[0][1])
    if is_call(u, root):
        if sign > 0 and r >= 1 and u.args[1] == 2 and degree(u.args[0], f.vars) == 2:
            return forall(f.vars, True, ge(u.args[0]))  # a nonnegative quadratic is |Ax + b|^2
        if (
            sign > 0
            and r >= 1
            and (p := int(u.args[1].p)) > 2
            and (pairs := summands(u.args[0]))[0] >= 0
            and all(c > 0 and len(factors(t)) == 1 and factors(t)[0][1] == p for t, c in pairs[1])
        ):
            bases = [factors(t)[0][0] for t, _ in pairs[1]]  # a p-norm
            return all_of(p % 2 == 0 and degree(b, f.vars) <= 1 or both(everywhere(ge(b)), part(b, 1)) for b in bases)
        u, r = u.args[0], r / u.args[1]
    if r != 1:
        if (r > 1 or r < 0) != (sign > 0):
            return False
        on_positives = both(everywhere(ge(u)), part(u, 1 if r > 1 else -1))
        return either(on_positives, both(sign > 0 and r > 1 and r.p % 2 == 0 and r.q % 2 == 1, part(absolute(u), 1)))
    if is_call(u, absolute):
        return sign > 0 and either(
            both(part(u.args[0], 1), part(u.args[0], -1)),
            *(both(everywhere(ge(s * u.args[0])), part(u.args[0], s)) for s in (1, -1)),
        )
    if is_call(u, maximum, exp):
        return sign > 0 and all_of(part(arg, 1) for arg in u.args)
    if is_call(u, log) and sign < 0:
        return both(everywhere(gt(u.args[0])), part(u.args[0], -1))
    if is_call(u, log):  # the logarithm of a sum of exponentials
        constant, items = summands(u.args[0])
        return constant >= 0 and all_of(c > 0 and is_call(t, exp) and part(t.parts()[0], 1) for t, c in items)
    return False


@chords.criterion
def _composition(f: Function, D: Set, strict: bool) -> Test | None:
    why = "it is built from convex functions by sums, maxima and monotone compositions"
    items = [(t, c) for t, c in summands(f.term)[1] if degree(t, f.vars) > 1]
    if len(items) == 1 and not strict:
        return Test(_composed(f, D, items[0][0], 1 if items[0][1] > 0 else -1), why=why)
    polynomial = [(t, c) for t, c in items if degree(t, f.vars) < float("inf")]
    groups = [c * t for t, c in items if (t, c) not in polynomial] + [linear(polynomial)] * bool(polynomial)
    groups = groups if len(groups) > 1 else [c * t for t, c in items]
    if len(groups) < 2:
        return None
    parts = [Mapping(f.vars, group) for group in groups]
    if not strict:
        return Test(all_of(chords(g, D, False) for g in parts), why=why)
    axis = sets.space(1)
    separable = (
        all(any(g.term.free == {v} for g in parts) for v in f.vars)
        and D.condition is True
        and f.size > 1
        and all_of(
            any_of(chords(Mapping((v,), g.term), axis, True) for g in parts if g.term.free == {v}) for v in f.vars
        )
    )
    return Test(
        both(*(chords(g, D, False) for g in parts), either(*(chords(g, D, True) for g in parts), separable)),
        why=f"{why}, one of them strictly convex in each direction",
    )


@chords.criterion
def _second_derivative(f: Function, D: Set, strict: bool) -> Test:
    x, smooth = f.vars, calculus.smooth(f.term, f.vars)
    H = calculus.hessian(f.term, x)
    yes = forall(x, D.contains(x), both(smooth, semidefinite(H, strict)))
    no = exists(x, surely_inside(D, x), smooth, negate(note(semidefinite(H), _bends_down, f, x)))
    why = "its Hessian is " + ("definite" if strict else "semidefinite") + " throughout"
    return Test(
        yes, both(convex_set(D), no), why if f.size > 1 else "its second derivative has the right sign throughout"
    )


@chords.criterion
def _kinks_of_one_variable(f: Function, D: Set, strict: bool) -> Test | None:
    """Between finitely many exceptional points f'' >= 0; at them the slope does not fall, or the end does not drop."""
    x, smooth = f.vars, calculus.smooth(f.term, f.vars)
    if f.size > 1 or strict or (points := points_of(D.where(lambda p: negate(f.at(smooth, p))))) is None:
        return None
    g, premises = Mapping(x, scalars.guarded(f.term, D.contains(x)), f.name), []
    for p in points:
        left, right = (directional_derivative(g, p, (side,)) for side in (-ONE, ONE))
        turn = both(
            *(scalars.opened(s).finite for s in (left, right)), compare(scalars.total([left, right]), ">=", ZERO)
        )
        inner = interior_point(p, D)
        premises.append(either(both(inner, turn), both(negate(inner), no_drop(g, D, p, -1))))
    bent = forall(x, both(D.contains(x), smooth, surely_inside(D, x)), ge(calculus.hessian(f.term, x)[0][0]))
    edges = points_of(D.where(lambda p: negate(surely_inside(D, p))))
    return (
        Test(both(bent, *premises), why="its slope never falls, at the kinks or between them")
        if edges is not None
        else None
    )


@chords.criterion
def _convex_inside(f: Function, D: Set, strict: bool) -> Test | None:
    """A continuous function that is convex on the interior of a convex set is convex on the set."""
    x, smooth = f.vars, calculus.smooth(f.term, f.vars)
    if strict or smooth is True or D.condition is True:
        return None
    inner = forall(
        x,
        D.contains(x),
        either(
            both(smooth, semidefinite(calculus.hessian(f.term, x))),
            both(calculus.continuous(f.term, x), negate(interior_point(x, D))),
        ),
    )
    return Test(
        both(D.some("x", lambda p: surely_inside(D, p)), inner), why="it is continuous, and convex on the interior"
    )


@chords.criterion
def _convex_pieces(f: Function, D: Set, strict: bool) -> Test | None:
    """On each segment it consists of convex arcs, and at their joints the slope does not fall."""
    if not calculus.has_kinks(f.term):
        return None
    x, d = f.vars, fresh("d", f.size)
    (forward, valid), (backward, _) = slope(f, x, d), slope(f, x, tuple(-v for v in d))
    arcs = (
        forall(
            x,
            both(D.contains(x), region),
            both(calculus.smooth(term, x), semidefinite(calculus.hessian(term, x), strict)),
        )
        for region, term in calculus.pieces(f.term)
    )
    return Test(
        both(*arcs, forall(x + d, D.contains(x), both(valid, ge(forward + backward)))),
        why="each piece is convex, and so is each joint",
    )


@chords.criterion
def _nowhere_flat(f: Function, D: Set, strict: bool) -> Test | None:
    """A convex function is strictly convex unless it is affine on some segment."""
    if not strict:
        return None
    x, smooth, weakly = f.vars, calculus.smooth(f.term, f.vars), chords(f, D, False)
    H = calculus.hessian(f.term, x)
    curved = both(smooth, *(gt(minor(H, range(k + 1), range(k + 1))) for k in range(f.size)))
    if points_of(D.where(lambda p: negate(f.at(curved, p)))) is not None:
        return exactly(weakly, "it is convex, and its curvature vanishes at finitely many points at most")
    d, t = fresh("d", f.size), Var("t")
    line, orders = f.height(along(x, t, d)), []
    for k in range(1, int(min(degree(f.term, x), 6)) + 1):
        line = calculus.diff(line, t)
        orders += [substitute(line, {t: ZERO})] * (k > 1 and k % 2 == 0)
    bends = forall(x + d, both(D.contains(x), nonzero(d)), both(smooth, nonzero(orders)))
    return Test(both(weakly, bends), negate(weakly), "it is convex, and affine on no segment")


@chords.criterion
def _midpoints(f: Function, D: Set, strict: bool) -> Test:
    """For a continuous function the midpoints of chords decide."""
    x, y = D.point("x"), D.point("y")
    above = forall(
        x + y,
        both(D.contains(x), D.contains(y)),
        note(chord_inequality(f, x, y, HALF, strict), _chord_fails, f, x, y, HALF),
    )
    joined = forall(f.vars, D.contains(f.vars), calculus.continuous(f.term, f.vars))
    return Test(both(joined, above), both(convex_set(D), negate(above)), "no chord's midpoint lies on the wrong side")


@definition("{f} is convex[ on {S}]", doc="No chord lies below the graph.", strict=False, sign=1)
@definition("{f} is strictly convex[ on {S}]", doc="Each chord lies above the graph.", strict=True, sign=1)
@definition("{f} is concave[ on {S}]", doc="No chord lies above the graph.", strict=False, sign=-1)
@definition("{f} is strictly concave[ on {S}]", doc="Each chord lies below the graph.", strict=True, sign=-1)
def convex(f: Function, S: Set | None = None, strict: bool = False, sign: int = 1) -> Formula:
    D = f.region(S)
    g = Mapping(f.vars, sign * f.term, f"-{f.name}" if sign < 0 else f.name.replace("-", "minus "))
    wrong_infinity = f.signed(sign).opened.below
    bounded = wrong_infinity is False or either(
        negate(D.some("x")),
        (S or sets.space(f.size)).every(
            "x", lambda x: note(negate(f.at(wrong_infinity, x)), lambda p: f"{call_text(f, p)} = {text(f(p))}", x)
        ),
    )
    return both(
        defined_on(f, S),
        S is None or convex_set(S),
        bounded,
        convex_set(D, "the domain") if S is None or f.is_extended else True,
        chords(g, D, strict),
    )


@Predicate
def _strongly(f: Function, S: Set | None, sign: int) -> Formula:
    mu = Var("mu")
    return exists([mu], gt(mu), strongly_convex(f, S, mu, sign))


@_strongly.criterion
def _quadratic_is_strict(f: Function, S: Set | None, sign: int) -> Test | None:
    return (
        exactly(convex(f, S, True, sign)) if degree(f.term, f.vars) <= 2 else Test(no=negate(convex(f, S, False, sign)))
    )


@_strongly.criterion
def _vanishing_curvature(f: Function, S: Set | None, sign: int, hint: Any) -> Test | None:
    curve, d = hint
    if not finally_(both(surely_inside(f.region(S), curve), f.at(calculus.smooth(f.term, f.vars), curve))):
        return None
    bend = tends_to(sign * f.at(quadratic_form(calculus.hessian(f.term, f.vars), d), curve))
    where = f"along {curve_text(curve)}" if free(curve) else f"at {brief(curve)}"
    return Test(
        no=both(not free(d), nonzero(d), compare(bend, "<=", ZERO)),
        why_not=f"{where}, the second derivative in the direction {brief(d)} reaches {brief(bend)}",
    )


@_strongly.criterion
def _least_curvature(f: Function, S: Set | None, sign: int) -> Test | None:
    from theorems.vocabulary.extrema import infimum

    D, smooth = f.region(S), calculus.smooth(f.term, f.vars)
    if f.size > 1 or points_of(D.where(lambda p: negate(both(f.at(smooth, p), surely_inside(D, p))))) is None:
        return None
    inner = D.where(lambda p: both(f.at(smooth, p), surely_inside(D, p)))
    least = infimum(f.with_body(sign * calculus.hessian(f.term, f.vars)[0][0]), inner)
    return exactly(
        both(
            convex(f, S, False, sign),
            note(
                compare(least, ">", ZERO),
                lambda c: f"the second derivative comes arbitrarily close to {brief(c)}",
                least,
            ),
        ),
        "the second derivative stays away from 0",
    )


@definition(
    "{f} is strongly convex[ on {S}][ with mu]", doc="f - mu/2 |x|^2 is convex, for some or the given mu > 0.", sign=1
)
@definition(
    "{f} is strongly concave[ on {S}][ with mu]",
    doc="f + mu/2 |x|^2 is concave, for some or the given mu > 0.",
    sign=-1,
)
def strongly_convex(f: Function, S: Set | None = None, mu: Expr | None = None, sign: int = 1) -> Formula:
    if mu is None:
        return _strongly(f, S, sign)
    rest = scalars.minus(f.body, sign * mu / 2 * square_sum(f.vars))
    return convex(
        f.with_body(rest, f"({f.name} {'-' if sign > 0 else '+'} mu/2 |x|^2)".replace("-", "−")), S, False, sign
    )


@definition("{f} is affine[ on {S}]", "{f} is affine linear[ on {S}]")
def affine(f: Function, S: Set | None = None) -> Formula:
    """It is both convex and concave."""
    return both(convex(f, S), convex(f, S, sign=-1))


@definition("{f} is linear")
def linear_function(f: Function) -> Formula:
    """It is affine on the whole space and 0 at the origin."""
    return both(affine(f, sets.space(f.size)), compare(f([ZERO] * f.size), "=", ZERO))
