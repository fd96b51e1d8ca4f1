"""Solutions in closed form of a few equations with parameters, by solving for one unknown after another.

They are candidates: no divisor or radicand is examined, and solutions may be missed. The caller has to confirm them.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq

from solvers.exact.elementary import absolute, exp, is_call, log, root, sqrt
from solvers.exact.limits import tick
from solvers.exact.nodes import free, substitute, transform
from solvers.exact.normal import irreducible_factors, simplify, tidier
from solvers.exact.rings import Ring, coefficients, kernels
from solvers.exact.terms import Expr, Var


def _unsigned(term: Expr) -> Expr:
    """exp(log u) is |u|, but a candidate with a negative u fails anyway."""
    return transform(term, lambda node, recurse: recurse(node.args[0]) if is_call(node, absolute) else None)


def _solved_for(term: Expr, v: Var, highest: int) -> list[Expr]:
    """Values of v at which the term vanishes, if it holds v in one kernel, and that up to the `highest` power."""
    moving = [kernel for kernel in kernels(term) if v in kernel.free]
    if len(moving) != 1:
        return []
    ring, kernel = Ring([term], moving), moving[0]
    c = [ring.term(part) for part in coefficients(ring.ratio(term)[0], 0)]
    if not 1 < len(c) <= highest + 1:
        return []
    if len(c) == 2:
        values = [-c[0] / c[1]]
    else:
        values = [(s * sqrt(tidier(c[1] ** 2 - 4 * c[2] * c[0])) - c[1]) / (2 * c[2]) for s in map(fmpq, (1, -1))]
    if kernel is v:
        return values
    if not is_call(kernel, exp, log, root):
        return []
    inner = [
        log(y) if is_call(kernel, exp) else exp(y) if is_call(kernel, log) else y ** int(kernel.parts()[1].p)
        for y in values
    ]
    return [x for u in inner for x in _solved_for(kernel.parts()[0] - _unsigned(u), v, highest)]


def _next_values(equations: Sequence[Expr], unknowns: Sequence[Var]) -> tuple[int, Var, list[Expr]] | None:
    factored = [[factor for factor, k in irreducible_factors(term)[1] if k > 0] for term in equations]
    for highest in (1, 2):
        for v in unknowns:
            for index, factors in enumerate(factored):
                if values := [
                    x for factor in factors if not is_call(factor, exp) for x in _solved_for(factor, v, highest)
                ]:
                    return index, v, values
    return None


def closed_forms(equations: Sequence[Expr], unknowns: Sequence[Var]) -> Iterator[dict[Var, Expr]]:
    """Values for all unknowns. The unknowns and the equations that stand first are used first."""
    tick()
    equations = [term for term in equations if not free(term).isdisjoint(unknowns)]
    if not unknowns:
        yield {}
    elif found := _next_values(equations, unknowns):
        index, v, values = found
        for value in values:
            rest = [_unsigned(simplify(substitute(term, {v: value}))) for i, term in enumerate(equations) if i != index]
            for others in closed_forms(rest, [u for u in unknowns if u is not v]):
                yield {v: tidier(_unsigned(simplify(substitute(value, others)))), **others}
