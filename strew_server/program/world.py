"""Every class that the source can name: the project's own, loaded on demand, and the JDK's."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from strew_server.java.shapes import FileShape
from strew_server.program.java_class import JavaClass
from strew_server.program.jdk_table import JdkTable
from strew_server.program.symbols import SymbolTable, qualify, simple_name


class World:
    """A view of the project at one moment. It remembers its answers: make one for each change."""

    def __init__(
        self,
        declared: Mapping[str, Iterable[str]],
        shape_of: Callable[[str], FileShape],
        jdk: JdkTable,
    ) -> None:
        """`declared` has the qualified names of each file's classes."""
        self._table = SymbolTable()
        for path, names in declared.items():
            self._table.add(path, names)
        self.repeated = self._table.repeated()
        self._declared, self._shape_of = declared, shape_of
        self._jdk = jdk
        self._unique: dict[str, JavaClass | None] = {}
        self._files: dict[str, SourceFile] = {}
        self._jdk_classes: dict[str, JavaClass] = {}
        self._jdk_file = SourceFile(self, "", FileShape())
        self.object = self.jdk_class("java.lang.Object")

    def file(self, path: str) -> "SourceFile":
        if path not in self._files:
            self._files[path] = SourceFile(self, path, self._shape_of(path))
        return self._files[path]

    def find(self, name: str, near: str) -> JavaClass | None:
        """By its qualified name. An empty `near` asks from inside the JDK."""
        if near and (found := self._unique.get(name)):
            return found
        paths = self._table.paths(name) if near else ()
        if len(paths) == 1:
            found = self._unique[name] = self.file(paths[0]).by_name.get(name)
            return found
        if paths and (symbol := self._table.find(name, near)) and symbol.path:
            return self.file(symbol.path).by_name.get(name)
        return self.jdk_class(name) if name in self._jdk else None

    @cached_property
    def simple_names(self) -> set[str]:
        """Of the project's classes."""
        return {simple_name(name) for names in self._declared.values() for name in names}

    def jdk_class(self, name: str) -> JavaClass:
        if name not in self._jdk_classes:
            self._jdk_classes[name] = JavaClass(name, self._jdk.shape(name), self._jdk_file, None)
        return self._jdk_classes[name]


class SourceFile:
    """A file's classes, and the names that its imports and its package make visible."""

    def __init__(self, world: World, path: str, shape: FileShape) -> None:
        self.world, self.path, self.shape = world, path, shape
        self.classes: list[JavaClass] = []
        self.by_name: dict[str, JavaClass] = {}
        for each in shape.classes:
            name = qualify(shape.package, each.name)
            outer_name, _, simple = name.rpartition(".")
            outer = self.by_name.get(outer_name) if "." in each.name else None
            self.classes.append(JavaClass(name, each, self, outer))
            self.by_name.setdefault(name, self.classes[-1])
            if outer:
                outer.inner.setdefault(simple, self.classes[-1])
        self._imported = _owners(shape.imports)
        self._static = _owners(shape.static_imports)
        self._found: dict[str, JavaClass | str] = {}

    def find_class(self, name: str) -> JavaClass | str:
        """By its simple name. A library's class comes as its name, qualified if it is imported."""
        if name not in self._found:
            self._found[name] = name  # An import that leads back here ends with this.
            self._found[name] = self._find_class(name)
        return self._found[name]

    def static_owners(self, name: str) -> list[JavaClass | str]:
        """The classes from which a member of this name may be imported."""
        if not self._static:
            return []
        owners = [*self._static.get(name, ()), *self._static.get("*", ())]
        return [self.qualified_class(each) for each in owners]

    def imports_by_name(self, name: str) -> bool:
        return name in self._static

    def qualified_class(self, name: str) -> JavaClass | str:
        """An inherited member class may be named through a subclass."""
        if found := self.world.find(name, self.path):
            return found
        parts = name.split(".")
        for count in range(len(parts) - 1, 0, -1):
            if not parts[count - 1][:1].isupper():
                break
            if found := self.world.find(".".join(parts[:count]), self.path):
                return found.nested(parts[count:]) or name
        return name

    def _find_class(self, name: str) -> JavaClass | str:
        own = qualify(self.shape.package, name)
        if own in self.by_name:
            return self.by_name[own]
        if name in self._imported:
            return self.qualified_class(f"{self._imported[name][0]}.{name}")
        for owner in self._static.get(name, ()):
            if isinstance(found := self.qualified_class(f"{owner}.{name}"), JavaClass):
                return found
        wildcards = (*self._imported.get("*", ()), "java.lang")
        for package in (self.shape.package, *wildcards):
            if member := self.world.find(qualify(package, name), self.path):
                return member
        for holder in self.static_owners("*"):
            if isinstance(holder, JavaClass) and (member := holder.member_class(name)):
                return member
        return name


def _owners(imports: Iterable[str]) -> dict[str, list[str]]:
    owners: dict[str, list[str]] = {}
    for each in imports:
        owner, _, simple = each.rpartition(".")
        owners.setdefault(simple, []).append(owner)
    return owners
