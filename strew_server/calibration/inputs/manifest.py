"""A manifest: the repositories and revisions that a baseline is calibrated on."""

from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from msgspec import Meta, Struct, field
from msgspec.structs import replace

from strew_server.errors import InputError
from strew_server.files.baseline import load_shipped, shipped_strength
from strew_server.files.records import check_version, convert, parse_toml
from strew_server.files.table import Table, read_table
from strew_server.files.text import read_text

FORMAT_VERSION = 1
_MAX_BYTES = 20_000_000
_FILE_COLUMN = ("file", "path", "class", "name")
_DEFECT_COLUMN = ("defects", "bugs", "bug")

_Count = Annotated[int, Meta(ge=0, le=10**12)]


class Entry(Struct, frozen=True, forbid_unknown_fields=True):
    """One past project. A row of a table has the same keys as its columns."""

    repository: str = ""
    """A folder; or with --clones, `owner/name` or an address."""
    revision: str | None = None
    """Without one, the folder is read as it stands."""
    name: str = ""
    group: str = ""
    author: str | None = None
    requirements: _Count | None = None
    failures: _Count | None = None
    cases: _Count | None = None
    junit_xml: str | None = None
    defects: _Count | None = None
    successful: bool | None = None
    faults_seeded: _Count | None = None
    faults_caught: _Count | None = None
    mutations_xml: str | None = None
    """PIT's report, in place of those two."""


class LabelledRelease(Struct, frozen=True, forbid_unknown_fields=True):
    """A release whose defects are known by file. Its packages are the discriminant's rows."""

    repository: str
    labels: str
    """A table of files or classes, with their defects."""
    revision: str | None = None
    name: str = ""
    where: dict[str, str] = {}
    """The cells that pick this release's rows, in a table that holds several."""


class Manifest(Struct, frozen=True, forbid_unknown_fields=True):
    version: int = FORMAT_VERSION
    name: str = ""
    description: str = ""
    regression_from: str | None = None
    """The shipped baseline whose regression to borrow, if none can be fitted."""
    strength_from: str | None = None
    """Likewise for test strength."""
    projects: tuple[Entry, ...] = field(default=(), name="project")
    labelled: tuple[LabelledRelease, ...] = ()


def read_manifest(path: Path) -> Manifest:
    data = parse_toml(read_text(path, _MAX_BYTES), path)
    check_version(data, FORMAT_VERSION, path)
    manifest = convert(data, Manifest, path)
    if not manifest.projects:
        raise InputError(f"{path} lists no project. Add a [[project]] with its repository.")
    if manifest.regression_from is not None:
        load_shipped(manifest.regression_from, f"{path}: regression_from")
    if manifest.strength_from is not None:
        shipped_strength(manifest.strength_from, f"{path}: strength_from")
    projects = (
        checked_entry(entry, f"{path}, project {number}", path.parent)
        for number, entry in enumerate(manifest.projects, 1)
    )
    labelled = (replace(each, labels=str(path.parent / each.labels)) for each in manifest.labelled)
    return replace(manifest, projects=tuple(projects), labelled=tuple(labelled))


def checked_entry(entry: Entry, where: str, folder: Path) -> Entry:
    """With its reports made relative to `folder`."""
    if entry.junit_xml and entry.failures is not None:
        raise InputError(f"{where}: it has both failures and junit_xml. Keep one.")
    if entry.cases == 0:
        raise InputError(f"{where}, 'cases': it is 0. Leave it empty if no case was run.")
    if entry.cases and entry.failures and entry.failures > entry.cases:
        raise InputError(
            f"{where}, 'failures': {entry.failures} is more than the {entry.cases} cases. "
            "Correct one of them."
        )
    _check_seeded_faults(entry, where)
    return replace(
        entry,
        junit_xml=str(folder / entry.junit_xml) if entry.junit_xml else None,
        mutations_xml=str(folder / entry.mutations_xml) if entry.mutations_xml else None,
    )


def _check_seeded_faults(entry: Entry, where: str) -> None:
    seeded, caught = entry.faults_seeded, entry.faults_caught
    if (seeded is None) != (caught is None):
        raise InputError(f"{where}: it has only one of faults_seeded and faults_caught. Give both.")
    if seeded is None or caught is None:
        return
    if entry.mutations_xml:
        raise InputError(f"{where}: it has both faults_seeded and mutations_xml. Keep one.")
    if seeded == 0:
        raise InputError(f"{where}, 'faults_seeded': it is 0. Leave both empty if none was.")
    if caught > seeded:
        raise InputError(
            f"{where}, 'faults_caught': {caught} is more than the {seeded} seeded. "
            "Correct one of them."
        )


def read_labels(release: LabelledRelease) -> dict[str, int]:
    """The defects of each file or class that the table lists for this release."""
    path = Path(release.labels)
    table = _label_table(path, path.stat().st_mtime_ns if path.exists() else 0)
    # The PROMISE tables call both the project and the class `name`.
    files = (table.find_all(*_FILE_COLUMN) or [table.require(*_FILE_COLUMN)])[-1].texts
    filters = [(table.require(name).texts, value) for name, value in release.where.items()]
    defects: Counter[str] = Counter()
    for at, count in enumerate(table.require(*_DEFECT_COLUMN).counts()):
        if all(cells[at] == value for cells, value in filters):
            defects[files[at].replace("\\", "/")] += count
    if not defects:
        raise InputError(f"{path} has no row with {release.where}. Correct 'where'.")
    return dict(defects)


@lru_cache(maxsize=1)
def _label_table(path: Path, modified: int) -> Table:
    """Releases that follow each other mostly share a table."""
    return read_table(path, _FILE_COLUMN + _DEFECT_COLUMN)
