"""From a claim about objects of any size to comparisons of real unknowns that every counterexample satisfies.

Convexity and smoothness are instantiated at the points that occur, with the interpolation inequalities of Taylor,
Hendrickx and Glineur (2017), and the inner products form positive semidefinite Gram matrices.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, permutations
from typing import Any

from solvers.exact import matrices as la
from solvers.exact.formulas import (
    Formula,
    all_of,
    both,
    either,
    eq,
    ge,
    gt,
    implies,
    le,
    lt,
    map_leaves,
    members,
    ne,
    negate,
)
from solvers.exact.nodes import free, substitute
from solvers.exact.terms import ONE, ZERO, Expr, Var, is_rational
from theorems.definitions import Statement, without_notes
from theorems.objects.scalars import opened
from theorems.proofs.space import Letter, Mat, Sample, Space, Vec, has, outside


@dataclass
class _Known:
    """What is assumed of one named function."""

    moduli: list[Expr] = field(default_factory=list)  # f - mu/2 |x|^2 is convex
    strict: bool = False
    smoothness: list[Expr] = field(default_factory=list)
    slopes: list[Expr] = field(default_factory=list)
    differentiable: bool = False
    differentiable_at: list[Sample] = field(default_factory=list)
    supports: list[tuple[Sample, Vec, Expr]] = field(default_factory=list)
    local: list[Sample] = field(default_factory=list)
    sign: Expr = ONE  # the moduli are those of sign * f


def _refuting(space: Space, name: str, *args: Any) -> Formula:
    """What the failure of a property gives, at new points."""
    if name == "zero":
        return gt(opened(space.asked(args[0], args[0])).term)
    x, y, t = space.vector(), space.vector(), Var("t")
    if name in ("convex", "strictly convex") or (name == "strongly convex" and args[1] is not None):
        f, mu = args[0], args[1] if name == "strongly convex" else ZERO
        gap = f(x.times(t) + y.times(1 - t)) - t * f(x) - (1 - t) * f(y) + mu * t * (1 - t) * (x - y).square / 2
        return both(gt(t), lt(t, ONE), both(ge(gap), gt((x - y).square)) if name == "strictly convex" else gt(gap))
    if name == "subgradient":
        f, p, s, eps = args
        return lt(f(y), f(p) + space.asked(s, y - p) - eps)
    if name.startswith("positive"):
        form = opened(space.asked(x, args[0].apply(x)))
        return either(negate(form.finite), both(gt(space.asked(x, x)), (lt if "semi" in name else le)(form.term)))
    if name == "symmetric":
        gap = opened(space.asked(y, args[0].apply(x) - args[0].back(x)))
        return either(negate(gap.finite), ne(gap.term))
    return True


class Instances:
    """`facts` holds at every counterexample; so does that each of `blocks` is positive semidefinite."""

    def __init__(self, space: Space, conditions: Sequence[Formula]) -> None:
        self.space = space
        self.known: dict[str, _Known] = {}
        self.definite: dict[str, bool] = {}  # of the semidefinite matrices
        self.invertible: set[str] = set()
        self.zeros: list[Vec] = []
        self.extra: list[Formula] = []
        parts = [part for condition in conditions for part in members(without_notes(condition))]
        assumed = [part for part in parts if type(part) is Statement and part.predicate is has and part.positive]
        rest = all_of(map_leaves(part, self._leaf) for part in parts if not any(part is s for s in assumed))
        for statement in assumed:
            self._assume(*statement.args)
        if not space.inverted <= self.invertible:
            raise outside("the inverse of a matrix that is not assumed invertible")
        self.asked = list(space.pairs)
        lemmas = [
            fact
            for name, samples in space.points.items()
            for fact in self._of_function(self.known.get(name, _Known()), samples)
        ]
        self.vectors = self.distinct([v for pair in self.asked for v in pair])
        halves = [
            Vec(space, {(word[k:], name): ONE})
            for v in self.vectors
            for word, name in v.terms
            for k in range(1, len(word))
        ]
        self.vectors = self.distinct([*self.vectors, *halves])
        atoms = self.distinct(
            [Vec(space, {a: ONE}) for v in (*self.vectors, *self.zeros, *self._sampled()) for a in v.terms]
        )
        named = self.distinct([Vec(space, {((), name): ONE}) for a in atoms for _, name in a.terms])
        self.atoms = atoms
        self.stated = rest
        self.facts = both(
            rest,
            *self.extra,
            *lemmas,
            *(eq(space.inner(z, a)) for z in self.zeros for a in (z, *atoms, *named)),
            *self._of_matrices(),
        )

    def _leaf(self, leaf: Any) -> Formula:
        if type(leaf) is not Statement:
            return leaf
        if leaf.predicate is not has:
            return True
        if leaf.positive:
            return eq(leaf.args[1].square) if leaf.args[0] == "zero" else True
        return _refuting(self.space, *leaf.args)

    def _sampled(self) -> list[Vec]:
        used = [
            v
            for name, samples in self.space.points.items()
            if (k := self.known.get(name)) and (k.moduli or k.smoothness or k.supports or k.slopes)
            for s in samples
            for v in (s.x, s.slope)
        ]
        return used + [s for k in self.known.values() for _, s, _ in k.supports]

    @staticmethod
    def distinct(vectors: Sequence[Vec]) -> list[Vec]:
        return list({frozenset(v.terms.items()): v for v in vectors if v.terms}.values())

    def _assume(self, name: str, subject: Any, *args: Any) -> None:
        if name == "zero":
            self.zeros.append(subject)
        elif type(subject) is Mat:
            if subject.letter and name != "symmetric" and not subject.letter[2]:
                if name != "positive semidefinite":
                    self.invertible.add(subject.letter[0])
                if name != "invertible":
                    self.definite[subject.letter[0]] = (
                        self.definite.get(subject.letter[0], False) or name == "positive definite"
                    )
        elif len(subject.parts) == 1 and (scale := next(iter(subject.parts.values()))) in (ONE, -ONE):
            (function,) = subject.parts
            known = self.known.setdefault(function, _Known())
            if "convex" in name and (not known.moduli or known.sign == scale):
                mu = ZERO if name != "strongly convex" else Var("mu") if args[0] is None else args[0]
                self.extra += [gt(mu)] * (name == "strongly convex" and args[0] is None)
                known.moduli.append(mu)
                known.sign, known.strict = scale, known.strict or name == "strictly convex"
            elif name in ("smooth", "Lipschitz"):
                (known.smoothness if name == "smooth" else known.slopes).append(args[0])
                self.extra.append(ge(args[0]))
            elif name == "differentiable" and args:
                known.differentiable_at.append(self.space.sample(function, args[0]))
            elif name == "differentiable":
                known.differentiable = True
            elif name == "subgradient" and scale == 1:
                known.supports.append((self.space.sample(function, args[0]), args[1], args[2]))
            elif name == "local minimizer" and scale == 1:
                known.local.append(self.space.sample(function, args[0]))

    def _of_function(self, known: _Known, samples: list[Sample]) -> Iterator[Formula]:
        inner, sign = self.space.inner, known.sign

        def has_gradient(s: Sample) -> bool:
            return known.differentiable or s in known.differentiable_at

        if any(s.is_gradient and not has_gradient(s) for s in samples):
            raise outside("the gradient of a function that is not assumed differentiable")
        convex = sign == 1 and any(ge(mu) is True for mu in known.moduli)
        supports = known.supports + [(s, s.x.times(ZERO), ZERO) for s in known.local if convex]
        self.zeros += [s.slope for s in known.local if has_gradient(s)]
        self.zeros += [s.slope - v for s, v, eps in supports if has_gradient(s) and eps == 0]
        smoothness = known.smoothness if known.differentiable else []
        # f - mu/2 |x|^2 is convex and finite, so it has a subgradient everywhere; `slope` is that plus mu x.
        for a, b in permutations(samples, 2):
            step, change = b.x - a.x, b.slope - a.slope
            rise, guard = b.value - a.value - inner(a.slope, step), both(a.x.defined, b.x.defined)
            for mu in known.moduli if known.differentiable else known.moduli[-1:]:
                yield implies(guard, ge(sign * rise, mu * step.square / 2))
            if known.strict and (known.differentiable or known.moduli[-1] == 0):
                yield implies(guard, either(le(step.square), gt(sign * rise)))
            for L in smoothness:
                yield implies(
                    guard,
                    both(
                        le(rise, L * step.square / 2),
                        ge(rise, -L * step.square / 2),
                        le(change.square, L**2 * step.square),
                    ),
                )
                for mu in known.moduli or [-L]:
                    yield implies(
                        guard,
                        ge(
                            2 * (L - mu) * sign * rise,
                            change.square + mu * L * step.square - 2 * mu * sign * inner(change, step),
                        ),
                    )
            for L in known.slopes:
                yield implies(guard, le((b.value - a.value) ** 2, L**2 * step.square))
            if (
                samples.index(a) < samples.index(b)
                and not smoothness
                and (known.strict or self.zeros or not known.moduli)
            ):
                yield implies(
                    guard,
                    either(gt(step.square), both(eq(a.value, b.value), not known.differentiable or eq(change.square))),
                )
        yield all_of(le(mu, L) for mu in known.moduli for L in smoothness)
        yield all_of(
            le(s.slope.square, L**2)
            for L in known.slopes
            for s in samples
            if has_gradient(s) or (convex and len(known.moduli) == 1)
        )
        yield all_of(le(v.square, L**2) for L in known.slopes for _, v, _ in known.supports)
        for a, v, eps in supports:
            for b in samples:
                step, rise = b.x - a.x, b.value - a.value - inner(v, b.x - a.x) + eps
                bends = [mu * step.square / 2 for mu in known.moduli if sign == 1 and eps == 0]
                drops = [ge(2 * L * rise, (b.slope - v).square) for L in smoothness]
                sharp = not (known.strict and sign == 1 and eps == 0) or either(le(step.square), gt(rise))
                yield implies(b.x.defined, both(ge(rise), *(ge(rise, bend) for bend in bends), *drops, sharp))

    def forms(self) -> list[Any]:
        """The semidefinite bilinear forms: the inner product, and one for each semidefinite matrix."""
        inner = self.space.inner

        def form(letter: Letter) -> Any:
            return lambda u, v: (inner(u, v.after((letter,))) + inner(v, u.after((letter,)))) / 2

        letters = [
            (name, False, inverse)
            for name in self.definite
            for inverse in (False, True)[: 1 + (name in self.space.inverted)]
        ]
        return [inner, *map(form, letters)]

    def _stripped(self) -> list[Vec]:
        """The vectors that occur, and what they are before a semidefinite matrix acts."""
        before = [
            v.after(((name, False, inverse),))
            for v in self.vectors
            for name in self.definite
            for inverse in (True, False)
            if all(a[0][:1] == ((name, False, not inverse),) for a in v.terms)
        ]
        return self.distinct([*self.vectors, *before])

    def _of_matrices(self) -> Iterator[Formula]:
        for name in (name for name, strict in self.definite.items() if strict):
            for inverse in (False, True)[: 1 + (name in self.space.inverted)]:
                for v in self.distinct([*self._stripped(), *self.atoms]):
                    image = v.after(((name, False, inverse),))
                    if not free(form := self.space.inner(v, image)).isdisjoint(free(self.stated)):
                        null = all_of(eq(self.space.inner(v, w)) for w in (v, *self.atoms))
                        yield implies(v.defined, either(both(gt(form), gt(v.square)), both(null, eq(form))))

    def blocks(self) -> list[list[list[Expr]]]:
        """Gram matrices of the atoms, less those whose own square does not occur."""
        found = []
        for form in self.forms():
            atoms = [
                a
                for a in self.distinct(
                    [*self.atoms, *(Vec(self.space, {t: ONE}) for v in self._stripped() for t in v.terms)]
                )
                if free(form(a, a)) <= free(self.facts)
            ]
            found.append([[form(a, b) for b in atoms] for a in atoms])
        return [block for block in found if block]

    def minors(self, size: int) -> Formula:
        """Principal minors of Gram matrices, as far as they bring in no new unknown beside squares."""
        present, lemmas = free(self.facts), []
        for form in self.forms():
            vectors = self._stripped()
            for pool, top in (
                (vectors, size if len(vectors) <= 5 else min(size, 2)),
                (
                    self.distinct([*self.atoms, *(Vec(self.space, {t: ONE}) for v in vectors for t in v.terms)]),
                    size if len(self.atoms) <= 4 else 1,
                ),
            ):
                for chosen in (c for k in range(1, top + 1) for c in combinations(pool, k)):
                    rows = [[form(u, v) for v in chosen] for u in chosen]
                    needed = [entry for i, row in enumerate(rows) for j, entry in enumerate(row) if i < j] or rows[0]
                    if all(free(entry) <= present for entry in needed) and (
                        len(chosen) < 3 or free(tuple(map(tuple, rows))) <= present
                    ):
                        lemmas.append(
                            implies(
                                all_of(v.defined for v in chosen),
                                both(*(ge(row[i]) for i, row in enumerate(rows)), ge(la.determinant(rows))),
                            )
                        )
        return all_of(lemmas)

    def rebased(self, formula: Formula) -> Formula:
        """The same in a basis of the vectors that occur, last ones first, so that fewer inner products are left."""
        plain = [a for a in self.atoms if not next(iter(a.terms))[0]]
        keys = [next(iter(a.terms)) for a in plain]
        pool = [
            v
            for v in (*reversed(self.vectors), *plain)
            if all(map(is_rational, v.terms.values())) and v.terms.keys() <= set(keys)
        ]
        if not plain or len(plain) < len(self.atoms):
            return formula
        columns = [[v.terms.get(key, ZERO) for v in pool] for key in keys]
        back = la.inverse([[row[j] for j in la.echelon(columns)[1]] for row in columns])[0]
        basis = [self.space.vector() for _ in keys]
        new = [sum((b.times(row[j]) for b, row in zip(basis, back)), basis[0].times(ZERO)) for j in range(len(keys))]
        change = {
            self.space.product(a, b): self.space.inner(u, v) for a, u in zip(keys, new) for b, v in zip(keys, new)
        }
        return substitute(formula, change)
