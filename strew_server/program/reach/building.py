"""Gathers one file's edges."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach.graph import (
    AVAILABLE,
    CALLED,
    SIGNATURE,
    WORD,
    Edges,
    FileGraph,
    node_of,
)


class Builder:
    def __init__(self) -> None:
        self.sure: defaultdict[int, set[int]] = defaultdict(set)
        self.guessed: defaultdict[int, set[int]] = defaultdict(set)
        self.sure_into: defaultdict[int, set[int]] = defaultdict(set)
        self.guessed_into: defaultdict[int, set[int]] = defaultdict(set)
        self.graph = FileGraph()
        self.used: set[JavaClass] = set()
        """The classes on whose declarations these edges depend."""

    def guess_on_both(self, key: str, own: Iterable[int], shared: int, targets: set[int]) -> None:
        """The targets are guessed where both one of `own` and `shared` are met."""
        joint = node_of(key)
        for each in own:
            self.guessed[each].add(joint | AVAILABLE)
        self.guessed_into[shared].add(joint | CALLED)
        self.guessed[joint] |= targets

    def finish(self) -> FileGraph:
        graph = self.graph
        graph.sure, graph.guessed = _frozen(self.sure), _frozen(self.guessed)
        graph.sure_into, graph.guessed_into = _frozen(self.sure_into), _frozen(self.guessed_into)
        return graph


def class_node(own: JavaClass) -> int:
    if not own.node:
        own.node = node_of(f"{own.file.path} {own.name}")
    return own.node


def method_node(method: JavaMethod) -> int:
    if not method.node:
        method.node = node_of(f"{method.owner.file.path} {method}")
    return method.node


def entry(method: JavaMethod) -> int:
    """The node that a call leads to."""
    return (method.node or method_node(method)) | (CALLED if method.is_virtual else 0)


@lru_cache(maxsize=50_000)
def word(text: str) -> int:
    return node_of(text, WORD)


@lru_cache(maxsize=50_000)
def signature(name: str, arity: int) -> int:
    return node_of(f"{name} {arity}", SIGNATURE)


def own_classes(bases: Iterable[object]) -> list[JavaClass]:
    return [each for each in bases if isinstance(each, JavaClass) and each.is_own]


def _frozen(edges: dict[int, set[int]]) -> Edges:
    """Sorted, so that the same edges are always stored as the same bytes."""
    return {node: tuple(sorted(edges[node])) for node in sorted(edges) if edges[node]}
