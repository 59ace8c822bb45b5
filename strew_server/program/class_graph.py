"""A project's classes with their references resolved: who extends, calls and reads whom."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from strew_server.java.shapes import (
    CONSTRUCTOR,
    FIELD,
    SUPER,
    THIS,
    UNKNOWN,
    ClassShape,
    FieldShape,
    MethodShape,
    Reference,
    Use,
    erased,
)
from strew_server.program.jdk import JDK_ANCESTRY, JDK_PACKAGES


class Member(NamedTuple):
    """What a reference turned out to be. A library's members have no `declared_in` or `shape`."""

    owner: "Type"
    name: str
    arity: int
    declared_in: "ClassNode | None" = None
    shape: FieldShape | MethodShape | None = None

    @property
    def type(self) -> "Type":
        if self.declared_in is None or self.shape is None:
            return UNKNOWN
        shape = self.shape
        return self.declared_in.type(shape.type if isinstance(shape, FieldShape) else shape.returns)


@dataclass(eq=False)
class ClassNode:
    name: str
    """Qualified."""
    path: str
    shape: ClassShape
    outer: "ClassNode | None"
    resolve: Callable[[str], "Type"]
    """Looks a type's name up among the file's classes, its imports and its package."""
    inner: dict[str, "ClassNode"] = field(default_factory=dict)
    _types: dict[str, "Type"] = field(default_factory=dict)

    def type(self, written: str) -> "Type":
        if written not in self._types:
            name = erased(written).partition("[")[0]
            nearby = (each.inner[name] for each in self._enclosing() if name in each.inner)
            self._types[written] = next(nearby, None) or self.resolve(name)
        return self._types[written]

    @cached_property
    def superclass(self) -> "Type | None":
        name = self.shape.superclass
        if name is None or name in ("Object", "java.lang.Object"):
            return None
        found = (self.outer or self).type(name)
        return None if isinstance(found, ClassNode) and found.shape.is_interface else found

    @cached_property
    def ancestors(self) -> list["ClassNode"]:
        """The project's own superclasses, nearest first. Half-typed code may hold a cycle."""
        chain = {self: None}
        parent = self.superclass
        while isinstance(parent, ClassNode) and parent not in chain:
            chain[parent] = None
            parent = parent.superclass
        return list(chain)[1:]

    @cached_property
    def members(self) -> list["Member | Type"]:
        """For each of the shape's references, its member, or the type that it names."""
        resolved: list[Member | Type] = []
        for reference in self.shape.references:
            resolved.append(self._resolve(reference, resolved))
        return resolved

    @cached_property
    def uses(self) -> set["Type"]:
        """The other classes that its bytecode would name, apart from the JDK's."""
        used = {*self._supertypes, *map(self.type, self.shape.types)}
        used.update(self.type(each.type) for each in self.shape.fields)
        for method in self.shape.methods:
            used.update(map(self.type, (method.returns, *method.parameters)))
        for member in self.members:
            if isinstance(member, Member) and not getattr(member.shape, "is_constant", False):
                used.update((member.owner, member.type))
                if member.declared_in and isinstance(member.shape, MethodShape):
                    used.update(map(member.declared_in.type, member.shape.parameters))
        if self.outer and self.shape.is_anonymous:
            used.add(self.outer)
        return {each for each in used if each is not self and _is_coupling(each)}

    @cached_property
    def declared(self) -> dict[tuple[str, int], FieldShape | MethodShape]:
        """By name and arity. Overloads of one arity are not told apart."""
        fields = {(each.name, FIELD): each for each in self.shape.fields}
        methods = {(each.name, len(each.parameters)): each for each in self.shape.methods[::-1]}
        return {**fields, **methods}

    @cached_property
    def _supertypes(self) -> list["Type"]:
        names = filter(None, (self.shape.superclass, *self.shape.interfaces))
        return [(self.outer or self).type(name) for name in names]

    @cached_property
    def _lineage(self) -> list["ClassNode"]:
        lineage, seen = [self], {self}
        for each in lineage:
            for parent in each._supertypes:
                if isinstance(parent, ClassNode) and parent not in seen:
                    seen.add(parent)
                    lineage.append(parent)
        return lineage

    def _enclosing(self) -> Iterator["ClassNode"]:
        node: ClassNode | None = self
        while node:
            yield node
            node = node.outer

    def _find(self, name: str, arity: int) -> Member | None:
        for each in [self] if name == CONSTRUCTOR else self._lineage:
            if shape := each.declared.get((name, arity)):
                return Member(self, name, arity, each, shape)
        return None

    def _resolve(self, reference: Reference, earlier: list["Member | Type"]) -> "Member | Type":
        receiver, name, arity = reference.receiver, reference.name, reference.arity
        if reference.use == Use.ELEMENT and isinstance(receiver, int):
            array = earlier[receiver]
            return array.type if isinstance(array, Member) else array
        if reference.use not in (Use.NAME, Use.CALL):
            return "Class" if reference.use == Use.CLASS_LITERAL else UNKNOWN
        if receiver == THIS:
            found = next(filter(None, (e._find(name, arity) for e in self._enclosing())), None)
            return found or (self.type(name) if arity == FIELD else Member(self, name, arity))
        if isinstance(receiver, int):
            source = earlier[receiver]
            if isinstance(source, str) and arity == FIELD and source[:1].islower():
                is_package = source.rpartition(".")[2][:1].islower()
                if is_package:
                    return self.type(f"{source}.{name}")
            owner = source.type if isinstance(source, Member) else source
        else:
            owner = (self.superclass or "Object") if receiver == SUPER else self.type(receiver)
        if not isinstance(owner, ClassNode):
            return Member(owner, name, arity)
        if arity == FIELD and (name == "this" or name in owner.inner):
            return owner.inner.get(name, owner)
        return owner._find(name, arity) or Member(owner, name, arity)


Type = ClassNode | str
"""One of the project's classes, or another's name, qualified as far as the file shows."""


def _is_coupling(used: Type) -> bool:
    """A name that no import qualifies is a primitive, a type variable or, mostly, the JDK's."""
    if isinstance(used, ClassNode):
        return True
    package, _, simple = used.rpartition(".")
    is_class = package[:1].islower() and simple[:1].isupper() and not simple.isupper()
    return is_class and not used.startswith(JDK_PACKAGES)


def users_of(classes: Sequence[ClassNode]) -> defaultdict[Type, set[ClassNode]]:
    users: defaultdict[Type, set[ClassNode]] = defaultdict(set)
    for node in classes:
        for used in node.uses:
            users[used].add(node)
    return users


def depth_of_inheritance(node: ClassNode) -> int:
    return 1 + len(node.ancestors) + library_ancestry(node)[0]


def library_ancestry(node: ClassNode) -> tuple[int, int]:
    """The classes and methods above the project's own. An unknown class is taken as one, empty."""
    top = [node, *node.ancestors][-1].superclass
    return JDK_ANCESTRY.get(top.rpartition(".")[2], (1, 0)) if isinstance(top, str) else (0, 0)
