"""The soundness campaign: python tests/campaign.py [COUNT] [SEED]

Each claim of a family is checked as it is and negated, so a claim and its negation cannot both be proved unnoticed.
"""

import random
import sys
from collections import Counter

from families import FAMILIES, Setting

import verify


def trials(count, seed):
    """Each result, with its family, its definitions and the right verdict."""
    rng = random.Random(seed)
    while count > 0:
        lines, expected = [], {}
        for make in FAMILIES * min(10, 1 + count // 100):
            definitions, claims = make(rng, Setting.drawn(rng))
            lines += definitions.split("\n")
            for claim, truth in claims:
                for text, holds in ((claim, truth), (f"not ({claim})", not truth)):
                    lines.append(f"claim {text}")
                    expected[len(lines)] = make.__name__, definitions, "proved" if holds else "refuted"
        for result in verify.check_sheet("\n".join(lines), timeout=1):
            yield result, *expected.get(result.line, ("", lines[result.line - 1], "no error"))
        count -= len(expected)


def outcome(result, right):
    return "right" if result.verdict == right else result.verdict if result.verdict in ("unknown", "error") else "wrong"


if __name__ == "__main__":
    count, seed = map(int, [*sys.argv[1:], *["20000", "0"][len(sys.argv) - 1 :]])
    tally = Counter()
    for result, name, definitions, right in trials(count, seed):
        tally[found := outcome(result, right)] += 1
        if found != "right":
            print(f"{found} in {name}: {definitions!r}: {result!r}", flush=True)
    print(dict(tally))
    sys.exit(bool(tally["wrong"] + tally["error"]))
