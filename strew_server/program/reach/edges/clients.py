"""The HTTP requests that a test's code makes."""

import re
from collections.abc import Iterator
from functools import cached_property

from msgspec.structs import replace

from strew_server.java.shapes import CONSTRUCTOR, TEXT, THIS, Reference, Use, Value
from strew_server.java.texts import COMPUTED, HOLE, spell
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import Borne, among, class_annotations, names_of
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    method_node,
    project_classes,
    simple,
)
from strew_server.program.reach.edges.constants import fill_constants, returned_by
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.imports import holds_a_client, library
from strew_server.program.reach.facts import HelperCall, Request
from strew_server.program.reach.paths import asked_path
from strew_server.program.reach.requests import VERBS
from strew_server.program.resolving import Resolver

_VERB = re.compile(rf"(?:Http)?({'|'.join(VERBS)})(?:For(?:Entity|Object|Location))?", re.I)
_VARIABLE = re.compile(r"\{[^/{}]*\}")
_LIKE_A_PATH = re.compile(r"/[\w{]|https?://(?:localhost|127\.)")
_URI_TYPES = ("String", "URI", "URL", "HttpUrl", "UriComponents")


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
            builder.facts.requests += (Request(node, (), e, reader.bases, False) for e in paths)
    files = {each.file for outer in java_class.enclosing for each in project_classes(outer.lineage)}
    may_ask = java_class.library_supertypes or any(map(holds_a_client, files))
    for method in java_class.declared_methods():
        reader.link_helper_calls(method)
        if may_ask or reader.calls_a_helper:
            reader.link(method)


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
        self.bases = tuple(dict.fromkeys(self._bases()))

    def link_helper_calls(self, method: JavaMethod) -> None:
        for position in sorted(method.shape.references):
            call, helpers = self._references[position], self._resolver.meanings[position].methods
            if call.use != Use.CALL or len(helpers) != 1 or not helpers[0].owner.in_project:
                continue
            has_a_client = holds_a_client(helpers[0].owner.file)
            self.calls_a_helper |= has_a_client
            if "String" in helpers[0].shape.parameter_types:
                arguments = tuple(map(self._text, call.arguments))
                if has_a_client or any(each.startswith("/") for each in arguments):
                    nodes = method_node(method), method_node(helpers[0])
                    verbs = tuple(sorted(self._verbs_among(call.arguments)))
                    self._builder.facts.helper_calls.append(HelperCall(*nodes, arguments, verbs))

    def link(self, method: JavaMethod) -> None:
        node, positions = method_node(method), method.shape.references
        links = [each for each in positions if self._references[each].use in _IN_A_CHAIN]
        leaves = set(links).difference(self._references[each].receiver for each in links)
        requests: dict[Request, None] = {}
        sends = False
        for leaf in sorted(leaves):
            chain = self._chain(leaf)
            if self._is_on_a_mock(chain):
                continue
            sends = sends or self._sends(chain)
            if found := self._request_in(chain):
                requests[Request(node, *found, self.bases)] = None
        if sends:
            self._builder.edges[node].add(graph.A_REQUEST | graph.HELD)
        unread = [
            each for each in requests if asked_path(HOLE.sub(COMPUTED, each.path)) == COMPUTED
        ]
        self._builder.facts.requests += (
            replace(each, hints=self._words)
            if each in unread and not HOLE.search(each.path)
            else each
            for each in requests
        )
        if unread or (not requests and (sends or self._extends_a_library_test())):
            verbs = tuple(sorted({verb for each in unread for verb in each.verbs}))
            self._builder.facts.requests += (
                Request(node, verbs, each, self.bases, False) for each in self._paths_near(method)
            )

    def _paths_near(self, method: JavaMethod) -> list[str]:
        """A parameterised test may get them from its annotations, or from another method."""
        shape, texts = method.shape, set(method.shape.texts)
        if shape.parameter_types and method in self._builder.cases:
            rows = (row for each in shape.annotations for row in each.texts())
            texts.update(cell.strip(" '") for row in rows for cell in re.split("[,|;]", row))
            sources = (e for e in self._java_class.shape.methods if e.is_static)
            texts.update(*(each.texts for each in sources))
        return sorted(filter(_LIKE_A_PATH.match, texts))

    @cached_property
    def _words(self) -> tuple[str, ...]:
        shape = self._java_class.shape
        texts = " ".join(shape.texts.union(*(each.texts for each in shape.methods)))
        return tuple(sorted(set(re.findall(r"[\w-]+", texts))))

    def _extends_a_library_test(self) -> bool:
        libraries = self._java_class.library_supertypes
        return any(not library(each).is_plain for each in libraries if "Test" in simple(each))

    def _chain(self, leaf: int) -> list[int]:
        """From its first call to its last."""
        chain = [leaf]
        while (
            isinstance(before := self._references[chain[-1]].receiver, int)
            and self._references[before].use in _IN_A_CHAIN
        ):
            chain.append(before)
        return chain[::-1]

    def _sends(self, chain: list[int]) -> bool:
        is_client = False
        for position in chain:
            call = self._references[position]
            is_client = is_client or self._is_on_a_client(position)
            is_sending = call.name in known.SENDING_CALLS or _VERB.fullmatch(call.name)
            if is_client and is_sending:
                return True
            if call.name in known.END_A_REQUEST:
                return False
        return False

    def _request_in(self, chain: list[int]) -> tuple[tuple[str, ...], str] | None:
        verbs: set[str] = set()
        parts: list[str] = []
        is_client = False
        for position in chain:
            call, meaning = self._references[position], self._resolver.meanings[position]
            if call.use == Use.LAMBDA_RESULT:
                if self._references[int(call.receiver)].name in known.PATH_CALLS and parts:
                    parts[-1] = self._text(call.arguments[1])
                continue
            is_client = is_client or self._is_on_a_client(position)
            name = simple(str(call.receiver)) if call.name == CONSTRUCTOR else call.name
            if meaning.methods and (meaning.methods[0].owner.in_project or not is_client):
                continue
            if name in known.END_A_REQUEST and (
                not call.arguments or name not in known.REQUEST_CALLS
            ):
                break
            verb = _VERB.fullmatch(name)
            if verb or name in known.REQUEST_CALLS:
                verbs |= {verb[1].upper()} if verb else self._verbs_among(call.arguments)
                path = None if parts else self._path_in(call)
                if path is not None and (is_client or self._may_be_a_request(position, path)):
                    parts.append(path)
                if parts and (verb or path is not None):
                    break
            elif is_client and name in known.PATH_CALLS and call.arguments:
                parts.append(self._path_in(call) or "")
        if not parts and not (is_client and verbs and self.bases):
            return None
        return tuple(sorted(verbs)), "/".join(parts)

    def _may_be_a_request(self, position: int, path: str) -> bool:
        """On a client of a type that strew cannot tell."""
        owner = self._resolver.meanings[position].owner
        is_inherited = self._references[position].receiver == THIS and not isinstance(owner, str)
        return (owner is None or is_inherited) and path.startswith(("/", "*/", "http://localhost"))

    def _path_in(self, call: Reference) -> str | None:
        """None where it takes no path, but a body or a request that was built before."""
        arguments = [each for each in call.arguments if not self._verbs_among((each,))]
        if not arguments:
            return None
        first, *rest = arguments
        given = self._resolver.type_of(first)
        if given and simple(str(given[0])) not in _URI_TYPES and not str(first).startswith("->"):
            return None
        if isinstance(first, int) and not given:
            chain = self._chain(first)
            names = (self._references[each].name for each in chain)
            if any(map(known.NOT_A_PATH.fullmatch, names)) or self._request_in(chain):
                return None
        path = self._text(first)
        values = [self._text(each) for each in rest[-len(_VARIABLE.findall(path)) :]]
        if len(values) != len(_VARIABLE.findall(path)):
            return path
        given_in_order = iter(values)
        return _VARIABLE.sub(lambda _: next(given_in_order).replace("/", "") or COMPUTED, path)

    def _verbs_among(self, arguments: tuple[Value, ...]) -> set[str]:
        names = (
            self._references[e].name if isinstance(e, int) else e.lstrip(TEXT) for e in arguments
        )
        return set(names).intersection(VERBS)

    def _is_on_a_client(self, position: int) -> bool:
        call, owner = self._references[position], self._resolver.meanings[position].owner
        if call.receiver == THIS:
            file, holders = self._java_class.file, self._java_class.enclosing
            names = [
                *file.static_owners(call.name),
                *(e for h in holders for e in h.library_supertypes),
            ]
            is_possible = not self._resolver.meanings[position].methods
            return is_possible and any(
                isinstance(e, str) and library(e).is_http_client for e in names
            )
        if isinstance(owner, JavaClass):
            names = [*owner.library_supertypes] if owner.in_project else [owner.name]
        elif isinstance(owner, str) and "." not in owner:
            names = [e.replace("*", owner) for e in self._builder.imports.wildcards] or [owner]
        else:
            names = [owner] if owner else []
        return any(library(str(each)).is_http_client for each in names)

    def _is_on_a_mock(self, chain: list[int]) -> bool:
        root = self._references[chain[0]].receiver
        if not isinstance(root, int) or self._references[root].use != Use.NAME:
            return False
        fields = (each.field(self._references[root].name) for each in self._java_class.enclosing)
        marks = known.MOCK_FIELDS | known.MOCK_BEANS
        return any(names_of(each[1].annotations) & marks for each in fields if each)

    def _bases(self) -> Iterator[str]:
        for call in self._references:
            if call.use == Use.CALL and call.arguments:
                if call.name in known.BASE_PATH_CALLS:
                    yield self._text(call.arguments[0])
                elif call.name in known.CONTEXT_PATH_CALLS:
                    self._builder.facts.prefixes.append(asked_path(self._text(call.arguments[0])))
            elif call.use == Use.NAME and call.name in known.BASE_PATH_CALLS:
                yield COMPUTED
        for holder in self._java_class.enclosing:
            borne = class_annotations(holder, self._builder)
            borne += (Borne(e, holder) for each in holder.shape.fields for e in each.annotations)
            for each in among(borne, known.BASE_PATHS):
                yield from (e for e in each.texts(self._builder, "value") if "/" in e)
                for resource in each.classes():
                    self._builder.used.add(resource)
                    marks = among(class_annotations(resource, self._builder), known.ROUTE_PREFIXES)
                    yield from (e for mark in marks for e in mark.texts(self._builder, "value"))

    def _text(self, value: Value) -> str:
        text = spell(value, self._references, self._returned)
        return fill_constants(text, self._java_class, self._builder)

    def _returned(self, position: int) -> str | None:
        """Of a call of the project's helper, or of a library's builder of addresses."""
        call, methods = self._references[position], self._resolver.meanings[position].methods
        if call.use == Use.LAMBDA_PARAMETER:
            return ""
        if call.use != Use.CALL:
            return None
        if len(methods) == 1 and methods[0].owner.in_project:
            arguments = list(map(self._text, call.arguments))
            text = returned_by(methods[0], arguments, self._builder)
            paths = [each for each in arguments if each.startswith("/")]
            return f"{COMPUTED}{paths[0]}" if text == COMPUTED and paths else text
        is_joined = call.name in known.URI_PARTS
        if not is_joined and call.name not in known.URI_STEPS:
            return None
        receiver = call.receiver
        is_static = isinstance(receiver, int) and self._resolver.meanings[position].is_exact
        start = "" if is_static or receiver == THIS else self._text(receiver)
        if not is_joined:
            return start
        return "/".join(
            filter(None, (start, *map(self._text, call.arguments[: 1 if is_static else None])))
        )


_IN_A_CHAIN = (Use.CALL, Use.LAMBDA_RESULT)
