"""The same claims put to this product, SymPy, z3, CVXPY and float sampling: python benchmarks/peers.py

It needs `pip install cvxpy`, and a POSIX system for the time limit. A peer returns True, False, or None for undecided.
"""

import math
import signal
import time
import warnings
from collections.abc import Callable
from functools import reduce
from operator import add, mul
from statistics import median
from typing import Any

import cvxpy
import numpy as np
import sympy
import z3
from peer_claims import Claim, claims

import verify

LIMIT = 2.0  # seconds for one claim


def translated(e: sympy.Expr, names: dict[Any, Any], number: Callable[..., Any], calls: dict[str, Any]) -> Any:
    if e.is_Symbol or e.is_Rational:
        return names[e] if e.is_Symbol else number(e)
    parts = [translated(part, names, number, calls) for part in e.args]
    if e.is_Pow:
        return calls["Pow"](parts[0], e.exp)
    return reduce(add if e.is_Add else mul, parts) if e.is_Add or e.is_Mul else calls[type(e).__name__](*parts)


def midpoint_gap(claim: Claim) -> sympy.Expr:
    twins = {v: sympy.Symbol(f"{v}2", real=True) for v in claim.variables}
    return (claim.f + claim.f.subs(twins)) / 2 - claim.f.subs(
        {v: (v + w) / 2 for v, w in twins.items()}, simultaneous=True
    )


def ours(claim: Claim) -> bool | None:
    return {"proved": True, "refuted": False}.get(verify.check_sheet(claim.sheet(), timeout=LIMIT)[0].verdict)


def by_sympy(claim: Claim) -> bool | None:
    from sympy.calculus.util import is_convex, minimum
    from sympy.solvers.simplex import lpmin

    v = claim.variables
    if claim.kind == "convex":
        return is_convex(claim.f, *v) if len(v) == 1 else sympy.hessian(claim.f, v).is_positive_semidefinite
    if all(g.is_polynomial() and sympy.total_degree(g) <= 1 for g in (claim.gap, *claim.where)):
        return bool(lpmin(claim.gap, [g >= 0 for g in claim.where])[0] >= 0)
    if len(v) == 1:
        domain = sympy.Intersection(sympy.S.Reals, *((g >= 0).as_set() for g in claim.where))
        return bool(minimum(claim.gap, v[0], domain) >= 0)
    if claim.where:
        return None
    return sympy.factor(claim.gap).is_nonnegative


def by_z3(claim: Claim) -> bool | None:
    gap, solver = midpoint_gap(claim) if claim.kind == "convex" else claim.gap, z3.Solver()
    names = {v: z3.Real(str(v)) for v in sympy.Tuple(gap, *claim.where).free_symbols}
    calls = {
        "Pow": lambda a, k: z3.Product([a] * int(k)) if k.is_Integer and k > 0 else a ** z3.RealVal(str(k)),
        "Abs": z3.Abs,
        "Max": lambda a, b: z3.If(a > b, a, b),
    }
    first, *rest = (translated(e, names, lambda q: z3.RealVal(str(q)), calls) for e in (gap, *claim.where))
    solver.set(timeout=int(1000 * LIMIT))
    solver.add(first < 0, *(g >= 0 for g in rest))
    return {"unsat": True, "sat": False}.get(str(solver.check()))


def by_cvxpy(claim: Claim) -> bool | None:
    names = {v: cvxpy.Variable() for v in claim.variables}
    calls = {
        "Pow": lambda a, k: a ** float(k),
        "Abs": cvxpy.abs,
        "Max": cvxpy.maximum,
        "exp": cvxpy.exp,
        "log": cvxpy.log,
    }
    first, *rest = (translated(e, names, float, calls) for e in (claim.gap, *claim.where))
    if claim.kind == "convex":
        return first.is_convex() or None
    return cvxpy.Problem(cvxpy.Minimize(first), [g >= 0 for g in rest]).solve() > -1e-7


def by_sampling(claim: Claim) -> bool | None:
    gap, rng = midpoint_gap(claim) if claim.kind == "convex" else claim.gap, np.random.default_rng(0)
    v = sorted(sympy.Tuple(gap, *claim.where).free_symbols, key=str)
    points = rng.normal(size=(len(v), 20_000)) * 10 ** rng.uniform(-2, 1, 20_000)
    first, *rest = sympy.lambdify(v, [gap, *claim.where])(*points)
    return not np.any((first < -1e-9) & np.all([g >= 0 for g in rest], axis=0))


def timed(peer: Callable[[Claim], bool | None], claim: Claim) -> tuple[bool | None, float]:
    start = time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, LIMIT + 1.5 * (peer in (ours, by_z3)))
    try:
        answer = peer(claim)
    except (Exception, KeyboardInterrupt):  # a peer that cannot express the claim, or is stopped, has not decided it
        answer = None
    signal.setitimer(signal.ITIMER_REAL, 0)
    return answer, time.perf_counter() - start


warnings.simplefilter("ignore")
signal.signal(signal.SIGALRM, signal.default_int_handler)
asked, right = claims(), {}
for peer in (ours, by_sympy, by_z3, by_cvxpy, by_sampling):
    answers = [timed(peer, claim) for claim in asked]
    right[peer] = {i: seconds for i, (answer, seconds) in enumerate(answers) if answer == asked[i].truth}
    undecided = sum(answer is None for answer, _ in answers)
    print(
        f"{peer.__name__}: {len(right[peer])} right, {len(asked) - len(right[peer]) - undecided} wrong, {undecided} undecided,",
        f"median {1000 * median(right[peer].values() or [math.nan]):.1f} ms",
        flush=True,
    )
print(f"right by at least one peer: {len(set().union(*(found for peer, found in right.items() if peer is not ours)))}")
for peer in (by_sympy, by_z3):
    shared = right[ours].keys() & right[peer].keys()
    times = [f"{1000 * median(right[who][i] for i in shared):.1f} ms" for who in (ours, peer)]
    print(f"on the {len(shared)} claims shared with {peer.__name__}: {' against '.join(times)}")
print(*(f"not right here: {claim.sheet()!r}" for i, claim in enumerate(asked) if i not in right[ours]), sep="\n")
