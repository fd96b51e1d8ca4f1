"""The same claims put to this product, SymPy, z3, CVXPY and float sampling: python benchmarks/peers.py [--each]

It needs `pip install cvxpy`, and a POSIX system for the time limit. Every tool first warms up on other claims.
"""

import signal
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from statistics import median

from peer_claims import Claim, claims
from peer_encodings import LIMIT, Call, by_cvxpy, by_sampling, by_sympy, by_z3

import verify

OURS = "optverify"
TURN = 19  # claims after which the next tool takes over, so that a change in the machine's load meets all of them
TOOLS: dict[str, Callable[[Claim], Call]] = {
    OURS: lambda c: (
        lambda: {"proved": True, "refuted": False}.get(verify.check_sheet(c.sheet, timeout=LIMIT)[0].verdict)
    ),
    "SymPy": lambda c: by_sympy(c.question),
    "z3": lambda c: by_z3(c.question),
    "CVXPY": lambda c: by_cvxpy(c.question),
    "sampling": lambda c: by_sampling(c.question),
}


def timed(tool: str, claim: Claim) -> tuple[bool | None, float]:
    start = time.perf_counter()
    try:
        call = TOOLS[tool](claim)
        signal.setitimer(signal.ITIMER_REAL, LIMIT + 1.5 * (tool in (OURS, "z3")))  # these two stop themselves
        start = time.perf_counter()
        answer = call()
    except (Exception, KeyboardInterrupt):  # a peer that cannot express the claim, or is stopped, has not decided it
        answer = None
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    return answer, seconds


def typical(seconds: Iterable[float]) -> str:
    return f"{1000 * median(seconds):.2f} ms"


warnings.simplefilter("ignore")
signal.signal(signal.SIGALRM, signal.default_int_handler)
asked, right = claims(2, 3, 5), {}
print(len(asked), "claims:", *(f"{n} {subject};" for subject, n in Counter(c.subject for c in asked).items()))
for tool in TOOLS:
    for claim in claims(7):
        timed(tool, claim)
rows: dict[str, list[tuple[bool | None, float]]] = {tool: [] for tool in TOOLS}
for start in range(0, len(asked), TURN):
    for tool, answers in rows.items():
        answers += [timed(tool, claim) for claim in asked[start : start + TURN]]
for tool, answers in rows.items():
    right[tool] = {i: seconds for i, (answer, seconds) in enumerate(answers) if answer == asked[i].truth}
    undecided = sum(answer is None for answer, _ in answers)
    wrong = len(asked) - len(right[tool]) - undecided
    print(
        f"{tool}: {len(right[tool])} right, {wrong} wrong, {undecided} undecided, {typical(right[tool].values())}",
        flush=True,
    )
print("right by at least one peer:", len(set().union(*(found for tool, found in right.items() if tool != OURS))))
for peer in ("SymPy", "z3"):
    shared = right[OURS].keys() & right[peer].keys()
    print(
        f"on the {len(shared)} shared with {peer}:",
        " against ".join(typical(right[t][i] for i in shared) for t in (OURS, peer)),
    )
for i, claim in enumerate(asked):
    if "--each" in sys.argv or i not in right[OURS]:
        print(
            *(
                f"{1000 * seconds:7.2f}" if answer == claim.truth else f"{'-' if answer is None else 'wrong':>7}"
                for answer, seconds in (answers[i] for answers in rows.values())
            ),
            claim.truth,
            repr(claim.sheet),
        )
