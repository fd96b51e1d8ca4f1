"""Large inputs at one size and at ten times it: python benchmarks/sizes.py"""

import random
import time

import numpy as np
from measuring import checked
from scipy.optimize import linprog, minimize, rosen_der


def report(name: str, text: str, expected: str = "proved", files: dict[str, str] | None = None) -> None:
    run, results = checked(text, files)
    wrong = {r["verdict"] for r in results} - {expected}
    print(f"{name}: claims {sum(r['seconds'] for r in results):.2f} s; command {run}", *wrong)


def quadratic(n: int) -> None:
    """The point is optimal by construction: the gradient there is a nonpositive combination of active rows."""
    rng = np.random.default_rng(0)
    B, A, p = rng.integers(-3, 4, (n, n)), rng.integers(-3, 4, (2 * n, n)), rng.integers(-3, 4, n)
    active = np.arange(2 * n) < n // 2
    Q, b = B.T @ B, A @ p + ~active
    c = -Q @ p - A.T @ active
    text = f"Q = {Q.tolist()}\nA = {A.tolist()}\nb = {b.tolist()}\nc = {c.tolist()}\n"
    text += (
        f"problem P:\n    minimize 1/2 x'Q x + c'x over x in R^{n}\n    A x <= b\nclaim {p.tolist()} is optimal for P"
    )
    report(f"quadratic program, {n} by {2 * n}", text)
    start, rows = time.perf_counter(), {"type": "ineq", "fun": lambda x: b - A @ x, "jac": lambda x: -A}
    minimize(lambda x: x @ Q @ x / 2 + c @ x, 0.0 * p, jac=lambda x: Q @ x + c, constraints=rows, method="SLSQP")
    print(f"    SciPy's SLSQP in floats: {time.perf_counter() - start:.2f} s")


def program(rows: int, columns: int) -> None:
    """A sparse covering program in a model file, with the value that HiGHS finds in floats."""
    rng = np.random.default_rng(0)
    A, b, c = np.zeros((rows, columns), int), rng.integers(1, 50, rows), rng.integers(1, 20, columns)
    for row in A:
        row[rng.choice(columns, 4, replace=False)] = rng.integers(1, 9, 4)
    lines = [" + ".join(f"{row[j]} x{j}" for j in row.nonzero()[0]) + f" >= {end}" for row, end in zip(A, b)]
    cost = " + ".join(f"{v} x{j}" for j, v in enumerate(c))
    start = time.perf_counter()
    best = linprog(c, -A, -b).fun
    peer = time.perf_counter() - start
    model = "\n".join(["minimize", cost, "subject to", *lines, "end"])
    claim = f"\nclaim value(P) = {best} within 1e-6"
    report(f"{rows} rows, loaded", 'P = load("a.lp")' + claim, files={"a.lp": model})
    signs = ", ".join(f"x{j}" for j in range(columns)) + " >= 0"
    report(f"{rows} rows, typed", "\n    ".join(["problem P:", f"minimize {cost}", *lines, signs]) + claim)
    print(f"    SciPy's linprog in floats: {peer:.2f} s")


def network(nodes: int, count: int) -> None:
    rng = np.random.default_rng(0)
    edges = [(i + 1, (i + 1) % nodes + 1) for i in range(nodes)]
    edges += [tuple((rng.choice(nodes, 2, replace=False) + 1).tolist()) for _ in range(count - nodes)]
    A, cost, capacity = np.zeros((nodes, count), int), rng.integers(1, 20, count), rng.integers(3, 9, count)
    for j, (tail, head) in enumerate(edges):
        A[[tail - 1, head - 1], j] = -1, 1
    balance = A @ rng.integers(0, 3, count)
    start = time.perf_counter()
    best = linprog(cost, A_eq=A, b_eq=balance, bounds=[(0, u) for u in capacity])
    peer = time.perf_counter() - start
    text = f"G = network(edges = {edges}, cost = {cost.tolist()}, balance = {balance.tolist()}, capacity = {capacity.tolist()})\n"
    report(f"least cost, {count} edges", text + f"claim value(G) = {round(best.fun)}")
    report(f"optimal flow, {count} edges", text + f"claim {best.x.round().astype(int).tolist()} is optimal for G")
    print(f"    SciPy's linprog in floats: {peer:.2f} s")


def incidence(nodes: int, edges: int) -> None:
    rng, A = random.Random(0), np.zeros((nodes, edges), int)
    for j in range(edges):
        A[rng.sample(range(nodes), 2), j] = -1, 1
    report(f"incidence matrix, {nodes} by {edges}", f"A = {A.tolist()}\nclaim A is totally unimodular")
    start = time.perf_counter()
    linprog(np.ones(edges), A_eq=A, b_eq=A @ np.ones(edges))
    peer = time.perf_counter() - start
    A[A[:, 7].argmin(), 7] = 1
    report("    with one entry spoiled", f"A = {A.tolist()}\nclaim A is totally unimodular", "refuted")
    print(f"    one flow on it by SciPy's linprog: {peer:.2f} s")


def descent(steps: int) -> None:
    start, rows = time.perf_counter(), [np.array([-1.2, 1.0])]
    for _ in range(steps):
        rows.append(rows[-1] - rosen_der(rows[-1]) / 1000)
    peer = time.perf_counter() - start
    text = "f(x, y) = 100(y - x^2)^2 + (1 - x)^2\nr = gradient_descent(f, (-1.2, 1), step = 1/1000)\n"
    report(f"{steps} enclosed steps", text + f"claim r({steps}) = {rows[-1].tolist()} within 1e-9")
    table = "\n".join(",".join(map(repr, row.tolist())) for row in rows[:-1])
    report(f"{steps} rows of iterates", text + 'claim load("r.csv") follows r within 1e-9', files={"r.csv": table})
    print(f"    the same steps in NumPy floats: {peer:.2f} s")


for n in (5, 50):
    quadratic(n)
for rows in (200, 2000):
    program(rows, rows // 2)
for edges in (500, 5000):
    network(edges // 5, edges)
for edges in (100, 1000):
    incidence(edges // 5, edges)
for count in (1000, 10_000):
    descent(count)
for count in (200, 2000):
    report(f"{count} claims", "".join(f"f(x) = x^4 + {k}x^2\nclaim f is convex\n" for k in range(count)))
