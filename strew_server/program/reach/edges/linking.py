"""One file -> its part of the graph, its methods, and what both depend on."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import msgspec

from strew_server.java.shapes import CONSTRUCTOR, Modifier, fingerprints, is_excused
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.beans import link_bean
from strew_server.program.reach.edges.building import Builder, method_node, simple, word
from strew_server.program.reach.edges.calls import link_code
from strew_server.program.reach.edges.classes import Overrides, link_declarations
from strew_server.program.reach.edges.clients import link_requests
from strew_server.program.reach.edges.entries import link_entries
from strew_server.program.reach.edges.errors import link_expectations
from strew_server.program.reach.edges.exports import exports_of
from strew_server.program.reach.edges.generated import link_generated
from strew_server.program.reach.edges.names import providers_of
from strew_server.program.reach.edges.repeated_classes import link_repeated_classes
from strew_server.program.reach.edges.routes import link_routes
from strew_server.program.reach.edges.suites import TestCases, link_suite
from strew_server.program.reach.edges.unwritten import UnwrittenMembers
from strew_server.program.reach.linked import LinkedFile, MethodFlag, MethodRecord
from strew_server.program.resolving import Calls, Context, Resolver
from strew_server.program.world import SourceFile, World

_OUT_OF_SIGHT = Modifier.PRIVATE | Modifier.LOCAL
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
        context = Context(self.calls, UnwrittenMembers())
        resolvers: dict[JavaClass | None, Resolver] = {}
        for each in file.classes:
            resolvers[each] = Resolver(each, context, builder.used, resolvers.get(each.outer))
            if cases is not None:
                link_suite(each, builder, cases, resolvers[each])
                link_expectations(each, builder)
                link_requests(each, builder, resolvers[each])
            link_declarations(each, builder, self.overrides)
            link_code(each, builder, resolvers[each])
            link_bean(each, builder)
            link_generated(each, builder)
            link_routes(each, builder)
            if cases is None:
                link_entries(each, builder)
        for service, provider in file.shape.providers:
            builder.edges[providers_of(service)].add(word(simple(provider)))
            builder.edges[providers_of("")].add(word(simple(provider)) | Guess.REFLECTION)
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
            builder.edges[graph.TEST_CODE].update(each.node for each in records)
        return LinkedFile(
            file.shape.package,
            not words,
            builder.finish(),
            msgspec.msgpack.encode(records),
            msgspec.msgpack.encode(
                {
                    each.name: exports_of(each)
                    for each in file.classes
                    if not each.shape.modifiers & Modifier.LOCAL
                }
            ),
            file.shape.names + fingerprints(e.encode(errors="replace") for e in builder.names),
            lineages_of(builder.used),
            lineages_of(builder.read),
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
    builder.edges[node].update(map(word, words))
    builder.edges[graph.EVERYWHERE].add(node | Guess.UNREAD)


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
