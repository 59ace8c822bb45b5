"""One file -> its part of the graph, its methods, and what both depend on."""

import zlib
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import msgspec

from strew_server.java.shapes import CONSTRUCTOR, Modifier, fingerprints, is_excused
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.edges.building import Builder, method_node, word
from strew_server.program.reach.edges.calls import link_code
from strew_server.program.reach.edges.classes import Overrides, link_declarations
from strew_server.program.reach.edges.containers import link_bean
from strew_server.program.reach.edges.entries import link_entries
from strew_server.program.reach.edges.repeated_classes import link_repeated_classes
from strew_server.program.reach.edges.routes import link_requests, link_routes
from strew_server.program.reach.edges.suites import TestCases, link_suite
from strew_server.program.reach.linked import HEADER, LinkedFile, MethodFlag, MethodRecord
from strew_server.program.resolving import Calls, Resolver
from strew_server.program.types import PRIMITIVES
from strew_server.program.world import SourceFile, World

_OUT_OF_SIGHT = Modifier.PRIVATE | Modifier.LOCAL
_CALLED_UNNAMED = ("iterator", "next", "close")
_NO_LOGIC = ("toString", "hashCode", "main")
"""Without a branch, these hold nothing to test."""


class Linker(NamedTuple):
    world: World
    calls: Calls
    overrides: Overrides

    def link(self, path: str, cases: TestCases | None) -> LinkedFile:
        """Once for each file. `cases` is None outside test files."""
        file = self.world.file(path)
        builder = Builder(file, cases is not None)
        resolvers: dict[JavaClass | None, Resolver] = {}
        for each in file.classes:
            resolvers[each] = Resolver(each, self.calls, builder.used, resolvers.get(each.outer))
            if cases is not None:
                link_suite(each, builder, cases)
                link_requests(each, builder, resolvers[each])
            link_declarations(each, builder, self.overrides)
            link_code(each, builder, resolvers[each])
            link_bean(each, builder)
            link_routes(each, builder)
            if cases is None:
                link_entries(each, builder)
        link_repeated_classes(file, builder)
        _forget_code(file)
        if words := file.shape.unread_words:
            link_unread(path, words, builder)
        records = [
            _record(method, method in builder.cases)
            for each in file.classes
            for method in each.declared_methods()
            if method.shape.span
        ]
        records.sort(key=lambda each: (each.name_line, each.name_column))
        if cases is not None:
            builder.sure[graph.TEST_CODE].update(each.node for each in records)
        return LinkedFile(
            file.shape.package,
            not words,
            builder.finish(),
            msgspec.msgpack.encode(records),
            msgspec.msgpack.encode(
                {
                    each.name: _exports(each)
                    for each in file.classes
                    if not each.shape.modifiers & Modifier.LOCAL
                }
            ),
            file.shape.names,
            lineages_of(builder.used),
            lineages_of(file.classes),
            builder.flags,
        ).checked()


def _forget_code(file: SourceFile) -> None:
    """Only its declarations are needed from now on, and its code is most of its memory."""
    nothing: set[Any] = set()
    for each in file.shape.classes:
        each.references, each.types = [], nothing
        for method in each.methods:
            method.references = method.writes = method.texts = nothing


def link_unread(path: str, words: Iterable[str], builder: Builder) -> None:
    """Code that cannot be followed may use anything that it names, under any test."""
    node = graph.node_of(path, graph.UNREAD)
    builder.guessed[node].update(map(word, words))
    builder.guessed[graph.EVERYWHERE].add(node)


def lineages_of(classes: Iterable[JavaClass]) -> bytes:
    ancestors: set[JavaClass] = set().union(*(each.lineage for each in classes if each.in_project))
    return fingerprints(each.name.encode(errors="replace") for each in ancestors if each.in_project)


def _record(method: JavaMethod, is_a_case: bool) -> MethodRecord:
    shape, java_class, span = method.shape, method.owner, method.shape.span
    assert span is not None
    is_constructor = method.name == CONSTRUCTOR
    flags = (
        MethodFlag.LOGIC * bool(span.branches or (span.computes and method.name not in _NO_LOGIC))
        | MethodFlag.PRIVATE * bool(shape.modifiers & Modifier.PRIVATE)
        | MethodFlag.HIDDEN
        * any(each.shape.modifiers & _OUT_OF_SIGHT for each in java_class.enclosing)
        | MethodFlag.STATIC * shape.is_static
        | MethodFlag.CONSTRUCTOR * is_constructor
        | MethodFlag.CASE * is_a_case
    )
    if is_excused(java_class.file.shape.excuses, span.name_line, span.name_column):
        flags |= MethodFlag.EXCUSED
    return MethodRecord(
        method_node(method),
        java_class.shape.name,
        java_class.name.rpartition(".")[2] if is_constructor else method.name,
        ",".join(shape.parameters),
        *(span.line, span.end_line, span.name_line, span.name_column),
        *(span.code_lines, span.statements, span.branches, flags),
    )


def _resolved_signature(method: JavaMethod) -> object:
    shape = method.shape
    is_plain = not shape.parameter_types and shape.returns in PRIMITIVES
    return shape.returns if is_plain else (method.parameters, method.returns)


def _exports(java_class: JavaClass) -> dict[str, int]:
    """With types as resolved, so that a change of import or a new namesake shows too."""
    function = java_class.function
    parts: defaultdict[str, list[object]] = defaultdict(list)
    parts[HEADER] += (
        *(
            java_class.shape.modifiers,
            java_class.shape.is_interface,
            java_class.variables,
            java_class.lineage,
        ),
        [each.file.path for each in java_class.lineage],
        *(java_class.library_supertypes, [each.name for each in java_class.shape.annotations]),
        function and (function, function.parameters, function.returns),
    )
    for field in java_class.shape.fields:
        described = (field.modifiers, field.is_constant, java_class.type(field.type))
        parts[field.name].append(described)
        if java_class.shape.annotations or field.annotations:  # Lombok may give it accessors.
            for start in ("get", "set", "is"):
                parts[start + field.name[:1].upper() + field.name[1:]].append(described)
    for method in java_class.declared_methods():
        name = java_class.name.rpartition(".")[2] if method.name == CONSTRUCTOR else method.name
        if method.name == CONSTRUCTOR or not method.shape.modifiers & Modifier.PRIVATE:
            described_method = (method.node, method.shape.modifiers, _resolved_signature(method))
            parts[HEADER if name in _CALLED_UNNAMED else name].append(described_method)
    return {name: zlib.crc32(repr(each).encode(errors="replace")) for name, each in parts.items()}
