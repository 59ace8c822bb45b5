"""The edges out of a class's code: what each call leads to surely, and what it may lead to."""

import re
from collections.abc import Sequence
from functools import lru_cache

from strew_server.java.shapes import CONSTRUCTOR, SUPER, THIS, Modifier, Reference, Use
from strew_server.program.invocation import Meaning
from strew_server.program.java_class import JavaClass
from strew_server.program.overloads import choose
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.building import (
    Builder,
    bound_in,
    class_node,
    entry,
    method_node,
    project_classes,
    signature,
    supplied,
    word,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.imports import library
from strew_server.program.reach.edges.reflection import ASK_A_CLASS_IDLY, reflected_by
from strew_server.program.reach.edges.texts import WORDS, class_names_in
from strew_server.program.resolving import Resolver
from strew_server.program.types import ARRAY, bases_in

_ACCESSOR_STARTS = {"get": graph.GETTERS, "is": graph.GETTERS, "set": graph.SETTERS}
_BUILDER = re.compile("[Bb]uilder")
_SERIALISES = re.compile("[Ss]erializ")
_GENERATED_ACCESSOR = re.compile(r"(?:get|set|is)(\w)(.*)|values?(?:Of)?")


def link_code(java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
    linker = _Linker(java_class, builder, resolver)
    references = java_class.shape.references
    for method in java_class.declared_methods():
        if method.shape.references or method.shape.texts:
            node = method_node(method)
            sure, guessed = builder.sure[node], builder.guessed[node]
            for position in method.shape.references:
                sure.update(linker.sure[position])
                guessed.update(linker.guessed[position])
            if linker.literals:
                guessed.update(linker.reflected_in(method.shape.references, references))
            if method.shape.texts:
                guessed.update(class_names_in(method.shape.texts))
    node = class_node(java_class)
    builder.guessed[node | graph.LOADED].update(class_names_in(java_class.shape.texts))
    texts = java_class.shape.texts.union(*(each.texts for each in java_class.shape.methods))
    names = {name for text in texts if "/" not in text for name in WORDS.findall(text)}
    classes = {word(each) for each in names if each[0].isupper()}
    members = {word(each) for each in names if not each[0].isupper()}
    # As in `getMethod("get" + name)`.
    members.update(token for start, token in _ACCESSOR_STARTS.items() if start in texts)
    for token, targets in ((graph.BY_CLASS, classes), (graph.BY_NAME, members)):
        if targets:
            joint = builder.joint(f"texts {node} {token}", token, targets)
            builder.guessed[node | graph.LOADED].add(joint)


class _Linker:
    def __init__(self, java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
        self._java_class = java_class
        self._resolver = resolver
        self._builder = builder
        self.sure: list[Sequence[int]] = [()] * len(java_class.shape.references)
        self.guessed = self.sure.copy()
        """For each reference."""
        self.literals: dict[int, JavaClass] = {}
        self._fluent: set[int] = set()
        self._sure: list[int] = []
        self._guessed: list[int] = []
        meanings = self._resolver.meanings
        for position, reference in enumerate(java_class.shape.references):
            use, meaning = reference.use, meanings[position]
            if use == Use.NAME:
                if isinstance(meaning.owner, JavaClass) and meaning.owner.in_project:
                    self.sure[position] = [class_node(meaning.owner) | graph.LOADED]
            elif use in (Use.CALL, Use.METHOD_REFERENCE, Use.ITEM):
                self._sure, self._guessed = [], []
                self._invocation(position, reference, meaning)
                self.sure[position], self.guessed[position] = self._sure, self._guessed
            elif use == Use.CLASS_LITERAL and (found := project_classes([meaning.owner])):
                self.literals[position] = found[0]
            elif use == Use.LAMBDA_RESULT and reference.receiver in self._fluent:
                self._fluent.add(position)

    def reflected_in(self, positions: set[int], references: list[Reference]) -> list[int]:
        """The classes whose literals a method passes on to something that may create them."""
        literals = self.literals.keys() & positions
        if not literals:
            return []
        idle: set[object] = set()
        busy: set[object] = set()
        for each in (references[position] for position in positions):
            if each.use == Use.CALL:
                is_idle = each.name in known.TAKE_A_CLASS_IDLY or each.name in known.MOCKING_CALLS
                (idle if is_idle else busy).update(each.arguments)
                (idle if each.name in ASK_A_CLASS_IDLY else busy).add(each.receiver)
            elif each.use == Use.ARITHMETIC:
                idle.update((each.receiver, *each.arguments))
        return [
            node for each in literals - (idle - busy) for node in self._named(self.literals[each])
        ]

    def _named(self, java_class: JavaClass) -> list[int]:
        """Any library may bind a class. The project's own code needs reflection to do so."""
        node = class_node(java_class)
        uses = {
            graph.BY_CLASS: graph.CONSTRUCTED,
            graph.BY_LISTING: graph.OPENED,
            graph.BINDING: graph.BOUND,
            graph.FOREIGN_CODE: graph.STORED,
        }
        if self._builder.imports.has_foreign_code:
            uses = {graph.BY_LISTING: graph.OPENED}
        joints = [
            self._builder.joint(f"{node} {shared}", shared, {node | tag})
            for shared, tag in uses.items()
        ]
        if self._builder.imports.has_foreign_code:
            joints.append(node | graph.BOUND)
        if java_class.shape.modifiers & Modifier.ENUM:
            joints.append(node | graph.LOADED)
        return joints

    def _invocation(self, position: int, reference: Reference, meaning: Meaning) -> None:
        owner = meaning.owner
        if reference.name == CONSTRUCTOR or reference.name.startswith("new "):
            self._construction(reference, meaning)
        elif meaning.methods:
            self._resolved(reference, meaning)
        elif reference.use == Use.ITEM:
            if owner != ARRAY:
                self._guessed.append(signature("iterator", 0))
        elif isinstance(owner, JavaClass) and reference.receiver != THIS:
            self._missing_member(reference, owner)
        elif owner != ARRAY:
            self._library_call(position, reference, meaning)

    def _resolved(self, reference: Reference, meaning: Meaning) -> None:
        methods, owner = meaning.methods, meaning.owner
        assert isinstance(owner, JavaClass)
        if not owner.in_project:
            self._guessed += reflected_by(reference, owner, self._builder.is_test)
            if owner.shape.modifiers & Modifier.FINAL or not methods[0].is_virtual:
                return
        is_direct = meaning.is_exact and (reference.use == Use.CALL or reference.receiver == SUPER)
        targets = [method_node(each) if is_direct else entry(each) for each in methods]
        # Every class may override a method of Object, so a call of one says little.
        is_sure = len(methods) == 1 and not methods[0].owner.is_root
        (self._sure if is_sure else self._guessed).extend(targets)
        if (
            owner.in_project
            and reference.receiver != THIS
            and not is_direct
            and methods[0].is_virtual
        ):
            self._guessed.append(class_node(owner) | graph.USED | Guess.UNSEEN)
        if reference.name in known.MOCKING_CALLS:
            self._mock(reference)

    def _construction(self, reference: Reference, meaning: Meaning) -> None:
        owner, methods = meaning.owner, meaning.methods
        if not isinstance(owner, JavaClass):
            self._library_construction(reference, str(owner or ""))
            return
        if not owner.in_project or (
            reference.receiver == SUPER and self._java_class.shape.is_anonymous
        ):
            return
        if reference.receiver not in (THIS, SUPER):
            self._sure.append(class_node(owner) | graph.CREATED)
        if owner.shape.is_anonymous:
            self._sure += map(method_node, owner.methods.get(CONSTRUCTOR, ()))
            parents = project_classes(each[0] for each in owner.supertypes if each)
            if not parents or reference.use != Use.CALL:
                return
            owner = parents[0]
            arguments = [self._resolver.type_of(each) for each in reference.arguments]
            methods = choose(owner.methods.get(CONSTRUCTOR, []), arguments)
            self._builder.used.update(project_classes(b for a in arguments for b in bases_in(a)))
        # Where none fits, Lombok wrote it, and it runs the initialisers that the others run.
        chosen = methods or owner.methods.get(CONSTRUCTOR, [])
        is_sure = len(chosen) == 1 and (methods or chosen[0].shape.modifiers & Modifier.IMPLICIT)
        (self._sure if is_sure else self._guessed).extend(map(method_node, chosen))

    def _library_construction(self, reference: Reference, name: str) -> None:
        simple = name.rpartition(".")[2]
        if "." not in name or self._builder.imports.may_be_in_project(name):
            self._guessed += (word(simple), word(known.GENERATED_CLASS.sub("", simple)))
        self._passed_to(name, reference)

    def _missing_member(self, reference: Reference, owner: JavaClass) -> None:
        """It is generated, inherited from a library, or not yet written."""
        name = reference.name
        if owner.in_project:
            node = class_node(owner)
            self._sure.append(node | graph.LOADED)
            self._guessed.append(
                node | (graph.CONSTRUCTED if _BUILDER.search(name) else graph.USED)
            )
            accessor = _GENERATED_ACCESSOR.fullmatch(name)
            found = accessor and accessor[1] and owner.field(accessor[1].lower() + accessor[2])
            is_lomboks = found and (found[0].shape.annotations or found[1].annotations)
            if is_lomboks or (accessor and not accessor[1]):
                return
        if not owner.library_supertypes:
            self._guessed.append(word(name))
        for each in owner.library_supertypes:
            if not known.REPOSITORY.search(each):  # It reads fields, or annotated getters.
                self._passed_to(each, reference)

    def _library_call(self, position: int, reference: Reference, meaning: Meaning) -> None:
        name, owner = reference.name, meaning.owner
        tokens, starts_fluently = _by_name_alone(name)
        self._guessed += tokens
        if name in known.MOCKING_CALLS:
            self._mock(reference)
        is_fluent = reference.receiver in self._fluent
        if name not in known.FLUENT_ENDS and (is_fluent or (owner is not None and starts_fluently)):
            self._fluent.add(position)
        if isinstance(owner, str):
            self._passed_to(owner, reference)
            if not meaning.is_exact and reference.receiver != THIS:
                held = project_classes(bases_in(self._resolver.type_of(reference.receiver)))
                self._guessed += (class_node(each) | graph.USED for each in held)
            if "." not in owner or self._builder.imports.may_be_in_project(owner):
                simple = owner.rpartition(".")[2]
                self._guessed += (word(simple), word(known.GENERATED_CLASS.sub("", simple)))
                if self._builder.imports.may_be_in_project(owner):
                    self._guessed.append(word(name))
        elif owner is not None:
            if not self._java_class.library_supertypes:
                self._guessed.append(word(name))
        elif not is_fluent:
            is_call = reference.use == Use.CALL
            self._guessed.append(signature(name, reference.arity) if is_call else word(name))

    def _passed_to(self, name: str, reference: Reference) -> None:
        """What a library may do with the project's objects that it is given."""
        if name.endswith(known.STARTS_A_CONTEXT):
            self._guessed.append(graph.ANY_CONTEXT)
        homes = list(map(library, [name] if "." in name else self._builder.imports.wildcards))
        if library(name).binds or any(each.binds for each in homes):
            self._guessed += (graph.GETTERS, graph.BINDING)
        elif all(each.is_plain for each in homes):
            if _SERIALISES.search(name):
                self._guessed.append(graph.SERIALISATION)
            return
        self._guessed.append(graph.FOREIGN_CODE)
        values = (each for each in reference.arguments if each not in self.literals)
        self._guessed += bound_in(map(self._resolver.type_of, values))

    def _mock(self, reference: Reference) -> None:
        is_real = any(each.name in known.REAL_MOCKS for each in self._java_class.shape.references)
        for value in reference.arguments:
            if isinstance(value, int) and (mocked := self.literals.get(value)):
                self._builder.used.add(mocked)
                self._sure += supplied(mocked)
                if is_real:
                    self._guessed.append(class_node(mocked) | graph.CREATED)


@lru_cache(maxsize=20_000)
def _by_name_alone(name: str) -> tuple[list[int], bool]:
    """What a library's method of this name does by reflection, and whether it starts a chain."""
    patterns = {graph.BY_NAME: known.LIBRARY_LOOKUPS, graph.GETTERS: known.LIBRARY_READERS}
    tokens = [token for token, pattern in patterns.items() if pattern.fullmatch(name)]
    return tokens, bool(known.FLUENT_STARTS.fullmatch(name))
