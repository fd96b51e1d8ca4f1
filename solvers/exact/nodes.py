"""Immutable trees with variables: one traversal and one substitution for terms, formulas and objects."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, dataclass_transform

from solvers.exact.limits import tick

NOTHING: frozenset[Any] = frozenset()


class Node:
    """A tree compared by structure. Its parts are nodes, tuples of parts, or plain data."""

    def parts(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]

    def rebuild(self, parts: tuple[Any, ...]) -> Any:
        """The same kind of node from other parts, simplified as its constructor would."""
        return type(self)(*parts)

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
    """Declare a node whose parts are its fields."""
    return dataclass(frozen=True, eq=False)(cls)


def free(thing: Any) -> frozenset[Any]:
    """The variables that occur in `thing` unbound."""
    if isinstance(thing, Node):
        return thing.free
    if isinstance(thing, tuple | list):
        found = [inner for part in thing if isinstance(part, Node | tuple | list) and (inner := free(part))]
        return found[0] if len(found) == 1 else NOTHING.union(*found)
    return NOTHING


def walk(thing: Any, enter: Callable[[Any], bool] = lambda node: True) -> Iterator[Any]:
    """Each distinct node once, parents first, looking inside only where `enter` allows."""
    seen: set[Node] = set()
    stack = [thing]
    while stack:
        item = stack.pop()
        if isinstance(item, tuple | list):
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
    if not values:
        return thing
    keys, incoming = frozenset(values), free(tuple(values.values()))

    def visit(node: Any, recurse: Callable[[Any], Any]) -> Any:
        if keys.isdisjoint(node.free):
            return node
        if node in keys:
            return values[node]
        bound = node.binds()
        if bound and not (keys.isdisjoint(bound) and incoming.isdisjoint(bound)):
            return node.rebuild(substitute(node.parts(), {**values, **{v: v.twin() for v in bound}}))
        return node.substituted(recurse) if hasattr(node, "substituted") else None

    return transform(thing, visit)


def replace(thing: Any, values: Mapping[Any, Any]) -> Any:
    """Replace whole subtrees. The caller makes sure that no binder captures them."""
    return transform(thing, lambda node, _: values.get(node))


def unique(items: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(items))
