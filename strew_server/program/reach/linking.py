"""One file -> its part of the graph, its methods, and what both depend on."""

import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple

import msgspec

from strew_server.java.shapes import CONSTRUCTOR, Modifier, fingerprints
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.building import Builder, method_node, own_classes, word
from strew_server.program.reach.calls import link_code
from strew_server.program.reach.classes import Overrides, link_declarations
from strew_server.program.reach.containers import link_bean
from strew_server.program.reach.linked import HEADER, Linked, Mark, MethodRecord
from strew_server.program.reach.routes import link_requests, link_routes
from strew_server.program.reach.suites import TestCases, link_suite
from strew_server.program.resolving import Calls, Resolver
from strew_server.program.types import PRIMITIVES
from strew_server.program.world import SourceFile, World

_CALLED_UNNAMED = ("iterator", "next", "close")
_NO_LOGIC = ("toString", "hashCode", "main")
"""Without a branch, these hold nothing to test."""


class Linker(NamedTuple):
    world: World
    calls: Calls
    overrides: Overrides

    def link(self, path: str, cases: TestCases | None) -> Linked:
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
        return Linked(
            file.shape.package,
            not words,
            builder.finish(),
            msgspec.msgpack.encode(records),
            msgspec.msgpack.encode(_exports(file)),
            file.shape.names,
            files_of(builder.used),
            files_of(file.classes),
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


def files_of(classes: Iterable[JavaClass]) -> bytes:
    paths = {ancestor.file.path for each in classes if each.is_own for ancestor in each.lineage}
    return fingerprints(each.encode(errors="replace") for each in paths)


def _record(method: JavaMethod, is_a_case: bool) -> MethodRecord:
    shape, own, span = method.shape, method.owner, method.shape.span
    assert span is not None
    annotations = [
        *shape.annotations,
        *(a for each in own.enclosing for a in each.shape.annotations),
    ]
    is_constructor = method.name == CONSTRUCTOR
    marks = (
        Mark.LOGIC * bool(span.branches or (span.computes and method.name not in _NO_LOGIC))
        | Mark.PRIVATE * bool(shape.modifiers & Modifier.PRIVATE)
        | Mark.STATIC * shape.is_static
        | Mark.CONSTRUCTOR * is_constructor
        | Mark.LOCAL * bool(own.shape.modifiers & Modifier.LOCAL)
        | Mark.CASE * is_a_case
    )
    for each in annotations:
        marks |= Mark.DEPRECATED * (each.name == "Deprecated")
        marks |= Mark.SILENCED * (each.name == "SuppressWarnings" and "strew" in each.texts())
    return MethodRecord(
        method_node(method),
        own.shape.name,
        own.name.rpartition(".")[2] if is_constructor else method.name,
        ",".join(shape.parameters),
        *(span.line, span.end_line, span.name_line, span.name_column),
        *(span.code_lines, span.statements, span.branches, marks),
    )


def _resolved_signature(method: JavaMethod) -> object:
    shape = method.shape
    is_plain = not shape.parameter_types and shape.returns in PRIMITIVES
    return shape.returns if is_plain else (method.parameters, method.returns)


def _exports(file: SourceFile) -> dict[str, int]:
    """With types as resolved, so that a change of import or a new namesake shows too."""
    parts: dict[str, list[object]] = {HEADER: []}
    for own in file.classes:
        if own.shape.modifiers & Modifier.LOCAL:
            continue
        simple = own.name.rpartition(".")[2]
        function = own.function
        parts[HEADER] += (
            *(own.name, own.shape.modifiers, own.shape.is_interface, own.variables, own.lineage),
            [each.file.path for each in own_classes(own.lineage)],
            *(own.library_supertypes, [each.name for each in own.shape.annotations]),
            function and (function, function.parameters, function.returns),
        )
        for field in own.shape.fields:
            described = (own.name, field.modifiers, field.is_constant, own.type(field.type))
            parts.setdefault(field.name, []).append(described)
            if own.shape.annotations or field.annotations:  # Lombok may give it accessors.
                capital = field.name[:1].upper() + field.name[1:]
                for start in ("get", "set", "is"):
                    parts.setdefault(start + capital, []).append(
                        described[1:] if start == "get" else 0
                    )
        for method in own.declared_methods():
            if method.shape.modifiers & Modifier.PRIVATE and method.name != CONSTRUCTOR:
                continue
            name = HEADER if method.name in _CALLED_UNNAMED else method.name
            parts.setdefault(simple if name == CONSTRUCTOR else name, []).append(
                (method.node, method.shape.modifiers, _resolved_signature(method))
            )
    return {name: zlib.crc32(repr(each).encode(errors="replace")) for name, each in parts.items()}
