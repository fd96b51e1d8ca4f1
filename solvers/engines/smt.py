"""z3 on polynomial formulas. It is given no division and no root, whose values it would invent at 0."""

from collections.abc import Sequence
from typing import Any

import z3
from flint import fmpq, fmpq_poly

from solvers.exact.formulas import Atom, Formula, Junction, Quantified, Whole, is_quantifier_free, leaves
from solvers.exact.limits import Undecided, remaining
from solvers.exact.reals import rational_between, real_roots
from solvers.exact.signs import as_real
from solvers.exact.terms import Expr, Product, Sum, Var, is_rational


class _Translation:
    def __init__(self) -> None:
        self.context = z3.Context()
        self.known: dict[Any, Any] = {}
        self.definitions: list[Any] = []

    def term(self, term: Any) -> Any:
        if is_rational(term):
            return z3.RealVal(str(term), self.context)
        if term not in self.known:
            if type(term) is Sum:
                result = z3.Sum([self.term(term.constant), *(self.term(c) * self.term(t) for t, c in term.items)])
            elif type(term) is Product and all(0 < k < 500 for _, k in term.items):
                result = z3.Product([self.term(t) for t, k in term.items for _ in range(k)])
            elif type(term) is Var or not term.free:
                result = z3.Real(f"v{len(self.known)}", self.context)
                if type(term) is not Var:
                    self._pin(result, as_real(term))
            else:
                raise Undecided("not a polynomial")
            self.known[term] = result
        return self.known[term]

    def _pin(self, name: Any, number: Any) -> None:
        roots = [None, *real_roots(fmpq_poly(list(number.coefficients))), None]
        value = self.term(fmpq(0))
        for c in reversed(number.coefficients):
            value = value * name + self.term(fmpq(c))
        self.definitions += [
            value == 0,
            name > self.term(rational_between(roots[number.index], number)),
            name < self.term(rational_between(number, roots[number.index + 2])),
        ]

    def formula(self, formula: Any) -> Any:
        if type(formula) is Junction:
            return (z3.And if formula.conjunction else z3.Or)([self.formula(item) for item in formula.items])
        if type(formula) is Quantified:
            bound = [self.term(v) for v in formula.vars]
            return (z3.ForAll if formula.universal else z3.Exists)(bound, self.formula(formula.body))
        if type(formula) is Whole and not formula.odd:
            return z3.IsInt(self.term(formula.term)) == formula.positive
        if type(formula) is not Atom:
            raise Undecided("not a polynomial formula")
        t = self.term(formula.term)
        return {"=": t == 0, "!=": t != 0, "<": t < 0, "<=": t <= 0}[formula.relation]


def _value(number: Any) -> Expr:
    if z3.is_rational_value(number):
        return fmpq(number.as_string())
    roots = real_roots(fmpq_poly([fmpq(c.as_string()) for c in number.poly()]))
    return roots[number.index() - 1].term()


def satisfy(body: Formula, unknowns: Sequence[Var], seconds: float) -> list[Expr] | bool | None:
    """Values that z3 takes to satisfy the formula, False if it says that there are none, None if it gives up."""
    translation = _Translation()
    problem = translation.formula(body)
    if any(type(leaf) is Whole for leaf in leaves(body)):
        solver = z3.Solver(ctx=translation.context)
    elif is_quantifier_free(body):
        solver = z3.Tactic("qfnra-nlsat", translation.context).solver()
    else:
        solver = z3.Then("simplify", "nlqsat", ctx=translation.context).solver()
    solver.set("timeout", max(1, int(1000 * min(seconds, remaining()))))
    solver.add(problem, *translation.definitions)
    try:
        answer = solver.check()
        if answer != z3.sat:
            return False if answer == z3.unsat else None
        return [_value(solver.model().eval(translation.term(v), model_completion=True)) for v in unknowns]
    except z3.Z3Exception:
        return None
