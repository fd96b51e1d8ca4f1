"""The grammar of claims."""

from functools import cache
from typing import Any

import theorems.vocabulary  # noqa: F401
from theorems.definitions import PROPERTIES
from verify.language import phrasing
from verify.language.cursor import suggestion
from verify.language.grammar import COMPARISONS, KEYWORDS, PREPOSITIONS, ExpressionParser
from verify.language.source import SheetError
from verify.language.syntax import Syntax

_RELATIONS = {*COMPARISONS, "in", "notin", "subset", "superset"}


def _squashed(words: str) -> str:
    return "".join(filter(str.isalnum, words.lower())).replace("mise", "mize")


@cache
def _phrases(verb: str) -> dict[str, str]:
    return {_squashed(name): name for v, name in PROPERTIES if v == verb}


class Parser(ExpressionParser):
    def claim(self) -> Syntax:
        left = self._implication()
        if self.words[self.index] not in ("iff", "for"):
            return left
        left = self.node("iff", left.start, [left, self.nested(self.claim)]) if self.accept("iff") else left
        if (
            self.sees("for")
            and self.sees("all", "every", offset=1)
            and self.ahead(2).kind == "name"
            and not self.sees("in", offset=2)
        ):
            self.skip(2)
            return self.node("forall", left.start, [*self.listed(self.binder), left])
        return left

    def _implication(self) -> Syntax:
        left = self.joined(("or", "and"), self._negation)
        return (
            self.node("implies", left.start, [left, self.nested(self._implication)]) if self.accept("implies") else left
        )

    def _negation(self) -> Syntax:
        start = self.next.start
        if self.words[self.index] not in ("not", "if", "for", "there", "forall", "exists"):
            return self._tolerant()
        if self.accept("not"):
            return self.node("not", start, [self.nested(self._negation)])
        if self.accept("if"):
            premise = self.nested(self.claim)
            self.accept(",")
            self.expect("then")
            return self.node("implies", start, [premise, self.nested(self.claim)])
        if (self.sees("for") and self.sees("all", "every", offset=1)) or (
            self.sees("there") and self.sees("exists", "is", offset=1)
        ):
            kind = "forall" if self.take().text.lower() == "for" else "exists"
            self.take()
        elif not (kind := self.accept("forall", "exists") or ""):
            return self._tolerant()
        return self._quantified(kind, start)

    def _tolerant(self) -> Syntax:
        start, claim = self.next.start, self._relation()
        return self.node("within", start, [claim, self.expression()]) if self.accept("within") else claim

    def _quantified(self, kind: str, start: int) -> Syntax:
        names = self.primary() if self.sees("(") else None
        if names and not all(child.kind == "name" for child in names.children):
            raise SheetError("a quantifier's brackets hold the names of variables", names.start)
        if names:
            self.expect("in")
        ranges = [self.expression()] if names else self.listed(self.binder)
        self.expect("that" if self.accept("such") else ":")
        whole = self.node(kind, start, [*ranges, self.nested(self.claim)])
        return phrasing.over_tuple(whole, kind, names, *whole.children) if names else whole

    def relation_word(self) -> str | None:
        if (word := self.words[self.index]) == "not" and self.sees("in", offset=1):
            self.skip(2)
            return "not in"
        if word not in _RELATIONS:
            return None
        self.skip(1)
        return "not in" if word == "notin" else word

    def _relation(self) -> Syntax:
        items, relations = [self.expression()], []
        if self.next.kind == "end" or self.words[self.index] in (",", ")", "]"):
            return items[0]
        if verb := self.accept("is", "are", "satisfies", "follows"):
            return self._properties(items[0], "is" if verb == "are" else verb)
        if self.accept("has"):
            return self._having(items[0])
        if self.accept("converges"):
            rate = self.accept("linearly", "superlinearly", "quadratically")
            return self._arguments(items[0], "is", f"{rate} convergent" if rate else "convergent", items[0].end)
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

    def _having(self, subject: Syntax) -> Syntax:
        article = self.accept("no") or (self.accept("a", "an") and self.accept("unique")) or "a"
        noun = next(
            (words for count in (2, 1) if (words := " ".join(self.words[self.index :][:count])) in phrasing.POINTS),
            None,
        )
        if noun is None:
            raise self.fail("a kind of point, such as `minimum`, `saddle point` or `solution`")
        self.skip(len(noun.split()))
        parts: dict[str, Syntax] = {}
        while (preposition := self.accept(*{"at", "on"} - parts.keys())) is not None:
            parts[preposition] = self.expression()
        return phrasing.having(self.node("has", subject.start, [subject]), article, noun, parts)

    def _properties(self, subject: Syntax, verb: str) -> Syntax:
        """One property, or several of the same subject: `convex and coercive`, `neither open nor closed`."""
        neither = verb == "is" and self.accept("neither")
        found = [self._property(subject, verb)]
        while self.sees("nor") if neither else self.sees("and") and self._property_follows(verb):
            self.take()
            found.append(self._property(subject, verb))
        regions = [any(n.kind == "property" and "on" in n.data[2] for n in part.walk()) for part in found]
        if regions[-1] and not all(regions):
            raise SheetError("it is not clear which properties `on` belongs to; write it with each", found[0].end)
        joined = found[0] if len(found) == 1 else self.node("or" if neither else "and", subject.start, found)
        return self.node("not", subject.start, [joined]) if neither else joined

    def _property_follows(self, verb: str) -> bool:
        """After `and`: a phrase, and then nothing that would make its last word the subject of a new claim."""
        first = 1 + self.sees("not", offset=1)
        first += self.sees("a", "an", offset=first)
        return any(
            _squashed("".join(self.words[self.index + first : self.index + end])) in _phrases(verb)
            and self.ahead(end - 1).kind == "name"
            and (
                self.ahead(end).kind == "end"
                or self.sees(*PREPOSITIONS, "with", "and", "or", "implies", "iff", ")", offset=end)
            )
            for end in range(first + 1, first + 5)
        )

    def _property(self, subject: Syntax, verb: str) -> Syntax:
        negated = bool(self.accept("not"))
        if verb == "is":
            self.accept("a", "an", "the")
        if verb == "is" and (relation := self.accept("in", "subset")):
            self.accept("of")
            claim = self.node("compare", subject.start, [subject, self.expression()], [relation])
            return self.node("not", subject.start, [claim]) if negated else claim
        name, where = ("", self.next.start) if verb == "follows" else self._phrase(verb)
        claim = self._arguments(subject, verb, name, where)
        return self.node("not", subject.start, [claim]) if negated else claim

    def _arguments(self, subject: Syntax, verb: str, name: str, where: int) -> Syntax:
        children, labels = ([subject, self.expression()], [""]) if verb == "follows" else ([subject], [])
        while True:
            if self.sees("for") and self.sees("all", "every", offset=1) and self.ahead(2).kind == "name":
                break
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
        return self.node("property", subject.start, children, (verb, name, labels, where))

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
