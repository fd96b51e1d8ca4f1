"""Comparisons: =, <, in, subset and ~, by meaning."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, compress
from typing import Any

from flint import fmpq

from solvers.exact.formulas import (
    Formula,
    all_of,
    any_of,
    both,
    either,
    exists,
    forall,
    iff,
    le,
    lt,
    members,
    negate,
    quantified,
    same,
)
from solvers.exact.limits import Invalid, Undecided
from solvers.exact.logic import simplified
from solvers.exact.terms import ZERO, Expr, Var, add, choice
from theorems.definitions import Predicate, Said, Test, definition, exactly, note, statements, value, without_notes
from theorems.facts import Fact, known
from theorems.objects import sets
from theorems.objects.algebra import (
    Abstract,
    Missing,
    as_set,
    count,
    defined,
    describe,
    is_array,
    is_number,
    same_shape,
)
from theorems.objects.arrays import Point, Vector, entries_of, point, shaped_like
from theorems.objects.deferred import ABOVE, FINITE, NONE, Operation, Outcome
from theorems.objects.display import brief, call_text
from theorems.objects.functions import Mapping, Series, Truth
from theorems.objects.problems import Problem
from theorems.objects.scalars import Number, compare, finite_terms, total
from theorems.objects.sets import Set


@Fact
def listing(S: Set, found: Any) -> Formula:
    """The set consists of these points."""
    points = sets.finite(found, S.size)
    return both(points.every("x", S.contains), S.every("x", points.contains))


def _sifted(S: Set) -> Sequence[Point] | None:
    """Where the comparisons alone leave finitely many points, the other conditions are asked of each."""
    plain = [part for part in members(S.condition) if not statements(part)]
    narrow = sum(getattr(part, "relation", "") == "=" for part in plain) >= S.size
    if narrow and (candidates := points_of(Set(S.vars, all_of(plain)))) is not None:
        inside = [known(S.contains(p)) for p in candidates]
        if None not in inside:
            return list(compress(candidates, inside))
    return listing(S)


def points_of(S: Set) -> Sequence[Point] | None:
    """The points of a finite set, without repeats, if they can be found."""
    found: Any = sets.listed(S)
    if found is None:
        found = None if S.condition is True else _sifted(S) if statements(S.condition) else listing(S)
    if found is None:
        return None
    if all(type(entry) is fmpq for p in found for entry in p):
        return list(dict.fromkeys(map(tuple, found)))
    kept: list[Point] = []
    for p in found:
        repeated = any_of(same(p, q) for q in kept)
        if not isinstance(repeated, bool):
            return None
        kept += [] if repeated else [tuple(p)]
    return kept


def inclusion(S: Set, T: Set, names: tuple[str, str] = ("the left set", "the right set")) -> Formula:
    S, T = sets.fitted(S, T)
    if S.origin[0] == "range" and T.origin[0] != "range":
        S = sets.finite(found, 1) if (found := sets.listed(S)) is not None and len(found) <= 500 else S

    def missing(p: Point) -> Said:
        return Said(f"{brief(p)} lies in {names[0]} but not in {names[1]}", {"point": point(p)})

    return S.every("point", lambda x: note(T.contains(x), missing, x))


def same_sets(S: Set, T: Set) -> Formula:
    one, other = inclusion(S, T), inclusion(T, S, ("the right set", "the left set"))
    return both(other, one) if T.points is not None else both(one, other)


def same_functions(f: Mapping, g: Mapping, only_where_left: bool = False) -> Formula:
    if f.size != g.size:
        raise Invalid(f"the sizes do not fit: {describe(f)} is compared with {describe(g)}")
    x = tuple(v.twin() for v in f.vars)
    a, b = f(x), g(x)
    agree = either(related(a, "=", b), both(negate(defined(a)), only_where_left or negate(defined(b))))
    return quantified(
        True,
        x,
        note(
            agree,
            lambda p, a, b: f"at {brief(p)} the left side is {brief(a)} and the right side is {brief(b)}",
            x,
            a,
            b,
        ),
    )


def _arrays(left: Any, relation: str, right: Any) -> Formula:
    a, b = entries_of(left), entries_of(right)
    if not same_shape(left, right):
        if not (is_number(left) or is_number(right)) or (relation in ("=", "!=") and ZERO not in (left, right)):
            raise Invalid(f"the sizes do not fit: {describe(left)} is compared with {describe(right)}")
        a, b = (a * len(b), b) if is_number(left) else (a, b * len(a))
    if relation == "!=":
        return both(defined(left), defined(right), any_of(compare(u, "!=", v) for u, v in zip(a, b)))
    return all_of(compare(u, relation, v) for u, v in zip(a, b))


def related(left: Any, relation: str, right: Any) -> Formula:
    if Missing in (type(left), type(right)):
        return False
    if abstract := next((v for v in (left, right) if isinstance(v, Abstract)), None):
        return abstract.operate("related", left, relation, right)
    if relation in ("in", "not in"):
        return _membership(left, relation == "in", right)
    if relation == "superset":
        return related(right, "subset", left)
    if is_array(left) and is_array(right) and relation != "subset":
        return _arrays(left, relation, right)
    if relation == "!=":
        return negate(related(left, "=", right))
    S, T = as_set(left), as_set(right)
    if S and T and relation in ("=", "subset"):
        return same_sets(S, T) if relation == "=" else inclusion(S, T)
    left, right = (v.rule if type(v) is Series else v for v in (left, right))
    if type(left) is Mapping and type(right) is Mapping and relation == "=":
        return same_functions(left, right)
    if Mapping in (type(left), type(right)) and all(type(v) is Mapping or is_array(v) for v in (left, right)):
        f = left if type(left) is Mapping else right
        if type(right) is Mapping and right.size != f.size:
            raise Invalid(f"the sizes do not fit: {describe(left)} is compared with {describe(right)}")
        x = tuple(v.twin() for v in f.vars)
        a, b = (v(x) if type(v) is Mapping else v for v in (left, right))
        return forall(
            x,
            f.has_value(x),
            note(
                _arrays(a, relation, b),
                lambda p, a, b: f"at {brief(p)} the left side is {brief(a)} and the right side is {brief(b)}",
                x,
                a,
                b,
            ),
        )
    if type(left) is type(right) is Truth and relation == "=":
        return iff(left.formula, right.formula)
    if type(left) is type(right) is Problem and relation == "=" and left.size == right.size:
        return both(
            left.sense == right.sense,
            same_sets(left.feasible_set, right.feasible_set),
            same_functions(left.cost, right.cost),
        )
    advice = "; a set of one element is written {...}" if (S or T) and relation == "=" else ""
    raise Invalid(f"`{relation}` cannot compare {describe(left)} with {describe(right)}{advice}")


def _membership(element: Any, inside: bool, container: Any) -> Formula:
    S = as_set(container)
    if S is None or not is_array(element):
        raise Invalid(f"`in` needs a point and a set, but got {describe(element)} and {describe(container)}")
    p, finite = finite_terms(entries_of(element))
    if S.size not in (len(p), sets.ANY_SIZE):
        raise Invalid(f"the sizes do not fit: {describe(element)} cannot lie in {describe(S)}")
    contained = both(finite, finite is not False and S.contains(p))
    return contained if inside else both(defined(element), negate(contained))


def matched(S: Set, candidates: Sequence[Point], fits: Callable[[Point, Point], Formula]) -> Formula:
    """The set's points and the candidates can be paired off so that each pair fits."""
    points = None if S.origin[0] == "minimizers" and len(candidates) == 1 else points_of(S)
    if points is None:
        return _is_matched(S, tuple(map(tuple, candidates)), fits)
    table = [[known(fits(p, q)) for q in candidates] for p in points]
    if any(entry is None for row in table for entry in row):
        raise Undecided("a point cannot be compared with its rounded value")
    partner: dict[int, int] = {}

    def augment(i: int, seen: set[int]) -> bool:
        for j, fitting in enumerate(table[i]):
            if fitting and j not in seen:
                seen.add(j)
                if j not in partner or augment(partner[j], seen):
                    partner[j] = i
                    return True
        return False

    lonely = [p for i, p in enumerate(points) if not augment(i, set())]
    if lonely:
        return note(False, lambda: Said(f"no rounded point matches {brief(lonely[0])}", {"point": point(lonely[0])}))
    return note(
        len(points) == len(candidates),
        lambda: f"the set has {count(len(points), 'point')}: {brief(sets.finite(points, S.size))}",
    )


@Predicate
def _is_matched(S: Set, candidates: tuple[Point, ...], fits: Callable[[Point, Point], Formula]) -> Formula:
    xs = [S.point("x") for _ in candidates]
    return exists(
        [v for x in xs for v in x],
        *map(S.contains, xs),
        *map(fits, xs, candidates),
        *(negate(same(a, b)) for a, b in combinations(xs, 2)),
        S.every("y", sets.finite(xs, S.size).contains),
    )


@Predicate
def inhabited(S: Set) -> Formula:
    """It stands for `S.some` where the way in which S was made may show that it has a point, though not which."""
    return S.some("x")


@Predicate
def at_most_one(S: Set) -> Formula:
    return S.every("x", lambda x: S.every("y", lambda y: same(x, y)))


@_is_matched.criterion
def _only_one(S: Set, candidates: tuple[Point, ...], fits: Any) -> Test | None:
    if len(candidates) != 1 or S.origin[0] != "minimizers":
        return None
    return Test(both(at_most_one(S), S.some("x", lambda x: fits(x, candidates[0]))))


@_is_matched.criterion
def _stray_point(S: Set, candidates: tuple[Point, ...], fits: Any) -> Test:
    stray = S.some("point", lambda x: all_of(negate(fits(x, q)) for q in candidates))
    return Test(
        no=either(stray, *(negate(S.some("x", lambda x, q=q: fits(x, q))) for q in candidates)),
        why_not="the points do not pair off",
    )


def moved(array: Any, eps: Expr) -> tuple[Any, list[Var], Formula]:
    """The array with each number moved by a new variable, those variables, and their bounds."""
    shifts = [Var("shift") for _ in entries_of(array)]
    result = shaped_like(array, [total([entry, shift]) for entry, shift in zip(entries_of(array), shifts)])
    if type(array) is Vector and array.reading and array.reading[0] == "interval":
        result = Vector(result.entries, False, ("interval", *result.entries, array.reading[3]))
    return result, shifts, all_of(both(le(shift, eps), le(-shift, eps)) for shift in shifts)


def between_ends(p: Point, ends: Point) -> Formula:
    """Each coordinate lies between its two ends; `ends` lists one end of each, and then the other."""
    return all_of(
        either(both(le(a, v), le(v, b)), both(le(b, v), le(v, a))) for v, a, b in zip(p, ends, ends[len(p) :])
    )


def related_within(left: Any, relation: str, right: Any, eps: Expr) -> Formula:
    """The relation holds after each number on the left is moved by at most eps."""
    if type(left) is Set and relation == "=" and (T := as_set(right)):
        S, T = sets.fitted(left, T)
        given, other = (S, T) if S.points is not None else (T, S)
        if given.points is None:
            raise Invalid("`within` compares sets only if one of them is a list of points")
        return matched(other, [tuple(v + s * eps for s in (-1, 1) for v in p) for p in given.points], between_ends)
    if not is_array(left):
        raise Invalid(f"`within` needs numbers on the left of `{relation}`, but got {describe(left)}")
    shifted, shifts, bounded = moved(left, eps)
    return simplified(exists(shifts, bounded, without_notes(related(shifted, relation, right))))


@Predicate
def infinite(S: Set) -> Formula:
    """Some coordinate of its points takes all values of an interval, or is unbounded."""
    a, b, x = Var("a"), Var("b"), S.point("x")
    return any_of(
        either(
            exists(
                [a, b],
                lt(a, b),
                forall([v], both(lt(a, v), lt(v, b)), exists([w for w in x if w is not v], S.contains(x))),
            ),
            quantified(True, [a], exists(x, S.contains(x), lt(a, v**2))),
        )
        for v in x
    )


@infinite.criterion
def _segment(S: Set, hint: Any) -> Test:
    t = Var("t")
    inside = S.contains([p + t * (q - p) for p, q in zip(*hint, strict=True)])
    return Test(both(negate(same(*hint)), forall([t], sets.is_weight(t), inside)), why="it holds a whole segment")


def _at_least(S: Set, number: int) -> Formula:
    xs = [S.point("x") for _ in range(number)]
    return exists(
        [v for x in xs for v in x], *map(S.contains, xs), *(negate(same(a, b)) for a, b in combinations(xs, 2))
    )


def _counted(S: Set) -> Outcome | None:
    if S.origin[0] == "range" and all(type(end) is fmpq for end in S.origin[1:]):
        return FINITE, [fmpq(max(0, S.origin[2].floor() - S.origin[1].ceil() + 1))]
    if S.points is not None and S.free:
        return FINITE, [
            add(choice(any_of(same(p, q) for q in S.points[:i]), ZERO, fmpq(1)) for i, p in enumerate(S.points))
        ]
    if S.origin[0] == "minimizers" and known(both(at_most_one(S), inhabited(S))):
        return FINITE, [fmpq(1)]
    if (points := points_of(S)) is not None:
        return FINITE, [fmpq(len(points))]
    return (ABOVE, []) if not S.free and known(infinite(S)) else None


def _count_exceeds(S: Set, bound: Expr, strictly: bool) -> Formula:
    if type(bound) is not fmpq or bound > 6:
        raise Undecided("the points cannot be counted")
    return _at_least(S, max(0, int(bound.floor() + 1 if strictly else bound.ceil())))


_COUNT = Operation(
    "count",
    (FINITE, ABOVE),
    lambda S, state: infinite(S) if state == ABOVE else negate(infinite(S)),
    lambda S, v: both(_count_exceeds(S, v[0], False), negate(_count_exceeds(S, v[0], True))),
    _counted,
    _count_exceeds,
)


@value("count")
def cardinality(S: Set) -> Number:
    """The number of points, which may be inf."""
    return _COUNT(1, S)[0]


@definition("{S} is empty")
def empty(S: Set) -> Formula:
    """No point lies in it."""
    if S.origin[0] == "minimizers":
        return negate(inhabited(S))
    return S.every(
        "point", lambda x: note(False, lambda p: Said(f"{brief(p)} lies in the set", {"point": point(p)}), x)
    )


@definition("{S} is nonempty")
def nonempty(S: Set) -> Formula:
    """Some point lies in it."""
    return negate(empty(S))


@definition("{S} is finite")
def finite(S: Set) -> Formula:
    """It has finitely many points."""
    return finite_terms([cardinality(S)])[1]


def defined_on(f: Mapping, S: Set | None) -> Formula:
    if S is None:
        return True
    return S.every(
        "x", lambda x: note(f.has_value(x), lambda p: Said(f"{call_text(f, p)} is undefined", {"x": point(p)}), x)
    )


@Predicate
def throughout(S: Set, easy: Set, whole: Set) -> Formula:
    """S lies inside `whole`, given that `easy` does."""
    return S.every("x", lambda x: either(easy.contains(x), whole.contains(x)))


@throughout.criterion
def _easy_everywhere(S: Set, easy: Set, whole: Set) -> Test:
    return Test(S.every("x", easy.contains), why="it is composed of functions that have this property")


@throughout.criterion
def _exceptional_points(S: Set, easy: Set, whole: Set) -> Test | None:
    points = points_of(S.where(lambda x: negate(easy.contains(x))))
    return None if points is None else exactly(all_of(map(whole.contains, points)))


@throughout.criterion
def _at_each_point(S: Set, easy: Set, whole: Set) -> Test:
    return Test(
        S.every("x", whole.contains), S.some("x", lambda x: negate(either(easy.contains(x), whole.contains(x))))
    )


def _is_only(S: Set, p: Point) -> Formula:
    return both(S.contains(p), S.every("y", lambda y: same(y, p)))


def _only(S: Set) -> Outcome | None:
    points = points_of(S)
    return None if points is None else (FINITE, points[0]) if len(points) == 1 else (NONE, [])


_ONLY = Operation(
    "the only point", (FINITE, NONE), lambda S, state: S.some("x", lambda x: _is_only(S, x)), _is_only, _only
)


def only_point(S: Set) -> Any:
    """The point of a set that has exactly one; undefined otherwise."""
    return point(_ONLY(S.size, S))
