"""The iterative methods of the sheet language, and the check of a student's own iterates."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from flint import arb, ctx, fmpq

from solvers import methods
from solvers.exact import calculus
from solvers.exact.formulas import Formula
from solvers.exact.limits import Invalid, Undecided, tick
from solvers.exact.nodes import substitute, walk
from solvers.exact.reals import Real
from solvers.exact.rings import degree
from solvers.exact.terms import ONE, ZERO, Expr, Var, decimal, fresh, square_sum
from solvers.methods.arithmetics import Exact, Floating, Mixed, TooLong, float_step, polynomial_step
from solvers.methods.model import Breakdown, Imprecise, Iterate, Model, moved, sign, times
from solvers.methods.nonsmooth import simplex_weights
from theorems.definitions import Predicate, Said, definition, note, value
from theorems.objects import algebra
from theorems.objects.arrays import Point, Rows, Square, along, entries_of, point
from theorems.objects.display import brief
from theorems.objects.functions import Function, Mapping
from theorems.objects.kinds import Sequential, Step
from theorems.objects.runs import Run
from theorems.objects.scalars import UNDEFINED, Partial, finite_terms
from theorems.vocabulary.derivatives import gradient, hessian, jacobian
from theorems.vocabulary.hulls import projection
from theorems.vocabulary.step_sizes import exact_step, never_passes
from theorems.vocabulary.subdifferentials import subdifferential

SYSTEMS = ("newton_root", "simplified_newton", "gauss_newton", "iterate")
MEMORYLESS = (
    "gradient_descent",
    "newton",
    "globalized_newton",
    "newton_root",
    "gauss_newton",
    "iterate",
    "steepest_descent",
)


def _lazily(make: Callable[[], Any]) -> Callable[..., Any]:
    made: list[Any] = []

    def call(*args: Any) -> Any:
        made[:] = made or [make()]
        return made[0](*args)

    return call


def _exact_stepper(f: Function, arithmetic: Any) -> Callable[..., Any]:
    order, t, d = degree(f.term, f.vars), Var("t"), fresh("d", f.size)
    if f.finite is True and (order <= 2 or (order < 30 and type(arithmetic) is not Exact)):
        line, terms = f.height(along(f.vars, t, d)), []
        for k in range(int(order) + 1):
            terms.append(substitute(line, {t: ZERO}) / math.factorial(k))
            line = calculus.diff(line, t)
        coefficients = arithmetic.evaluator(terms, True, f.vars + d)
        return lambda x, direction: arithmetic.settle(polynomial_step(coefficients([*x, *direction])))
    if type(arithmetic) is Floating:
        height = arithmetic.evaluator([f.term], f.finite, f.vars)
        return lambda x, direction: float_step(lambda s: (height(moved(x, s, direction)) or [None])[0])

    def by_rules(x: Any, direction: Any) -> Any:
        if any(isinstance(v, arb) for v in (*x, *direction)):
            raise Undecided("an exact step from an enclosed point is known only for polynomials")
        if order < 30 and any(isinstance(node, Real) for node in walk((*x, *direction))):
            raise TooLong("the iterates grow too long to write out")
        found = exact_step(f, tuple(x), tuple(direction))
        if found == UNDEFINED:
            raise Breakdown("f has no minimizer along the direction, so there is no exact step")
        if type(found) is Partial:
            raise Undecided("the exact step could not be found")
        return arithmetic.convert(arithmetic.settle(found))

    return by_rules


def _shortest(f: Function, arithmetic: Any) -> Callable[..., Any]:
    def exactly(x: Any) -> Any:
        if any(isinstance(v, arb) for v in x):
            raise Undecided("the subdifferential at an enclosed point is not known")
        g, finite = finite_terms(entries_of(projection(subdifferential(f, tuple(x)), (ZERO,) * f.size)))
        if not isinstance(finite, bool):
            raise Undecided("the shortest subgradient could not be found")
        return [arithmetic.convert(v) for v in g] if finite else None

    if type(arithmetic) is not Floating:
        return exactly
    parts = [term for _, term in calculus.pieces(f.term)]
    table = arithmetic.evaluator(
        [f.term, *(u for term in parts for u in (term, *calculus.gradient(term, f.vars)))], f.finite, f.vars
    )

    def roughly(x: Any) -> Any:
        level, *rest = table(x) or [None]
        rows = [rest[i : i + f.size + 1] for i in range(0, len(rest), f.size + 1)]
        active = [row[1:] for row in rows if abs(row[0] - level) <= 1e-11 * max(1.0, abs(level))]
        weights = simplex_weights(active, [0.0] * len(active)) if active else {}
        return times(list(zip(*(active[j] for j in weights))), list(weights.values())) if active else None

    return roughly


def model_of(run: Run, arithmetic: Any) -> Model:
    f = run.f

    def evaluator(make: Callable[[], Mapping], shape: Callable[[list[Any]], Any]) -> Callable[..., Any]:
        def build() -> Any:
            g = make()
            inner = arithmetic.evaluator(g.terms, g.finite, g.vars)
            return lambda x: None if (found := inner(x)) is None else shape(found)

        return _lazily(build)

    def rows(flat: list[Any]) -> list[list[Any]]:
        return [flat[i : i + f.size] for i in range(0, len(flat), f.size)]

    merit = f.with_body(algebra.restricted(square_sum(f.terms) / 2, f.finite)) if run.name in SYSTEMS else f

    def hopeless(x: Any, d: Any, rate: Any, top: Any) -> bool:
        rounded = any(isinstance(v, arb) for v in (*x, *d, rate, top))
        return type(arithmetic) is Floating or (not rounded and never_passes(merit, tuple(x), tuple(d), rate, top))

    model = Model(
        exact_step=_lazily(lambda: _exact_stepper(merit, arithmetic)), never_passes=hopeless, settle=arithmetic.settle
    )
    if run.name in SYSTEMS:
        return replace(model, value=evaluator(lambda: f, list), hessian=evaluator(lambda: jacobian(f), rows))

    def slopes() -> Mapping:
        if run.name != "bundle":
            return gradient(f)
        return f.with_body(algebra.restricted(point(calculus.gradient(f.term, f.vars)), f.finite))

    return replace(
        model,
        value=evaluator(lambda: f, lambda flat: flat[0]),
        gradient=evaluator(slopes, list),
        hessian=evaluator(lambda: hessian(f), rows),
        shortest_subgradient=_lazily(lambda: _shortest(f, arithmetic)),
    )


def _options(run: Run, arithmetic: Any) -> dict[str, Any]:
    def convert(v: Any) -> Any:
        return (
            v if v is None or type(v) is str else list(map(convert, v)) if type(v) is tuple else arithmetic.convert(v)
        )

    options = {name: convert(v) for name, v in run.options if v is not None}
    if "step" in options:
        options["step"] = methods.Steps(
            options["step"], *(options.pop(name, None) for name in ("sigma", "beta", "s", "eta"))
        )
    return options


def _started(run: Run, arithmetic: Any) -> Iterator[Iterate]:
    return getattr(methods, run.name)(
        model_of(run, arithmetic), [arithmetic.convert(v) for v in run.x0], **_options(run, arithmetic)
    )


def _run(name: str, f: Mapping, x0: Point, **options: Any) -> Run:
    if type(options.get("step")) is Partial:
        raise Invalid("step must be a finite number")
    if name in SYSTEMS and name != "gauss_newton" and len(f.terms) != f.size:
        raise Invalid(
            f"the sizes do not fit: `{name}` needs as many components as variables, but got {len(f.terms)} and {f.size}"
        )
    run = Run(name, _started, f, x0, tuple(options.items()))
    _options(run, Exact())
    for option, low, high in (("gamma", 0, None), ("m", 0, 1)):
        methods.steps.require(option, options.get(option), low, high)
    methods.steps.require("theta", options.get("theta"), 0, closed=True)
    return run


@value()
def gradient_descent(
    f: Function,
    x0: Point,
    step: Step = "armijo",
    M: Square | None = None,
    sigma: Expr | None = None,
    beta: Expr | None = None,
    s: Expr | None = None,
    eta: Expr | None = None,
) -> Any:
    """Steps along -M^-1 times the gradient."""
    if M is not None and len(M) != f.size:
        raise Invalid(
            f"the sizes do not fit: f has {algebra.count(f.size, 'variable')}, and M has {algebra.count(len(M), 'row')}"
        )
    return _run("gradient_descent", f, x0, step=step, M=M, sigma=sigma, beta=beta, s=s, eta=eta)


@value(
    "newton", doc="Newton's method for a stationary point; full steps unless `step` is given.", name="newton", usual=ONE
)
@value(
    "globalized_newton",
    doc="Newton's method with Armijo steps; it falls back to the gradient.",
    name="globalized_newton",
    usual="armijo",
)
@value(
    "conjugate_gradient",
    doc="Fletcher-Reeves; exact steps unless `step` is given.",
    name="conjugate_gradient",
    usual="exact",
)
@value("bfgs", doc="BFGS from the identity; Wolfe steps unless `step` is given.", name="bfgs", usual="wolfe")
@value("dfp", doc="DFP from the identity; Wolfe steps unless `step` is given.", name="dfp", usual="wolfe")
def minimizing(
    f: Function,
    x0: Point,
    step: Step | None = None,
    sigma: Expr | None = None,
    beta: Expr | None = None,
    s: Expr | None = None,
    eta: Expr | None = None,
    name: str = "",
    usual: Any = None,
) -> Any:
    return _run(name, f, x0, step=usual if step is None else step, sigma=sigma, beta=beta, s=s, eta=eta)


@value("newton_root", doc="Newton's method for F(x) = 0.", name="newton_root")
@value(
    "simplified_newton", doc="Newton's method for F(x) = 0 with the Jacobian of the start.", name="simplified_newton"
)
@value("gauss_newton", doc="The Gauss-Newton method for the least squares of F.", name="gauss_newton")
def solving(
    F: Mapping,
    x0: Point,
    step: Step = ONE,
    sigma: Expr | None = None,
    beta: Expr | None = None,
    s: Expr | None = None,
    eta: Expr | None = None,
    name: str = "",
) -> Any:
    return _run(name, F, x0, step=step, sigma=sigma, beta=beta, s=s, eta=eta)


@value()
def oren_luenberger(
    f: Function,
    x0: Point,
    gamma: Expr = ONE,
    theta: Expr = ZERO,
    step: Step = "halving",
    sigma: Expr | None = None,
    beta: Expr | None = None,
    s: Expr | None = None,
    eta: Expr | None = None,
) -> Any:
    """The quasi-Newton family from the identity; theta = 0 is DFP and theta = 1 is BFGS."""
    return _run("oren_luenberger", f, x0, gamma=gamma, theta=theta, step=step, sigma=sigma, beta=beta, s=s, eta=eta)


@value()
def iterate(g: Mapping, x0: Point) -> Any:
    """The fixed-point iteration of g."""
    return _run("iterate", g, x0)


@value()
def steepest_descent(f: Function, x0: Point) -> Any:
    """Exact steps against the shortest subgradient of a convex f."""
    return _run("steepest_descent", f, x0)


@value()
def bundle(f: Function, x0: Point, m: Expr = ONE / 10) -> Any:
    """The proximal bundle method; the run holds the stability centres. At a kink it takes the first active piece."""
    return _run("bundle", f, x0, m=m)


@value()
def result(r: Sequential) -> Any:
    """The point at which the run, done in floating point, meets its stopping test; undefined if it breaks down."""
    if type(r) is not Run or r.free:
        raise Invalid("`result` needs a run of a method, without parameters")
    try:
        end = methods.run_to_rest(r.in_floats()).x
    except Breakdown as cause:
        r.__dict__["float_failure"] = str(cause)
        return point([UNDEFINED] * len(r.x0))
    return point([decimal(repr(v)) if isinstance(v, float) else v for v in end])


def _predictions(run: Run, rows: Rows, arithmetic: Any) -> Iterator[Any]:
    """For each row but the last, one step from it. A method with memory is fed the rows in place of its own iterates."""
    model, options = model_of(run, arithmetic), _options(run, arithmetic)
    table = [[arithmetic.convert(v) for v in row] for row in rows]
    method = getattr(methods, run.name)
    if run.name in MEMORYLESS:
        for row in table[:-1]:
            yield list(islice(method(model, row, **options), 2))[-1].x
        return
    if run.name == "bundle" or not hasattr(methods, run.name):
        raise Invalid(f"`follows` cannot restart {run.name} from a row")
    steps = method(model, table[0], **options)
    current = next(steps)
    for row, following in zip(table, table[1:]):
        wanted: list[Any] = []
        model.replacement = partial(_swap, wanted, following)
        current = next(steps, current)
        yield wanted or row


def _first_bad_row(T: Rows, run: Run, eps: Expr, arithmetic: Any) -> Said | None:
    limit, k = arithmetic.convert(eps), 0
    try:
        for k, wanted in enumerate(_chained(run, T, arithmetic)):
            tick()
            if any(sign(s * (arithmetic.convert(a) - b) - limit) > 0 for a, b in zip(T[k], wanted) for s in (1, -1)):
                shown = ", ".join(arb(Mixed().convert(v)).str(10, radius=False) for v in wanted)
                origin = "the start is" if k == 0 else f"one step from row {k} gives"
                return Said(
                    f"row {k + 1} is {brief(T[k])}, but {origin} ({shown})",
                    {"row": fmpq(k + 1), "expected": f"({shown})"},
                )
    except Breakdown as cause:
        return Said(f"row {k + 2} should not exist: {cause}", {"row": fmpq(k + 2)})
    return None


def _chained(run: Run, T: Rows, arithmetic: Any) -> Iterator[Any]:
    yield [arithmetic.convert(v) for v in run.x0]
    yield from _predictions(run, T, arithmetic)


@Predicate
def _follows(T: Rows, run: Run, eps: Expr) -> Formula:
    try:
        with ctx.workprec(256):
            fault = _first_bad_row(T, run, eps, Mixed())
    except Imprecise:
        fault = _first_bad_row(T, run, eps, Exact())
    return note(fault is None, lambda: fault)


@definition("{T} follows {r}")
def follows(T: Rows, r: Sequential, eps: Expr = ZERO) -> Formula:
    """Written with `within eps`: the first row is the start, and each later row is within eps of one step from the rows before."""
    if type(r) is not Run:
        raise Invalid("`follows` needs a run of a method")
    T = tuple(zip(*T)) if len(T[0]) == 1 < len(r.x0) == len(T) else T
    if len(T[0]) != len(r.x0):
        raise Invalid(
            f"the sizes do not fit: the table has {algebra.count(len(T[0]), 'column')}, and the iterates have "
            f"{algebra.count(len(r.x0), 'component')}"
        )
    return _follows(T, r, eps)


def _swap(wanted: list[Any], row: Any, iterate: Any) -> Any:
    """Keep the method's own iterate, and let it go on from the row."""
    wanted.extend(iterate)
    return row
