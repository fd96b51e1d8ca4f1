"""Real algebraic numbers: a root of an irreducible integer polynomial, by its place among the real roots."""

from functools import cmp_to_key, lru_cache
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from solvers.exact.limits import Undecided, tick
from solvers.exact.nodes import cached_property
from solvers.exact.terms import Constant, Expr, simplest_between

MAX_DEGREE = 400


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    """Rational bounds of a ball."""
    if not ball.is_finite() or not ball.abs_upper() < arb(2) ** 4_000_000:
        raise Undecided("a number is too large to enclose")
    middle, radius = ball.mid(), ball.rad()
    tiny = arb(2) ** -4_000_000
    if (middle != 0 and abs(middle) < tiny) or (radius != 0 and radius < tiny):
        raise Undecided("a number is too small to enclose")
    return middle.fmpq() - radius.fmpq(), middle.fmpq() + radius.fmpq()


@lru_cache(maxsize=20_000)
def _enclosures(coefficients: tuple[Any, ...], precision: int) -> list[arb]:
    # Arb certifies the roots, gives real ones an imaginary part of exactly 0, and keeps the balls disjoint.
    with ctx.workprec(precision):
        found = [z.real for z, _ in fmpz_poly(list(coefficients)).complex_roots() if z.imag.is_zero()]
    return sorted(found, key=lambda ball: ball.mid().fmpq())


class Real(Constant):
    """Coefficients run from the constant upwards, have no common divisor and end in a positive one."""

    def __init__(self, coefficients: tuple[Any, ...], index: int) -> None:
        self.coefficients, self.index = coefficients, index
        self.rational = fmpq(-coefficients[0], coefficients[1]) if len(coefficients) == 2 else None

    @staticmethod
    def of(value: fmpq) -> "Real":
        return Real((-value.p, value.q), 0)

    @cached_property
    def key(self) -> Any:
        return self.coefficients, self.index

    def ball(self) -> arb:
        if self.rational is not None:
            return arb(self.rational)
        return _enclosures(self.coefficients, 1 << max(6, (ctx.prec - 1).bit_length()))[self.index]

    def bounds(self, precision: int = 64) -> tuple[fmpq, fmpq]:
        if self.rational is not None:
            return self.rational, self.rational
        return ends(_enclosures(self.coefficients, precision)[self.index])

    def term(self) -> Expr:
        """The number as people write it: a rational, a radical, or itself."""
        from solvers.exact.elementary import root, sqrt

        if self.rational is not None:
            return self.rational
        c = self.coefficients
        if len(c) == 3:
            return (-c[1] + (2 * self.index - 1) * sqrt(fmpq(c[1] ** 2 - 4 * c[0] * c[2]))) / fmpq(2 * c[2])
        if not any(c[1:-1]):
            size = root(fmpq(-c[0], c[-1]), len(c) - 1)
            return -size if len(c) % 2 and not self.index else size
        return self


def separate(low: Real, high: Real) -> tuple[int, fmpq, fmpq]:
    """The sign of low - high and, if they differ, a rational interval whose inside lies strictly between them."""
    if low.rational is not None and high.rational is not None:
        a, b = low.rational, high.rational
        return (-1, a, b) if a < b else (0, a, b) if a == b else (1, b, a)
    if low.key == high.key:
        return 0, fmpq(0), fmpq(0)
    precision = 64
    while True:
        (a, b), (c, d) = low.bounds(precision), high.bounds(precision)
        if b < c or d < a:
            return (-1, b, c) if b < c else (1, d, a)
        precision *= 2
        tick()


def compare(left: Real, right: Real) -> int:
    return separate(left, right)[0]


ASCENDING = cmp_to_key(compare)


def real_roots(polynomial: Any) -> list[Real]:
    """The distinct real roots of a nonzero rational polynomial, ascending."""
    if polynomial.degree() > MAX_DEGREE:
        raise Undecided("a polynomial's degree is too high")
    if polynomial.degree() < 1:
        return []
    found: list[Real] = []
    for factor, _ in fmpq_poly(polynomial).numer().factor()[1]:
        tick()
        coefficients = tuple((factor if factor.leading_coefficient() > 0 else -factor).coeffs())
        count = 1 if len(coefficients) == 2 else len(_enclosures(coefficients, 64))
        found += [Real(coefficients, index) for index in range(count)]
    return sorted(found, key=ASCENDING)


def rational_between(low: Real | None, high: Real | None) -> fmpq:
    if low is not None and high is not None:
        return simplest_between(*separate(low, high)[1:])
    return simplest_between(None if low is None else low.bounds()[1], None if high is None else high.bounds()[0])
