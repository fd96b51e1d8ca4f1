"""Claims that every peer can be asked, each with its truth. Most come in pairs: true, and false by a hair."""

from dataclasses import dataclass, field

import sympy
from sympy import Abs, Max, Rational, cos, exp, log, sqrt

x, y, z = sympy.symbols("x y z", real=True)
HAIR = Rational(1, 10**10)


@dataclass
class Claim:
    """`bound`: f >= 0 wherever all of `where` are >= 0. `convex`: f is convex. `optimal`: `point` minimizes f there."""

    kind: str
    f: sympy.Expr
    truth: bool
    where: list[sympy.Expr] = field(default_factory=list)
    point: tuple[sympy.Expr, ...] = ()

    @property
    def variables(self) -> list[sympy.Symbol]:
        return sorted(sympy.Tuple(self.f, *self.where).free_symbols, key=str)

    @property
    def gap(self) -> sympy.Expr:
        """What has to be nonnegative, for the kinds other than `convex`."""
        return self.f - self.f.subs(dict(zip(self.variables, self.point))) if self.point else self.f

    def sheet(self) -> str:
        names, rows = ", ".join(map(str, self.variables)), [f"{g} >= 0" for g in self.where]
        if self.kind == "convex":
            text = f"f({names}) = {self.f}\nclaim f is convex"
        elif self.kind == "bound":
            text = f"claim forall {names}: {' and '.join(rows)}{' implies ' * bool(rows)}{self.f} >= 0"
        else:
            text = "\n    ".join(["problem P:", f"minimize {self.f} over {names}", *rows])
            text += f"\nclaim ({', '.join(map(str, self.point))}) is optimal for P"
        return text.replace("Abs", "abs").replace("Max", "max") + "\n"


def _rate(k: int) -> sympy.Expr:
    """On x^2 + k y^2, the step 1/(k + 1) shrinks the squared distance to 0 by ((k - 1)/(k + 1))^2."""
    return Rational(k - 1, k + 1) ** 2 * (x**2 + y**2 + z**2) - sum(
        (v - 2 * c * v / (k + 1)) ** 2 for v, c in ((x, 1), (y, k), (z, 2))
    )


def claims() -> list[Claim]:
    found = []
    for k in (2, 3, 5):
        tight = [
            (x**4 + y**4 - 4 * k**2 * x * y + 2 * k**4, []),
            (x**2 + y**2 + k**2 * z**2 - x * y - k * y * z - k * x * z, []),
            (exp(k * x) - 1 - k * x, []),
            (cos(k * x) - 1 + (k * x) ** 2 / 2, []),
            (k * x - 1 - log(k * x), [x - Rational(1, 100)]),
            (_rate(k + 1), []),
        ]
        found += [Claim("bound", f - miss, not miss, where) for f, where in tight for miss in (0, HAIR)]
        flat = [
            (k * x + y) ** 2,
            x**4 + k * y**2,
            exp(k * x),
            Abs(x) + Max(k * y, y),
            sqrt(k + x**2),
            (x + k * y + z) ** 4,
        ]
        found += [Claim("convex", f - miss * x**2, not miss) for f in flat for miss in (0, HAIR)]
        optima = [
            (-x - k * y, [k + 1 - x - k * y, x, y], (1, 1)),
            (x + k * y + (k + 1) * z, [x + z - 1, y - x, x - y, x, z], (1, 1, 0)),
            ((x - k) ** 2 + (y - k) ** 2, [2 - x - y], (1, 1)),
            (k * x + y, [k**2 + 1 - x**2 - y**2], (-k, -1)),
            (Abs(x - k) + (x - k) ** 2 + y**2, [], (k, 0)),
            (exp(x) - x + k * y**2, [], (0, 0)),
        ]
        # The tilt moves each optimum away, except at the kink, which holds it.
        found += [
            Claim("optimal", f + miss * x, not miss or f.has(Abs), where, point)
            for f, where, point in optima
            for miss in (0, HAIR)
        ]
    return found
