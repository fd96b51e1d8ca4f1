"""Claims whose truth is known by construction.

A family takes a random source and a setting, and returns definitions with pairs (claim, truth). The setting renames,
shifts and scales the objects, and holds the hair by which a near miss fails; none of that changes a truth.
"""

from dataclasses import dataclass
from fractions import Fraction

FAMILIES = []


def family(function):
    FAMILIES.append(function)
    return function


@dataclass
class Setting:
    x: str
    y: str
    a: Fraction  # the shifts of x and y
    b: Fraction
    s: str  # a positive factor
    hair: str

    @classmethod
    def drawn(cls, rng):
        shifts = [0, 0, 1, -2, Fraction(1, 3), Fraction(-7, 5), 1000, 10**6]
        names = rng.choice([("x", "y"), ("u", "v"), ("x1", "x2"), ("t", "w")])
        scale = rng.choice(["1", "3", "(1/7)", "1e6", "1e-9"])
        return cls(
            *names, rng.choice(shifts), rng.choice(shifts), scale, rng.choice(["1e-12", "1e-12", "1e-3", "1e-30"])
        )

    def parts(self):
        return self.x, self.y, f"({self.x} - ({self.a}))", f"({self.y} - ({self.b}))", self.s, self.hair


@family
def tight_polynomial(rng, at):
    x, y, X, Y, s, hair = at.parts()
    f = rng.choice([f"{X}^2 + ({Y} - {rng.randint(-3, 3)}*{X})^2", f"{X}^4 + {Y}^2", f"({Y} - {X}^2)^2 + {X}^2"])
    p = f"({at.a}, {at.b})"
    return f"f({x}, {y}) = {s}*({f})", [
        (f"minimizers(f) = {{{p}}}", True),
        (f"forall {x}, {y}: f({x}, {y}) > 0", False),
        (f"infimum(f) >= {hair}", False),
        (f"{p} is a strict local minimizer of f", True),
        (f"{p} + (0, {hair}) is a critical point of f", False),
        ("f is coercive", True),
    ]


@family
def failing_far_away(rng, at):
    x, _, X, _, s, hair = at.parts()
    k = rng.choice([3, 4, 5])
    return f"f({x}) = {s}*({X}^2 - {hair}*{X}^{k})", [
        ("f is convex", False),
        ("f is bounded below", False),
        (f"{at.a} is a global minimizer of f", False),
        (f"{at.a} is a strict local minimizer of f", True),
        (f"f is strongly convex on [{at.a - 1}, {at.a + 1}]", True),
        (f"count(critical_points(f)) = {3 - k % 2}", True),
    ]


@family
def failing_at_one_point(rng, at):
    x, _, X, _, s, hair = at.parts()
    up = rng.random() < 0.5
    return f"f({x}) = cases({'' if up else '-'}{hair} if {x} = {at.a}, {s}*{X}^2 otherwise)\ng({x}) = {X}^3/{X}", [
        ("f is continuous", False),
        ("f is lower semicontinuous", not up),
        ("f is convex", False),
        ("minimizers(f) is empty", up),
        ("infimum(f) = 0", up),
        ("g is convex", False),
        (f"forall {x}: g({x}) >= 0", False),
    ]


@family
def tangent_lines(rng, at):
    x, _, X, _, s, hair = at.parts()
    gap = rng.choice([f"e^{X} - 1 - {X}", f"{X}^2 - log(1 + {X}^2)", f"cos{X} - 1 + {X}^2/2", f"sqrt(1 + {X}^2) - 1"])
    return f"f({x}) = {s}*({gap})", [
        (f"forall {x}: f({x}) >= 0", True),
        (f"forall {x}: f({x}) >= {hair}", False),
        (f"forall {x}: f({x}) >= {hair}*{X}", False),
        (f"{at.a} is a local minimizer of f", True),
    ]


@family
def nearly_singular(rng, at):
    x, y, X, Y, s, hair = at.parts()
    p, q, side = rng.randint(1, 5), rng.randint(-5, 5), rng.choice([-1, 0, 1])
    A = f"{s}*[[{p * p}, {p * q}], [{p * q}, {q * q} + ({side})*{hair}]]"
    return f"A = {A}\nf({x}, {y}) = ({X}, {Y})'A ({X}, {Y})".replace("'A (", "'*A*("), [
        ("A is positive definite", side > 0),
        ("A is positive semidefinite", side >= 0),
        ("f is convex", side >= 0),
        ("f is coercive", side > 0),
        (f"({at.a}, {at.b}) is a saddle point of f", side < 0),
    ]


@family
def kinks(rng, at):
    x, _, X, _, s, hair = at.parts()
    low, high = rng.randint(-3, 0), rng.randint(1, 3)
    return f"f({x}) = {s}*(max({low}*{X}, {high}*{X}) + {X}^2)", [
        (f"subdifferential(f, {at.a}) = [{low}*{s}, {high}*{s}]", True),
        (f"{high}*{s} + {hair} is a subgradient of f at {at.a}", False),
        (f"f is differentiable at {at.a} + {hair}", True),
        (f"f is strongly convex with mu = 2*{s}", True),
        (f"f is strongly convex with mu = 2*{s} + {hair}", False),
    ]


@family
def touching_sets(rng, at):
    x, y, X, Y, _, hair = at.parts()
    r, side = rng.randint(1, 3), rng.choice([-1, 0, 1])
    return (
        f"S = {{({x}, {y}) : {X}^2 + {Y}^2 <= {r * r}}}\nT = {{({x}, {y}) : 3*{X} + 4*{Y} >= {5 * r} + ({side})*{hair}}}",
        [
            ("(S intersect T) is empty", side > 0),
            ("S is separable from T", side >= 0),
            (f"({at.a + r} - {hair}, {at.b}) is an interior point of S", True),
            (f"({at.a + r}, {at.b} + {hair}) in S", False),
        ],
    )


@family
def programs(rng, at):
    """Two independent rows are active at the shift, so the multipliers that are built in are the only ones."""
    x, y, X, Y, s, hair = at.parts()
    m, side, bowl = rng.randint(1, 4), rng.choice([-1, 0, 1]), rng.choice([0, 1])
    first, second = f"({X} + {rng.randint(1, 3)}*{Y})", f"({Y} - {rng.randint(1, 3)}*{X})"
    cost = f"{s}*({bowl}*({X}^2 + {Y}^2) - {m}*{first} - ({side})*{hair}*{second})"
    return f"problem P:\n    minimize {cost} over {x}, {y}\n    {first} <= 0, {second} <= 0", [
        (f"({at.a}, {at.b}) is optimal for P", side >= 0),
        (f"({at.a}, {at.b}) is a KKT point of P", side >= 0),
        ("value(P) = 0", side >= 0),
        ("P is unbounded", side < 0 and not bowl),
        (f"({at.a}, {at.b} + {hair}) is feasible for P", False),
    ]


@family
def step_sizes(rng, at):
    """On c X^2 a step t multiplies X by 1 - 2ct, and Armijo's condition is ct <= 1 - sigma."""
    x, _, X, _, s, hair = at.parts()
    k, start = rng.randint(1, 30), at.a + 1
    runs = "".join(
        f"\n{n} = gradient_descent(f, {start}, step = ({t})/{s})" for n, t in [("r", "1/4"), ("q", f"1 + {hair}")]
    )
    armijo = f"is an Armijo step with sigma = 1/10 for f at {start} along -2*{s}"
    return f"f({x}) = {s}*{X}^2{runs}", [
        (f"r({k}) = {at.a} + 1/2^{k}", True),
        (f"r({k}) >= {at.a} + 1/2^{k} + {hair}", False),
        (f"r is linearly convergent to {at.a}", True),
        ("q is convergent", False),
        (f"0.9/{s} {armijo}", True),
        (f"(0.9 + {hair})/{s} {armijo}", False),
    ]


@family
def tangents_in_two_variables(rng, at):
    """A convex g lies above its tangents, and touches them."""
    x, y, X, Y, s, hair = at.parts()
    g, slope = rng.choice([("e^U", "e^U"), ("U^2/2 + cos(U)", "U - sin(U)"), ("log(1 + e^U)", "e^U/(1 + e^U)")])
    gap = f"{s}*({g.replace('U', X)} - ({g.replace('U', Y)}) - ({slope.replace('U', Y)})*({X} - {Y}))"
    return f"f({x}, {y}) = {gap}", [
        (f"forall {x}, {y}: f({x}, {y}) >= 0", True),
        (f"forall {x}, {y}: f({x}, {y}) >= {hair}", False),
        (f"forall {x}, {y}: f({x}, {y}) > 0", False),
    ]


@family
def finite_systems(rng, at):
    """A sum of two double wells, in sheared coordinates, has three times three critical points."""
    x, y, X, Y, s, hair = at.parts()
    u, v, k = f"({X} + {rng.randint(1, 3)}*{Y})", f"({X} - {Y})", rng.choice([2, 3, 5])
    return f"f({x}, {y}) = {s}*(({u}^2 - {k})^2 + ({v}^2 - 1)^2)", [
        ("count(critical_points(f)) = 9", True),
        ("count(saddle_points(f)) = 4", True),
        (f"exists {x}, {y}: gradient(f, ({x}, {y})) = (0, 0) and f({x}, {y}) >= {s}*{k * k + 1}", True),
        (f"exists {x}, {y}: gradient(f, ({x}, {y})) = (0, 0) and f({x}, {y}) >= {s}*({k * k + 1} + {hair})", False),
    ]


@family
def rounded_solutions(rng, at):
    """The gradient vanishes only where X = Y = -W(1), the negative omega constant."""
    x, y, X, Y, s, _ = at.parts()
    omega = Fraction("0.56714329040978387")
    off = rng.choice([Fraction(9, 10**7), Fraction(11, 10**7), Fraction(-999, 10**9), Fraction(-1001, 10**9)])
    p = f"({at.a - omega + off}, {at.b - omega})"
    return f"f({x}, {y}) = {s}*(e^{X} + {X}^2/2 + ({X} - {Y})^2 + e^{Y} + {Y}^2/2)", [
        (f"{p} is a critical point of f within 1e-6", abs(off) < Fraction(1, 10**6))
    ]


@family
def limits_with_a_parameter(rng, at):
    x, _, X, _, s, hair = at.parts()
    k = rng.randint(1, 4)
    return f"f({x}) = {s}*(e^{X} + {k}*{X})\ng({x}) = {s}*{X}\na(n in N) = 1/{k + 1}^n\nb(n in N) = 1", [
        (f"forall c: c > {k} iff f - c*g is coercive", True),
        (f"forall c: c >= {k} iff f - c*g is bounded below", True),
        (f"forall c >= {k} - {hair}: f - c*g is bounded below", False),
        (f"forall c: limit(a + c*b + {at.a}) = c + {at.a}", True),
        (f"exists c: a + c*b is superlinearly convergent or limit(c*a) >= {hair}", False),
    ]


@family
def fates_of_runs(rng, at):
    """The eigenvalues of the Hessian are 2 and 2k, and the start has a part along each eigenvector."""
    x, y, X, Y, s, hair = at.parts()
    k, side, start = rng.randint(2, 5), rng.choice([-1, 0, 1]), f"({at.a + 2}, {at.b + 1})"
    return (
        f"f({x}, {y}) = {s}*(({X} - {Y})^2 + {k}*({X} + {Y})^2)/2\n"
        f"r = gradient_descent(f, {start}, step = (1 + ({side})*{hair})/({k}*{s}))\n"
        f"g({x}) = {x} - {X}^3\nq = iterate(g, {at.a} + 1/2)\nh({x}) = {x} - {X}/{k}\np = iterate(h, {at.a + 1})"
    ), [
        (f"r is linearly convergent to ({at.a}, {at.b})", side < 0),
        ("r is superlinearly convergent", False),
        (f"q is convergent to {at.a}", True),
        ("q is linearly convergent", False),
        (f"forall n in N: p(n) = {at.a} + (1 - 1/{k})^n", True),
        (f"forall n in N: p(n) <= {at.a} + (1 - 1/{k} - {hair})^n", False),
    ]


@family
def lattice_points(rng, at):
    x, y, _, _, _, hair = at.parts()
    n, side = rng.randint(3, 30), rng.choice([-1, 0])
    best = max(i + 2 * j for i in range(6) for j in range(6) if i * i + j * j <= n + side)
    return (
        f"problem P:\n    maximize {x} + 2*{y} over {x}, {y}\n    {x}^2 + {y}^2 <= {n} + ({side})*{hair}\n    integer {x}, {y}",
        [(f"value(P) = {best}", True), (f"value(P) >= {best} + {hair}", False)],
    )
