"""What each file contributes to the project, once other files have been consulted."""

from typing import Literal

from msgspec import Struct

from strew_server.metrics.counts import Counts

Kind = Literal["source", "test"]


class SourceClass(Struct, frozen=True, array_like=True, gc=False):
    """A top-level class with the classes inside it. A file's first takes the imports' lines."""

    name: str
    line: int
    column: int
    counts: Counts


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
    problem: str | None = None

    @property
    def code_lines(self) -> int:
        return self.counts.sloc + self.counts.tloc
