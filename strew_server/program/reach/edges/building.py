"""Gathers one file's edges."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from strew_server.java.shapes import CONSTRUCTOR
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach.edges.imports import Imports
from strew_server.program.reach.graph import (
    AVAILABLE,
    BOUND,
    CALLED,
    SIGNATURE,
    SUPPLIED,
    WORD,
    Edges,
    Endpoint,
    FileGraph,
    node_of,
    suite_node,
)
from strew_server.program.types import Type, bases_in
from strew_server.program.world import SourceFile


class Builder:
    def __init__(self, file: SourceFile, is_test: bool) -> None:
        self.is_test = is_test
        self.imports = Imports(file)
        self.sure: defaultdict[int, set[int]] = defaultdict(set)
        self.guessed: defaultdict[int, set[int]] = defaultdict(set)
        self.suites: set[tuple[bool, str]] = set()
        self.routes: list[Endpoint] = []
        self.requests: list[Endpoint] = []
        self.cases: set[JavaMethod] = set()
        self.flags = 0
        self.used: set[JavaClass] = set()
        """The classes on whose declarations these edges depend."""

    def joint(self, key: str, shared: int, targets: set[int]) -> int:
        """A node that leads to the targets only where `shared` is met too."""
        joint = node_of(key)
        self.guessed[shared].add(joint | CALLED)
        self.guessed[joint] |= targets
        return joint | AVAILABLE

    def add_suite(self, name: str, has_mocks: bool) -> int:
        """Returns the node from which it starts."""
        self.suites.add((not has_mocks, name))
        return suite_node(name)

    def finish(self) -> FileGraph:
        return FileGraph(
            Edges.of(self.sure),
            Edges.of(self.guessed),
            tuple(sorted(self.suites)),
            tuple(self.routes),
            tuple(self.requests),
        )


def class_node(java_class: JavaClass) -> int:
    if not java_class.node:
        java_class.node = node_of(f"{java_class.file.path} {java_class.name}")
    return java_class.node


def method_node(method: JavaMethod) -> int:
    if not method.node:
        method.node = node_of(
            f"{class_node(method.owner)} {method.name} {method.shape.parameter_types}"
        )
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


def bound_in(types: Iterable[Type]) -> list[int]:
    """The nodes that bind data to the project's classes in these, type arguments too."""
    return [
        class_node(java_class) | BOUND
        for each in types
        for java_class in project_classes(bases_in(each))
    ]


def project_classes(bases: Iterable[object]) -> list[JavaClass]:
    return [each for each in bases if isinstance(each, JavaClass) and each.in_project]


def supplied(java_class: JavaClass) -> list[int]:
    return [class_node(each) | SUPPLIED for each in java_class.lineage if each.in_project]


def constructors(java_class: JavaClass) -> list[JavaMethod]:
    return java_class.methods.get(CONSTRUCTOR, [])
