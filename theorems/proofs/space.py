"""Vectors, matrices and functions of any size.

A vector is a linear combination of atoms, and an atom is a word of matrices applied to a named vector. The inner
product of two atoms is a variable, as is the value of a function at a vector.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from solvers.exact.elementary import sqrt
from solvers.exact.formulas import Formula, both, negate
from solvers.exact.limits import Undecided
from solvers.exact.rings import cancel
from solvers.exact.terms import ONE, ZERO, Expr, Var, add, is_integer
from theorems.definitions import Predicate, Word
from theorems.objects import scalars
from theorems.objects.algebra import Abstract, is_number
from theorems.objects.scalars import Number, opened

Letter = tuple[str, bool, bool]  # a matrix: its name, whether transposed, whether inverted
Atom = tuple[tuple[Letter, ...], str]


class Outside(Undecided):
    """Something lies outside the fragment."""


def outside(what: str) -> Outside:
    return Outside(f"{what} cannot be reasoned about in all dimensions at once")


@dataclass(eq=False)
class Space:
    symmetric: set[str] = field(default_factory=set)
    products: dict[Any, Var] = field(default_factory=dict)
    pairs: list[tuple["Vec", "Vec"]] = field(default_factory=list)  # the inner products that were asked for
    points: dict[str, list["Sample"]] = field(default_factory=dict)  # by function
    normed: list["Vec"] = field(default_factory=list)
    inverted: set[str] = field(default_factory=set)
    count: int = 0

    def vector(self, name: str = "") -> "Vec":
        self.count += 1
        return Vec(self, {((), name or f"#{self.count}"): ONE})

    def flipped(self, word: tuple[Letter, ...]) -> tuple[Letter, ...]:
        return tuple(
            (name, not turned and name not in self.symmetric, inverse) for name, turned, inverse in reversed(word)
        )

    def product(self, a: Atom, b: Atom) -> Var:
        word = joined(self.flipped(a[0]), b[0])
        key = min((a[1], word, b[1]), (b[1], self.flipped(word), a[1]))
        return self.products.setdefault(key, Var(f"<{key[0]},{key[2]}>"))

    def inner(self, u: "Vec", v: "Vec") -> Expr:
        return cancel(add(c * d * self.product(a, b) for a, c in u.terms.items() for b, d in v.terms.items()))

    def asked(self, u: "Vec", v: "Vec") -> Number:
        self.pairs.append((u, v))
        return scalars.guarded(self.inner(u, v), both(u.defined, v.defined))

    def sample(self, name: str, x: "Vec") -> "Sample":
        found = self.points.setdefault(name, [])
        if not any(s.x.terms == x.terms for s in found):
            found.append(Sample(x, Var(f"{name}{len(found)}"), self.vector()))
        return next(s for s in found if s.x.terms == x.terms)


def joined(left: tuple[Letter, ...], right: tuple[Letter, ...]) -> tuple[Letter, ...]:
    while left and right and left[-1][:2] == right[0][:2] and left[-1][2] != right[0][2]:
        left, right = left[:-1], right[1:]
    return left + right


@dataclass(eq=False)
class Sample:
    """A point, the function's value there, and its gradient or, for a convex function, some subgradient."""

    x: "Vec"
    value: Var
    slope: "Vec"
    is_gradient: bool = False


class _Value(Abstract):
    space: Space

    def operate(self, name: str, *operands: Any) -> Any:
        if name == "word":
            word, arguments = operands
            return _meaning(self.space, word, arguments)
        return _OPERATIONS[name](*operands)


@dataclass(eq=False)
class Vec(_Value):
    space: Space
    terms: dict[Atom, Expr]
    row: bool = False
    defined: Formula = True

    def __add__(self, other: "Vec") -> "Vec":
        sums = {a: cancel(self.terms.get(a, ZERO) + other.terms.get(a, ZERO)) for a in (*self.terms, *other.terms)}
        return Vec(self.space, {a: c for a, c in sums.items() if c != 0}, self.row, both(self.defined, other.defined))

    def __sub__(self, other: "Vec") -> "Vec":
        return self + other.times(-ONE)

    def times(self, factor: Number) -> "Vec":
        u = opened(factor)
        terms = {a: cancel(c * u.term) for a, c in self.terms.items() if u.term != 0}
        return Vec(self.space, terms, self.row, both(self.defined, u.finite))

    def after(self, word: tuple[Letter, ...]) -> "Vec":
        return Vec(self.space, {(joined(word, a[0]), a[1]): c for a, c in self.terms.items()}, False, self.defined)

    def turned(self) -> "Vec":
        return Vec(self.space, self.terms, not self.row, self.defined)

    @property
    def square(self) -> Expr:
        return self.space.inner(self, self)


@dataclass(eq=False)
class Mat(_Value):
    """A matrix by what it and its transpose do to a vector."""

    space: Space
    apply: Callable[[Vec], Vec]
    back: Callable[[Vec], Vec]
    letter: Letter | None = None

    @staticmethod
    def of(space: Space, letter: Letter) -> "Mat":
        return Mat(space, lambda v: v.after((letter,)), lambda v: v.after(space.flipped((letter,))), letter)


@dataclass(eq=False)
class Fun(_Value):
    """A linear combination of named functions, or with `derived` its gradient."""

    space: Space
    parts: dict[str, Expr]
    derived: bool = False
    is_function = True

    def __call__(self, x: Vec) -> Any:
        samples = [(self.space.sample(name, x), c) for name, c in self.parts.items()]
        if not self.derived:
            return scalars.guarded(add(c * s.value for s, c in samples), x.defined)
        for s, _ in samples:
            s.is_gradient = True
        return sum((s.slope.times(c) for s, c in samples), x.times(ZERO))


def _added(*values: Any) -> Any:
    first = values[0]
    if any(type(v) is not type(first) or getattr(v, "derived", False) for v in values):
        raise outside("this sum")
    if type(first) is Vec:
        return sum(values[1:], first)
    if type(first) is Fun:
        return Fun(first.space, {n: add(v.parts.get(n, ZERO) for v in values) for v in values for n in v.parts})
    return Mat(
        first.space, lambda x: _added(*(v.apply(x) for v in values)), lambda x: _added(*(v.back(x) for v in values))
    )


def _multiplied(a: Any, b: Any) -> Any:
    a, b = (b, a) if is_number(b) else (a, b)
    kinds = (None if is_number(a) else type(a), getattr(a, "row", False), type(b), getattr(b, "row", False))
    if kinds[0] is None and type(b) is Vec:
        return b.times(a)
    if kinds[0] is None and type(b) is Mat:
        return Mat(b.space, lambda x: b.apply(x).times(a), lambda x: b.back(x).times(a))
    if kinds[0] is None and type(b) is Fun and opened(a).finite is True:
        return Fun(b.space, {name: a * c for name, c in b.parts.items()}, b.derived)
    if kinds == (Vec, True, Vec, False):
        return a.space.asked(a, b)
    if kinds == (Vec, False, Vec, True):
        return Mat(a.space, lambda x: a.times(a.space.asked(b, x)), lambda x: b.turned().times(a.space.asked(a, x)))
    if kinds == (Mat, False, Vec, False):
        return a.apply(b)
    if kinds == (Vec, True, Mat, False):
        return b.back(a.turned()).turned()
    if kinds == (Mat, False, Mat, False):
        return Mat(a.space, lambda x: a.apply(b.apply(x)), lambda x: b.back(a.back(x)))
    raise outside("this product")


def _inverted(A: Any) -> Mat:
    if type(A) is not Mat or A.letter is None:
        raise outside("this inverse")
    A.space.inverted.add(A.letter[0])
    return Mat.of(A.space, (*A.letter[:2], not A.letter[2]))


def _raised(A: Any, k: Any) -> Any:
    if type(A) is not Mat or not is_integer(k) or not 0 < abs(k) <= 6:
        raise outside("this power")
    return _raised(_inverted(A), -k) if k < 0 else A if k == 1 else _multiplied(A, _raised(A, k - 1))


def _transposed(a: Any) -> Any:
    if type(a) is Mat:
        return Mat.of(a.space, a.space.flipped((a.letter,))[0]) if a.letter else Mat(a.space, a.back, a.apply)
    if type(a) is not Vec:
        raise outside("this derivative")
    return a.turned()


def _called(f: Any, *arguments: Any) -> Any:
    if type(f) is not Fun or len(arguments) != 1 or type(arguments[0]) is not Vec:
        raise outside("this function value")
    return f(arguments[0])


@Predicate
def has(name: str, *args: Any) -> Formula:
    """A property that speaks of all points. It is given its meaning when the points that occur are known."""
    raise outside(f"`{name}`")


def _related(left: Any, relation: str, right: Any) -> Formula:
    sides = [v for v in (left, right) if not (is_number(v) and v == 0)]
    if relation not in ("=", "!=") or any(type(v) is not Vec for v in sides):
        raise outside("this comparison")
    gap = sides[0] - sides[1] if len(sides) == 2 else sides[0]
    return both(
        gap.defined,
        bool(gap.terms) and negate(has("zero", gap)) if relation == "!=" else not gap.terms or has("zero", gap),
    )


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "added": _added,
    "multiplied": _multiplied,
    "raised": _raised,
    "inverted": _inverted,
    "transposed": _transposed,
    "called": _called,
    "related": _related,
}


def _fits(arguments: dict[str, Any], optional: Iterable[str] = (), **kinds: type) -> bool:
    return all(type(arguments.get(n)) is kind for n, kind in kinds.items()) and all(
        n in kinds or (n in optional and is_number(v) and opened(v).finite is True) for n, v in arguments.items()
    )


def _meaning(space: Space, word: Word, a: dict[str, Any]) -> Any:
    a = {"f" if type(v) is Fun and word.verb and key == word.parameters[0].name else key: v for key, v in a.items()}
    name, f = word.name, a.get("f")
    if not word.verb:
        if name == "norm" and _fits(a, "p", x=Vec) and a.get("p", 2) == 2:
            space.normed.append(a["x"])
            return scalars.applied(sqrt, space.asked(a["x"], a["x"]))
        if name == "dot" and _fits(a, u=Vec, v=Vec):
            return space.asked(a["u"], a["v"])
        if name in ("gradient", "grad") and (_fits(a, f=Fun) or _fits(a, f=Fun, p=Vec)) and not a["f"].derived:
            return Fun(space, a["f"].parts, True)(a["p"]) if "p" in a else Fun(space, a["f"].parts, True)
        if name in ("inverse", "inv", "transpose"):
            return (_transposed if name == "transpose" else _inverted)(a["A"])
        raise outside(f"`{name}`")
    if _fits(a, A=Mat) and name in ("symmetric", "invertible", "positive definite", "positive semidefinite"):
        return has(name, a["A"])
    if type(f) is Fun and name in ("Lipschitz", "Lipschitz continuous") and _fits(a, "L", f=Fun) and "L" in a:
        return has("smooth" if f.derived else "Lipschitz", Fun(space, f.parts), a["L"])
    if type(f) is not Fun or f.derived:
        raise outside(f"`{name}`")
    if _fits(a, ["mu"], f=Fun) and name in (
        "convex",
        "strictly convex",
        "concave",
        "strictly concave",
        "differentiable",
        "finite",
    ):
        return name == "finite" or has(
            name.replace("concave", "convex"), _multiplied(-ONE, f) if "concave" in name else f
        )
    if name == "strongly convex" and _fits(a, ["mu"], f=Fun):
        return has(name, f, a.get("mu"))
    if not (_fits(a, ["eps"], f=Fun, p=Vec) or _fits(a, ["eps"], f=Fun, p=Vec, s=Vec)):
        raise outside(f"`{name}`")
    p = a["p"]
    f(p)
    if name in ("critical point", "stationary point", "differentiable"):
        return both(
            p.defined,
            has("differentiable", f, p),
            name == "differentiable" or has("zero", Fun(space, f.parts, True)(p)),
        )
    if name == "subgradient":
        return both(p.defined, a["s"].defined, has("subgradient", f, p, a["s"], a.get("eps", ZERO)))
    if "maxim" in name:
        name, f = name.replace("maxim", "minim"), _multiplied(-ONE, f)
    if name in ("global minimizer", "global minimum", "minimizer", "local minimizer", "local minimum"):
        return both(
            p.defined,
            has("local minimizer", f, p) if "local" in name else has("subgradient", f, p, p.times(ZERO), ZERO),
        )
    raise outside(f"`{name}`")
