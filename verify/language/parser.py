"""Expressions and claims, from tokens to syntax trees. What a name stands for is left to the evaluator."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import cache
from typing import Any

import theorems.vocabulary  # noqa: F401
from solvers.exact.limits import MAX_NESTING
from theorems.definitions import PROPERTIES
from verify.language.source import SheetError
from verify.language.syntax import Syntax
from verify.language.tokens import Token

PREPOSITIONS = ("of", "for", "on", "at", "along", "from", "to")
KEYWORDS = {
    *PREPOSITIONS,
    "is",
    "are",
    "in",
    "notin",
    "not",
    "and",
    "or",
    "implies",
    "iff",
    "with",
    "within",
    "if",
    "otherwise",
    "else",
    "subset",
    "superset",
    "union",
    "intersect",
    "setminus",
    "cross",
    "satisfies",
    "follows",
    "over",
    "by",
    "holds",
    "forall",
    "exists",
    "subject",
}
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=", "~")


def suggestion(word: str, known: Iterable[str]) -> str:
    by_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower()[:60], by_case, 3, 0.6)
    return f"; did you mean {' or '.join(f'`{by_case[name]}`' for name in close)}?" if close else ""


def _squashed(words: str) -> str:
    return "".join(filter(str.isalnum, words.lower())).replace("mise", "mize")


@cache
def _phrases(verb: str) -> dict[str, str]:
    return {_squashed(name): name for v, name in PROPERTIES if v == verb}


class Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.index, self.depth = tokens, 0, 0
        self.next = tokens[0]
        self.words = [t.text.lower() if t.kind in ("name", "symbol") else "" for t in tokens] + [""] * 8
        self.bars: list[str] = []  # the brackets that are open, so that a bar is known to close

    def ahead(self, count: int) -> Token:
        return self.tokens[min(self.index + count, len(self.tokens) - 1)]

    def sees(self, *words: str, offset: int = 0) -> bool:
        return self.words[self.index + offset] in words

    def take(self) -> Token:
        self.index += self.next.kind != "end"
        self.next = self.tokens[self.index]
        return self.tokens[self.index - 1]

    def skip(self, count: int) -> None:
        self.index += count
        self.next = self.tokens[self.index]

    def accept(self, *words: str) -> str | None:
        if (word := self.words[self.index]) not in words:
            return None
        self.skip(1)
        return word

    def drop_trailing_comma(self) -> None:
        if self.tokens[-2].text == ",":
            del self.tokens[-2], self.words[len(self.tokens) - 1]
            self.skip(0)

    def fail(self, wanted: str) -> SheetError:
        found = "the statement ends" if self.next.kind == "end" else f"found `{self.next.text[:30]}`"
        return SheetError(f"expected {wanted}, but {found}", self.next.start)

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.fail(f"`{word}`")

    def name(self, what: str = "a name") -> str:
        if self.next.kind != "name":
            raise self.fail(what)
        return self.take().text

    def finish(self) -> None:
        if self.sees(")", "]", "}"):
            raise SheetError(f"this `{self.next.text}` closes no bracket", self.next.start)
        if self.next.kind != "end":
            raise self.fail("an operator or the end of the statement")

    def node(self, kind: str, start: int, children: Iterable[Syntax] = (), data: Any = None) -> Syntax:
        return Syntax(kind, tuple(children), data, start, self.tokens[self.index - 1].end)

    def nested(self, parse: Callable[[], Syntax]) -> Syntax:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise SheetError(f"this passes the limit of {MAX_NESTING} levels of nesting", self.next.start)
        result = parse()
        self.depth -= 1
        return result

    def listed(self, parse: Callable[[], Syntax], *separators: str) -> list[Syntax]:
        items = [parse()]
        while self.accept(*(separators or (",",))):
            items.append(parse())
        return items

    def _joined(self, kinds: tuple[str, ...], parse: Callable[[], Syntax]) -> Syntax:
        """Operands joined by words of which each binds tighter than the one before it."""
        left = parse()
        while (word := self.words[self.index]) in kinds:
            items, tighter = [left], kinds[kinds.index(word) + 1 :]
            while self.accept(word):
                items.append(self._joined(tighter, parse))
            left = self.node(word, left.start, items)
        return left

    def claim(self) -> Syntax:
        left = self._implication()
        return self.node("iff", left.start, [left, self.nested(self.claim)]) if self.accept("iff") else left

    def _implication(self) -> Syntax:
        left = self._joined(("or", "and"), self._negation)
        return (
            self.node("implies", left.start, [left, self.nested(self._implication)]) if self.accept("implies") else left
        )

    def _negation(self) -> Syntax:
        start = self.next.start
        if self.accept("not"):
            return self.node("not", start, [self.nested(self._negation)])
        if (self.sees("for") and self.sees("all", "every", offset=1)) or (
            self.sees("there") and self.sees("exists", "is", offset=1)
        ):
            kind = "forall" if self.take().text.lower() == "for" else "exists"
            self.take()
        elif not (kind := self.accept("forall", "exists") or ""):
            claim = self._relation()
            return self.node("within", start, [claim, self.expression()]) if self.accept("within") else claim
        binders = self.listed(self.binder)
        self.expect(":")
        return self.node(kind, start, [*binders, self.nested(self.claim)])

    def binder(self) -> Syntax:
        """`x, y in S`, `x > 0` or `x`: the names as data, and the set as the child."""
        start, names = self.next.start, [self.name("a variable")]
        while self.sees(",") and self.ahead(1).kind == "name":
            self.take()
            names.append(self.name())
        if self.accept("in"):
            return self.node("binder", start, [self.expression()], names)
        if relation := self.accept("<", "<=", ">", ">=", "!="):
            return self.node("binder", start, [self.node("ray", start, [self.expression()], relation)], names)
        return self.node("binder", start, data=names)

    def relation_word(self) -> str | None:
        if self.sees("not") and self.sees("in", offset=1):
            self.skip(2)
            return "not in"
        word = self.accept(*COMPARISONS, "in", "notin", "subset", "superset")
        return "not in" if word == "notin" else word

    def _relation(self) -> Syntax:
        items, relations = [self.expression()], []
        if verb := self.accept("is", "are", "satisfies", "follows"):
            return self._property(items[0], "is" if verb == "are" else verb)
        if self.accept("holds"):
            dropped = (
                self.listed(lambda: self.node("word", self.next.start, data=self.name("a hypothesis")))
                if self.accept("without")
                else []
            )
            return self.node("holds", items[0].start, dropped, items[0])
        while relation := self.relation_word():
            relations.append(relation)
            items.append(self.expression())
        return self.node("compare", items[0].start, items, relations) if relations else items[0]

    def _property(self, subject: Syntax, verb: str) -> Syntax:
        negated = bool(self.accept("not"))
        if verb == "is":
            self.accept("a", "an", "the")
        if verb == "is" and (relation := self.accept("in", "subset")):
            self.accept("of")
            claim = self.node("compare", subject.start, [subject, self.expression()], [relation])
            return self.node("not", subject.start, [claim]) if negated else claim
        name, where = ("", self.next.start) if verb == "follows" else self._phrase(verb)
        children, labels = ([subject, self.expression()], [""]) if verb == "follows" else ([subject], [])
        while True:
            if preposition := self.accept(*PREPOSITIONS, "over"):
                labels.append("on" if preposition == "over" else preposition)
            elif self.sees("with") or (
                labels and labels[-1].endswith("=") and self.sees(",") and self.sees("=", offset=2)
            ):
                self.take()
                labels.append(self.name("the name of an option") + "=")
                self.expect("=")
            else:
                break
            children.append(self.expression())
        claim = self.node("property", subject.start, children, (verb, name, labels, where))
        return self.node("not", subject.start, [claim]) if negated else claim

    def _phrase(self, verb: str) -> tuple[str, int]:
        start = self.next.start
        words: list[Any] = []
        while len(words) < 7 and (self.ahead(len(words)).kind == "name" or self.sees("-", offset=len(words))):
            words.append(self.ahead(len(words)).text)
        own = next((i for i, word in enumerate(words) if word.lower() in KEYWORDS), len(words))
        for count in range(len(words), max(own, 1) - 1, -1):
            if name := _phrases(verb).get(_squashed("".join(words[:count]))):
                self.skip(count)
                return name, start
        if not own:
            raise self.fail("a property")
        phrase = " ".join(words[:own]).replace(" - ", "-")
        raise SheetError(f"unknown property `{phrase}`{suggestion(phrase, _phrases(verb).values())}", start)

    def expression(self) -> Syntax:
        return self._joined(("union", "setminus", "intersect", "cross"), self._range)

    def _range(self) -> Syntax:
        low = self._operations("sum", self._term, "+", "-")
        return (
            self.node("range", low.start, [low, self._operations("sum", self._term, "+", "-")])
            if self.accept("..")
            else low
        )

    def _operations(self, kind: str, parse: Callable[[], Syntax], *operators: str) -> Syntax:
        items, seen = [parse()], [operators[0]]
        while operator := self.accept(*operators):
            seen.append(operator)
            items.append(parse())
        return items[0] if len(items) == 1 else self.node(kind, items[0].start, items, seen)

    def _term(self) -> Syntax:
        return self._operations("product", lambda: self._signed(self._juxtaposition), "*", "/", "×")

    def _signed(self, parse: Callable[[], Syntax]) -> Syntax:
        start = self.next.start
        if not (sign := self.accept("-", "+")):
            return parse()
        inner = self.nested(lambda: self._signed(parse))
        return self.node("negative", start, [inner]) if sign == "-" else inner

    def _starts_factor(self) -> bool:
        token = self.next
        if token.kind == "name":
            return token.text.lower() not in KEYWORDS
        if token.text in ("|", "‖"):
            return self.bars[-1:] != [token.text]
        return token.kind == "number" or (token.kind == "symbol" and token.text in ("(", "[", "√", "∇", "∂", r"\frac"))

    def _juxtaposition(self) -> Syntax:
        items = [self._factor()]
        while self._starts_factor():
            if self.next.kind == "number" and items[-1].kind == "number":
                raise SheetError(
                    "two numbers stand side by side; put an operator or a comma between them", self.next.start
                )
            items.append(self._factor())
        return items[0] if len(items) == 1 else self.node("juxtaposition", items[0].start, items)

    def _factor(self) -> Syntax:
        """A primary with its primes, factorials, indices and exponent."""
        base = self._primary()
        marks: list[Syntax] = []
        while True:
            start, touching = self.next.start, self.next.start == self.tokens[self.index - 1].end
            if mark := self.accept("'", "!"):
                marks.append(self.node(mark, start))
            elif self.accept("^"):
                marks.append(self.node("^", start, [self.nested(lambda: self._signed(self._exponent))]))
            elif (
                self.sees("[")
                and touching
                and self.next.end == start + 1
                and self.tokens[self.index - 1].text != "'"
                and (self.tokens[self.index - 1].kind != "number")
            ):
                marks.append(self.node("index", start, self._primary().children))
            else:
                return self.node("factor", base.start, [base, *marks]) if marks else base
            if len(marks) > MAX_NESTING:
                raise SheetError(f"this passes the limit of {MAX_NESTING} levels of nesting", start)

    def _exponent(self) -> Syntax:
        base = self._braced() if self.sees("{") else self._primary()
        if base.kind != "number" and self.sees("[") and self.next.start == base.end:
            base = self.node(
                "factor", base.start, [base, self.node("index", self.next.start, self._primary().children)]
            )
        if self.accept("^"):
            return self.node(
                "factor",
                base.start,
                [base, self.node("^", base.end, [self.nested(lambda: self._signed(self._exponent))])],
            )
        return base

    def _braced(self) -> Syntax:
        """An argument of a LaTeX command."""
        if not self.sees("{"):
            return self.nested(self._primary)
        start = self.take().start
        return self.node("group", start, [self._inside(start, "{", self.expression, "}")], "()")

    def _inside(self, start: int, opener: str, parse: Callable[[], Syntax], *closers: str) -> Syntax:
        self.bars.append(opener)
        inner = self.nested(parse)
        self.bars.pop()
        if self.next.kind == "end":
            raise SheetError(f"this `{opener}` is never closed", start)
        if not self.accept(*closers):
            raise self.fail(f"`{closers[0]}`" if opener in "|‖" else f"`,` or `{closers[0]}`")
        return inner

    def _primary(self) -> Syntax:
        token, start = self.next, self.next.start
        if token.kind in ("number", "string", "name") and not (token.kind == "name" and token.text in KEYWORDS):
            return self.node(self.take().kind, start, data=token.text)
        if opener := self.accept("(", "["):
            inner = self._inside(start, opener, self._items, *((")", "]") if opener == "(" else ("]", ")")))
            brackets = opener + self.tokens[self.index - 1].text
            if brackets in ("(]", "[)") and (inner.kind != "group" or len(inner.children) != 2):
                raise SheetError(f"`{opener}` is closed by `{brackets[1]}`, which only an interval may do", start)
            return self.node(inner.kind, start, inner.children, brackets)
        if self.accept("{"):
            inner = self._inside(start, "{", self._set, "}")
            return self.node(inner.kind, start, inner.children)
        if bar := self.accept("|", "‖"):
            return self._modulus(start, bar)
        if self.accept("√"):
            degree = self._primary().children if self.sees("[") else ()
            return self.node("radical", start, [self._braced(), *degree])
        if self.accept(r"\frac"):
            if self.next.kind == "number" and len(self.next.text) == 2:
                digits = [self.node("number", start, data=digit) for digit in self.take().text]
                return self.node("fraction", start, digits)
            return self.node("fraction", start, [self._braced(), self._braced()])
        if symbol := self.accept("∇", "∂"):
            second = symbol == "∇" and self.accept("^") and self._exponent().bare.data == "2"
            word = "hessian" if second else "gradient" if symbol == "∇" else "subdifferential"
            return self.node("operator", start, [self.nested(self._primary)], word)
        raise self.fail("a number, a name or a bracket")

    def _modulus(self, start: int, bar: str) -> Syntax:
        inner = self._inside(start, bar, self.expression, bar)
        token = self.next
        if token.kind == "name" and token.text.startswith("_") and token.start == self.tokens[self.index - 1].end:
            order = self.take().text.lstrip("_") or self._braced().bare.data
        else:
            return self.node("bars", start, [inner])
        return self.node(
            "bars", start, [inner, self.node("number" if order[0].isdigit() else "name", start, data=order)]
        )

    def item(self) -> Syntax:
        """An entry of a bracket: `name = value` is told from an equation only when it is evaluated."""
        if self.next.kind == "number" and self.sees(",", ")", "]", offset=1):
            return self._primary()
        first = self.claim()
        if self.accept("otherwise", "else"):
            return self.node("case", first.start, [first])
        if self.accept("if"):
            return self.node("case", first.start, [first, self.claim()])
        if not self.accept("for"):
            return first
        binders = [self.binder()]
        while self.sees("for") or (self.sees(",") and self.sees("in", offset=2)):
            self.take()
            binders.append(self.binder())
        condition = self.claim() if self.accept("if") else self.node("true", first.start)
        return self.node("each", first.start, [first, condition, *binders])

    def _items(self) -> Syntax:
        start = self.next.start
        if self.next.kind == "numbers":
            return self.node("group", start, [self.node("numbers", start, data=self.take().text)])
        rows: list[list[Syntax]] = [[]]
        while not self.sees(")", "]"):
            if self.next.kind == "end":
                break
            rows[-1].append(self.item())
            if self.accept(";"):
                rows.append([])
            elif not self.accept(","):
                break
        rows = [row for row in rows if row]
        if len(rows) <= 1 or all(len(row) == 1 for row in rows):
            return self.node("group", start, [item for row in rows for item in row])
        return self.node("group", start, [Syntax("group", tuple(row), "[]", row[0].start, row[-1].end) for row in rows])

    def _set(self) -> Syntax:
        start = self.next.start
        if self.sees("}"):
            return self.node("set", start)
        self.bars.append("|")  # so that a bar after the head reads as "such that"
        first = self.item()
        self.bars.pop()
        if self.accept(":", "|"):
            return self.node("builder", start, [first, *self.listed(self.item, ",", ";")])
        return self.node("set", start, [first, *(self.listed(self.item, ",", ";") if self.accept(",", ";") else [])])
