"""The engines for formulas of comparisons, cheapest first."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from solvers.engines.covering import Search
from solvers.exact.abstraction import LEVELS as ABSTRACTIONS
from solvers.exact.elementary import exp, is_call
from solvers.exact.formulas import (
    Atom,
    Formula,
    Junction,
    Quantified,
    Whole,
    exists,
    is_plain,
    is_quantifier_free,
    leaves,
    members,
)
from solvers.exact.logic import solved
from solvers.exact.nodes import free, substitute, walk
from solvers.exact.polynomial import is_linear, polynomial_form
from solvers.exact.reals import Real
from solvers.exact.rings import rational_form
from solvers.exact.signs import bounds, is_algebraic, is_transcendental, tidy
from solvers.exact.substitutions import changed_variables
from solvers.exact.terms import ZERO, Expr, Var, is_rational
from theorems.checker.steps import alternatives, for_covering, irrational_constants, table_of
from theorems.definitions import statements
from theorems.rules import analysis, linear, squares, subdivision
from theorems.rules.goals import SLICES, Evidence, Goal, attempt, tried
from theorems.rules.listings import solutions, split_equations
from theorems.rules.witnesses import by_cases, completed, instance, satisfying, some_point

Action = Callable[[], Evidence | None]


def _first(level: int, *actions: Action, share: float = 0.5) -> Evidence | None:
    return next((found for action in actions if (found := attempt(SLICES[level], action, share))), None)


def _once(goal: Goal, key: Any, action: Action) -> Evidence | None:
    """Run an engine unless it has already given up."""
    tried[key if isinstance(key, str) else key[0]] = None
    return goal.remember(key, action)


def _search(goal: Goal, level: int, rounds: int) -> Evidence | None:
    def search() -> Evidence | None:
        values = satisfying(goal.formula.body, goal.formula.vars, rounds)
        return instance(goal, values, level) if values else None

    return None if goal.want is False and rounds else _once(goal, ("a numeric search", rounds), search)


def _cells(goal: Goal, level: int, order: int) -> Evidence | None:
    def search() -> Evidence | None:
        formula = goal.remember(("ordered", order), lambda: for_covering(goal.formula, order))
        covering = goal.remember(("covering", order), lambda: formula is not None and Search(formula))
        if not covering:
            return None
        log: dict[str, Any] = {}
        origin = covering.origin(log)
        truth = bool(covering.evaluate(covering.clause, origin)[0])
        found = Evidence(truth, {"kind": "cells", "order": order, "samples": log}, method="a cylindrical decomposition")
        if not truth or type(formula) is not Quantified:
            return found
        values = dict(zip(formula.vars, covering.deciding_point(origin)))
        return completed(goal, Evidence(True, found.proof, method=found.method, values=values), level)

    return _once(goal, ("a cylindrical decomposition", order), search)


def _certificate(goal: Goal, key: Any, find: Callable[[], Any]) -> Evidence | None:
    return _once(goal, key, lambda: (proof := find()) and goal.by(False, proof, 0, key[0]))


def _z3(goal: Goal, level: int, trust: bool) -> Evidence | None:
    from solvers.engines.smt import satisfy

    tried["z3"] = None
    if goal.memory.get("z3") is None and ("z3", level) not in goal.memory:
        goal.memory["z3", level] = True
        goal.memory["z3"] = satisfy(goal.formula.body, goal.formula.vars, SLICES[level] / 2)
    answer = goal.memory.get("z3")
    if answer and (found := attempt(SLICES[level], lambda: instance(goal, answer, level), 0.5)):
        return found
    if answer is None or not trust or (answer and is_quantifier_free(goal.formula.body)):
        return None
    return Evidence(
        bool(answer), {"kind": "solver", "name": "z3"}, method="z3", values=dict(zip(goal.formula.vars, answer or ()))
    )


def _has_functions(formula: Formula) -> bool:
    return any(is_transcendental(node) and node.free for node in walk(formula, lambda node: bool(node.free)))


def polynomials(goal: Goal, level: int) -> Evidence | None:
    """Any quantifiers over comparisons."""
    formula = goal.formula
    if goal.rewrites("polynomials"):
        return completed(goal, goal.rewritten("polynomials", level), level)
    if _has_functions(formula):
        return None
    if irrational_constants(formula):
        return _first(
            level,
            *(
                lambda t=t, b=b: goal.by(t, {"kind": "constants", "bits": b}, level)
                for b in (24, 100)[: level + 1]
                for t in (False, True)
                if goal.want is not (not t)
            ),
        )
    parts, plain = members(formula.body), is_quantifier_free(formula.body)
    actions: list[Action] = [lambda: _cells(goal, level, 0)]
    if plain and level == 0:
        actions.insert(
            0,
            lambda: _certificate(goal, ("completing squares",), lambda: squares.completed_square(parts, formula.vars)),
        )
    if level:
        actions.insert(0 if len(formula.vars) > 3 else 1, lambda: _z3(goal, level, False))
        if plain and goal.want is not True:
            actions.insert(
                0,
                lambda: _certificate(
                    goal,
                    ("a sum of squares", level),
                    lambda: squares.sum_of_squares(parts, formula.vars, 2 * (level - 1)) if level < 3 else None,
                ),
            )
        actions += [lambda: _cells(goal, level, 1 + level % 2)] * (len(formula.vars) > 1 or not plain)
        actions += [lambda: _z3(goal, level, True)] * (level > 1)
    if goal.memory.get("z3") is not None and level > 1:  # the answer is known; a certificate gets one more short chance
        return _first(1, *actions[:-1], share=0.2) or actions[-1]()
    return _first(level, *actions, share=0.4 if level else 0.7)


def _one_variable(goal: Goal, level: int) -> Evidence | None:
    def by_table() -> Evidence | None:
        inside = [piece[2] for piece in table_of(goal.formula) if piece[3]]
        if not inside:
            return Evidence(False, {"kind": "sign_table"}, method="a table of signs")
        return instance(goal, [min(inside, key=lambda v: (not hasattr(v, "q"), len(str(getattr(v, "q", "")))))], level)

    return _once(goal, "a table of signs", by_table)


def _by_roots(goal: Goal, level: int) -> Evidence | None:
    """Solve an equation that holds one variable, or split one that factors."""
    parts = members(goal.formula.body)
    for index, part in enumerate(parts):
        if type(part) is Atom and part.relation == "=":
            if len(part.free) == 1:
                step = {"kind": "roots", "index": goal.formula.vars.index(next(iter(part.free)))}
                if goal.premises(False, step) is not None:
                    return by_cases(goal, index, level, step)
            if len(alternatives(part)) > 1:
                return by_cases(goal, index, level)
    return None


def _by_elimination(goal: Goal, level: int) -> Evidence | None:
    """Where there are as many equations as they have variables."""
    parts = members(goal.formula.body)
    equations = [a for a in parts if type(a) is Atom and a.relation == "="]
    if not 1 < len(free(equations)) <= len(equations):
        choice = split_equations(parts) if level and len(goal.formula.vars) > 3 else None
        return None if choice is None else by_cases(goal, choice, level)
    if goal.premises(False, step := {"kind": "elimination"}) is None:
        return None
    tried["elimination"] = None
    found = by_cases(goal, 0, level, step)
    if found and found.truth and not found.values:
        unknowns, points = goal.formula.vars, attempt(1, lambda: solutions(goal.formula.body, goal.formula.vars))
        return instance(goal, [points[0][v] for v in unknowns], level) if points else found
    return found and replace(found, method=found.method or "elimination by a Gröbner basis")


def _boxes(goal: Goal, level: int) -> Evidence | None:
    def search() -> Evidence | None:
        found = subdivision.cover(goal.formula)
        return (
            Evidence(False, found, method="interval subdivision")
            if isinstance(found, dict)
            else instance(goal, found, level)
        )

    return _once(goal, "interval subdivision", search) if len(goal.formula.vars) <= 4 else None


def in_new_variables(goal: Goal, level: int) -> Evidence | None:
    found = goal.rewritten("new variables", level)
    if not (found and found.truth and is_plain(goal.formula.body)):
        return completed(goal, found, level)
    changed = changed_variables(goal.formula.vars, goal.formula.body)
    values = some_point(changed.body, changed.vars, level + 1)
    for back in product(*changed.back) if values else ():
        if better := instance(goal, [tidy(v) for v in substitute(back, dict(zip(changed.vars, values or ())))], level):
            return better
    return Evidence(True, found.proof, method=found.method)


def _transcendental(goal: Goal, level: int) -> Evidence | None:
    def rewritten(name: str) -> Action:
        return lambda: completed(goal, goal.rewritten(name, level), level)

    several = len(goal.formula.vars) > 1
    actions: list[Action] = [lambda: _one_variable(goal, level)] * (not several)
    if several and goal.rewrites("powers"):
        return rewritten("powers")()
    actions += [lambda: analysis.by_common_term(goal, level)] * several
    if several and goal.rewrites("new variables"):
        actions.append(lambda: in_new_variables(goal, level))
    if several and level and _is_boxed(goal.formula):
        actions.append(lambda: _boxes(goal, level))
    if goal.rewrites("polynomials"):
        return _first(
            level,
            *actions,
            rewritten("polynomials"),
            lambda: _search(goal, level, 60),
            lambda: level and _boxes(goal, level) or None,
            lambda: analysis.by_valley(goal, level),
            share=0.6,
        )
    actions += [lambda: _by_roots(goal, level)] * several
    if goal.want is not True:
        forms: list[dict[str, bool]] = [{"merged": True}, {"as_written": True}, {"as_written": False}]
        steps = [
            {"kind": "inequalities", "level": k, **form}
            for k in range(min(level + 2, ABSTRACTIONS))
            for form in (forms[not _has_exponentials(goal.formula) :] if k else forms[2:])
        ]
        actions += [partial(goal.by, False, step, level, "tangent and Taylor bounds") for step in steps]
    actions.insert(min(3, len(actions)), lambda: _search(goal, level, 60 if not level else 400))
    actions.insert(min(5, len(actions)), lambda: analysis.by_valley(goal, level) if several else None)
    actions += [lambda: _enclosure(goal), lambda: _boxes(goal, level)] * (level > 0)
    choice = next((i for i, part in enumerate(members(goal.formula.body)) if type(part) is Junction), None)
    actions += [lambda: by_cases(goal, choice or 0, level)] * (choice is not None and level > 0)
    return _first(level, *actions, share=0.4)


def _is_boxed(formula: Quantified) -> bool:
    forms = [rational_form(a.term) for a in members(formula.body) if type(a) is Atom and len(a.free) == 1]
    return len({(v, c > 0) for form in forms if form for v, c in form[0].items()}) == 2 * len(formula.vars)


def _has_exponentials(formula: Formula) -> bool:
    return sum(is_call(node, exp) for node in walk(formula)) > 1


def _enclosure(goal: Goal) -> Evidence | None:
    return _once(goal, "Newton's method", lambda: analysis.by_enclosure(goal))


def _by_relaxation(goal: Goal, level: int) -> Evidence | None:
    """Branch and bound for a nonlinear formula: solve it in the reals, and split at a variable that is no integer."""
    if found := goal.by(False, {"kind": "relaxation"}, level):
        return found
    parts, relaxed = members(goal.formula.body), goal.premises(False, {"kind": "relaxation"})
    if not relaxed or relaxed[0].result is None:
        return None
    at = {v: relaxed[0].result.values.get(v, ZERO) for v in goal.formula.vars}
    at = {v: value if is_rational(value) else bounds(value)[0] for v, value in at.items()}
    index = next((i for i, a in enumerate(parts) if type(a) is Whole and substitute(a, at) is False), None)
    return instance(goal, list(at.values()), level) if index is None else linear.by_branching(goal, level, at, index)


def without_quantifiers(goal: Goal, level: int) -> Evidence | None:
    body = goal.formula.body
    if is_linear(body) and any(type(leaf) is Whole for leaf in leaves(body)) and not linear.branching:
        # Branching need not end where the variables are unbounded.
        return _first(
            level,
            lambda: _search(goal, level, 0),
            lambda: linear.decide_linear(goal, level),
            lambda: _z3(goal, level, level > 1) if level else None,
            share=0.6,
        )
    if is_linear(body):
        return (
            linear.decide_linear(goal, level) or _search(goal, level, 0) or (_z3(goal, level, True) if level else None)
        )
    if found := attempt(SLICES[level], lambda: _search(goal, level, 0)):
        return found
    if len(goal.formula.vars) > 1 and goal.rewrites("vanishing sums"):
        return completed(goal, goal.rewritten("vanishing sums", level), level)
    parts = members(body)
    if len(linear.comparisons(parts)) > 2:
        proof = goal.remember("relaxation", lambda: linear.relaxation(parts, goal.formula.vars))
        if isinstance(proof, dict):
            return Evidence(False, proof, method="a Farkas certificate")
    integral = any(type(a) is Whole and a.positive and a.term in goal.formula.vars for a in parts)
    if integral and len(goal.formula.vars) > 1 and is_algebraic(body):
        if linear.branching:
            return _by_relaxation(goal, level)
        if found := _first(level, lambda: _by_relaxation(goal, level), share=0.6):
            return found
    if len(goal.formula.vars) > 1 and (found := _first(level, lambda: _by_elimination(goal, level))):
        return found
    if level == 1 and len(goal.formula.vars) > 2 and (found := _first(level, lambda: _enclosure(goal))):
        return found
    if goal.loses_variables():
        return completed(goal, goal.rewritten("quantifiers", level), level)
    if any(type(a) is Atom and a.relation == "=" and len(a.free) == 1 for a in parts) and any(
        isinstance(node, Real) for node in walk(body)
    ):
        return _by_roots(goal, level)
    periodic = len(goal.formula.vars) == 1 and any(type(leaf) is Whole for leaf in leaves(body))
    if _has_functions(body) or (len(goal.formula.vars) == 1 and irrational_constants(body)) or periodic:
        return _transcendental(goal, level) or (polynomials(goal, level) if periodic else None)
    if goal.rewrites("polynomials") and level:
        return _first(level, lambda: _search(goal, level, 200)) or polynomials(goal, level)
    found = polynomials(goal, level) or _first(level, lambda: _search(goal, level, 60 if not level else 400))
    if not found and level and irrational_constants(body):
        return _transcendental(goal, level)
    choice = next((i for i, part in enumerate(parts) if type(part) is Junction), None)
    return found or (_first(level, lambda: by_cases(goal, choice, level)) if choice is not None and level else None)


def model(formula: Formula, unknowns: Sequence[Var]) -> dict[Var, Expr] | None:
    """Values for a formula that is known to have some, one variable at a time where that is easier."""
    if isinstance(formula, bool):
        return dict.fromkeys(unknowns, ZERO) if formula else None
    if found := solved(members(formula), unknowns):
        rest = model(substitute(formula, dict([found])), [v for v in unknowns if v is not found[0]])
        return rest if rest is None else {**rest, found[0]: substitute(found[1], rest)}
    if statements(formula):
        return None
    goal = Goal(exists(unknowns, formula))
    if is_quantifier_free(formula):
        if is_linear(formula):
            evidence = linear.decide_linear(goal, 0)
        else:
            evidence = _search(goal, 0, 0) or (_one_variable(goal, 0) if len(goal.formula.vars) == 1 else None)
        if evidence and evidence.truth:
            return {v: evidence.values.get(v, ZERO) for v in unknowns}
    if _has_functions(formula):
        values = satisfying(formula, unknowns, 100) if is_quantifier_free(formula) else None
        return dict(zip(unknowns, values)) if values else None
    target = for_covering(polynomial_form(goal.formula), 0)
    covering = Search(target)
    if not covering.evaluate(covering.clause, origin := covering.origin({}))[0]:
        return None
    deciding = dict(zip(getattr(target, "vars", ()), covering.deciding_point(origin)))
    return {v: deciding.get(v, ZERO) for v in unknowns}
