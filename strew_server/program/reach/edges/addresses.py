"""The text of an address, through constants, helpers and a library's builders."""

from collections.abc import Iterator

from strew_server.java.shapes import THIS, Use, Value
from strew_server.java.texts import COMPUTED, spell
from strew_server.program.java_class import JavaClass
from strew_server.program.reach.edges.annotations import Borne, among, class_annotations
from strew_server.program.reach.edges.building import (
    Builder,
)
from strew_server.program.reach.edges.constants import fill_constants, returned_by
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.paths import asked_path
from strew_server.program.resolving import Resolver


class Addresses:
    """For one class."""

    def __init__(self, java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
        self._java_class, self._builder, self._resolver = java_class, builder, resolver
        self._references = java_class.shape.references

    def bases(self) -> Iterator[str]:
        """What its clients may put before a path."""
        for call in self._references:
            if call.use == Use.CALL and call.arguments:
                if call.name in known.BASE_PATH_CALLS:
                    yield self.text(call.arguments[0])
                elif call.name in known.CONTEXT_PATH_CALLS:
                    self._builder.facts.prefixes.append(asked_path(self.text(call.arguments[0])))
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

    def text(self, value: Value) -> str:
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
            arguments = list(map(self.text, call.arguments))
            text = returned_by(methods[0], arguments, self._builder)
            paths = [each for each in arguments if each.startswith("/")]
            return f"{COMPUTED}{paths[0]}" if text == COMPUTED and paths else text
        is_joined = call.name in known.URI_PARTS
        if not is_joined and call.name not in known.URI_STEPS:
            return None
        receiver = call.receiver
        is_static = isinstance(receiver, int) and self._resolver.meanings[position].is_exact
        start = "" if is_static or receiver == THIS else self.text(receiver)
        if not is_joined:
            return start
        added = call.arguments[:1] if is_static else call.arguments
        return "/".join(filter(None, (start, *map(self.text, added))))
