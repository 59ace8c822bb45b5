"""PIT's `mutations.xml`: how many faults it seeded, and how many the tests caught."""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from strew_server.errors import InputError
from strew_server.files.xml_reports import ReportKind, find_reports, parse_report
from strew_server.files.xml_text import first_tag

_IDENTITY = ("mutatedClass", "mutatedMethod", "methodDescription", "lineNumber", "mutator", "index")
_KEPT = frozenset({*_IDENTITY, "description", "mutation", "indexes"})
_KIND = ReportKind(
    "a PIT XML report",
    (".xml",),
    # A run that stopped leaves a file with no tag, which must not pass for no report.
    lambda path, start: (first_tag(start) or path.stem) == "mutations",
)
_CAUGHT = frozenset({"KILLED", "TIMED_OUT", "MEMORY_ERROR"})
_MISSED = frozenset({"SURVIVED", "NO_COVERAGE"})
# PIT calls these detected, though no test had a fault to catch.
_NO_FAULT = frozenset({"NON_VIABLE", "EQUIVALENT", "RUN_ERROR"})
_UNFINISHED = frozenset({"NOT_STARTED", "STARTED"})
_TIMESTAMP = re.compile(r"20\d{10,12}")


@dataclass(frozen=True, slots=True)
class Mutations:
    seeded: int
    caught: int
    left_out: int
    """Those that could not be run, or changed nothing."""
    classes: frozenset[str]
    """The top-level classes that have one."""


def read_mutations(place: Path) -> Mutations:
    """From a file, a folder or a pattern.

    Of timestamped runs only the last counts. A fault in several reports, as in a module's and an
    aggregate, counts once, and is caught if any run caught it.
    """
    try:
        paths = find_reports([place], _KIND)
    except InputError:
        raise InputError(
            f"Found no mutations.xml in {place}. Run PIT with XML among its outputFormats."
        ) from None
    return merge_mutations(last_runs(paths), place)


def merge_mutations(paths: list[Path], place: object) -> Mutations:
    statuses: dict[tuple[str, ...], str] = {}
    for path in paths:
        report = parse_report(path, ("mutations",), _KEPT, _KIND.name, with_text=True)
        repeats: dict[tuple[str, ...], int] = {}
        for mutation in report.findall("mutation"):
            identity = _identity(mutation, path)
            repeats[identity] = repeats.get(identity, 0) + 1
            key, status = (*identity, str(repeats[identity])), _status(mutation, path)
            if statuses.get(key) not in _CAUGHT:
                statuses[key] = status
    faults = [status for status in statuses.values() if status not in _NO_FAULT]
    if not faults:
        raise InputError(f"{place} has no mutation that ran. Check PIT's targetClasses.")
    return Mutations(
        len(faults),
        sum(status in _CAUGHT for status in faults),
        len(statuses) - len(faults),
        frozenset(key[0].partition("$")[0] for key in statuses),
    )


def last_runs(paths: list[Path]) -> list[Path]:
    """PIT's `timestampedReports` puts each run in a folder of its own."""
    runs: dict[Path, list[Path]] = {}
    for path in paths:
        folder = path.parent.parent if _TIMESTAMP.fullmatch(path.parent.name) else path.parent
        runs.setdefault(folder / path.name, []).append(path)
    # A report with no timestamp beside those with one is from a later PIT, which no longer adds it.
    return [each if each in found else max(found) for each, found in runs.items()]


def _identity(mutation: Element, path: Path) -> tuple[str, ...]:
    if not (mutation.findtext("mutatedClass") or "").strip():
        raise InputError(f"{path} has a mutation with no mutatedClass. Give PIT's own report.")
    return tuple(
        " ".join((each.text or "").strip() for each in mutation.iter(tag))
        for tag in (*_IDENTITY, "description")
    )


def _status(mutation: Element, path: Path) -> str:
    status = mutation.get("status", "").strip().upper()
    if status in _UNFINISHED:
        raise InputError(f"{path} is of a dry or unfinished run. Run PIT to its end.")
    if status not in _CAUGHT | _MISSED | _NO_FAULT:
        raise InputError(f"{path}: '{status[:40]}' is not a status of PIT's. Give its own report.")
    return status
