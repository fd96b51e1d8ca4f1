"""Time budgets, size limits, and the ways in which a computation can end without an answer."""

import time

MAX_DIGITS = 1_000_000
MAX_BITS = 3_321_929
MAX_ENTRIES = 10_000_000
MAX_NESTING = 200
MAX_FILE_BYTES = 500_000_000


class Undecided(Exception):
    """A method does not apply, or cannot settle the question."""


class OutOfTime(Undecided):
    """The innermost time budget is spent."""


class Invalid(ValueError):
    """The input makes no sense or passes a limit; the message is for the user."""


class TooLarge(Invalid):
    """A limit is passed. In a statement that is an error; in a search it only ends one attempt."""


_deadlines = [(float("inf"), float("inf"))]  # each budget's end, and the end of the whole task that it belongs to


def tick() -> None:
    """Raise OutOfTime once the current budget is spent."""
    if time.monotonic() > _deadlines[-1][0]:
        raise OutOfTime("the time limit was reached")


def remaining(*, overall: bool = False) -> float:
    """Seconds left in the innermost budget, or for the whole task."""
    return _deadlines[-1][overall] - time.monotonic()


class budget:
    """Allow at most `seconds`. A detached budget is bounded only by its task's; the outermost budget is a task."""

    def __init__(self, seconds: float, *, detached: bool = False, task: bool = False) -> None:
        end = min(time.monotonic() + seconds, _deadlines[-1][detached])
        self.ends = end, end if task or len(_deadlines) == 1 else _deadlines[-1][1]

    def __enter__(self) -> None:
        _deadlines.append(self.ends)

    def __exit__(self, *_: object) -> None:
        _deadlines.pop()


def postpone(seconds: float) -> None:
    """Give time back to the inner budgets. The outermost one keeps its end."""
    _deadlines[2:] = [
        (min(a + seconds, _deadlines[1][0]), min(b + seconds, _deadlines[1][0])) for a, b in _deadlines[2:]
    ]


def check_bits(bits: float) -> None:
    if bits > MAX_BITS:
        raise TooLarge(f"this number passes the limit of {MAX_DIGITS:,} digits for one exact number")


def check_entries(count: int) -> None:
    if count > MAX_ENTRIES:
        raise TooLarge(f"this passes the limit of {MAX_ENTRIES:,} entries for one matrix or listed set")
