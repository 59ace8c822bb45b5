"""Reads a chain of calls, such as `given().when().get("/a")`, as an HTTP request."""

import re

from strew_server.java.shapes import CONSTRUCTOR, TEXT, THIS, Reference, Use, Value
from strew_server.java.texts import COMPUTED
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach.edges.addresses import Addresses
from strew_server.program.reach.edges.annotations import names_of
from strew_server.program.reach.edges.building import (
    Builder,
    simple,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.imports import library
from strew_server.program.reach.requests import VERBS
from strew_server.program.resolving import Resolver

_VERB = re.compile(rf"(?:Http)?({'|'.join(VERBS)})(?:For(?:Entity|Object|Location))?", re.I)
_VARIABLE = re.compile(r"\{[^/{}]*\}")
_URI_TYPES = ("String", "URI", "URL", "HttpUrl", "UriComponents")
_IN_A_CHAIN = (Use.CALL, Use.LAMBDA_RESULT)


class Chains:
    """For one class. A chain is the positions of its calls."""

    def __init__(self, java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
        self._java_class, self._builder, self._resolver = java_class, builder, resolver
        self._references = java_class.shape.references
        self._addresses = Addresses(java_class, builder, resolver)
        self.bases = tuple(dict.fromkeys(self._addresses.bases()))

    def of(self, method: JavaMethod) -> list[list[int]]:
        """Without those that only stub or call a mock."""
        calls = {each: self._references[each] for each in method.shape.references}
        links = {position for position, each in calls.items() if each.use in _IN_A_CHAIN}
        stubbed = (each.arguments for each in calls.values() if each.name in known.STUBBING_CALLS)
        leaves = links.difference((calls[each].receiver for each in links), *stubbed)
        return [each for each in map(self._chain, sorted(leaves)) if not self._is_on_a_mock(each)]

    def _chain(self, leaf: int) -> list[int]:
        """From its first call to its last."""
        chain = [leaf]
        while (
            isinstance(before := self._references[chain[-1]].receiver, int)
            and self._references[before].use in _IN_A_CHAIN
        ):
            chain.append(before)
        return chain[::-1]

    def sends(self, chain: list[int]) -> bool:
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

    def request_in(self, chain: list[int]) -> tuple[tuple[str, ...], str] | None:
        verbs: set[str] = set()
        parts: list[str] = []
        is_client = False
        for position in chain:
            call, meaning = self._references[position], self._resolver.meanings[position]
            if call.use == Use.LAMBDA_RESULT:
                if self._references[int(call.receiver)].name in known.PATH_CALLS and parts:
                    parts[-1] = self._addresses.text(call.arguments[1])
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
            names_a_verb = is_client and self.verbs_among(call.arguments[:1])
            if verb or names_a_verb or name in known.REQUEST_CALLS:
                verbs |= {verb[1].upper()} if verb else self.verbs_among(call.arguments)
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
        arguments = [each for each in call.arguments if not self._is_a_verb(each)]
        if not arguments:
            return None
        first, *rest = arguments
        given = self._resolver.type_of(first)
        if given and simple(str(given[0])) not in _URI_TYPES and not str(first).startswith("->"):
            return None
        if isinstance(first, int) and not given:
            chain = self._chain(first)
            names = (self._references[each].name for each in chain)
            if any(map(known.NOT_A_PATH.fullmatch, names)) or self.request_in(chain):
                return None
        path = self._addresses.text(first)
        values = [self._addresses.text(each) for each in rest[-len(_VARIABLE.findall(path)) :]]
        if len(values) != len(_VARIABLE.findall(path)):
            return path
        given_in_order = iter(values)
        return _VARIABLE.sub(lambda _: next(given_in_order).replace("/", "") or COMPUTED, path)

    def _is_a_verb(self, value: Value) -> bool:
        given = self._resolver.type_of(value)
        return bool(self.verbs_among((value,)) or (given and str(given[0]).endswith("Method")))

    def verbs_among(self, arguments: tuple[Value, ...]) -> set[str]:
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
