"""Gathers one file's edges."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from strew_server.java.shapes import CONSTRUCTOR
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach.edges.imports import Imports
from strew_server.program.reach.facts import Facts
from strew_server.program.reach.graph import (
    AVAILABLE,
    CALLED,
    CONTAINER,
    LOADED,
    SIGNATURE,
    SUPPLIED,
    WORD,
    FileGraph,
    module_of,
    node_of,
    suite_node,
)
from strew_server.program.types import Type, bases_in
from strew_server.program.world import SourceFile


class Builder:
    def __init__(self, file: SourceFile, is_test: bool) -> None:
        self.is_test = is_test
        self.imports = Imports(file)
        self.edges: defaultdict[int, set[int]] = defaultdict(set)
        """A target that is only guessed at has a kind, as in `node | Guess.NAME`."""
        self.suites: set[tuple[bool, str]] = set()
        self.facts = Facts(module_of(file.path))
        self.cases: set[JavaMethod] = set()
        self.flags = 0
        self.used: set[JavaClass] = set()
        """The classes on which these edges depend, for the members that the file names."""
        self.read: set[JavaClass] = set(file.classes)
        """Those on which they depend for any member."""
        self.names: set[str] = set()
        """The names of classes that they depend on, though the file does not spell them."""

    def joint(self, key: str, shared: int, targets: Iterable[int]) -> int:
        """A node that leads to the targets only where `shared` is met too."""
        joint = node_of(key)
        self.edges[shared].add(joint | CALLED)
        self.edges[joint].update(targets)
        return joint | AVAILABLE

    def both(self, first: int, second: int) -> int:
        """A node that is met where both are."""
        both = node_of(f"{first} and {second}", CONTAINER)
        self.edges[first].add(self.joint(f"{both}", second, [both]))
        return both

    def call_when(self, source: int, method: JavaMethod, kind: int = 0) -> None:
        """Where `source` is met, the method runs on any instance that there is."""
        if method.is_virtual:
            self.edges[source].add(entry(method) | kind)
            return
        run = method_node(method)
        joint = self.joint(f"{run} {source}", source, [run | kind])
        self.edges[holder_of(method)].add(joint)

    def add_suite(self, name: str, has_mocks: bool) -> int:
        """Returns the node from which it starts."""
        self.suites.add((not has_mocks, name))
        return suite_node(name)

    def finish(self) -> FileGraph:
        facts = None if self.facts == Facts(self.facts.module) else self.facts
        return FileGraph.of(self.edges, tuple(sorted(self.suites)), facts)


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


def holder_of(method: JavaMethod) -> int:
    """What must hold before a framework can find the method."""
    if method.is_virtual:
        return method_node(method) | AVAILABLE
    return class_node(method.owner) | (LOADED if method.shape.is_static else SUPPLIED)


@lru_cache(maxsize=50_000)
def word(text: str) -> int:
    return node_of(text, WORD)


@lru_cache(maxsize=50_000)
def signature(name: str, arity: int) -> int:
    return node_of(f"{name} {arity}", SIGNATURE)


def library_method(class_name: str, name: str) -> int:
    """A call of it leads to the project's overrides."""
    return word(f"{simple(class_name)}::{name}")


def simple(name: str) -> str:
    return name.rpartition(".")[2]


def nodes_in(types: Iterable[Type], tag: int) -> list[int]:
    """Of the project's classes in these, type arguments too."""
    return [class_node(found) | tag for each in types for found in project_classes(bases_in(each))]


def project_classes(bases: Iterable[object]) -> list[JavaClass]:
    return [each for each in bases if isinstance(each, JavaClass) and each.in_project]


def parents(java_class: JavaClass) -> list[JavaClass]:
    return project_classes(each[0] for each in java_class.supertypes if each)


def supplied(java_class: JavaClass) -> list[int]:
    return [class_node(each) | SUPPLIED for each in java_class.lineage if each.in_project]


def constructors(java_class: JavaClass) -> list[JavaMethod]:
    return java_class.methods.get(CONSTRUCTOR, [])
