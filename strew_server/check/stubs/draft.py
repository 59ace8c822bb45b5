"""A stub while it is being written."""

from collections.abc import Iterator
from typing import NamedTuple

from strew_server.check.stubs.habits import Habits
from strew_server.check.stubs.names import Names
from strew_server.check.stubs.neighbours import Neighbours
from strew_server.check.stubs.values import Values
from strew_server.check.stubs.wrapping import Expression, Statement
from strew_server.java.shapes import FieldShape, Modifier
from strew_server.program.java_class import JavaClass


class Field(NamedTuple):
    annotation: str
    type: str
    name: str


class Draft:
    def __init__(self, neighbours: Neighbours, path: str, package: str) -> None:
        self.neighbours, self.sources = neighbours, neighbours.sources
        self.habits = Habits(neighbours)
        self.names = Names(self.sources.world, path, package, neighbours.own, self.habits.qualifies)
        self.values = Values(self.sources, self.names, self.habits)
        self.test_class = self.sources.first_class(path) if neighbours.own else None
        """None for a new class. Only that gets annotations, a superclass and fields."""
        self.annotations: list[str] = []
        self.superclass = ""
        self.fields: list[Field] = []
        self.paragraphs: list[list[Statement | str]] = []

    def add(self, start: str, *arguments: str) -> None:
        self.values.statements.append(Statement(Expression(start, arguments)))

    def comment(self, text: str) -> None:
        self.values.statements.append(text)

    def end_paragraph(self) -> None:
        if self.values.statements:
            self.paragraphs.append(self.values.statements)
            self.values.statements = []

    def add_field(self, annotation: str, type_name: str, name: str) -> str:
        self.fields.append(Field(self.names.type(annotation), type_name, self.names.variable(name)))
        return self.habits.field_prefix + self.fields[-1].name


def fields_of(test_class: JavaClass) -> Iterator[tuple[JavaClass, FieldShape]]:
    """Those that its code can use."""
    return (
        (owner, field)
        for owner in test_class.lineage
        for field in owner.shape.fields
        if is_inherited(field.modifiers, owner, test_class.file.shape.package)
        or owner is test_class
    )


def is_inherited(modifiers: int, owner: JavaClass, package: str) -> bool:
    is_near = owner.file.shape.package == package and not modifiers & Modifier.PRIVATE
    return is_near or bool(modifiers & (Modifier.PUBLIC | Modifier.PROTECTED))
