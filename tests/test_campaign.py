"""A seeded share of the soundness campaign."""

from campaign import outcome, trials


def test_no_verdict_is_wrong():
    found = [(outcome(result, right), definitions, result) for result, _, definitions, right in trials(600, 1)]
    assert [trial for trial in found if trial[0] in ("wrong", "error")] == []
    assert sum(trial[0] == "right" for trial in found) > len(found) / 2
