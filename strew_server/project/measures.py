"""What each file contributes to the project, once other files have been consulted."""

from typing import Literal

from msgspec import Struct

from strew_server.java.facts import Flaw
from strew_server.languages.catalogue import Language
from strew_server.metrics.counts import Counts

Kind = Literal["source", "test"]


class SourceClass(Struct, frozen=True, array_like=True, gc=False):
    """A top-level class with the classes inside it. A file's first takes the imports' lines."""

    name: str
    line: int
    column: int
    counts: Counts
    has_code: bool = True
    """False for declarations alone, such as an interface or a record: there is nothing to test."""


class IdleTest(Struct, frozen=True, array_like=True, gc=False):
    """A test that looks enabled, and does not count."""

    name: str
    line: int
    column: int
    reason: Literal["placeholder", "not-nested"]


class Link(Struct, frozen=True, array_like=True, gc=False):
    """What a test file does for one top-level class."""

    path: str
    name: str
    by_name: bool
    """The test is named after the class, rather than just using it."""
    counts: Counts


class MeasuredFile(Struct, frozen=True, array_like=True, gc=False):
    path: str
    kind: Kind
    package: str
    module: str
    counts: Counts
    classes: int
    conditionals: int
    """Unlike `counts`, these two cover all of a test file too."""
    line: int
    column: int
    """Where the name of its first class is."""
    source_classes: tuple[SourceClass, ...] = ()
    links: tuple[Link, ...] = ()
    problem: Flaw | None = None
    language: Language = "Java"
    idle_tests: tuple[IdleTest, ...] = ()
    rows: int = 0
    """The rows of data for its parameterised tests, less those of tests that do not count."""

    @property
    def code_lines(self) -> int:
        return self.counts.sloc + self.counts.tloc
