"""From a claim about objects of any size to comparisons of real unknowns that every counterexample satisfies.

A property that fails does so at new points. One that holds is written out for the points that occur, and the inner
products form positive semidefinite Gram matrices.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, combinations_with_replacement, product
from typing import Any

from solvers.exact import matrices as la
from solvers.exact.formulas import (
    Atom,
    Formula,
    all_of,
    both,
    either,
    eq,
    ge,
    gt,
    implies,
    is_quantifier_free,
    le,
    lt,
    map_leaves,
    members,
    ne,
    negate,
)
from solvers.exact.nodes import free, substitute
from solvers.exact.terms import HALF, MINUS_ONE, ONE, ZERO, Expr, is_rational
from theorems.definitions import Statement, without_notes
from theorems.objects.scalars import compare, opened
from theorems.proofs import meanings  # noqa: F401
from theorems.proofs.operations import throughout
from theorems.proofs.samples import Known, facts_at, one_value_each, segments
from theorems.proofs.space import Fun, Letter, Mat, Outside, Region, Space, Vec, every, has, outside

MAX_INSTANCES = 60  # of the assumptions that begin with `forall`


def _consequences(part: Formula) -> list[Formula]:
    if type(part) is not Atom:
        return []
    return [part, le(part.term), ne(part.term), ne(-part.term)] if part.relation == "<" else [part]


def _as_every(space: Space, name: str, f: Any, p: Vec, *args: Any) -> Formula:
    """The definition of a subgradient, or of a minimizer on a set."""
    if name == "least":
        return throughout(args[0], lambda y: negate(compare(f(y), "<", f(p))))
    s, eps = args
    return every(space, lambda y: ge(opened(f(y)).term + eps, opened(f(p)).term + opened(space.asked(s, y - p)).term))


def _no_way_down(f: Fun, p: Vec, S: Region) -> Formula:
    """What holds at a minimizer of a differentiable function on a convex set."""
    slope = Fun(f.space, f.parts, True)(p)
    return throughout(S, lambda y: negate(compare(f.space.asked(slope, y - p), "<", ZERO)))


def _failing_chord(space: Space, name: str, f: Any, mu: Expr | None = None) -> Formula:
    x, y, t = space.vector(), space.vector(), space.scalar("t")
    z, inside = x.times(t) + y.times(1 - t), both(gt(t), lt(t, ONE))
    if name == "convex set":
        return both(inside, f.contains(x), f.contains(y), negate(f.contains(z)))
    if name == "quasiconvex":
        return both(inside, gt(f(z), f(x)), gt(f(z), f(y)))
    gap = f(z) - t * f(x) - (1 - t) * f(y) + (mu or ZERO) * t * (1 - t) * (x - y).square / 2
    return both(inside, both(ge(gap), gt((x - y).square)) if name == "strictly convex" else gt(gap))


def _failing_matrix(space: Space, name: str, A: Mat) -> Formula:
    if not A.is_square:
        return True
    x, y = space.vector(), space.vector()
    if name == "symmetric":
        gap = opened(space.asked(y, A.apply(x) - A.back(x)))
        return either(negate(gap.finite), ne(gap.term))
    if name == "invertible":
        image = A.apply(x)
        return either(negate(image.defined), both(gt(space.asked(x, x)), not image.terms or has("zero", image)))
    form = opened(space.asked(x, A.apply(x)))
    return either(negate(form.finite), both(gt(space.asked(x, x)), (lt if "semi" in name else le)(form.term)))


class Instances:
    """`facts` holds at every counterexample; so does that each of `blocks` is positive semidefinite."""

    def __init__(self, space: Space, conditions: Sequence[Formula]) -> None:
        self.space = space
        self.known: dict[str, Known] = {}
        self.granted: set[Any] = set()  # comparisons that hold, and pairs of a property and the name of its subject
        self.definite: dict[tuple[str, Expr], bool] = {}  # the matrices that are semidefinite with a sign; if strictly
        self.semidefinite: list[Mat] = []  # those without a name
        self.invertible: set[str] = set()
        self.zeros: list[Vec] = []
        self.nonnegative: list[Vec] = []
        self.universal: list[tuple[Any, Any]] = []
        self.least: list[tuple[Fun, Vec, Region]] = []
        self.parts: list[Formula] = []
        for condition in conditions:
            self._add(condition)
        self._instantiate()
        if not space.inverted <= self.invertible:
            raise outside("the inverse of a matrix that is not assumed invertible")
        for u, v in combinations_with_replacement(self.distinct(self.nonnegative), 2):
            self.parts.append(implies(both(u.defined, v.defined), ge(space.inner(u, v))))
        self.asked = list(space.pairs)
        lemmas = [
            self._simplified(fact)
            for name, samples in space.points.items()
            if name not in space.sets
            for fact in facts_at(space, self.known.get(name, Known()), samples, self.zeros)
        ]
        for name, turned in product(sorted(self.invertible), (False, True)):  # what it takes to 0 is 0
            images = [z for z in self.zeros if all(word[:1] == ((name, turned, False),) for word, _ in z.terms)]
            self.zeros += [z.after(((name, turned, True),)) for z in images]
        for name in sorted(space.sets & space.points.keys()) if self.zeros else ():
            lemmas += one_value_each(space.points[name])
        self.vectors = self.distinct([v for pair in self.asked for v in pair] + self.nonnegative)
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
        self.stated = all_of(self.parts)
        self.facts = both(
            self.stated,
            *lemmas,
            *(eq(space.inner(z, a)) for z in self.zeros for a in (z, *atoms, *named)),
            *self._of_matrices(named),
        )

    def _add(self, formula: Formula, simplify: bool = False) -> None:
        """Take note of a formula that holds; with `simplify`, after putting in the comparisons that are granted."""
        for part in members(self._simplified(without_notes(formula)) if simplify else without_notes(formula)):
            if type(part) is not Statement or part.predicate is not has:
                self.parts.append(map_leaves(part, self._leaf))
                self.granted.update(_consequences(part))
            elif part.positive:
                self._assume(*part.args)
            else:
                self._add(self._failing(*part.args))

    def _simplified(self, formula: Formula) -> Formula:
        if not is_quantifier_free(formula):
            return formula
        return map_leaves(formula, lambda a: a in self.granted or (a.negated() not in self.granted and a))

    def _leaf(self, leaf: Any) -> Formula:
        """A comparison that a part of an alternative implies."""
        if type(leaf) is not Statement:
            return leaf
        if leaf.predicate is not has:
            return True
        if leaf.positive:
            return eq(leaf.args[1].square) if leaf.args[0] == "zero" else True
        return map_leaves(without_notes(self._failing(*leaf.args)), self._leaf)

    def _failing(self, name: str, subject: Any, *args: Any) -> Formula:
        """What the failure of a property gives, at new points."""
        space = self.space
        if name == "zero":
            return gt(opened(space.asked(subject, subject)).term)
        if name in ("nonnegative", "positive"):  # a unit vector picks the entry that fails
            self.nonnegative.append(e := space.vector())
            return both(gt(e.square), (lt if name == "nonnegative" else le)(opened(space.asked(e, subject)).term))
        if name == "every":
            return negate(subject(space.scalar("t") if args[0] is None else space.vector()))
        if name in ("subgradient", "least"):
            return negate(_as_every(space, name, subject, *args))
        if type(subject) is Mat:
            return _failing_matrix(space, name, subject)
        if "convex" in name and (name != "strongly convex" or args[0] is not None):
            return _failing_chord(space, name, subject, *args)
        return True

    def _instantiate(self) -> None:
        space = self.space
        for name in space.sets:
            if any(self._simplified(both(le(s.value), s.x.defined)) is True for s in space.points.get(name, ())):
                self.granted.add(("nonempty", name))
        for solved in list(space.solved.values()):
            if self._meets(solved.needs):
                self._add(implies(solved.point.defined, solved.facts()), True)
        for f, p, S in self.least:
            if ("convex", S.name) in self.granted and all(self._known(name).differentiable for name in f.parts):
                self._add(_no_way_down(f, p, S))
        self._fill_segments()
        points = {name: [s.x for s in samples] for name, samples in space.points.items()}
        numbers, room = [*space.scalars, HALF, ZERO, ONE], MAX_INSTANCES
        for claim, names in self.universal:  # an instance may add another one
            values = numbers if names is None else self.distinct([x for name in names for x in points.get(name, ())])
            for value in values[:room]:
                room -= 1
                self._add(self._instance(claim, value), True)
        for solved in space.solved.values():
            if not self._meets(solved.needs):
                raise outside(solved.what)

    def _instance(self, claim: Any, value: Any) -> Formula:
        with suppress(Outside), self.space.tentatively():
            return implies(getattr(value, "defined", True), claim(value))
        return True

    def _meets(self, needs: Sequence[Any]) -> bool:
        return all(need is True or need in self.granted for need in needs)

    def _fill_segments(self) -> None:
        for name in sorted(self.space.sets):
            for a, b, c, between in (
                segments(self.space.points.get(name, [])) if ("convex", name) in self.granted else ()
            ):
                self._add(implies(both(between, le(a.value), le(b.value)), le(c.value)), True)

    def _known(self, name: str) -> Known:
        return self.known.setdefault(name, Known())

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
        scale = next(iter(subject.parts.values())) if type(subject) is Fun and len(subject.parts) == 1 else None
        if name == "zero":
            self.zeros.append(subject)
        elif name in ("nonnegative", "positive"):
            self.nonnegative.append(subject)
        elif name == "every":
            self.universal.append((subject, args[0]))
        elif type(subject) is Region:
            self.granted.update([("convex" if name == "convex set" else "closed", subject.name)] * bool(subject.name))
        elif type(subject) is Mat:
            self._assume_of_matrix(name, subject)
        elif name == "least" or (name == "subgradient" and scale != 1):
            self.least += [(subject, *args)] * (name == "least" and type(subject) is Fun)
            self._add(_as_every(self.space, name, subject, *args))
        elif scale in (ONE, MINUS_ONE):
            self._assume_of_function(name, next(iter(subject.parts)), scale, *args)

    def _assume_of_matrix(self, name: str, A: Mat) -> None:
        self.space.match(*A.shape)
        letter, sign = (A.negative_of.letter, MINUS_ONE) if A.negative_of else (A.letter, ONE)
        if letter and not letter[2] and name != "symmetric":
            if name != "positive semidefinite":
                self.invertible.add(letter[0])
            if name != "invertible":
                self.definite[letter[0], sign] = self.definite.get((letter[0], sign)) or name == "positive definite"
        elif name.startswith("positive"):
            self.semidefinite.append(A)

    def _assume_of_function(self, name: str, function: str, scale: Expr, *args: Any) -> None:
        known = self._known(function)
        if name == "quasiconvex":
            known.quasi.append(scale)
        elif "convex" in name and (not known.moduli or known.sign == scale):
            mu = ZERO if name != "strongly convex" else self.space.unknown("mu") if args[0] is None else args[0]
            self._add(name != "strongly convex" or args[0] is not None or gt(mu))
            known.moduli.append(mu)
            known.sign, known.strict = scale, known.strict or name == "strictly convex"
            self.granted.update([("convex", function)] * (scale == 1 and (ge(mu) is True or gt(mu) in self.granted)))
        elif name == "convex" and ZERO in known.moduli:
            known.affine = known.differentiable = True
        elif name in ("smooth", "Lipschitz"):
            (known.smoothness if name == "smooth" else known.slopes).append(args[0])
            self.parts.append(ge(args[0]))
        elif name == "differentiable" and args:
            known.differentiable_at.append(self.space.sample(function, args[0]))
        elif name == "differentiable":
            known.differentiable = True
        elif name == "subgradient":
            known.supports.append((self.space.sample(function, args[0]), args[1], args[2]))
        elif name == "local minimizer" and scale == 1:
            known.local.append(self.space.sample(function, args[0]))

    def forms(self) -> list[Any]:
        """The semidefinite bilinear forms: the inner product, and one for each semidefinite matrix."""
        inner = self.space.inner

        def form(A: Mat, sign: Expr = ONE) -> Any:
            return lambda u, v: sign * (inner(u, A.apply(v)) + inner(v, A.apply(u))) / 2

        named = [form(Mat.of(self.space, letter), sign) for letter, sign, _ in self._definite_letters()]
        return [inner, *named, *map(form, self.semidefinite)]

    def _definite_letters(self) -> Iterator[tuple[Letter, Expr, bool]]:
        for (name, sign), strict in self.definite.items():
            for inverse in (False, True)[: 1 + (name in self.space.inverted)]:
                yield (name, False, inverse), sign, strict

    def _stripped(self) -> list[Vec]:
        """The vectors that occur, and what they are before a semidefinite matrix acts."""
        before = [
            v.after(((name, False, inverse),))
            for v in self.vectors
            for name, _ in self.definite
            for inverse in (True, False)
            if all(a[0][:1] == ((name, False, not inverse),) for a in v.terms)
        ]
        return self.distinct([*self.vectors, *before])

    def _of_matrices(self, named: Sequence[Vec]) -> Iterator[Formula]:
        spoken_of = free(self.stated).union(*(free(self.space.inner(z, a)) for z in self.zeros for a in named))
        for letter, sign, strict in self._definite_letters():
            for v in self.distinct([*self._stripped(), *self.atoms]) if strict else ():
                if not free(form := sign * self.space.inner(v, v.after((letter,)))).isdisjoint(spoken_of):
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
