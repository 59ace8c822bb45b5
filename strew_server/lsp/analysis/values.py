"""What travels between the server and its workers."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict
from urllib.parse import quote

from strew_server.metrics.baseline import Baseline
from strew_server.project.settings import Configuration

if TYPE_CHECKING:
    from strew_server.check.findings.finding import Level

OPEN_COMMAND = "strew.open"
CREATE_TEST_COMMAND = "strew.createTest"
WRITE_TEST_COMMAND = "strew.writeTest"
SHOW_TESTS_COMMAND = "strew.showTests"
TESTS_TO_RUN_COMMAND = "strew.testsToRun"


@dataclass(frozen=True, slots=True)
class Address:
    """Where a root is."""

    uri: str
    folder: Path
    only: Path | None = None
    """For a file that belongs to no project: that file."""

    def relative(self, path: Path) -> str | None:
        if self.only not in (None, path):
            return None
        if path.is_relative_to(self.folder):
            return path.relative_to(self.folder).as_posix()
        with suppress(ValueError, OSError, RuntimeError):
            return path.resolve().relative_to(self.folder.resolve()).as_posix()
        return None

    @property
    def has_files(self) -> bool:
        """A lone file's project, and that of a folder that is not there, start empty."""
        return self.only is None and self.folder.is_dir()

    def uri_of(self, path: str) -> str:
        return f"{self.uri.rstrip('/')}/{quote(path, errors='surrogateescape')}"


@dataclass(frozen=True, slots=True)
class Snapshot:
    """All that a worker needs to catch up with a root, even one that has just started."""

    address: Address
    reading: int
    """Differs each time that the root is read from disk."""
    texts: dict[str, bytes]
    """Of the open files."""
    configuration: Configuration
    """With the next two, the last that were good: those on disk may be half typed."""
    baseline: Baseline
    requirements: int | None


class Place(TypedDict):
    """Somewhere to go. It travels to the client and back as a command's argument."""

    label: str
    uri: str
    line: int


@dataclass(frozen=True, slots=True)
class Name:
    """A name where it is declared, in the text that was counted. Columns are in code points."""

    text: str
    line: int
    column: int


@dataclass(frozen=True, slots=True)
class Lens:
    at: Name
    title: str
    command: str
    arguments: list[object]


@dataclass(frozen=True, slots=True)
class Mark:
    at: Name
    code: str
    message: str
    level: "Level"
    is_on_a_method: bool = False


@dataclass(frozen=True, slots=True)
class Insertion:
    line: int
    column: int
    text: str


@dataclass(frozen=True, slots=True)
class Stub:
    """A test to begin with."""

    title: str
    path: str
    is_new_file: bool
    insertions: list[Insertion]
    line: int
    """Where to go on typing, once it is written."""
    is_for_a_class: bool = False
