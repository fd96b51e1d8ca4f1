"""Rules that use derivatives: the valley of a function in one variable, and solutions that Newton's method encloses."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from solvers.exact import calculus
from solvers.exact.elementary import exp, is_call, log, root
from solvers.exact.encoding import encode
from solvers.exact.formulas import Atom, is_plain, leaves, members
from solvers.exact.logic import affine_in
from solvers.exact.nodes import free, substitute, unique
from solvers.exact.nodes import replace as replaced
from solvers.exact.normal import irreducible_factors, simplify
from solvers.exact.rings import cancel, kernels
from solvers.exact.signs import is_algebraic
from solvers.exact.terms import ONE, ZERO, Expr, Var, near
from theorems.checker.analysis import is_bound_on
from theorems.objects.display import rounded
from theorems.rules.goals import Evidence, Goal
from theorems.rules.witnesses import named

MAX_DERIVATIVES = 3  # valleys inside the proof of a valley
_descents: list[Goal] = []


def solved_for(term: Expr, v: Var) -> Iterator[Expr]:
    """Values of v, in the other variables, that make a factor vanish which holds v in one place."""
    for factor, k in irreducible_factors(term)[1]:
        moving, w = [kernel for kernel in kernels(factor) if v in kernel.free], Var("w")
        if k > 0 and len(moving) == 1 and (line := affine_in(replaced(factor, {moving[0]: w}), w)):
            kernel, value = moving[0], cancel(-line[1] / line[0])
            if kernel is v:
                yield value
            elif is_call(kernel, exp, log, root):
                u, *order = kernel.parts()
                inner = value ** int(order[0].p) if order else (log if is_call(kernel, exp) else exp)(value)
                yield from solved_for(u - inner, v)


def _valleys(claim: Any) -> Iterator[dict[str, Any]]:
    parts = members(claim.body)
    for index, target in enumerate(parts):
        if type(target) is not Atom or target.relation not in ("<", "<=") or is_algebraic(target):
            continue
        for place, v in enumerate(claim.vars):
            if v not in target.free:
                continue
            slope = calculus.diff(target.term, v)
            ends = [end for a in parts if a is not target and is_bound_on(v, a) for end in solved_for(a.term, v)]
            level = [
                p
                for p in (*claim.vars, ZERO, ONE, *ends)
                if v not in free(p) and simplify(substitute(target.term, {v: p})) == 0
            ]
            for p in unique([*solved_for(slope, v), *level]):
                yield {"kind": "valley", "index": index, "variable": place, "at": encode(p, claim.vars)}


def by_valley(goal: Goal, level: int) -> Evidence | None:
    if len(_descents) >= MAX_DERIVATIVES or goal.want is True:
        return None
    _descents.append(goal)
    try:
        steps = goal.remember("valleys", lambda: list(_valleys(goal.formula))) or ()
        found = (goal.by(False, step, max(level - 1, 0), "the signs of a partial derivative") for step in steps)
        return next((replace(evidence, reason="", witness={}) for evidence in found if evidence), None)
    finally:
        _descents.pop()


def by_enclosure(goal: Goal) -> Evidence | None:
    """A solution whose coordinates have no closed form, or none that is cheap."""
    from solvers.engines.equations import regular_solutions

    body, unknowns = goal.formula.body, goal.formula.vars
    if goal.want is False or not is_plain(body) or not any(a.relation == "=" for a in leaves(body)):
        return None
    for found in regular_solutions(body, unknowns):
        centre = [near(v, 1e-15 * max(1.0, abs(v))) for v in found.point]
        for digits in (12, 9):
            step = {
                "kind": "enclosed_solution",
                "centre": encode(centre),
                "radius": f"1/{10**digits}",
                "moving": found.moving,
                "equations": found.equations,
            }
            if goal.premises(True, step) is not None:
                shown = {name: rounded(p, 8) or p for name, p in named(dict(zip(unknowns, centre))).items()}
                reason = f"an exact solution lies within 1e-{digits} of the numbers shown, before their rounding"
                return Evidence(True, step, reason, shown, method="an interval Newton step")
    return None
