"""What a file's imports say of the libraries that it uses."""

import re
from collections.abc import Set
from functools import lru_cache
from typing import NamedTuple

from strew_server.java.shapes import fingerprint
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.types import PRIMITIVES
from strew_server.program.world import SourceFile

_UMBRELLA = re.compile(
    r"(?:org\.apache\.commons|org\.(?:apache|eclipse|springframework|codehaus|jboss)"
    r"|com\.(?:google|github)|io\.github|net\.(?:sf|sourceforge)|\w\w\.(?:co|com|ac|gov)|\w+)\.\w+"
)
"""The start of a package's name that is one project's or one company's."""


class Library(NamedTuple):
    """What a library's class, or its package, may do with the project's code."""

    binds: bool
    is_plain: bool
    is_http_client: bool
    is_browser: bool
    has_steps: bool
    tests_beans: bool
    only_inspects: bool


@lru_cache(maxsize=20_000)
def library(name: str) -> Library:
    binds = bool(known.BINDING_LIBRARIES.search(name))
    return Library(
        binds,
        not binds and bool(known.PLAIN_LIBRARIES.match(name)),
        bool(known.HTTP_CLIENTS.search(name) and not known.NOT_CLIENTS.search(name)),
        bool(known.BROWSERS.search(name)),
        bool(known.STEP_LIBRARIES.match(name)),
        bool(known.BEAN_TESTERS.search(name)),
        bool(known.INSPECTORS.search(name)),
    )


def holds_a_client(file: SourceFile) -> bool:
    return _has_a_client(file.shape.imports) or _has_a_client(file.shape.static_imports)


@lru_cache(maxsize=1_000)
def _has_a_client(imports: tuple[str, ...]) -> bool:
    return any(library(each).is_http_client for each in imports)


class Imports:
    def __init__(self, file: SourceFile) -> None:
        self._file, shape = file, file.shape
        root = _UMBRELLA.match(shape.package)
        self._root = f"{root[0] if root else shape.package}."
        self.wildcards = [e for e in shape.imports if e.endswith("*") and not e.startswith("java.")]
        """Those from which a library's class may come, where its name is bare."""
        names = (*shape.imports, *shape.static_imports)
        libraries = list(map(library, names))
        self.only_inspects = any(each.only_inspects for each in libraries)
        self.tests_beans = any(each.tests_beans for each in libraries)
        self.has_browser = any(each.is_browser for each in libraries)
        self.has_steps = any(each.has_steps for each in libraries)
        self.has_mocks = "mock" in "".join(names)
        self.has_foreign_code = any(
            each.binds or not (each.is_plain or name.startswith(self._root))
            for name, each in zip(shape.imports, libraries, strict=False)
        )

    def names_any(self, words: Set[str]) -> bool:
        """Anywhere in the file's code."""
        return any(fingerprint(each) in self._file.shape.names for each in words)

    def may_be_in_project(self, name: str) -> bool:
        """Whether a class that does not resolve may be the project's: generated, or missing."""
        if "." in name:
            return name.startswith(self._root)
        return name not in PRIMITIVES and (
            not self.wildcards
            or name in self._file.world.simple_names
            or bool(known.GENERATED_CLASS.search(name))
            or any(map(self.may_be_in_project, self.wildcards))
        )
