"""Certificates against corruption."""

import copy
import json
import os

import pytest
from support import command

# Each pair is a true claim, and a false one of the same form.
PAIRS = [
    ("forall x, y: x^4 + y^4 + 2 >= 4xy", "forall x, y: x^4 + y^4 + 1.99 >= 4xy"),
    ("forall x, y, z: x^2 + y^2 + z^2 >= xy + yz + xz", "forall x, y, z: x^2 + y^2 + z^2 >= xy + yz + 1.01xz"),
    ("forall x: e^x >= 1 + x", "forall x: e^x > 1 + x"),
    ("forall x, y in [0, 1]: sin(x + y) + xy < 2", "forall x, y in [0, 1]: sin(x + y) + xy < 1.9"),
    ("exists x: x^2 = 2", "exists x: x^2 = -2"),
    ("[[2, 1], [1, 1]] is positive definite", "[[1, 1], [1, 1]] is positive definite"),
    ("forall x, y: x + y <= 1 and x - y <= 1 implies x <= 1", "forall x, y: x + y <= 1 and x - y <= 1 implies x < 1"),
    (
        "forall x, y: cos(x) >= cos(y) - sin(y)*(x - y) - (x - y)^2/2",
        "forall x, y: cos(x) >= cos(y) - sin(y)*(x - y) - 0.49(x - y)^2",
    ),
    ("forall x, y: sin(x) + sin(y) + sin(x + y) <= 2.6", "forall x, y: sin(x) + sin(y) + sin(x + y) <= 2.59"),
    (
        "forall x, y: (x^2 + y^2 + 1) log(x^2 + y^2 + 1) >= x^2 + y^2",
        "forall x, y: (x^2 + y^2 + 1) log(x^2 + y^2 + 1) > x^2 + y^2",
    ),
    (
        "exists x, y in [0, 1]: e^x = 1 + y + sin(y) and y = cos(x + y)",
        "exists x, y in [0, 0.5]: e^x = 1 + y + sin(y) and y = cos(x + y)",
    ),
    (
        "forall x, y: x^3 + y = 1 and y^3 = x + 3 implies x < 0",
        "forall x, y: x^3 + y = 1 and y^3 = x + 3 implies x < -0.7",
    ),
    ("forall n in N, x >= -1: (1 + x)^n >= 1 + n x", "forall n in N, x >= -3: (1 + x)^n >= 1 + n x"),
    ("forall x, y in Z: x^2 + y^2 <= 12 implies x + y <= 4", "forall x, y in Z: x^2 + y^2 <= 13 implies x + y <= 4"),
    ("forall u, v in vectors: 2u'v <= u'u + v'v", "forall u, v in vectors: 2.01u'v <= u'u + v'v"),
]


@pytest.fixture(scope="module")
def report():
    text = "".join(f"claim {claim}\n" for pair in PAIRS for claim in pair)
    return json.loads(command("check", "-", "--json", "--timeout", 60, input=text).stdout)


def recheck(tmp_path, report, **options):
    (tmp_path / "report.json").write_text(json.dumps(report))
    done = command("recheck", tmp_path / "report.json", "--json", **options)
    counts = json.loads(done.stdout)
    assert done.returncode == bool(counts["rejected"])
    return counts["confirmed"], len(counts["rejected"])


def changed(report, change):
    report = copy.deepcopy(report)
    for result in report["sheets"][0]["results"]:
        change(result)
    return report


def test_certificates_are_confirmed_without_any_solver(tmp_path, report):
    assert [r["verdict"] for r in report["sheets"][0]["results"]] == ["proved", "refuted"] * len(PAIRS)
    for name in ("z3", "clarabel", "highspy", "sympy", "scipy", "hypothesis"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a solver was imported')")
    assert recheck(tmp_path, report, env=os.environ | {"PYTHONPATH": str(tmp_path)}) == (2 * len(PAIRS), 0)


@pytest.mark.parametrize(
    "change",
    [
        lambda r: r.update(verdict={"proved": "refuted", "refuted": "proved"}[r["verdict"]]),
        lambda r: r.update(text="1 = 1"),
        lambda r: r.update(certificate=None),
        lambda r: r.update(certificate={"kind": "evaluation"}) if "definite" not in r["text"] else r.update(line=99),
    ],
    ids=["verdict", "statement", "no certificate", "other certificate"],
)
def test_a_changed_report_is_rejected(tmp_path, report, change):
    assert recheck(tmp_path, changed(report, change)) == (0, 2 * len(PAIRS))


def test_no_certificate_passes_for_the_near_miss(tmp_path, report):
    other = dict(PAIRS) | {false: true for true, false in PAIRS}
    swapped = changed(report, lambda r: r.update(text=other[r["text"]]))
    swapped["sheets"][0]["source"] = "".join(f"claim {r['text']}\n" for r in swapped["sheets"][0]["results"])
    assert recheck(tmp_path, swapped) == (0, 2 * len(PAIRS))


def steps_in(data):
    inner = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    return [data] * (isinstance(data, dict) and "kind" in data) + [step for part in inner for step in steps_in(part)]


@pytest.mark.parametrize(
    ("kind", "forged"),
    [
        ("valley", {"at": "1"}),
        ("enclosed_solution", {"radius": "1/1" + "0" * 40}),
        ("enclosed_solution", {"centre": ["1/2", "1/2"]}),
        ("enclosed_solution", {"moving": [0, 0]}),
        ("induction", {"from": 2}),
        ("common_term", {"term": {"variable": 0}}),
        ("elimination", {"kind": "relaxation"}),
        ("relaxation", {"premises": []}),
    ],
)
def test_a_forged_step_is_rejected(tmp_path, report, kind, forged):
    def forge(result):
        for step in steps_in(result["certificate"]):
            step.update(forged if step["kind"] == kind else {})

    results = report["sheets"][0]["results"]
    users = sum(any(step["kind"] == kind for step in steps_in(r["certificate"])) for r in results)
    assert users
    assert recheck(tmp_path, changed(report, forge)) == (len(results) - users, users)
