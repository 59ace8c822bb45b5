"""What a rule is, what it looks at, and what it finds. Lines and columns count from 0."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from strew_server.project.measures import Kind, MeasuredFile
from strew_server.project.project import Project
from strew_server.project.units import Unit, classes_of

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method, Reach

Level = Literal["error", "warning", "note"]
Read = Callable[[str], bytes]
"""Gives the text that the index has for a file."""


@dataclass(frozen=True)
class Subject:
    """One file, as a rule sees it."""

    project: Project
    file: MeasuredFile
    read: Read
    reach: "Reach | None"

    @cached_property
    def classes(self) -> list[Unit]:
        return classes_of(self.project.index, self.file, self.reach)

    @cached_property
    def methods(self) -> list["Method"]:
        """Empty for a test file, and without reach."""
        return self.reach.methods(self.file.path) if self.reach else []


@dataclass(frozen=True, slots=True)
class Spot:
    """A name where it is declared, with what is wrong there and what to do."""

    name: str
    line: int
    column: int
    message: str
    identity: str = ""
    """What it is about, where the name does not tell. Code hosts follow it from run to run."""
    weight: float = 0
    """Where not all can be shown, the heaviest are."""
    is_slight: bool = False
    """It is only a note, whatever its rule's level."""
    untested_method: "Method | None" = None
    """The method that it asks a test for."""


@dataclass(frozen=True, slots=True)
class Rule:
    code: str
    title: str
    level: Level
    files: Kind
    find: Callable[[Subject], Iterable[Spot]]
    description: str = ""
    reported_as: str = ""
    """The code of another rule, under which SARIF and GitLab list this one's findings."""


@dataclass(frozen=True, slots=True)
class Finding:
    rule: Rule
    level: Level
    path: str
    spot: Spot
    urgency: str = ""
    """Why its level is above its rule's."""
