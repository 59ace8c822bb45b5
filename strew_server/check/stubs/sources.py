"""The project's files as a stub needs them: with the names and the text that shapes leave out."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from tree_sitter import Node

from strew_server.java.analysis import ParsedFile, parse_file
from strew_server.java.declarations import CLASS_KINDS, members_of
from strew_server.java.facts import Flaw
from strew_server.java.masking import mask
from strew_server.java.shapes import FileShape
from strew_server.java.shaping import shapes_of
from strew_server.program.java_class import JavaClass
from strew_server.program.world import World
from strew_server.project.index import Index
from strew_server.project.reach_inputs import jdk_table


class Import(NamedTuple):
    name: str
    is_static: bool = False

    def __str__(self) -> str:
        return f"import {'static ' * self.is_static}{self.name};"


class JavaFile:
    def __init__(self, parsed: ParsedFile) -> None:
        self.parsed = parsed
        self.text = parsed.text.decode(errors="replace")
        nodes = parsed.root.named_children
        self.classes = [each for each in nodes if each.type in CLASS_KINDS]
        self.package = next((each for each in nodes if each.type == "package_declaration"), None)
        self.imports = {self._import(e): e for e in nodes if e.type == "import_declaration"}

    @cached_property
    def shape(self) -> FileShape:
        return shapes_of(self.parsed, self.parsed.text)

    @cached_property
    def code(self) -> str:
        """Below the imports, without comments and literals, but with what earlier stubs hold."""
        start = self.classes[0].start_byte if self.classes else 0
        return mask(self.parsed.text[start:]).code.decode(errors="replace")

    @cached_property
    def members(self) -> list[Node]:
        """Those of its first class."""
        return [e for e in members_of(self.classes[0]) if not e.is_extra] if self.classes else []

    def between(self, start: int, end: int) -> str:
        return self.parsed.text[start:end].decode(errors="replace")

    def of(self, node: Node | None) -> str:
        return self.between(node.start_byte, node.end_byte) if node else ""

    def name_of(self, node: Node) -> str:
        return self.of(node.child_by_field_name("name"))

    def line_before(self, offset: int) -> str:
        return self.between(self.parsed.text.rfind(b"\n", 0, offset) + 1, offset)

    def imported(self, pattern: str) -> str | None:
        """The first import that holds the pattern."""
        return next((each.name for each in self.imports if re.search(pattern, each.name)), None)

    def annotations(self, declaration: Node) -> dict[str, Node]:
        """By their simple names."""
        return {
            self.name_of(each).rpartition(".")[2]: each
            for group in declaration.children[:1]
            for each in group.named_children
            if group.type == "modifiers" and each.type.endswith("annotation")
        }

    def _import(self, node: Node) -> Import:
        is_static = any(each.type == "static" for each in node.children)
        text = self.parsed.masked.compact(node.start_byte, node.end_byte)
        return Import(text[len("importstatic" if is_static else "import") : -1], is_static)


class Declaration(NamedTuple):
    """A class, or one of its members, in its file."""

    file: JavaFile
    node: Node

    def members(self, *kinds: str) -> Iterator[Node]:
        return (each for each in members_of(self.node) if each.type in kinds)


class Sources:
    def __init__(self, index: Index, read: Callable[[str], bytes]) -> None:
        self.index, self.read = index, read
        entries = index.state.entries.items()
        declared = {path: entry.declares for path, entry in entries if path.endswith(".java")}
        self.world = World(declared, self._shape, jdk_table())

    def file(self, path: str) -> JavaFile | None:
        return _java_file(self.read(path))

    def first_class(self, path: str) -> JavaClass | None:
        return next(iter(self.world.file(path).classes), None)

    def declaration(self, java_class: JavaClass) -> Declaration | None:
        """None for one of the JDK's, and for a class inside code."""
        file = self.file(java_class.file.path) if java_class.in_project else None
        if file is None:
            return None
        found, candidates = None, file.classes
        for name in java_class.shape.name.split("."):
            found = next((each for each in candidates if file.name_of(each) == name), None)
            if found is None:
                return None
            candidates = [each for each in members_of(found) if each.type in CLASS_KINDS]
        return Declaration(file, found) if found else None

    def _shape(self, path: str) -> FileShape:
        file = self.file(path)
        return file.shape if file else FileShape()


@lru_cache(maxsize=128)
def _java_file(data: bytes) -> JavaFile | None:
    """An editor asks for a stub whenever the cursor moves, and the neighbours stay the same."""
    parsed = parse_file(data)
    return None if isinstance(parsed, Flaw) else JavaFile(parsed)
