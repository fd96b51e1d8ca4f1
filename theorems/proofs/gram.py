"""Two ways to rule out a counterexample in every dimension: by minors of the Gram matrices, or by multipliers."""

from collections.abc import Sequence
from typing import Any

from solvers.exact.formulas import Atom, Formula, all_of, both, eq, exists, ge, gt, lt, members, negate
from solvers.exact.nodes import free
from solvers.exact.rings import degree
from solvers.exact.terms import ONE, Var, add, fresh, variables
from theorems.objects.polyhedral import affine_row
from theorems.proofs.instances import Instances
from theorems.vocabulary.matrices import semidefinite


def impossible(formula: Formula) -> Formula:
    return negate(exists(variables(formula), formula))


def by_minors(instances: Instances, size: int) -> Formula:
    return impossible(instances.rebased(both(instances.facts, instances.minors(size))))


class Multipliers:
    """The comparisons that are linear in the inner products and function values; other variables are parameters."""

    def __init__(self, instances: Instances) -> None:
        space = instances.space
        self.blocks = instances.blocks()
        unknown = {*space.products.values(), *(s.value for samples in space.points.values() for s in samples)}
        self.unknowns = [
            v
            for v in variables((instances.facts, tuple(e for b in self.blocks for row in b for e in row)))
            if v in unknown
        ]
        parts = members(instances.facts)
        self.conditions = all_of(part for part in parts if free(part).isdisjoint(unknown))
        parts = tuple(part for part in parts if not free(part).isdisjoint(unknown))
        self.rows = [part for part in parts if self._is_row(part) and part.relation != "!="]
        # The first conjuncts come from the claim itself, whose alternatives are taken one by one.
        self.cases: list[list[Atom]] = [[]]
        for part in members(instances.stated):
            options = self._options(part)
            if options and 1 < len(options) * len(self.cases) <= 8 and part not in self.rows:
                self.cases = [case + option for case in self.cases for option in options]

    def _is_row(self, part: Any) -> bool:
        return type(part) is Atom and degree(part.term, self.unknowns) <= 1

    def _options(self, part: Any) -> list[list[Atom]] | None:
        found = []
        for option in members(part, False):
            if self._is_row(option) and option.relation == "!=":
                found += [list(members(side)) for side in (lt(option.term), gt(option.term)) if side is not False]
            elif all(self._is_row(a) and a.relation != "!=" for a in members(option)):
                found.append(list(members(option)))
            else:
                return None
        return found

    def contradiction(self, case: int, support: Sequence[int]) -> Formula:
        """For all parameters, some weighted sum of these rows is a sum of squares plus a constant, against its sign."""
        rows = [[*self.rows, *self.cases[case]][i] for i in support]
        own = [a for a in self.cases[case] if free(a).isdisjoint(self.unknowns)]
        weights, slack = fresh("lambda", len(rows)) if rows else (), Var("slack")
        duals = [[[Var("s") for _ in range(i + 1)] for i in range(len(block))] for block in self.blocks]
        full = [[[S[max(i, j)][min(i, j)] for j in range(len(S))] for i in range(len(S))] for S in duals]
        squares = add(s * g for S, G in zip(full, self.blocks) for line, row in zip(S, G) for s, g in zip(line, row))
        identity = affine_row(add(w * a.term for w, a in zip(weights, rows)) - squares - slack, self.unknowns)
        strict = add([slack, *(w for w, a in zip(weights, rows) if a.relation == "<")])
        bound = [*weights, slack, *(s for S in duals for line in S for s in line)]
        certificate = exists(
            bound,
            *map(eq, identity),
            eq(strict, ONE),
            ge(slack),
            *(ge(w) for w, a in zip(weights, rows) if a.relation != "="),
            *map(semidefinite, full),
        )
        claim = both(self.conditions, *own, negate(certificate))
        return impossible(claim)
