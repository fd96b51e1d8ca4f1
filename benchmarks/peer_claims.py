"""Claims from all subjects, each as a sheet, as a question for the peers, and with its truth.

Each family is a function of a size k and a `miss`. It is true for miss = 0, and false by a hair otherwise.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy
from sympy import Abs, Eq, Matrix, Max, Rational, cos, exp, log, sqrt

x, y, z = sympy.symbols("x y z", real=True)
HAIR = Rational(1, 10**10)


@dataclass
class Question:
    """What a peer is asked, with derivatives, Lagrangians and flow equations already worked out.

    bound: f >= 0 wherever `where` holds.   floor: f is bounded below there.   feasible: `where` holds somewhere.
    convex: f is convex.   convex_set: `where` describes a convex set.   semidefinite: the matrix `data` is.
    roots: `where` holds exactly at the points `data`.   iterate: `data` is (step, start, count, the iterate claimed).
    """

    kind: str
    f: Any = sympy.S.Zero
    where: Sequence[Any] = ()
    data: Any = None
    variables: list[sympy.Symbol] = field(init=False)

    def __post_init__(self) -> None:
        self.variables = sorted(sympy.Tuple(self.f, *self.where).free_symbols, key=str)


@dataclass
class Claim:
    subject: str
    sheet: str
    question: Question
    truth: bool


Asked = tuple[str, Question]


def _text(thing: Any) -> str:
    if isinstance(thing, Eq):
        return f"{_text(thing.lhs)} = {_text(thing.rhs)}"
    if isinstance(thing, list | tuple):
        return ", ".join(map(_text, thing))
    return str(thing).replace("Abs", "abs").replace("Max", "max").replace("**", "^")


def _function(f: sympy.Expr) -> str:
    return f"f({_text(sorted(f.free_symbols, key=str))}) = {_text(f)}\n"


def _problem(f: sympy.Expr, where: Sequence[Any]) -> str:
    names = Question("bound", f, where).variables
    lines = ["problem P:", f"minimize {_text(f)} over {_text(names)}", *map(_text, where)]
    return "\n    ".join(lines + [f"integer {v}" for v in names if v.is_integer]) + "\n"


def inequality(f: sympy.Expr, *where: Any) -> Asked:
    question = Question("bound", f, where)
    premise = "".join(f"{_text(g)} implies " for g in where)
    return f"claim forall {_text(question.variables)}: {premise}{_text(f)} >= 0", question


def convex(f: sympy.Expr) -> Asked:
    return _function(f) + "claim f is convex", Question("convex", f)


def optimal(point: Sequence[Any], f: sympy.Expr, *where: Any) -> Asked:
    least = f.subs(dict(zip(Question("bound", f, where).variables, point)))
    return _problem(f, where) + f"claim ({_text(point)}) is optimal for P", Question("bound", f - least, where)


def bounded_below(f: sympy.Expr) -> Asked:
    return _function(f) + "claim f is bounded below", Question("floor", f)


def critical(f: sympy.Expr, *points: Sequence[Any]) -> Asked:
    flat = [Eq(f.diff(v), 0) for v in sorted(f.free_symbols, key=str)]
    listed = ", ".join(f"({_text(p)})" for p in points)
    return _function(f) + f"claim critical_points(f) = {{{listed}}}", Question("roots", where=flat, data=points)


def kkt(point: Sequence[Any], f: sympy.Expr, *active: Any) -> Asked:
    m, at = sympy.symbols(f"m1:{len(active) + 1}", real=True), dict(zip((x, y), point))
    lagrangian = f + sum(v * (g.lts - g.gts) for v, g in zip(m, active))
    where = [*(Eq(lagrangian.diff(v).subs(at), 0) for v in at), *(v >= 0 for v in m)]
    return _problem(f, active) + f"claim ({_text(point)}) is a KKT point of P", Question("feasible", where=where)


def existence(k: int, miss: Rational) -> Iterator[Asked]:
    yield bounded_below((x - k * y) ** 2 + x - (k + miss) * y)
    yield bounded_below(k * Abs(x) + (k + miss) * x)
    yield bounded_below(exp(k * x) + miss * x)
    yield inequality(x**4 + y**4 - 4 * k**2 * x * y + 2 * k**4 - miss)
    yield inequality(k * x - 1 - log(k * x) - miss, x >= Rational(1, 100))


def optimality(k: int, miss: Rational) -> Iterator[Asked]:
    yield critical(x**3 - 3 * k**2 * x + y**2, (k, 0), (-k + miss, 0))
    yield critical(x**4 + y**4 - 4 * k**2 * x * y, (0, 0), (k, k), (-k, -k - miss))
    yield optimal((0, 0), exp(x) - x + k * y**2 + miss * x)
    yield inequality(exp(k * x) - 1 - k * x - miss)
    yield inequality(cos(k * x) - 1 + (k * x) ** 2 / 2 - miss)
    A = Matrix([[1, k, 1], [k, k**2 + 1, k + 1], [1, k + 1, 2 - miss]])
    yield f"claim {A.tolist()} is positive semidefinite", Question("semidefinite", data=A)


def convex_analysis(k: int, miss: Rational) -> Iterator[Asked]:
    flat = [(k * x + y) ** 2, x**4 + k * y**2, exp(k * x), Abs(x) + Max(k * y, y), sqrt(k + x**2), (x + k * y + z) ** 4]
    yield from (convex(f - miss * x**2) for f in flat)
    for where in ([y >= x**4 - miss * x**2, y <= k], [x**2 - miss * y**2 <= k, y >= 0]):
        yield f"claim {{(x, y) : {_text(where)}}} is convex", Question("convex_set", where=where)
    disc = x**2 + y**2 <= k**2
    yield (
        f"claim ball((0, 0), {k}) subset {{(x, y) : 3x + 4y <= {5 * k - miss}}}",
        Question("bound", 5 * k - miss - 3 * x - 4 * y, [disc]),
    )
    f = k * Abs(x) + y**2
    yield (
        _function(f) + f"claim ({k + miss}, 2) is a subgradient of f at (0, 1)",
        Question("bound", f - 1 - (k + miss) * x - 2 * (y - 1)),
    )
    w = sympy.symbols("w1:4", real=True)
    mixture = [Eq(sum(w), 1), Eq(2 * k * w[1], k), Eq(2 * w[2], 1 + miss), *(v >= 0 for v in w)]
    yield f"claim ({k}, {1 + miss}) in conv({{(0, 0), ({2 * k}, 0), (0, 2)}})", Question("feasible", where=mixture)


def constraints(k: int, miss: Rational) -> Iterator[Asked]:
    yield optimal((1, 1), (x - k) ** 2 + (y - k) ** 2 + miss * x, x + y <= 2)
    yield optimal((-k, -1), k * x + y + miss * x, x**2 + y**2 <= k**2 + 1)
    yield optimal((k, 0), Abs(x - k) + (x - k) ** 2 + y**2 + (1 + miss) * x)
    yield kkt((1, 1), -(k + miss) * x - k * y, x**2 + y**2 <= 2, y <= x)
    yield kkt((1, 1), x * y - (k + 1) * x - (1 - miss) * y, x <= 1, x**2 + y**2 <= 2)


def linear(k: int, miss: Rational) -> Iterator[Asked]:
    yield optimal((1, 1), -(1 - miss) * x - k * y, x + k * y <= k + 1, x >= 0, y >= 0)
    yield optimal((1, 1, 0), (1 + miss) * x + k * y + (k + 1) * z, x + z >= 1, Eq(x, y), x >= 0, z >= 0)
    where = [x + k * y <= 1, x >= Rational(1, 2) + miss, 2 * k * y >= 1]
    yield _problem(x + y, where) + "claim P is feasible", Question("feasible", where=where)
    i, j = sympy.symbols("i j", integer=True)
    yield optimal((k, 0), -i - (1 + miss) * j, 2 * i + 2 * j <= 2 * k + 1, i >= 0, j >= 0)


def networks(k: int, miss: Rational) -> Iterator[Asked]:
    edges, capacity = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)], (k, k, 1, k, k + 1)
    u = sympy.symbols("u1:6", real=True)
    limits = [g for v, c in zip(u, capacity) for g in (v >= 0, v <= c)]
    inflow = [sum(v * ((head == n) - (tail == n)) for v, (tail, head) in zip(u, edges)) for n in (1, 2, 3, 4)]
    cost, balance = (1, 2, 1, 2 + miss, 1), (-k, 0, 0, k)
    head = f"G = network(edges = {edges}, cost = {cost}, balance = {balance}, capacity = {capacity})\n"
    flow, total = (k, 0, 0, k, 0), sum(c * v for c, v in zip(cost, u))
    yield (
        head + f"claim {flow} is optimal for G",
        Question("bound", total - total.subs(dict(zip(u, flow))), [*map(Eq, inflow, balance), *limits]),
    )
    yield (
        head + f"claim max_flow(G, 1, 4) <= {2 * k - miss}",
        Question("bound", 2 * k - miss - inflow[3], [Eq(inflow[1], 0), Eq(inflow[2], 0), *limits]),
    )
    path = [*map(Eq, inflow, (-1, 0, 0, 1)), *(v >= 0 for v in u)]
    yield head + f"claim distance(G, 1, 4) >= {3 + miss}", Question("bound", total - 3 - miss, path)


def methods(k: int, miss: Rational) -> Iterator[Asked]:
    # The Hessian has the eigenvalues 2, 4 and 2k + 2, so the step 1/(k + 2) shrinks the distance to 0 by k/(k + 2).
    f = (k + 2) * (x**2 + y**2) / 2 + k * x * y + 2 * z**2
    moved = sum((v - f.diff(v) / (k + 2)) ** 2 for v in (x, y, z))
    yield inequality(Rational(k, k + 2) ** 2 * (x**2 + y**2 + z**2) - moved - miss)
    f, end = x**2 + k * y**2, (Rational(3, 4) ** 5 + miss, (1 - Rational(k, 4)) ** 5)
    yield (
        _function(f) + f"r = gradient_descent(f, (1, 1), step = 1/8)\nclaim r(5) = {end}",
        Question("iterate", f, data=([x - f.diff(x) / 8, y - f.diff(y) / 8], (1, 1), 5, end)),
    )
    f, end = x**4 + k * y**2, (k * Rational(2, 3) ** 3 + miss, 0)
    yield (
        _function(f) + f"r = newton(f, ({k}, 1))\nclaim r(3) = {end}",
        Question("iterate", f, data=([x - f.diff(x) / f.diff(x, 2), y - f.diff(y) / f.diff(y, 2)], (k, 1), 3, end)),
    )
    f, t = x**2 + k * y**2, Rational(1, 2) + miss
    along = f.subs({x: 1 - z * 2, y: 0})
    yield (
        _function(f) + f"claim {t} is an exact step for f at (1, 0) along (-2, 0)",
        Question("bound", along - along.subs(z, t), [z >= 0]),
    )


SUBJECTS: list[Callable[[int, Rational], Iterator[Asked]]] = [
    existence,
    optimality,
    convex_analysis,
    constraints,
    linear,
    networks,
    methods,
]


def claims(*sizes: int) -> list[Claim]:
    return [
        Claim(subject.__name__.replace("_", " "), sheet + "\n", question, not miss)
        for k in sizes
        for subject in SUBJECTS
        for miss in (sympy.S.Zero, HAIR)
        for sheet, question in subject(k, miss)
    ]
