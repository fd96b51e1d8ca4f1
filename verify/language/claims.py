"""The formula of a claim."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from solvers.exact.formulas import Formula, all_of, any_of, both, exists, forall, ge, iff, implies, le, negate
from solvers.exact.limits import Invalid
from solvers.exact.logic import simplified
from solvers.exact.nodes import free, substitute, walk
from solvers.exact.terms import ZERO, Expr, Var
from theorems.definitions import PROPERTIES, Said, Word, exemplified, noted, without_notes
from theorems.objects import algebra, sets
from theorems.objects.algebra import as_set, describe, is_array
from theorems.objects.arrays import point
from theorems.objects.display import brief
from theorems.objects.display import rounded as in_decimals
from theorems.objects.functions import Mapping, Truth
from theorems.objects.kinds import Mismatch
from theorems.objects.scalars import Partial, opened
from theorems.objects.sets import Set
from theorems.vocabulary import relations
from verify.language.binders import bind, range_of
from verify.language.expressions import HANDLERS, applied, argument, evaluate
from verify.language.scope import Scope, UnknownName, bound_names
from verify.language.source import SheetError
from verify.language.syntax import Syntax

CLAIMS: dict[str, Callable[[Syntax, Scope], Formula]] = {}
MAX_SPREAD = 2000  # instances of a quantifier over a finite set that are written out
CLASSES = (
    "functions",
    "polynomials",
    "sets",
    "polyhedra",
    "vectors",
    "matrices",
    "symmetric_matrices",
    "integer_matrices",
    "sequences",
    "linear_programs",
    "problems",
    "networks",
)


def formula(node: Syntax, scope: Scope) -> Formula:
    node = node.bare
    try:
        if node.kind in CLAIMS:
            return CLAIMS[node.kind](node, scope)
        value = evaluate(node, scope)
        if type(value) is not Truth:
            raise Invalid(f"this is {describe(value)}, not a claim; compare it with something, or say what it `is`")
        return value.formula
    except Invalid as problem:
        raise SheetError(str(problem), node.start) from None


def _claim(*kinds: str) -> Callable[[Any], Any]:
    def register(handler: Any) -> Any:
        CLAIMS.update(dict.fromkeys(kinds, handler))
        HANDLERS.update(dict.fromkeys(kinds, lambda node, scope: Truth(handler(node, scope))))
        return handler

    return register


@_claim("true", "not", "and", "or", "implies", "iff")
def _connective(node: Syntax, scope: Scope) -> Formula:
    parts = [formula(child, scope) for child in node.children]
    if scope.explains and not scope.discreet and node.kind in ("and", "or", "implies", "iff"):
        parts = [
            _labelled(part, scope.text(child), node.kind) if child.bare.kind != "compare" else part
            for part, child in zip(parts, node.children)
        ]
    join: Any = {"not": negate, "implies": implies, "iff": iff, "or": lambda *p: any_of(p)}.get(node.kind, both)
    return join(*parts)


def _labelled(part: Formula, text: str, kind: str) -> Formula:
    """Say which part of a compound claim a reason is about."""
    return noted(part, _label, text)


def _label(truth: bool, text: str) -> Said:
    return Said(f"`{text}` {'holds' if truth else 'is false'}", prefix=True)


def class_of(binder: Syntax, scope: Scope) -> tuple[str, Sequence[Syntax]] | None:
    """The class that a binder ranges over, with its arguments."""
    if not binder.children:
        return None
    node = binder.children[0]
    name, *rest = node.children if node.kind == "juxtaposition" else [node]
    if name.kind != "name" or name.data not in CLASSES or scope.knows(name.data):
        return None
    return name.data, rest[0].children if rest else ()


@_claim("forall", "exists")
def _quantifier(node: Syntax, scope: Scope) -> Formula:
    *binders, body = node.children
    return quantify(node.kind == "forall", [(name, b) for b in binders for name in b.data], body, scope)


def quantify(universal: bool, names: Sequence[tuple[str, Syntax]], body: Syntax, scope: Scope) -> Formula:
    if not names:
        return formula(body, scope)
    (name, binder), *rest = names
    if class_of(binder, scope) or _holds_class(rest, body, scope, universal):
        from verify.conjectures.statements import over_class

        return over_class(universal, names, body, scope)
    S = range_of(binder, scope)
    few = S.points is not None or (
        S.origin[0] == "range"
        and not S.free
        and le(opened(S.origin[2]).term - opened(S.origin[1]).term, MAX_SPREAD) is True
    )
    if few and (points := sets.listed(S)) is not None and len(points) <= MAX_SPREAD + 1:
        each = (
            noted(
                quantify(universal, rest, body, scope.having(bound_names(name, point(p)))),
                _instance,
                name,
                p,
                universal,
            )
            for p in points
        )
        return (all_of if universal else any_of)(each)
    bound, inside, inner = bind([Syntax("binder", binder.children, [name])], scope)
    claim = quantify(universal, rest, body, inner)
    if scope.explains:  # keeps the variable in the witness even if the claim turns out not to depend on it
        claim = noted(claim, _instance, name, tuple(bound), universal)
    return forall(bound, inside, claim) if universal else exists(bound, inside, claim)


def _holds_class(rest: Sequence[tuple[str, Syntax]], body: Syntax, scope: Scope, universal: bool) -> bool:
    """Whether a later variable of the same kind of quantifier ranges over a class."""
    if any(class_of(binder, scope) for _, binder in rest):
        return True
    *binders, inner = body.bare.children or [body]
    return body.bare.kind == ("forall" if universal else "exists") and _holds_class(
        [("", b) for b in binders], inner, scope, universal
    )


@_claim("holds")
def _holds(node: Syntax, scope: Scope) -> Formula:
    from verify.conjectures.statements import theorem_holds

    return theorem_holds(node, scope)


def _instance(truth: bool, name: str, p: Sequence[Expr], universal: bool) -> Said | None:
    return None if truth == universal else Said(f"for {name} = {brief(p)}", {name: point(p)}, prefix=True)


def _sides(truth: bool, texts: tuple[str, ...], relation: str, *values: Any) -> Said | None:
    """What the sides of a comparison come to, where they are not plain numbers already."""
    if not all(is_array(v) for v in values) or any(hasattr(n, "operation") for v in values for n in walk(v)):
        shown = [
            (t, v) for t, v in zip(texts, values) if is_array(v) and not any(hasattr(n, "operation") for n in walk(v))
        ]
        if relation not in ("in", "not in") or not shown:
            return None
        return Said(f"{brief(values[0])} {'lies' if truth == (relation == 'in') else 'does not lie'} in {texts[1]}")
    facts = [
        f"{text} {'is' if short == 'undefined' else '='} {short}"
        for text, value in zip(texts, values)
        if (short := brief(value)).split(" (about")[0].replace(" ", "") != text.replace(" ", "")
        and not _is_literal(text)
    ]
    if len(facts) == 2 and truth and relation == "=":
        return Said(f"both sides are {brief(values[0])}")
    if not truth and len(facts) < 2:
        facts.append(f"{'so ' * bool(facts)}{brief(values[0])} {relation} {brief(values[1])} is false")
    return Said(", ".join(facts)) if facts else None


def _is_literal(text: str) -> bool:
    return bool(re.fullmatch(r"(\d[eE][-+]?\d|[\d.,;\-−()\[\] ])*", text))


def _own_variables(node: Syntax, scope: Scope) -> dict[str, Var]:
    """The variables of the functions that a side mentions, as far as their names are free."""
    functions = [scope.get(n.data, n.start) for n in node.names() if scope.knows(n.data)]
    return {v.name: v.twin() for f in functions if type(f) is Mapping for v in f.vars if not scope.knows(v.name)}


def _variable_names(x: Sequence[Var]) -> dict[str, Any]:
    names: dict[str, Any] = {v.name: v for v in x}
    return {**names, x[0].owner[0]: point(x)} if x and x[0].owner[2] == len(x) else names


def _compared(left: Any, relation: str, right: Any, texts: tuple[str, str], scope: Scope) -> Formula:
    claim = relations.related(left, relation, right)
    arrays = tuple(v if is_array(v) else None for v in (left, right))
    if not scope.explains or arrays[0] is None:
        return claim
    if scope.discreet:
        texts = "the value", "the required set" if "in" in relation else "the required value"
    if algebra.defined(left) is False or algebra.defined(right) is False:
        causes = [
            run.stopped
            for values in scope.session.values.values()
            for run in values.values()
            if getattr(run, "stopped", None)
        ]
        return noted(
            noted(claim, _sides, texts, relation, *arrays),
            lambda truth: Said(causes[0], prefix=True) if causes else None,
        )
    return noted(claim, _sides, texts, relation, *arrays)


def _pair(a: Syntax, relation: str, b: Syntax, scope: Scope) -> Formula:
    texts = scope.text(a), scope.text(b)
    try:
        left = evaluate(a, scope)
    except UnknownName:
        own = _own_variables(a, scope)  # f'(x) = 2x, which holds wherever the left side is defined
        if not own:
            raise
        inner = scope.having(_variable_names(list(own.values())))
        left = evaluate(a, inner)
        return forall(own.values(), algebra.defined(left), _compared(left, relation, evaluate(b, inner), texts, scope))
    if type(left) is Mapping:
        x = tuple(v.twin() for v in left.vars)
        right = evaluate(b, scope.having(_variable_names(x)))
        is_derivative = left.name.endswith(("'", ")"))
        if is_array(right) or (type(right) is Mapping and is_derivative and right.size == left.size):
            right = right if is_array(right) else right(x)
            return forall(x, left.has_value(x), _compared(left(x), relation, right, texts, scope))
    return _compared(left, relation, evaluate(b, scope), texts, scope)


def _has_decimals(node: Syntax) -> bool:
    return any(n.kind == "number" and "." in n.data for n in node.walk())


def _written_out(node: Syntax, scope: Scope) -> tuple[Syntax, Scope]:
    """The expression that a name was defined by, so that its decimals are seen."""
    sheet = scope.session.sheet
    while (
        node.kind == "name"
        and node.data not in scope.local
        and (index := sheet.place(node.data, scope.index)) is not None
    ):
        evaluate(node, scope)
        tree = sheet.tree(sheet.statements[index])
        if tree.kind != "define" or len(tree.children) > 1:
            break
        node, scope = tree.children[0], scope.session.scope(index)
    return node, scope


def _rounded(a: Syntax, b: Syntax, scope: Scope) -> Formula:
    if (
        not _has_decimals(_written_out(b, scope)[0])
        and _has_decimals(_written_out(a, scope)[0])
        and not _written_out(a, scope)[0].names()
    ):
        a, b = b, a
    errors: list[Any] = []
    written, home = _written_out(b, scope)
    exact, rounded = evaluate(a, scope), evaluate(written, home.having(rounding=errors))

    def for_some_error(claim: Formula) -> Formula:
        used = [(v, size) for v, size in errors if v in free(claim)]
        return simplified(
            exists([v for v, _ in used], without_notes(claim), *(both(le(v, s), ge(v, -s)) for v, s in used))
        )

    if type(rounded) is Set and rounded.points is not None and (S := as_set(exact)):
        S, rounded = sets.fitted(S, rounded)
        ends = [
            tuple(substitute(p, {v: s * size for v, size in errors}) for s in (-1, 1)) for p in rounded.points or ()
        ]
        return relations.matched(S, [low + high for low, high in ends], relations.between_ends)
    claim = for_some_error(relations.related(exact, "=", rounded))
    return noted(claim, _not_rounded, scope.text(a), scope.text(b), exact) if is_array(exact) else claim


def _not_rounded(truth: bool, left: str, right: str, value: Any) -> str | None:
    if any(hasattr(n, "operation") for n in walk(value)):
        return None
    return f"{left} is {in_decimals(value, 10) or brief(value)}, which {'rounds' if truth else 'does not round'} to {right}"


@_claim("compare")
def _comparison(node: Syntax, scope: Scope) -> Formula:
    return all_of(
        [
            _rounded(a, b, scope) if relation == "~" else _pair(a, relation, b, scope)
            for (a, b), relation in zip(pairwise(node.children), node.data)
        ]
    )


@_claim("property")
def _property(
    node: Syntax,
    scope: Scope,
    change: Callable[[str, str, Any], Any] = lambda name, kind, v: v,
    options: dict[str, Any] | None = None,
) -> Formula:
    verb, name, labels, where = node.data
    words = PROPERTIES[verb, name]
    if scope.allowed:
        raise Invalid("an answer cannot hold a claim about a property")

    def parameter(word: Word, label: str | None) -> Any:
        wanted = (
            word.parameters[0].name
            if label is None
            else label[:-1]
            if label.endswith("=")
            else word.prepositions.get(label)
        )
        if wanted is None and label in ("of", "for") and not {"of", "for"} <= word.prepositions.keys():
            wanted = word.prepositions.get("for" if label == "of" else "of")
        return next(
            (p for p in word.parameters if p.name == {"epsilon": "eps", "m": "mu"}.get(wanted or "", wanted)), None
        )

    values = [
        argument(child, scope, [p.kind for word in words if (p := parameter(word, label))])
        for child, label in zip(node.children, [None, *labels])
    ]

    def match(word: Word) -> list[tuple[str, Any]]:
        found = [parameter(word, label) for label in [None, *labels]]
        given = [p.name for p in found if p] + list(options or ())
        if (
            None in found
            or len(set(given)) < len(given)
            or any(not p.optional and p.name not in given for p in word.parameters)
        ):
            raise Mismatch(f"this property is written `{word.phrase.replace('{', '').replace('}', '')}`")
        return [
            (p.name, change(p.name, p.kind if i == 0 else "", v)) for i, (p, v) in enumerate(zip(found, values))
        ] + list((options or {}).items())

    try:
        return applied(words, match)
    except Invalid as problem:
        raise SheetError(str(problem), where) from None


@_claim("within")
def _within(node: Syntax, scope: Scope) -> Formula:
    claim, eps = node.children[0].bare, evaluate(node.children[1], scope)
    if not algebra.is_number(eps) or type(eps) is Partial or ge(eps) is False:
        raise SheetError("`within` needs a tolerance that is a number >= 0", node.children[1].start)
    if claim.kind == "not" and claim.children[0].kind == "property":
        return negate(_within(Syntax("within", (claim.children[0], node.children[1])), scope))
    if claim.kind == "compare" and claim.data in (["="], ["in"]):
        left, right = (evaluate(child, scope) for child in claim.children)
        close = relations.related_within(left, claim.data[0], right, eps)
        if not (is_array(left) and is_array(right)):
            return close
        return noted(
            close, lambda truth, a, b: None if truth else f"{brief(a)} and {brief(b)} are further apart", left, right
        )
    if claim.kind != "property":
        raise Invalid("`within` follows an equation or a property of a point")
    if claim.data[0] == "follows":
        return _property(claim, scope, options={"eps": eps})
    shifts, limits = [], []

    def move(name: str, kind: str, value: Any) -> Any:
        if not (kind or name == "multipliers") or not is_array(value):
            return value
        moved, new, bounded = relations.moved(value, eps)
        shifts.extend(new)
        limits.append(bounded)
        return moved

    moved_claim = _property(claim, scope, move)
    if not shifts:
        raise Invalid("`within` follows an equation or a property of a point")
    return noted(
        exemplified(
            exists(shifts, *limits, without_notes(moved_claim)), substitute(moved_claim, dict.fromkeys(shifts, ZERO))
        ),
        lambda truth: Said(f"{'a' if truth else 'no'} point within the tolerance has this property", drop_witness=True),
    )


def for_all_parameters(claim: Formula, scope: Scope) -> Formula:
    for bound, inside in reversed(scope.session.parameters):
        claim = forall(bound, inside, noted(claim, _instance, bound[0].owner[0], bound, True))
    return claim


def claim_formula(scope: Scope) -> Formula:
    tree = scope.session.sheet.tree(scope.source)
    return for_all_parameters(formula(tree.children[0], scope.having(explains=True)), scope)
