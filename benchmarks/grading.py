"""Marking 500 and 5,000 submissions of 10 answers, a fifth of them distinct: python benchmarks/grading.py"""

import tempfile
from pathlib import Path

from measuring import VERIFY, measure

QUESTIONS = [
    ("K", "K = critical_points(f)", "K = {{(0, 0), ({k}, 0)}}"),
    ("v", "v = infimum(f, [0, 3]^2)", "v = -{k}"),
    ("H", "H = hessian(f, (2, 0))", "H = [[6, 0], [0, {k}]]"),
    ("d", "d is a descent direction of f at (1, 1)", "d = (1, {k}/7)"),
    ("g", "g is strictly convex and minimizers(g) is empty", "g(x) = e^({k}x)"),
    ("h", "h is coercive and h is not convex", "h(x) = x^4 - {k}x^2"),
    ("p", "p is optimal for P", "p = ({k}, 3)"),
    ("w", "w is dual optimal for P", "w = (1, {k})"),
    ("S", "S is closed and S is not bounded", "S = [{k}, inf)"),
    ("t", "t is an Armijo step with sigma = 1/10 for f at (1, 1) along (3, -2)", "t = 1/{k}"),
]
DEFINITIONS = "f(x, y) = x^3 - 3x^2 + y^2\nproblem P:\n    maximize 3x + 4y\n    x + 2y <= 8, x + y <= 5, x, y >= 0\n"

for count in (500, 5000):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "in").mkdir()
        (folder / "a.opt").write_text(
            DEFINITIONS + "".join(f'ask {n} "Find it.": {test}\n' for n, test, _ in QUESTIONS)
        )
        for i in range(count):
            answers = "\n".join(answer.format(k=1 + i // 5) for _, _, answer in QUESTIONS)
            (folder / "in" / f"{i}.opt").write_text(answers)
        run = measure(*VERIFY, "grade", folder / "a.opt", folder / "in", "--out", folder / "out")
        print(f"{count} submissions: {run}; {run.output.split(';')[0]}")
