"""What a call into a library may do with the project's objects and classes."""

import re
from collections.abc import Iterator
from functools import lru_cache

from strew_server.java.shapes import TEXT, THIS, Modifier, Reference, Use
from strew_server.program.invocation import Meaning
from strew_server.program.java_class import JavaClass
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import marks_an_application, names_of
from strew_server.program.reach.edges.beans import scanned, scans_of
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    entry,
    library_method,
    nodes_in,
    project_classes,
    signature,
    simple,
    supplied,
    word,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.imports import library
from strew_server.program.reach.edges.mocks import really_called
from strew_server.program.reach.edges.properties import ACCESSOR
from strew_server.program.reach.edges.reflection import ASK_A_CLASS_IDLY
from strew_server.program.resolving import Resolver
from strew_server.program.types import bases_in

_SERIALISES = re.compile("[Ss]erializ")


class LibraryCalls:
    """For one class, whose references must come in their order."""

    def __init__(self, java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
        self._java_class, self._builder, self._resolver = java_class, builder, resolver
        self._literals: dict[int, JavaClass] = {}
        self._fluent: set[int] = set()

    def note(self, position: int, reference: Reference, meaning: Meaning) -> None:
        """Of a reference that is no call."""
        if reference.use == Use.CLASS_LITERAL and (found := project_classes([meaning.owner])):
            self._literals[position] = found[0]
        elif reference.use == Use.LAMBDA_RESULT and reference.receiver in self._fluent:
            self._fluent.add(position)

    def call(self, position: int, reference: Reference, meaning: Meaning) -> list[int]:
        name, owner = reference.name, meaning.owner
        tokens, starts_fluently = _by_name_alone(name)
        targets = list(tokens)
        if reference.arguments:
            targets += self._by_its_arguments(reference, name)
        if self._builder.imports.has_mocks and isinstance(reference.receiver, int):
            targets += really_called(reference, self._java_class, self._resolver)
        is_fluent = reference.receiver in self._fluent
        if name not in known.FLUENT_ENDS and (is_fluent or (owner is not None and starts_fluently)):
            self._fluent.add(position)
        if isinstance(owner, str):
            targets += self.passed_to(owner, reference)
            if owner.endswith(known.STARTS_A_CONTEXT) and (
                meaning.is_exact or reference.receiver == THIS
            ):
                targets += self._started_by(reference)
            if not meaning.is_exact and reference.receiver != THIS:
                receiver = [self._resolver.type_of(reference.receiver)]
                targets += nodes_in(receiver, graph.USED | Guess.UNSEEN)
                if not library(owner).is_plain:
                    targets.append(library_method(owner, name))
                    if self._builder.is_test:  # It may hold a supertype that strew cannot see.
                        targets.append(library_method("", name) | Guess.UNKNOWN_TYPE)
            targets += self._if_generated(owner, name)
        elif owner is not None:
            is_inherited = self._java_class.library_supertypes
            node = class_node(self._java_class)
            targets.append(node | graph.ENTERED if is_inherited else word(name) | Guess.NAME)
        elif not is_fluent and reference.use == Use.CALL:
            targets.append(signature(name, reference.arity) | Guess.UNKNOWN_TYPE)
        elif not is_fluent:
            targets.append(word(name) | Guess.UNKNOWN_TYPE)
        return targets

    def construction(self, reference: Reference, name: str) -> Iterator[int]:
        if name.endswith(known.STARTS_A_CONTEXT):
            yield from self._started_by(reference)
        yield from self._if_generated(name, "")
        yield from self._by_its_arguments(reference, simple(name))
        yield from self.passed_to(name, reference)

    def mocks(self, reference: Reference) -> Iterator[int]:
        is_real = len(reference.arguments) > 1 and self._builder.imports.names_any(known.REAL_MOCKS)
        for each in self._literals_in(reference):
            self._builder.used.add(each)
            yield from [class_node(each) | graph.CREATED] if is_real else supplied(each)

    def passed_to(self, name: str, reference: Reference) -> Iterator[int]:
        if simple(name) in known.MESSAGE_SENDERS:
            yield graph.MESSAGE_SENT
        homes = list(map(library, [name] if "." in name else self._builder.imports.wildcards))
        binds = library(name).binds or any(each.binds for each in homes)
        if not binds and all(each.is_plain for each in homes):
            if _SERIALISES.search(name):
                yield graph.SERIALISATION
            return
        yield graph.FOREIGN_CODE
        values = (each for each in reference.arguments if each not in self._literals)
        given = nodes_in(map(self._resolver.type_of, values), 0)
        yield from (each | graph.ENTERED for each in given)
        if binds:
            yield from (graph.GETTERS, graph.BINDING)
            yield from (each | graph.READ for each in given)
            yield from (class_node(each) | graph.BOUND for each in self._literals_in(reference))
        yield from (each | graph.BOUND | Guess.PROPERTY for each in given)

    def reflected_in(self, positions: set[int]) -> list[int]:
        """For the classes whose literals a method passes on to something that may create them."""
        literals = self._literals.keys() & positions
        if not literals:
            return []
        idle: set[object] = set()
        busy: set[object] = set()
        for each in (self._java_class.shape.references[position] for position in positions):
            if each.use == Use.CALL:
                is_idle = each.name in known.TAKE_A_CLASS_IDLY or each.name in known.MOCKING_CALLS
                (idle if is_idle else busy).update(each.arguments)
                (idle if each.name in ASK_A_CLASS_IDLY else busy).add(each.receiver)
            elif each.use == Use.ARITHMETIC:
                idle.update((each.receiver, *each.arguments))
        passed = sorted(literals if self._builder.imports.tests_beans else literals - (idle - busy))
        return [node for each in passed for node in self._named(self._literals[each])]

    def _named(self, named: JavaClass) -> Iterator[int]:
        """Any library may bind a class. The project's own code needs reflection to do so."""
        node, builder = class_node(named), self._builder
        is_managed = names_of(named.shape.annotations) & known.ONLY_IN_CONTAINERS
        made = [node | graph.CONSTRUCTED | (Guess.ANY_MEMBER if is_managed else Guess.REFLECTION)]
        uses = {graph.BY_LISTING: [node | graph.OPENED | Guess.REFLECTION]}
        if builder.imports.has_foreign_code:
            yield from (*made, node | graph.BOUND | Guess.REFLECTION)
        else:
            uses |= {
                graph.BY_CLASS: made,
                graph.BINDING: [node | graph.BOUND | Guess.REFLECTION],
                graph.FOREIGN_CODE: [node | graph.STORED | Guess.CONTAINER],
            }
        for shared, targets in uses.items():
            yield builder.joint(f"{node} {shared}", shared, targets)
        if named.shape.modifiers & Modifier.ENUM:
            yield node | graph.LOADED
        if builder.imports.tests_beans and builder.is_test:
            builder.read.add(named)
            compared = (e for each in ("equals", "hashCode") for e in named.visible_methods(each))
            yield from (node | graph.BOUND, *(entry(e) for e in compared if e.owner.in_project))

    def _by_its_arguments(self, reference: Reference, name: str) -> Iterator[int]:
        if name in known.MOCKING_CALLS:
            yield from self.mocks(reference)
        elif name in known.THROWING_CALLS:
            yield from (node for each in self._literals_in(reference) for node in supplied(each))
        elif name in known.CREATING_CALLS:
            for each in self._literals_in(reference):
                yield class_node(each) | (graph.HELD if each.is_concrete else graph.BEAN)
        elif name in known.COMPARING_CALLS and self._builder.is_test:
            yield from self._compared(reference)
        if name in known.SCANNING_CALLS:
            texts = [str(each)[1:] for each in reference.arguments if str(each).startswith(TEXT)]
            yield from (scanned(each) for each in texts if "." in each)
        if name in known.CONTEXT_CALLS:
            yield from self._started_by(reference)

    def _compared(self, reference: Reference) -> Iterator[int]:
        for given in map(self._resolver.type_of, reference.arguments[:2]):
            for each in project_classes(bases_in(given)):
                self._builder.read.add(each)
                kind = 0 if given and given[0] is each else Guess.COMPARED
                found = each.visible_methods("equals")
                yield from (entry(method) | kind for method in found if method.owner.in_project)

    def _started_by(self, reference: Reference) -> Iterator[int]:
        yield from (graph.CONTAINER_RUNS, graph.ANY_CONTEXT, graph.ANY_SETTINGS)
        for each in self._literals_in(reference):
            self._builder.used.add(each)
            yield class_node(each) | graph.BEAN
            if marks_an_application(names_of(each.shape.annotations)):
                yield from (scans_of(each), graph.DATABASE)

    def _if_generated(self, owner: str, name: str) -> Iterator[int]:
        """A class that does not resolve may be generated from one of the project's, or missing."""
        if "." in owner and not self._builder.imports.may_be_in_project(owner):
            return
        written = simple(owner)
        origin = known.GENERATED_CLASS.sub("", written)
        is_ours = self._builder.imports.may_be_in_project(owner)
        if origin != written:
            self._builder.names.add(origin)
            package = owner.rpartition(".")[0]
            near = (origin, f"{package}.{origin}") if package else (origin,)
            for found in project_classes(map(self._java_class.find_class, near))[:1]:
                yield class_node(found) | graph.CREATED
                yield class_node(found) | graph.CONSTRUCTED | Guess.GENERATED
                if name:
                    yield word(name) | Guess.GENERATED
                return
        yield from (word(written) | Guess.NAME, word(origin) | Guess.GENERATED)
        is_missing = written in self._java_class.file.world.simple_names
        if name and is_ours and (is_missing or origin != written or not ACCESSOR.fullmatch(name)):
            yield word(name) | (Guess.GENERATED if is_missing else Guess.NAME)

    def _literals_in(self, reference: Reference) -> list[JavaClass]:
        return [
            self._literals[e]
            for e in reference.arguments
            if isinstance(e, int) and e in self._literals
        ]


@lru_cache(maxsize=20_000)
def _by_name_alone(name: str) -> tuple[list[int], bool]:
    """What a library's method of this name does by reflection, and whether it starts a chain."""
    patterns = {graph.BY_NAME: known.LIBRARY_LOOKUPS, graph.GETTERS: known.LIBRARY_READERS}
    tokens = [token for token, pattern in patterns.items() if pattern.fullmatch(name)]
    tokens += [graph.CLASSES_LISTED] if name in known.LIST_CLASSES else []
    return tokens, bool(known.FLUENT_STARTS.fullmatch(name))
