"""A type that is written in the product's code, as a test has to write it."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from strew_server.check.stubs.names import Names
from strew_server.check.stubs.sources import Sources
from strew_server.java.shapes import UNKNOWN, erased
from strew_server.program.java_class import JavaClass
from strew_server.program.symbols import qualify
from strew_server.program.types import PRIMITIVES

_NAME = re.compile(r"(?!(?:extends|super)\b)(?<![\w$.])[\w$][\w$.]*")
_MOST_FILES_ASKED = 30
_MOST_BOUNDS = 5


class TestType(NamedTuple):
    text: str
    """With qualified names."""
    java_class: JavaClass | None = None
    """None for a primitive, an array or a library's class."""

    @property
    def raw(self) -> str:
        return erased(self.text)

    def spelled(self, names: Names) -> str:
        return _NAME.sub(lambda e: e[0] if e[0] in PRIMITIVES else names.type(e[0]), self.text)


class TypeReader:
    def __init__(self, sources: Sources, names: Names) -> None:
        self._sources, self._names = sources, names

    def read(self, written: str, scope: JavaClass, bounds: Mapping[str, str]) -> TestType | None:
        """A variable becomes its bound. None if the test cannot name the type."""
        used = [bounds[name] for name in _NAME.findall(written) if name in bounds]
        if any(bound == UNKNOWN or "<" in bound for bound in used):
            written = erased(written)  # No plain type meets a bound such as `Comparable<T>`.
        for _ in range(_MOST_BOUNDS):
            written = _NAME.sub(lambda each: erased(bounds.get(each[0], each[0])), written)
        if written.startswith(UNKNOWN):
            return None
        found = {name: self.qualified(name, scope) for name in _NAME.findall(written)}
        if not all(found.values()):
            return None
        text = _NAME.sub(lambda each: found[each[0]] or "", written)
        base = None if erased(written).endswith("]") else scope.find_class(erased(written))
        return TestType(text, base if isinstance(base, JavaClass) else None)

    def qualified(self, name: str, scope: JavaClass) -> str | None:
        if name in PRIMITIVES:
            return name
        found = scope.find_class(name)
        if isinstance(found, JavaClass):
            return found.name if self._names.can_name(found) else None
        if found[0].islower():
            return found
        first, dot, rest = found.partition(".")
        top_level = self._unresolved(first, scope)
        return top_level and top_level + dot + rest

    def _unresolved(self, name: str, scope: JavaClass) -> str | None:
        """A library's class under a wildcard, a member of a library's class, or a generated one."""
        shape, index = scope.file.shape, self._sources.index
        if named := [each for each in shape.static_imports if each.endswith(f".{name}")]:
            return named[0]
        if isinstance(own := scope.file.find_class(name), JavaClass):
            return own.name  # Lombok adds members, such as a builder.
        packages = [each[:-2] for each in shape.imports if each.endswith(".*")]
        candidates = {f"{each}.{name}" for each in packages}
        users = sorted(index.backlinks().mentioning([name])) if candidates else []
        for path in users[:_MOST_FILES_ASKED]:
            if known := candidates.intersection(index.facts(path).imports):
                return min(known)
        if any(each.library_supertypes for each in scope.enclosing):
            return None
        if not packages:
            return qualify(shape.package, name)
        own_packages = {each.package for each in index.files()}
        foreign = [e for e in packages if e not in own_packages and not e.startswith("java.")]
        return f"{foreign[0]}.{name}" if len(foreign) == 1 else None
