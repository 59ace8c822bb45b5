"""Turns what a user names (tables, manifests, folders, tags) into a list of projects to measure."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from msgspec.structs import asdict, replace

from strew_server.calibration.inputs.manifest import Entry, LabelledRelease, Manifest, read_manifest
from strew_server.calibration.inputs.project_tables import (
    names_repositories,
    read_entries,
    read_observations,
    read_outcomes,
    read_project_table,
    unused_columns,
)
from strew_server.calibration.models.observations import Observation
from strew_server.errors import InputError, did_you_mean
from strew_server.files.table import Table
from strew_server.metrics.suites import METRICS
from strew_server.store.git import is_shallow, run_git

_SOURCE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".toml")
_UNSHALLOW = "Run 'git fetch --unshallow --tags'."
_MARKS_OF_A_PROJECT = (
    *("src", "pom.xml", "build.xml", "build.gradle", "build.gradle.kts"),
    *("settings.gradle", "settings.gradle.kts", ".classpath"),
)


@dataclass(frozen=True, slots=True)
class Sources:
    """Where the past projects are. The fields are the flags of `strew calibrate`."""

    paths: tuple[Path, ...]
    tags: str | None = None
    modules: bool = False
    outcomes: Path | None = None
    junit_xml: str | None = None
    author: str | None = None
    clones: Path | None = None
    mutations: str | None = None


@dataclass(slots=True)
class Plan:
    rows: list[Observation] = field(default_factory=list)
    """Those that a table gave ready measured."""
    entries: list[Entry] = field(default_factory=list)
    """Each has a name, and a folder as its repository."""
    labelled: list[LabelledRelease] = field(default_factory=list)
    outcomes: dict[str, Entry] = field(default_factory=dict)
    """By name, in lower case."""
    manifest: Manifest = field(default_factory=Manifest)
    notes: list[str] = field(default_factory=list)
    problems: list[tuple[str, str]] = field(default_factory=list)


def make_plan(sources: Sources) -> Plan:
    plan = Plan()
    for path in dict.fromkeys(sources.paths):
        if path.is_dir():
            _add_entries(plan, _folder_entries(path, sources), Path(), sources)
        elif path.suffix.lower() == ".toml":
            plan.manifest = read_manifest(path)
            _add_entries(plan, list(plan.manifest.projects), path.parent, sources)
            plan.labelled += (
                replace(
                    each,
                    name=each.name or _default_name(each.repository, each.revision),
                    repository=_locate(each.repository, path.parent, sources.clones),
                )
                for each in plan.manifest.labelled
            )
        else:
            _add_table(plan, path, sources)
    _check_flags_apply(plan, sources)
    if sources.outcomes:
        entries, notes = read_outcomes(sources.outcomes)
        plan.notes += notes
        for entry in entries:
            if plan.outcomes.setdefault(entry.name.casefold(), entry) is not entry:
                raise InputError(f"{sources.outcomes} lists '{entry.name}' twice. Keep one row.")
    return plan


def likelier_sources(paths: tuple[Path, ...]) -> list[Path]:
    """What a folder holds that is a source itself: a table, a manifest or a folder of projects."""
    if len(paths) != 1 or not paths[0].is_dir() or _is_project(paths[0]):
        return []
    with suppress(OSError):
        return [
            each
            for each in sorted(paths[0].iterdir())
            if (each.suffix.lower() in _SOURCE_SUFFIXES and "outcome" not in each.stem.lower())
            or (each.is_dir() and not _is_project(each) and any(map(_is_project, each.iterdir())))
        ]
    return []


def with_outcome(entry: Entry, outcome: Entry | None) -> Entry:
    """The entry with whatever a row of the outcomes table adds to it."""
    if outcome is None:
        return entry
    given = {key: value for key, value in asdict(outcome).items() if value not in (None, "")}
    if outcome.failures is not None:
        given["junit_xml"] = None
    if outcome.faults_seeded is not None:
        given["mutations_xml"] = None
    return replace(entry, **{**given, "name": entry.name})


def _check_flags_apply(plan: Plan, sources: Sources) -> None:
    for_code = {
        "--tags": sources.tags,
        "--modules": sources.modules,
        "--outcomes": sources.outcomes,
        "--junit-xml": sources.junit_xml,
        "--mutations": sources.mutations,
    }
    for flag, value in for_code.items():
        if value and not plan.entries and not plan.problems:
            raise InputError(f"{flag} is for folders and manifests, not a table. Leave it out.")
    for flag, place, column in (
        ("--junit-xml", sources.junit_xml, "junit_xml"),
        ("--mutations", sources.mutations, "mutations_xml"),
    ):
        if place and sources.tags:
            raise InputError(
                f"{flag} finds today's reports, not a tag's. "
                f"Give --outcomes with a column {column}."
            )
        if place and Path(place).is_absolute():
            raise InputError(f"{flag} is a place inside each project. Give one such as 'target'.")
    if sources.mutations and sources.author and plan.entries:
        raise InputError("PIT's reports are of whole projects or modules. Leave out --author.")
    if sources.author and sources.modules:
        raise InputError("--author and --modules do not combine. Give one of them.")


def _add_table(plan: Plan, path: Path, sources: Sources) -> None:
    table = read_project_table(path)
    entries = read_entries(table, path.parent)
    if names_repositories(table):
        _add_entries(plan, entries, path.parent, sources)
    else:
        _add_rows(plan, table, read_observations(table, entries), sources.author)
    plan.notes += table.notes + unused_columns(table)


def _add_rows(plan: Plan, table: Table, rows: list[Observation], author: str | None) -> None:
    wanted = [True] * len(rows)
    if author:
        authors = table.require("author", "developer").texts
        wanted = [each.casefold() == author.casefold() for each in authors]
        if not any(wanted):
            suggestion = did_you_mean(author, filter(None, authors))
            raise InputError(f"{table.source} has no project by '{author}'. {suggestion}")
    for at, row in enumerate(rows):
        if all(value is None for name, value in row.values.items() if name in METRICS):
            plan.notes.append(f"{table.where(at)} is left out: it has no ratio.")
        elif wanted[at]:
            plan.rows.append(row)


def _add_entries(plan: Plan, entries: list[Entry], base: Path, sources: Sources) -> None:
    for given in entries:
        if not given.repository:
            raise InputError(f"The project '{given.name}' has no repository. Add its folder.")
        folder = _locate(given.repository, base, sources.clones)
        name = given.name or _default_name(given.repository, given.revision)
        entry = replace(given, repository=folder, name=name, group=given.group or folder)
        if not sources.tags or given.revision:
            plan.entries.append(entry)
            continue
        try:
            tags = _tags(Path(folder), sources.tags)
            if is_shallow(Path(folder)):
                plan.notes.append(f"{name} is a shallow clone, and may lack tags. {_UNSHALLOW}")
        except InputError as error:
            plan.problems.append((name, str(error)))
        else:
            plan.entries += (
                Entry(folder, f"refs/tags/{tag}", f"{name}@{tag}", entry.group, entry.author)
                for tag in tags
            )


def _folder_entries(folder: Path, sources: Sources) -> list[Entry]:
    """A folder that is not itself a project stands for the folders in it."""
    folders = [folder]
    is_project = _is_project(folder)
    is_project |= bool(sources.tags) and (folder / ".git").exists()
    if len(sources.paths) == 1 and not is_project and not sources.modules:
        try:
            inside = sorted(each for each in folder.iterdir() if each.is_dir())
        except OSError as error:
            raise InputError(f"Cannot read {folder}: {error.strerror}. Check it.") from None
        inside = [each for each in inside if not each.name.startswith(".")]
        if not sources.tags or any((each / ".git").exists() for each in inside):
            folders = inside or folders
    return [Entry(os.path.abspath(each)) for each in folders]  # noqa: PTH100 - Links keep names.


def _is_project(folder: Path) -> bool:
    return any((folder / mark).exists() for mark in _MARKS_OF_A_PROJECT)


def _locate(repository: str, base: Path, clones: Path | None) -> str:
    """strew never clones. A folder that is missing is reported when its turn comes."""
    if clones and not Path(repository).is_absolute():
        *_, owner, name = ["", *re.split(r"[/:]", repository.rstrip("/").removesuffix(".git"))]
        places = [clones / owner / name, clones / name, clones / f"{name}.git"]
        return str(next((each for each in places if each.is_dir()), clones / name).resolve())
    return str((base / Path(repository).expanduser()).resolve())


def _default_name(repository: str, revision: str | None) -> str:
    name = Path(repository).name.removesuffix(".git") or repository
    if revision and re.fullmatch(r"[0-9a-f]{40,}", revision):
        revision = revision[:10]
    return f"{name}@{revision}" if revision else name


def _tags(folder: Path, pattern: str) -> list[str]:
    """In order of version, so that each differs little from the last; one for each commit."""
    listing = run_git(
        folder,
        *("for-each-ref", "--sort=version:refname"),
        *("--format=%(refname:lstrip=2) %(objectname) %(*objectname)", "refs/tags"),
    )
    by_commit: dict[str, str] = {}
    for line in listing.decode(errors="replace").splitlines():
        tag, *ids = line.split(" ")
        if fnmatchcase(tag, pattern):
            by_commit.setdefault(ids[1] or ids[0], tag)
    if not by_commit:
        remedy = "See 'git tag --list'."
        if is_shallow(folder):
            remedy = f"This clone is shallow. {_UNSHALLOW}"
        raise InputError(f"No tag in {folder} matches '{pattern}'. {remedy}")
    return list(by_commit.values())
