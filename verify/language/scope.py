"""What names stand for."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flint import fmpq

from solvers.exact.elementary import PI, exp
from solvers.exact.formulas import Formula, both, ge, whole
from solvers.exact.limits import MAX_NESTING
from solvers.exact.terms import Var
from theorems.definitions import VALUES
from theorems.objects import sets
from theorems.objects.arrays import Vector
from theorems.objects.functions import Truth
from theorems.objects.scalars import INFINITY
from verify.language import statements as forms
from verify.language.source import SheetError, Source, statements
from verify.language.syntax import Syntax
from verify.language.tokens import starred_names, tokenize

NATURALS = sets.such_that(1, lambda x: both(whole(x[0]), ge(x[0])))
PREDEFINED: dict[str, Any] = {
    "pi": PI,
    "e": exp(1),
    "inf": INFINITY,
    "infinity": INFINITY,
    "R": sets.space(1),
    "N": NATURALS,
    "Z": sets.such_that(1, lambda x: whole(x[0])),
    "emptyset": sets.finite([], sets.ANY_SIZE),
    **{
        form: Truth(truth)
        for words, truth in (("true yes ja wahr", True), ("false no nein falsch", False))
        for word in words.split()
        for form in (word, word.capitalize(), word.upper())
    },
}


class UnknownName(SheetError):
    pass


def natural_order(name: str) -> list[Any]:
    return [(0, int(part)) if part.isdigit() else (1, part) for part in re.findall(r"\d{1,18}|\D+", name)]


def defined_names(source: Source, starred: Iterable[str]) -> list[str]:
    """The names that a statement defines, even if the rest of it cannot be read."""
    if source.keyword not in ("", "problem", "parameter", "parameters"):
        return []
    head = source.text if source.keyword else re.split(r"[=(]", source.text[:200])[0]
    try:
        tokens = tokenize(head, set(starred))
        if source.keyword.startswith("parameter"):
            return [
                name for binder in forms.parse(source, forms.top_level, set(starred)).children for name in binder.data
            ]
    except SheetError:
        return re.findall(r"\w+", head)[bool(source.keyword) :][:1]
    names = [token.text for token in tokens if token.kind == "name"]
    return names[1:2] if source.keyword else names[:1] if len(names) == 1 else []


class Sheet:
    """The statements of one text, each parsed when it is first needed."""

    def __init__(self, text: str, folder: Path | None = None) -> None:
        self.folder, self.statements, self.starred = folder, statements(text), starred_names(text)
        self.places: dict[str, list[int]] = {}
        for index, source in enumerate(self.statements):
            for name in defined_names(source, self.starred):
                self.places.setdefault(name, []).append(index)
        self.trees: dict[tuple[int, Any], Syntax] = {}
        self.constants: dict[tuple[int, str], Any] = {}  # values that hold no variable and rest on no fact
        self.heights: dict[int | None, int] = {}  # how many definitions deep each of those is
        self.all_decimal = False

    def tree(self, source: Source, form: forms.Form = forms.top_level) -> Syntax:
        if (source.line, form) not in self.trees:
            self.trees[source.line, form] = forms.parse(source, form, self.starred, self.all_decimal)
        return self.trees[source.line, form]

    def place(self, name: str, before: int) -> int | None:
        places = self.places.get(name, ())
        return places[k - 1] if (k := bisect_left(places, before)) else None


@dataclass
class Session:
    """The evaluation of one statement, with the definitions and parameters that it has used."""

    sheet: Sheet
    define: Callable[["Scope", Source], dict[str, Any]]
    values: dict[int, dict[str, Any]] = field(default_factory=dict)
    parameters: list[tuple[tuple[Var, ...], Formula]] = field(default_factory=list)
    depth: int = 0

    def anew(self) -> "Session":
        return Session(self.sheet, self.define)

    def scope(self, index: int) -> "Scope":
        return Scope(self, index, self.sheet.statements[index], {})

    def value(self, name: str, index: int, at: int) -> Any:
        source = self.sheet.statements[index]
        if (index, name) in self.sheet.constants and self.depth + self.sheet.heights[index] <= MAX_NESTING:
            return self.sheet.constants[index, name]
        if index not in self.values:
            if self.depth >= MAX_NESTING:
                raise SheetError(f"this passes the limit of {MAX_NESTING} levels of nested definitions", at)
            self.depth += 1
            try:
                self.values[index] = self.define(self.scope(index), source)
            except SheetError as error:
                limit = "levels of nested definitions" in str(error)
                cause = (
                    str(error)
                    if limit
                    else f"`{name}` cannot be used, because its definition in line {source.line} has an error"
                )
                raise SheetError(cause, at) from None
            finally:
                self.depth -= 1
        return self.values[index][name]


@dataclass(frozen=True)
class Scope:
    session: Session
    index: int  # of the statement; it sees the definitions above it
    source: Source
    local: dict[str, Any]
    explains: bool = False  # whether comparisons are to be worded for a report
    discreet: bool = False  # whether that wording must not quote the statement
    rounding: list[tuple[Var, fmpq]] | None = None  # on the rounded side of ~: each decimal's error and its bound
    allowed: Callable[[str], bool] | None = None  # which functions of the language may be used

    def having(self, names: dict[str, Any] | None = None, **changes: Any) -> "Scope":
        return Scope(**{**self.__dict__, "local": {**self.local, **(names or {})}, **changes})

    def knows(self, name: str) -> bool:
        return name in self.local or name in PREDEFINED or self.session.sheet.place(name, self.index) is not None

    def get(self, name: str, at: int) -> Any:
        if name in self.local:
            return self.local[name]
        index = self.session.sheet.place(name, self.index)
        return PREDEFINED[name] if index is None else self.session.value(name, index, at)

    def known_names(self) -> list[str]:
        return [*self.local, *(n for n, places in self.session.sheet.places.items() if places[0] < self.index), *VALUES]

    def text(self, node: Syntax) -> str:
        words = " ".join(self.source.text[node.start : node.end].split())
        return words if len(words) <= 70 else words[:66] + " ..."


def split_name(name: str, knows: Callable[[str], bool]) -> list[str] | None:
    """The name as the fewest known names in a row."""
    best: list[list[str] | None] = [[]]
    for end in range(1, min(len(name), 200) + 1):
        options = [
            [*head, name[start:end]]
            for start in range(max(0, end - 30), end)
            if (head := best[start]) is not None and knows(name[start:end])
        ]
        best.append(min(options, key=len, default=None))
    return best[-1] if len(name) <= 200 else None


def bound_names(name: str, value: Any) -> dict[str, Any]:
    """A vector variable also gives names to its components."""
    entries = value.entries if type(value) is Vector else ()
    return {name: value, **{f"{name}{i + 1}": entry for i, entry in enumerate(entries)}}
