"""Limits of sequences and their Q-rates."""

from __future__ import annotations

from typing import Any

from flint import fmpq

from solvers.exact import calculus
from solvers.exact import matrices as la
from solvers.exact.elementary import cos, is_call, power, sin, sqrt
from solvers.exact.formulas import Formula, all_of, both, either, eq, forall, ge, gt, le, lt, ne, negate, same
from solvers.exact.limits import Invalid, Undecided, tick
from solvers.exact.nodes import walk
from solvers.exact.normal import simplify
from solvers.exact.rings import cancel, degree
from solvers.exact.signs import is_algebraic, quick_sign, tidy
from solvers.exact.terms import ONE, ZERO, Expr, dot, square_sum
from solvers.exact.zeros import X
from solvers.methods.model import Breakdown
from theorems.definitions import Predicate, Said, Test, definition, exactly, note, value
from theorems.facts import Fact, known
from theorems.objects import algebra, scalars
from theorems.objects.arrays import Entries, Point, difference, entries_of, matrix, point
from theorems.objects.display import brief
from theorems.objects.functions import Mapping, Series
from theorems.objects.kinds import Sequential
from theorems.objects.runs import Run
from theorems.objects.scalars import UNDEFINED, Number, compare, finite_terms
from theorems.vocabulary.curves import at_integers, finally_, tends_to
from theorems.vocabulary.derivatives import gradient, jacobian
from theorems.vocabulary.growth import lipschitz
from theorems.vocabulary.hulls import ball
from theorems.vocabulary.runs import MEMORYLESS

CONVERGENT, LINEAR, SUPERLINEAR, QUADRATIC = range(4)
PERIOD = 12


def _strands(a: Series) -> list[tuple[Number, ...]]:
    """The terms with the indices nX, nX + 1, ..., nX + n, for a period n of their signs."""
    waves = any(is_call(node, sin, cos) for node in walk(a))
    n = PERIOD if waves else 2 if any(is_call(node, power) and quick_sign(node.args[0]) != 1 for node in walk(a)) else 1
    return [entries_of(at_integers(a(n * X + k))) for k in range(n + 1)]


def _formula_limit(a: Series) -> list[Number]:
    ends = [[tends_to(entry) for entry in strand] for strand in _strands(a)[:-1]]
    agree = all_of(compare(u, "=", v) for other in ends for u, v in zip(ends[0], other))
    if not isinstance(agree, bool):
        raise Undecided("the limits of two subsequences cannot be compared")
    return ends[0] if agree else [UNDEFINED] * len(ends[0])


def _formula_rate(a: Series, z: Point, rate: int) -> Formula:
    errors = [
        simplify(square_sum(difference(finite_terms(strand)[0], z)))
        if len(z) > 1
        else cancel(finite_terms(strand)[0][0] - z[0]) ** 2
        for strand in _strands(a)
    ]
    conditions = []
    for now, then in zip(errors, errors[1:]):
        if finally_(eq(now)):
            conditions.append(note(finally_(eq(then)), lambda: "the error is 0 again and again, but does not stay 0"))
            continue
        ratio = algebra.raised(tends_to(then / now ** (2 if rate == QUADRATIC else 1)), fmpq(1, 2))
        holds = compare(
            ratio, *{LINEAR: ("<", ONE), SUPERLINEAR: ("=", ZERO), QUADRATIC: ("<", scalars.INFINITY)}[rate]
        )
        conditions.append(
            note(
                holds,
                lambda ratio: (
                    f"e(k + 1)/e(k){'^2' * (rate == QUADRATIC)} tends to {brief(ratio)}"
                    f"{' along a subsequence' * (len(errors) > 2)}"
                ),
                ratio,
            )
        )
    return all_of(conditions)


def step_map(run: Run) -> Mapping | None:
    """The function that takes each iterate to the next, where it has a formula."""
    f, t = run.f, run.option("step")
    if run.name == "iterate":
        return f
    if type(f) is not Mapping or run.name not in ("gradient_descent", "newton", "newton_root", "simplified_newton"):
        return None
    F = f if run.name in ("newton_root", "simplified_newton") else gradient(f)
    J = (
        jacobian(F).body
        if run.name in ("newton", "newton_root")
        else jacobian(F, run.x0)
        if run.name == "simplified_newton"
        else (matrix(run.option("M") or la.identity(f.size)))
    )
    d = algebra.multiplied(algebra.inverted(J), F.body)
    if t == "exact" and run.name == "gradient_descent" and degree(f.term, f.vars) == 2:
        H = calculus.hessian(f.term, f.vars)
        if la.semidefinite_rank(H) == f.size == la.semidefinite_rank(la.symmetrized(run.option("M") or H)):
            terms = finite_terms(entries_of(d))[0]
            t = algebra.divided(dot(terms, F.terms), la.quadratic_form(H, terms))
    if type(t) is str:
        return None
    terms, finite = finite_terms(entries_of(algebra.added([point(f.vars), algebra.multiplied(algebra.negated(t), d)])))
    return Mapping(f.vars, algebra.restricted(point([cancel(term) for term in terms]), finite))


def _early_fate(run: Run) -> tuple[str, Any] | None:
    """Whether the exact run rests, breaks down or repeats itself within its first steps."""
    trace = run.traces[0]
    try:
        seen: list[Point] = []
        for k in range(40):
            x = tuple(trace.get(k).x)
            if k >= len(trace.items) or (run.name in MEMORYLESS and seen and x == seen[-1]):
                return "rests", x
            if run.name in MEMORYLESS and x in seen and same(x, seen[-1]) is False:
                return "cycles", x
            seen.append(x)
    except Breakdown as cause:
        return "breaks", str(cause)
    except Undecided:
        tick()
    return None


def _trapped(run: Run, z: Point, k: int, radius: Expr, inward: bool) -> Formula:
    """Iterate k lies in a ball around z on which the step contracts, or outside one beyond which it expands."""
    g = step_map(run)
    if g is None or k < 0:
        return False
    size, image = square_sum(difference(g.vars, z)), square_sum(difference(g.terms, z))
    start = square_sum(difference(run.iterate(k), z))
    if not inward:
        return both(
            gt(radius),
            ge(start, radius**2),
            forall(g.vars, ge(size, radius**2), both(g.finite, ge(100 * image, 101 * size))),
        )
    stays = either(both(g.at(g.finite, z), same(g.at(g.terms, z), z)), run.name != "iterate" and _rests_at(run, z))
    closer = forall(g.vars, both(gt(size), le(size, radius**2)), both(g.finite, le(1000 * image, 999 * size)))
    around = ball(z, radius)
    contracts = both(same(g.at(g.terms, z), z), lipschitz(g, around, fmpq(999, 1000)))
    return both(
        stays,
        gt(radius),
        le(start, radius**2),
        either(closer, contracts) if is_algebraic(g) else either(contracts, closer),
    )


def _rests_at(run: Run, z: Point) -> Formula:
    residual = run.f(z) if run.name in ("newton_root", "simplified_newton") else gradient(run.f, z)
    return all_of(compare(v, "=", ZERO) for v in entries_of(residual))


@Fact
def attractor(run: Run, found: Any) -> Formula:
    """[z, k, radius, 1]: from iterate k on, each step shrinks the distance to z by a factor; with 0, it grows by one."""
    return _trapped(run, tuple(found[0]), int(found[1].p), found[2], found[3] == 1)


def _self_similar(run: Run) -> tuple[Point, list[Expr]] | None:
    """On a definite quadratic, gradient steps commute with scaling about the minimizer. So if the error after
    two steps is a multiple of the first, the quotients of the errors repeat; they are returned, squared."""
    f = run.f
    if run.name != "gradient_descent" or step_map(run) is None or f.finite is not True or degree(f.term, f.vars) != 2:
        return None
    H = calculus.hessian(f.term, f.vars)
    if la.semidefinite_rank(H) != f.size:
        return None
    z = tuple(-v for v in la.times(la.inverse(H)[0], entries_of(gradient(f, (ZERO,) * f.size))))
    errors = [difference(run.iterate(k), z) for k in range(1, 4)]
    sizes = [square_sum(e) for e in errors]
    if ZERO in sizes or la.rank([errors[0], errors[2]]) > 1:
        return None
    return z, [sizes[1] / sizes[0], sizes[2] / sizes[1]]


def _run_limit(run: Run) -> list[Number]:
    nothing = [UNDEFINED] * len(run.x0)
    if fate := _early_fate(run):
        return list(fate[1]) if fate[0] == "rests" else nothing
    if similar := _self_similar(run):
        return list(similar[0]) if lt(similar[1][0] * similar[1][1], ONE) is True else nothing
    if (found := attractor(run)) is None:
        raise Undecided("no theorem shows where this run goes; its iterates can still be checked")
    if found[3] != 1 and len(run.x0) == 1 and (g := step_map(run)) is not None:
        for side, end in ((1, scalars.INFINITY), (-1, scalars.MINUS_INFINITY)):
            beyond = ge(side * (g.vars[0] - found[0][0]), found[2])
            if known(both(g.at(beyond, run.iterate(int(found[1].p))), forall(g.vars, beyond, g.at(beyond, g.terms)))):
                return [end]
    return list(found[0]) if found[3] == 1 else nothing


def _run_rate(run: Run, z: Point, rate: int) -> Formula:
    if _early_fate(run):
        return True
    if similar := _self_similar(run):
        return note(
            rate == LINEAR and all_of(lt(q, ONE) for q in similar[1]),
            lambda: (
                f"the quotients of the errors alternate between {' and '.join(brief(tidy(sqrt(q))) for q in similar[1])}"
            ),
        )
    g, (_, k, radius, _) = step_map(run), attractor(run)
    if rate == LINEAR or g is None:
        return True
    smooth = g.at(all_of(calculus.smooth(term, g.vars) for term in g.terms), z)
    J = [g.at(tuple(calculus.gradient(term, g.vars)), z) for term in g.terms]
    if both(smooth, *(eq(entry) for row in J for entry in row)) is True:
        return True
    near = both(negate(same(g.vars, z)), le(square_sum(difference(g.vars, z)), radius**2))
    if known(
        both(
            smooth,
            ne(la.determinant(J)),
            negate(same(run.iterate(int(k.p)), z)),
            forall(g.vars, near, negate(same(g.terms, z))),
        )
    ):
        return note(
            False,
            lambda: (
                f"the derivative of the step at the limit is {brief(J[0] if len(J) == 1 else matrix(J))}, "
                "so the errors shrink only by a factor"
            ),
        )
    raise Undecided("the rate of this run is not known")


@value()
def limit(a: Sequential) -> Any:
    """The limit of a sequence, which may be infinite; undefined if there is none."""
    if a.free:
        raise Undecided("the limit of a sequence with parameters is not known")
    return point(_run_limit(a) if type(a) is Run else _formula_limit(a))


@Predicate
def _converges(a: Sequential, c: Entries | None, rate: int) -> Formula:
    end = entries_of(limit(a))
    if c is not None and len(c) != len(end):
        raise Invalid(f"the sizes do not fit: the terms have size {len(end)}, and the limit has size {len(c)}")
    z, finite = finite_terms(end)
    if finite is not True:
        fate = _early_fate(a) if type(a) is Run else None
        cause = (
            (f"the run returns to {brief(fate[1])} again and again" if fate[0] == "cycles" else fate[1])
            if fate
            else ("it has no limit" if UNDEFINED in end else f"it tends to {brief(point(end))}")
        )
        return note(False, lambda: cause)
    if (arrives := c is None or same(z, c)) is False:
        return note(False, lambda: Said(f"its limit is {brief(z)}", {"limit": point(z)}))
    fast = rate == CONVERGENT or (_run_rate if type(a) is Run else _formula_rate)(a, z, rate)
    return both(arrives, fast)


@_converges.criterion
def _expansion(a: Sequential, c: Entries | None, rate: int) -> Test | None:
    if a.free:
        return None
    return exactly(
        _converges.meaning(a, c, rate),
        f"its limit is {brief(limit(a))}" + ", and the errors fall that fast" * bool(rate),
    )


@definition("{a} is convergent[ to {c}]", doc="It has a finite limit.", rate=CONVERGENT)
@definition(
    "{a} is linearly convergent[ to {c}]",
    "{a} is Q-linearly convergent[ to {c}]",
    rate=LINEAR,
    doc="For large k the next error is at most a constant below 1 times the error.",
)
@definition(
    "{a} is superlinearly convergent[ to {c}]",
    "{a} is Q-superlinearly convergent[ to {c}]",
    rate=SUPERLINEAR,
    doc="The quotient of successive errors tends to 0.",
)
@definition(
    "{a} is quadratically convergent[ to {c}]",
    "{a} is Q-quadratically convergent[ to {c}]",
    rate=QUADRATIC,
    doc="For large k the next error is at most a constant times the squared error.",
)
def convergent(a: Sequential, c: Entries | None = None, rate: int = CONVERGENT) -> Formula:
    return _converges(a, c, rate)


@definition("{a} is divergent")
def divergent(a: Sequential) -> Formula:
    """It has no finite limit."""
    return negate(convergent(a))
