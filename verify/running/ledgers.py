"""A ledger whose facts are found by the rules."""

from collections.abc import Iterator
from contextlib import contextmanager

from theorems.checker.ledger import Ledger
from theorems.facts import kept_by
from theorems.rules import proposals


@contextmanager
def fresh_ledger() -> Iterator[Ledger]:
    ledger = Ledger(proposals.propose)
    with kept_by(ledger):
        yield ledger
