"""How each peer is asked. An encoding does its preparation and returns the call that is timed.

The call gives True, False, or None where the peer has no answer. A sufficient test that fails gives None.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

import cvxpy
import numpy as np
import sympy
import z3
from peer_claims import Question
from scipy.optimize import least_squares
from sympy.calculus.util import is_convex, minimum
from sympy.solvers.simplex import InfeasibleLPError, lpmin

LIMIT = 2.0  # seconds for one claim
Call = Callable[[], bool | None]


def _translated(e: sympy.Expr, names: dict[Any, Any], number: Callable[..., Any], calls: dict[str, Any]) -> Any:
    if e.is_Symbol or e.is_Rational:
        return names[e] if e.is_Symbol else number(e)
    parts = [_translated(part, names, number, calls) for part in e.args]
    if e.is_Pow:
        return calls["Pow"](parts[0], e.exp)
    if e.is_Relational:
        return (
            parts[0] == parts[1]
            if e.rel_op == "=="
            else (parts[0] <= parts[1] if e.rel_op == "<=" else parts[0] >= parts[1])
        )
    return reduce(add if e.is_Add else mul, parts) if e.is_Add or e.is_Mul else calls[type(e).__name__](*parts)


def _slack(g: Any) -> sympy.Expr:
    return g.lhs - g.rhs if g.rel_op == "==" else g.gts - g.lts


def _as_bound(q: Question) -> Question:
    """Convexity by midpoints, which decide for continuous functions and closed sets, and definiteness by the form."""
    twins = {v: sympy.Symbol(f"{v}2", real=True) for v in q.variables}
    middle = {v: (v + w) / 2 for v, w in twins.items()}
    if q.kind == "convex":
        return Question("bound", (q.f + q.f.xreplace(twins)) / 2 - q.f.xreplace(middle))
    if q.kind == "convex_set":
        worst = -sympy.Max(*(-_slack(g).xreplace(middle) for g in q.where))
        return Question("bound", worst, [*q.where, *(g.xreplace(twins) for g in q.where)])
    if q.kind == "semidefinite":
        v = sympy.Matrix(sympy.symbols(f"v:{q.data.rows}", real=True))
        return Question("bound", (v.T * q.data * v)[0])
    return q


def by_sympy(q: Question) -> Call:
    v = q.variables
    is_linear = all(g.is_polynomial() and sympy.total_degree(g) <= 1 for g in (q.f, *map(_slack, q.where)))

    def least() -> Any:
        if any(s.is_integer for s in v):
            return None
        if is_linear and q.where:
            return lpmin(q.f, q.where)[0]
        if len(v) == 1:
            return minimum(q.f, v[0], sympy.Intersection(sympy.S.Reals, *(g.as_set() for g in q.where)))
        return None

    def bound() -> bool | None:
        found = least()
        return bool(found >= 0) if found is not None else sympy.factor(q.f).is_nonnegative or None

    def feasible() -> bool:
        try:
            return lpmin(0, q.where) is not None
        except InfeasibleLPError:
            return False

    def curved(f: sympy.Expr) -> bool | None:
        return is_convex(f, *v) if len(v) == 1 else sympy.hessian(f, v).is_positive_semidefinite

    def iterate() -> bool:
        step, p, count, claimed = q.data
        for _ in range(count):
            p = tuple(part.subs(dict(zip(v, p))) for part in step)
        return p == claimed

    return {
        "bound": bound,
        "floor": lambda: None if (found := least()) is None else found != -sympy.oo,
        "feasible": feasible,
        "convex": lambda: curved(q.f),
        "convex_set": lambda: all(curved(-_slack(g)) for g in q.where) or None,
        "semidefinite": lambda: q.data.is_positive_semidefinite,
        "roots": lambda: {tuple(p[s] for s in v) for p in sympy.solve(q.where, v, dict=True)} == set(q.data),
        "iterate": iterate,
    }[q.kind]


_Z3_CALLS = {
    "Pow": lambda a, k: z3.Product([a] * int(k)) if k.is_Integer and k > 0 else a ** z3.RealVal(str(k)),
    "Abs": z3.Abs,
    "Max": lambda a, b: z3.If(a > b, a, b),
}


def by_z3(q: Question) -> Call:
    """The timed call reads the question as SMT-LIB text, as this product reads a sheet, into the default solver."""
    q = _as_bound(q)
    names = {v: z3.ToReal(z3.Int(str(v))) if v.is_integer else z3.Real(str(v)) for v in q.variables}

    def term(e: Any, values: dict[Any, Any] = names) -> Any:
        return _translated(sympy.S(e), values, lambda r: z3.RealVal(str(r)), _Z3_CALLS)

    def at(p: Sequence[Any]) -> Any:
        return z3.And([names[v] == term(c) for v, c in zip(q.variables, p)])

    where, when_sat = z3.And([term(g) for g in q.where]), q.kind in ("floor", "feasible")
    if q.kind == "bound":
        formula = z3.And(where, term(q.f) < 0)
    elif q.kind == "floor":
        formula = z3.ForAll(list(names.values()), z3.Implies(where, term(q.f) >= z3.Real("floor")))
    elif q.kind == "roots":
        formula = where != z3.Or([at(p) for p in q.data])
    elif q.kind == "iterate":
        step, start, count, claimed = q.data
        p = list(map(term, start))
        for _ in range(count):
            p = [term(part, dict(zip(q.variables, p))) for part in step]
        formula = z3.Or([a != term(b) for a, b in zip(p, claimed)])
    else:
        formula = where
    writer = z3.Solver()
    writer.add(formula)
    text = writer.sexpr()

    def call() -> bool | None:
        solver = z3.Solver()
        solver.set(timeout=int(1000 * LIMIT))
        solver.from_string(text)
        return {"sat": when_sat, "unsat": not when_sat}.get(str(solver.check()))

    return call


_CVXPY_CALLS = {
    "Pow": lambda a, k: a ** float(k),
    "Abs": cvxpy.abs,
    "Max": cvxpy.maximum,
    "exp": cvxpy.exp,
    "log": cvxpy.log,
}


def by_cvxpy(q: Question) -> Call:
    names = {v: cvxpy.Variable(integer=bool(v.is_integer)) for v in q.variables}
    f, *where = (_translated(e, names, float, _CVXPY_CALLS) for e in (q.f, *q.where))

    def least() -> float:
        return cvxpy.Problem(cvxpy.Minimize(f), where).solve(
            cvxpy.HIGHS if any(v.is_integer for v in names) else cvxpy.CLARABEL
        )

    return {
        "bound": lambda: least() > -1e-7,
        "floor": lambda: least() > -np.inf,
        "feasible": lambda: least() < np.inf,
        "convex": lambda: f.is_convex() or None,
        "convex_set": lambda: all(g.is_dcp() for g in where) or None,
        "semidefinite": lambda: cvxpy.Constant(np.array(q.data, float)).is_psd(),
    }.get(q.kind, lambda: None)


def by_sampling(q: Question) -> Call:
    """20,000 points at several scales, with a tolerance of 1e-9. Points are first moved onto linear equations."""
    q, random = _as_bound(q), np.random.default_rng(0)
    v, equations = q.variables, [_slack(g) for g in q.where if g.rel_op == "=="]
    values = sympy.lambdify(v, [q.f, *(_slack(g) for g in q.where if g.rel_op != "==")])
    residual, step = sympy.lambdify(v, equations), sympy.lambdify(v, q.data[0] if q.kind == "iterate" else 0)
    if equations and q.kind != "roots":
        A, b = (np.array(part, float) for part in sympy.linear_eq_to_matrix(equations, v))

    def sampled(scale: float = 1.0) -> Any:
        points = scale * random.normal(size=(len(v), 20_000)) * 10 ** random.uniform(-2, 1, 20_000)
        points = np.round(points) if v[0].is_integer else points
        points = points - np.linalg.pinv(A) @ (A @ points - b) if equations else points
        f, *slacks = np.broadcast_arrays(*values(*points), points[0])[:-1]
        return f[np.all([points[0] == points[0], *(g >= -1e-9 for g in slacks)], axis=0)]

    def roots() -> bool:
        fits = [least_squares(lambda p: residual(*p), start) for start in random.normal(size=(20, len(v))) * 5]
        gaps = np.array([abs(np.array(q.data, float) - fit.x).max(axis=1) for fit in fits if fit.cost < 1e-12])
        return bool((gaps.min(axis=0) < 1e-6).all() and (gaps.min(axis=1) < 1e-6).all())

    def iterate() -> bool:
        p = list(map(float, q.data[1]))
        for _ in range(q.data[2]):
            p = step(*p)
        return bool(np.allclose(p, np.array(q.data[3], float), 0, 1e-9))

    return {
        "bound": lambda: not np.any(sampled() < -1e-9),
        "floor": lambda: bool(np.nanmin(sampled(1e4)) > sampled().min() - 1),
        "feasible": lambda: len(sampled()) > 0,
        "roots": roots,
        "iterate": iterate,
    }[q.kind]
