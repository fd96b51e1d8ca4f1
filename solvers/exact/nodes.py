"""Immutable trees with variables: one traversal and one substitution for terms, formulas and objects."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, dataclass_transform

from solvers.exact.limits import tick

NOTHING: frozenset[Any] = frozenset()
_NESTED = (tuple, list)

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """The standard library's takes a lock before Python 3.12, which costs more than most of these values."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self.compute, self.name, self.__doc__ = compute, compute.__name__, compute.__doc__

        def __get__(self, node: Any, owner: Any = None) -> Any:
            if node is None:
                return self
            value = node.__dict__[self.name] = self.compute(node)
            return value


class Node:
    """A tree compared by structure. Its parts are nodes, tuples of parts, or plain data."""

    def parts(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def rebuild(self, parts: tuple[Any, ...]) -> Any:
        """The same kind of node from other parts, simplified as its constructor would."""
        return type(self)(*parts)

    def substituted(self, recurse: Callable[[Any], Any]) -> Any:
        """The node with `recurse` applied to its parts. Nodes with cases skip the parts that turn out not to count."""
        return self.rebuild(recurse(self.parts()))

    def binds(self) -> tuple[Any, ...]:
        return ()

    @cached_property
    def free(self) -> frozenset[Any]:
        inner = free(self.parts())
        return inner.difference(self.binds()) if self.binds() else inner

    @cached_property
    def key(self) -> Any:
        return self.parts()

    @cached_property
    def _hash(self) -> int:
        return hash((type(self), self.key))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        return self is other or (type(self) is type(other) and hash(self) == hash(other) and self.key == other.key)


@dataclass_transform(frozen_default=True)
def record(cls: Any) -> Any:
    """Declare a node whose parts are its fields. Only the type checker holds it frozen, as that is slow at run time."""
    names = [field.name for field in fields(dataclass(eq=False)(cls))]
    if "parts" not in vars(cls):
        get = attrgetter(*names)
        cls.parts = (lambda node: get(node)) if len(names) > 1 else lambda node: (get(node),)
    return cls


def free(thing: Any) -> frozenset[Any]:
    """The variables that occur in `thing` unbound."""
    if isinstance(thing, Node):
        return thing.free
    if not isinstance(thing, _NESTED):
        return NOTHING
    found = [
        inner
        for part in thing
        if (inner := part.free if isinstance(part, Node) else type(part) in _NESTED and free(part))
    ]
    return found[0] if len(found) == 1 else NOTHING.union(*found)


_last_set: list[Any] = [(), NOTHING]


def set_of(variables: Iterable[Any]) -> frozenset[Any]:
    """The last tuple's set is kept, because a problem's variables come up again for each of its constraints."""
    if type(variables) is not tuple:
        return frozenset(variables)
    if variables is not _last_set[0]:
        _last_set[:] = variables, frozenset(variables)
    return _last_set[1]


def walk(thing: Any, enter: Callable[[Any], bool] = lambda node: True) -> Iterator[Any]:
    """Each distinct node once, parents first, looking inside only where `enter` allows."""
    seen: set[Node] = set()
    stack = [thing]
    while stack:
        item = stack.pop()
        if isinstance(item, _NESTED):
            stack.extend(reversed(item))
        elif isinstance(item, Node) and item not in seen:
            seen.add(item)
            yield item
            if enter(item):
                stack.append(item.parts())


def transform(thing: Any, visit: Callable[[Any, Callable[[Any], Any]], Any]) -> Any:
    """Rewrite a tree. `visit(node, recurse)` gives the replacement, or None to rewrite the parts."""
    done: dict[Node, Any] = {}

    def recurse(item: Any) -> Any:
        if type(item) is tuple:
            return tuple([recurse(part) for part in item])
        if not isinstance(item, Node):
            return item
        result = done.get(item)
        if result is None:
            tick()
            result = visit(item, recurse)
            if result is None:
                result = item.rebuild(recurse(item.parts()))
            done[item] = result
        return result

    return recurse(thing)


def substitute(thing: Any, values: Mapping[Any, Any]) -> Any:
    """Replace free variables, renaming bound ones that would capture."""
    if not (unbound := free(thing)):
        return thing
    changes = {v: value for v in unbound if (value := values.get(v, v)) is not v}
    return _Substitution(changes).apply(thing) if changes else thing


class _Substitution:
    __slots__ = ("changes", "keys", "done", "involved")

    def __init__(self, changes: dict[Any, Any]) -> None:
        self.changes, self.keys, self.done = changes, frozenset(changes), changes.copy()
        self.involved: frozenset[Any] | None = None  # the variables that go and that come, once a binder is met

    def apply(self, item: Any) -> Any:
        if type(item) is tuple:
            return tuple([self.apply(part) for part in item])
        if not isinstance(item, Node) or self.keys.isdisjoint(item.free):
            return item
        result = self.done.get(item)
        if result is None:
            tick()
            if (bound := item.binds()) and self.involved is None:
                self.involved = self.keys | free(tuple(self.changes.values()))
            if bound and not self.involved.isdisjoint(bound):  # type: ignore[union-attr]
                result = item.rebuild(substitute(item.parts(), {**self.changes, **{v: v.twin() for v in bound}}))
            else:
                result = item.substituted(self.apply)
            self.done[item] = result
        return result


def replace(thing: Any, values: Mapping[Any, Any]) -> Any:
    """Replace whole subtrees. The caller makes sure that no binder captures them."""
    return transform(thing, lambda node, _: values.get(node))


def unique(items: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(items))
