"""The HTTP requests that a test's code makes."""

import re
from functools import cached_property

from strew_server.java.shapes import Use
from strew_server.java.texts import COMPUTED, HOLE
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.addresses import Addresses
from strew_server.program.reach.edges.annotations import Borne
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    method_node,
    project_classes,
    simple,
)
from strew_server.program.reach.edges.chains import Chains
from strew_server.program.reach.edges.errors import expects_only_refusal
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.imports import holds_a_client, library
from strew_server.program.reach.facts import HelperCall, Request
from strew_server.program.reach.paths import asked_path
from strew_server.program.resolving import Resolver

_LIKE_A_PATH = re.compile(r"/[\w{]|https?://(?:localhost|127\.)")


def link_requests(java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
    """For a class in a test file."""
    reader = _Reader(java_class, builder, resolver)
    loaded = builder.edges[class_node(java_class) | graph.LOADED]
    if builder.imports.has_browser:
        loaded.add(graph.ANY_CLIENT)
    _link_graphql(java_class, loaded)
    for field in java_class.shape.fields:
        for each in (Borne(e, java_class) for e in field.annotations if e.name in known.URL_FIELDS):
            paths = each.texts(builder, "value") or [COMPUTED]
            node = class_node(java_class) | graph.LOADED
            builder.facts.requests += (
                Request(node, (), e, reader.bases, Guess.REQUEST) for e in paths
            )
    files = {each.file for outer in java_class.enclosing for each in project_classes(outer.lineage)}
    may_ask = java_class.library_supertypes or any(map(holds_a_client, files))
    may_ask = may_ask or _spells_out_a_client(resolver)
    for method in java_class.declared_methods():
        reader.link_helper_calls(method)
        if may_ask or reader.calls_a_helper:
            reader.link(method)


def _spells_out_a_client(resolver: Resolver) -> bool:
    owners = {each.owner for each in resolver.meanings if isinstance(each.owner, str)}
    return any(library(each).is_http_client for each in owners)


def _link_graphql(java_class: JavaClass, loaded: set[int]) -> None:
    if any(each.name in known.GRAPHQL_CALLS for each in java_class.shape.references):
        texts = java_class.shape.texts.union(*(each.texts for each in java_class.shape.methods))
        loaded.update(graph.graphql_field(each) for each in texts if each.isidentifier())
        is_in_a_file = any(e.name in known.GRAPHQL_FILES for e in java_class.shape.references)
        kind = Guess.ANY_REQUEST if is_in_a_file else Guess.ANY_ROUTE
        loaded.update((graph.graphql_field("") | kind, graph.ANY_REQUEST))


class _Reader:
    def __init__(self, java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
        self._java_class, self._builder, self._resolver = java_class, builder, resolver
        self._references = java_class.shape.references
        self.calls_a_helper = False
        """It may have got a client from one."""
        self._addresses = Addresses(java_class, builder, resolver)
        self._chains = Chains(java_class, builder, resolver)
        self.bases = self._chains.bases

    def link_helper_calls(self, method: JavaMethod) -> None:
        for position in sorted(method.shape.references):
            call, helpers = self._references[position], self._resolver.meanings[position].methods
            if call.use != Use.CALL or len(helpers) != 1 or not helpers[0].owner.in_project:
                continue
            has_a_client = holds_a_client(helpers[0].owner.file)
            self.calls_a_helper |= has_a_client
            if "String" in helpers[0].shape.parameter_types:
                arguments = tuple(map(self._addresses.text, call.arguments))
                if has_a_client or any(each.startswith("/") for each in arguments):
                    nodes = method_node(method), method_node(helpers[0])
                    verbs = tuple(sorted(self._chains.verbs_among(call.arguments)))
                    self._builder.facts.helper_calls.append(HelperCall(*nodes, arguments, verbs))

    def link(self, method: JavaMethod) -> None:
        chains = self._chains.of(method)
        found = list(dict.fromkeys(filter(None, map(self._chains.request_in, chains))))
        sends = any(map(self._chains.sends, chains))
        if not (found or sends or self._extends_a_library_test()):
            return
        node, requests = method_node(method), self._builder.facts.requests
        kind = Guess.REFUSED if expects_only_refusal(method) else 0
        if sends:
            self._builder.edges[node].add(graph.A_REQUEST | graph.HELD)
        unread = [each for each in found if asked_path(HOLE.sub(COMPUTED, each[1])) == COMPUTED]
        for verbs, path in found:
            hints = self._constants_in(method) if COMPUTED in path else ()
            if (verbs, path) in unread and not HOLE.search(path):
                hints += self._words
            requests.append(Request(node, verbs, path, self.bases, kind, hints))
        if sends and not found and method in self._builder.cases:
            self._builder.edges[node].add(graph.any_route() | Guess.ANY_ROUTE)
        if unread or not found:
            verbs = tuple(sorted({verb for each, _ in unread for verb in each}))
            for path in self._paths_near(method):
                requests.append(Request(node, verbs, path, self.bases, kind or Guess.REQUEST))

    def _paths_near(self, method: JavaMethod) -> list[str]:
        """A parameterised test may get them from its annotations, or from another method."""
        shape, texts = method.shape, set(method.shape.texts)
        if shape.parameter_types and method in self._builder.cases:
            rows = (row for each in shape.annotations for row in each.texts())
            texts.update(cell.strip(" '") for row in rows for cell in re.split("[,|;]", row))
            sources = (e for e in self._java_class.shape.methods if e.is_static)
            texts.update(*(each.texts for each in sources))
        return sorted(filter(_LIKE_A_PATH.match, texts))

    def _constants_in(self, method: JavaMethod) -> tuple[str, ...]:
        names = {self._references[each].name for each in method.shape.references}
        return tuple(sorted(filter(str.isupper, names)))

    @cached_property
    def _words(self) -> tuple[str, ...]:
        shape = self._java_class.shape
        texts = " ".join(shape.texts.union(*(each.texts for each in shape.methods)))
        return tuple(sorted(set(re.findall(r"[\w-]+", texts))))

    def _extends_a_library_test(self) -> bool:
        libraries = self._java_class.library_supertypes
        return any(not library(each).is_plain for each in libraries if "Test" in simple(each))
