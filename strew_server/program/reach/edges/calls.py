"""The edges out of a class's code: what each call leads to surely, and what it may lead to."""

import re
from collections.abc import Iterator, Sequence

from strew_server.java.shapes import COMPONENTS, CONSTRUCTOR, SUPER, THIS, Modifier, Reference, Use
from strew_server.program.invocation import Meaning
from strew_server.program.java_class import JavaClass
from strew_server.program.overloads import choose
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import names_of
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    constructors,
    entry,
    method_node,
    parents,
    project_classes,
    signature,
    word,
)
from strew_server.program.reach.edges.classes import has_generated_constructors
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.libraries import LibraryCalls
from strew_server.program.reach.edges.names import WORDS, class_names_in
from strew_server.program.reach.edges.reflection import reflected_by
from strew_server.program.resolving import Resolver
from strew_server.program.types import ARRAY, bases_in

_FILE = re.compile(r"[\w-]+\.[a-z]+")
_ACCESSOR_STARTS = {"get": graph.GETTERS, "is": graph.GETTERS, "set": graph.SETTERS}


def link_code(java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
    linker = _Linker(java_class, builder, resolver)
    for method in java_class.declared_methods():
        shape = method.shape
        if shape.references or shape.texts:
            targets = builder.edges[method_node(method)]
            for position in shape.references:
                targets.update(linker.targets[position])
            if builder.imports.only_inspects:
                continue
            targets.update(linker.libraries.reflected_in(shape.references))
            if shape.texts:
                targets.update(each | Guess.NAME for each in class_names_in(shape.texts))
    if not builder.imports.only_inspects:
        _link_texts(java_class, builder)


def _link_texts(java_class: JavaClass, builder: Builder) -> None:
    node = class_node(java_class)
    loaded = builder.edges[node | graph.LOADED]
    loaded.update(each | Guess.NAME for each in class_names_in(java_class.shape.texts))
    texts = java_class.shape.texts.union(*(each.texts for each in java_class.shape.methods))
    files = (each.rpartition("/")[2] for each in texts)
    loaded.update(word(each) for each in files if _FILE.fullmatch(each))
    names = {name for text in texts if "/" not in text for name in WORDS.findall(text)}
    classes = {word(each) | Guess.NAME for each in names if each[0].isupper()}
    classes.update(each | Guess.REFLECTION for each in class_names_in(texts))
    members = {word(each) | Guess.NAME for each in names if not each[0].isupper()}
    # As in `getMethod("get" + name)`.
    members.update(token for start, token in _ACCESSOR_STARTS.items() if start in texts)
    for token, targets in ((graph.BY_CLASS, classes), (graph.BY_NAME, members)):
        if targets:
            loaded.add(builder.joint(f"texts {node} {token}", token, targets))


class _Linker:
    def __init__(self, java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
        self._java_class, self._resolver, self._builder = java_class, resolver, builder
        self.libraries = LibraryCalls(java_class, builder, resolver)
        self.targets: list[Sequence[int]] = [()] * len(java_class.shape.references)
        """For each reference."""
        self._invokes = builder.is_test and builder.imports.names_any({"invoke"})
        self._holds = builder.is_test and not builder.imports.names_any(known.DEEP_MOCKS)
        for position, reference in enumerate(java_class.shape.references):
            use, meaning = reference.use, resolver.meanings[position]
            if use == Use.NAME:
                if isinstance(meaning.owner, JavaClass) and meaning.owner.in_project:
                    self.targets[position] = [class_node(meaning.owner) | graph.LOADED]
            elif use in (Use.CALL, Use.METHOD_REFERENCE, Use.ITEM):
                self.targets[position] = self._invocation(position, reference, meaning)
            else:
                self.libraries.note(position, reference, meaning)

    def _invocation(self, position: int, reference: Reference, meaning: Meaning) -> list[int]:
        owner = meaning.owner
        if reference.name == CONSTRUCTOR or reference.name.startswith("new "):
            return list(self._construction(reference, meaning))
        if meaning.is_generated:
            return list(self._generated(reference, meaning))
        if meaning.methods:
            return self._resolved(reference, meaning)
        if reference.use == Use.ITEM:
            return [] if owner == ARRAY else [signature("iterator", 0) | Guess.UNKNOWN_TYPE]
        if reference.name == COMPONENTS:
            return list(self._components(owner))
        if isinstance(owner, JavaClass) and reference.receiver != THIS:
            return list(self._missing_member(reference, owner))
        return [] if owner == ARRAY else self.libraries.call(position, reference, meaning)

    def _resolved(self, reference: Reference, meaning: Meaning) -> list[int]:
        methods, owner = meaning.methods, meaning.owner
        assert isinstance(owner, JavaClass)
        targets = []
        if not owner.in_project:
            targets = reflected_by(reference, owner, self._resolver, self._invokes)
            if owner.shape.modifiers & Modifier.FINAL or not methods[0].is_virtual:
                return targets
        is_direct = meaning.is_exact and (reference.use == Use.CALL or reference.receiver == SUPER)
        kind = 0 if len(methods) == 1 else Guess.OVERLOAD
        if methods[0].owner.is_root:  # Every class may override it, so a call of it says little.
            kind = Guess.EQUALS if reference.name == "equals" else Guess.OBJECT_METHOD
        targets += ((method_node(each) if is_direct else entry(each)) | kind for each in methods)
        if (
            owner.in_project
            and reference.receiver != THIS
            and not is_direct
            and methods[0].is_virtual
        ):
            targets += self._used(owner)
        if reference.name in known.MOCKING_CALLS:
            targets += self.libraries.mocks(reference)
        return targets

    def _used(self, owner: JavaClass) -> Iterator[int]:
        """There must be an instance, or a mock."""
        node = class_node(owner)
        yield node | graph.USED | Guess.UNSEEN
        if self._holds:
            yield node | graph.HELD
        elif owner.shape.annotations and names_of(owner.shape.annotations) & known.ENTITIES:
            yield self._builder.joint(f"loaded {node}", graph.DATABASE, [node | graph.HELD])

    def _generated(self, reference: Reference, meaning: Meaning) -> Iterator[int]:
        assert isinstance(meaning.owner, JavaClass)
        yield class_node(meaning.owner) | graph.LOADED
        yield from map(entry, meaning.methods)
        if made := meaning.makes:
            self._builder.read.add(made)
            yield class_node(made) | graph.CREATED
            if not meaning.methods:
                yield from (method_node(each) | Guess.ANY_MEMBER for each in constructors(made))
        elif reference.receiver != THIS and not meaning.is_exact and reference.arguments == ():
            yield class_node(meaning.owner) | graph.USED | Guess.UNSEEN

    def _components(self, record: object) -> Iterator[int]:
        for each in project_classes([record]):
            self._builder.read.add(each)
            accessors = (e for field in each.shape.fields for e in each.methods.get(field.name, ()))
            yield from (entry(method) for method in accessors if not method.parameters)

    def _construction(self, reference: Reference, meaning: Meaning) -> Iterator[int]:
        owner, methods = meaning.owner, meaning.methods
        if not isinstance(owner, JavaClass):
            yield from self.libraries.construction(reference, str(owner or ""))
            return
        is_implied = reference.receiver == SUPER and self._java_class.shape.is_anonymous
        if is_implied or not owner.in_project:
            return
        if reference.receiver not in (THIS, SUPER):
            yield class_node(owner) | graph.CREATED
        if owner.shape.is_anonymous:
            yield from map(method_node, constructors(owner))
            if not parents(owner) or reference.use != Use.CALL:
                return
            owner = parents(owner)[0]
            arguments = [self._resolver.type_of(each) for each in reference.arguments]
            methods = choose(constructors(owner), arguments)
            self._builder.used.update(project_classes(b for a in arguments for b in bases_in(a)))
        # Where none fits, Lombok wrote it, and it runs the initialisers that the others run.
        chosen = methods or constructors(owner)
        is_sure = len(chosen) == 1 and (methods or chosen[0].shape.modifiers & Modifier.IMPLICIT)
        is_another = not methods and has_generated_constructors(owner)
        kind = 0 if is_sure else Guess.ANY_MEMBER if is_another else Guess.OVERLOAD
        yield from (method_node(each) | kind for each in chosen)

    def _missing_member(self, reference: Reference, owner: JavaClass) -> Iterator[int]:
        """It is inherited from a library, generated in a way that is not known, or not written."""
        if owner.in_project:
            node = class_node(owner)
            yield from (node | graph.LOADED, node | graph.ENTERED, *self._used(owner))
        if not owner.library_supertypes:
            yield word(reference.name) | Guess.NAME
        for each in owner.library_supertypes:
            if not known.REPOSITORY.search(each):  # It reads fields, or annotated getters.
                yield from self.libraries.passed_to(each, reference)
