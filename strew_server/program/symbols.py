"""Resolves type names to the project's classes, by Java's scoping rules."""

from collections.abc import Iterable
from typing import NamedTuple

from strew_server.java.facts import ClassFacts, FileFacts, Trait


class Symbol(NamedTuple):
    """A class by its qualified name, with its file if it is the project's own."""

    name: str
    path: str | None = None


class SymbolTable:
    def __init__(self) -> None:
        self._paths: dict[str, tuple[str, ...]] = {}

    def add(self, path: str, names: Iterable[str]) -> None:
        alone, paths = (path,), self._paths
        for name in names:
            if (known := paths.setdefault(name, alone)) is not alone:
                paths[name] = known + alone

    def remove(self, path: str, names: Iterable[str]) -> None:
        for name in names:
            others = tuple(other for other in self._paths.pop(name, ()) if other != path)
            if others:
                self._paths[name] = others

    def paths(self, name: str) -> tuple[str, ...]:
        """Every file that declares this name."""
        return self._paths.get(name, ())

    def repeated(self) -> dict[str, tuple[str, ...]]:
        """The names that several files declare, with those files."""
        return {name: paths for name, paths in self._paths.items() if len(paths) > 1}

    def find(self, name: str, near: str) -> Symbol | None:
        """Where modules repeat a class, the copy whose path is most like `near`."""
        paths = self._paths.get(name)
        if not paths:
            return None
        if len(paths) == 1:
            return Symbol(name, paths[0])
        return Symbol(name, min(paths, key=lambda path: (-_shared_start(path, near), path)))


class Scope:
    """The type names that one file can see."""

    def __init__(self, table: SymbolTable, path: str, package: str, imports: Iterable[str]) -> None:
        self._table = table
        self._path = path
        self._package = package
        self._imported: dict[str, str] = {}
        self.wildcards: list[str] = []
        for imported in imports:
            owner, _, simple = imported.rpartition(".")
            if simple == "*":
                self.wildcards.append(owner)
            else:
                self._imported[simple] = imported

    def resolve(self, name: str, within: str = "") -> Symbol:
        """`within` is the dotted name of the class in whose body the name is written.

        A library's class has no path, and is qualified only as far as the file shows.
        """
        first, dot, rest = name.partition(".")
        owner = self._resolve_simple(first, within)
        if not dot:
            return owner
        qualified = f"{owner.name}.{rest}"
        return self._table.find(qualified, self._path) or Symbol(qualified)

    def _resolve_simple(self, name: str, within: str) -> Symbol:
        while within:
            member = qualify(self._package, f"{within}.{name}")
            if (found := self._table.find(member, self._path)) and found.path == self._path:
                return found
            within = within.rpartition(".")[0]
        if imported := self._imported.get(name):
            return self._table.find(imported, self._path) or Symbol(imported)
        for owner in (self._package, *self.wildcards):
            if found := self._table.find(qualify(owner, name), self._path):
                return found
        return Symbol(name)


def qualify(package: str, name: str) -> str:
    return f"{package}.{name}" if package else name


def simple_name(name: str) -> str:
    return name.rpartition(".")[2]


def declared_names(facts: FileFacts) -> tuple[str, ...]:
    """The qualified names that other files can refer to."""
    names = (qualify(facts.package, each.name) for each in facts.classes if not _is_local(each))
    return tuple(dict.fromkeys(names))


def _shared_start(first: str, second: str) -> int:
    differences = (at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))


def _is_local(facts: ClassFacts) -> bool:
    return bool(facts.traits & Trait.LOCAL)
