"""One JaCoCo XML report as what ran in each source file, by method and by line."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from strew_server.files.jacoco import KIND, count_in
from strew_server.files.xml_reports import parse_report
from strew_server.metrics.measured import LineRun

_KEPT = frozenset(
    {"sessioninfo", "group", "package", "class", "method", "counter", "sourcefile", "line"}
)
_LONGEST_PAUSE_MS = 2_000
"""Between the JVMs of one run. Maven's agent appends each run's sessions to those before."""


class ReportedMethod(NamedTuple):
    owner: str
    """The last part of its class's name, after any `$`."""
    name: str
    line: int
    """The first that holds code, from 0; -1 where the class has no debug information."""
    ran: bool


class ReportedFile(NamedTuple):
    name: str
    """Its package's folders and its own name. Modules in one report may share it."""
    methods: list[ReportedMethod]
    lines: list[LineRun]


class Coverage(NamedTuple):
    started_ms: int
    """When its last run began, or 0 if it does not say."""
    files: list[ReportedFile]


def read_lines(path: Path) -> Coverage:
    root = parse_report(path, ("report",), _KEPT, KIND.name)
    files = [file for package in root.iter("package") for file in _files(package, path)]
    return Coverage(_last_start(root, path), files)


def _last_start(root: Element, path: Path) -> int:
    sessions = sorted(
        (count_in(each, "start", path), count_in(each, "dump", path))
        for each in root.findall("sessioninfo")
    )
    start = end = 0
    for began, dumped in sessions:
        start = start if began <= end + _LONGEST_PAUSE_MS else began
        end = max(end, dumped)
    return start


def _files(package: Element, path: Path) -> Iterator[ReportedFile]:
    methods: defaultdict[str, list[ReportedMethod]] = defaultdict(list)
    for owner in package.findall("class"):
        names = owner.get("name", "").strip().rpartition("/")[2].split("$")
        # Before 0.8.2, JaCoCo named no class's file.
        file = owner.get("sourcefilename", "").strip() or f"{names[0]}.java"
        methods[file] += (
            ReportedMethod(
                names[-1],
                each.get("name", "").strip(),
                _number(each, "line", path) - 1,
                any(count_in(counter, "covered", path) for counter in each.findall("counter")),
            )
            for each in owner.findall("method")
        )
    lines = {
        source.get("name", "").strip(): [_line(each, path) for each in source.findall("line")]
        for source in package.findall("sourcefile")
    }
    folder = package.get("name", "").strip()
    for file, own in methods.items():
        if own:
            yield ReportedFile(f"{folder}/{file}".lstrip("/"), own, lines.get(file, []))


def _line(line: Element, path: Path) -> LineRun:
    covered, missed, taken = (_number(line, each, path) for each in ("ci", "mb", "cb"))
    return LineRun(count_in(line, "nr", path) - 1, covered > 0, missed, missed + taken)


def _number(element: Element, attribute: str, path: Path) -> int:
    return count_in(element, attribute, path) if element.get(attribute) else 0
