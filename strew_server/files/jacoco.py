"""JaCoCo's XML and CSV reports, added up so that no class counts twice."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree.ElementTree import Element

from strew_server.errors import InputError
from strew_server.files.table import read_table
from strew_server.files.xml_reports import ReportKind, find_reports, parse_report
from strew_server.files.xml_text import first_tag
from strew_server.metrics.measured import Covered, MethodRun

_COUNTERS = ("line", "branch", "instruction", "complexity", "method", "class")
_KEPT = frozenset({"group", "package", "class", "counter"})
_AGGREGATE = re.compile(r"aggregate|merged|CodeCoverageReport", re.IGNORECASE)
_FEW_NAMESAKES = 3
_Counters = dict[str, Covered]


@dataclass(frozen=True)
class _Report:
    path: Path
    name: str
    totals: _Counters
    classes: frozenset[tuple[str, int]]
    """Each top-level class with its size, which tells it from a namesake in another module."""
    is_aggregate: bool
    is_csv: bool = False
    methods: tuple[MethodRun, ...] = ()


def read_coverage(
    places: Sequence[Path], notes: list[str] | None = None, methods: list[MethodRun] | None = None
) -> _Counters:
    """The sum of the reports, by kind of counter.

    `notes` gains what was passed over, and `methods` those of the XML reports that count.
    """
    notes = [] if notes is None else notes
    reports = [
        _read_csv(path) if path.suffix.lower() == ".csv" else _read_xml(path, methods is not None)
        for path in find_reports(places, KIND)
    ]
    reports = _distinct(reports, notes)
    if methods is not None:
        methods += (method for report in reports for method in report.methods)
    totals = _sum(pair for report in reports for pair in report.totals.items())
    if any(report.is_csv for report in reports):
        totals.pop("class", None)
        notes.append("A CSV report counts a line once for each class on it. The XML one is exact.")
    if totals.keys().isdisjoint(_COUNTERS):
        shown = ", ".join(map(str, places))
        raise InputError(f"No coverage counters in {shown}. Give JaCoCo the compiled classes.")
    return {kind: totals[kind] for kind in _COUNTERS if kind in totals}


def _is_report(path: Path, start: str) -> bool:
    if path.suffix.lower() == ".csv":
        return bool(re.match(r"\W*GROUP\W+PACKAGE\W+CLASS\W", start, re.IGNORECASE))
    return first_tag(start) == "report"


KIND = ReportKind("a JaCoCo report", (".xml", ".csv"), _is_report)


def _distinct(reports: list[_Report], notes: list[str]) -> list[_Report]:
    xml = {each.path.with_suffix("") for each in reports if not each.is_csv}
    reports = [each for each in reports if not (each.is_csv and each.path.with_suffix("") in xml)]
    reports.sort(key=lambda each: (-len(each.classes), not each.is_aggregate, each.is_csv))
    chosen: list[_Report] = []
    repeated: dict[Path, int] = {}
    namesakes: set[str] = set()
    for report in reports:
        if whole := next((each for each in chosen if _repeats(report, each)), None):
            repeated[whole.path] = repeated.get(whole.path, 0) + 1
            continue
        for other in chosen:
            namesakes |= _namesakes(report, other)
        chosen.append(report)
    notes += (
        f"{path} holds the classes of {count:,} of the other reports, so they are not added."
        for path, count in repeated.items()
    )
    if namesakes:
        notes.append(
            f"{min(namesakes)}{f' and {len(namesakes) - 1:,} more' * (len(namesakes) > 1)}: "
            "a class of this name is in several modules' reports, and counts in each."
        )
    return chosen


def _repeats(part: _Report, whole: _Report) -> bool:
    if not part.classes or not part.classes <= whole.classes:
        return False
    if part.name == whole.name and not whole.is_aggregate:
        return part.totals == whole.totals
    return whole.is_aggregate or part.classes < whole.classes


def _namesakes(one: _Report, other: _Report) -> set[str]:
    """Two runs over the same classes cannot be added: a line may be covered in both."""
    same = one.classes & other.classes
    is_most = len(same) >= max(_FEW_NAMESAKES, len(one.classes) / 2)
    if same and (is_most or (one.name == other.name and same == one.classes)):
        raise InputError(
            f"{other.path} and {one.path} both cover {min(same)[0]}, so they cannot be "
            "added up. Give one of them, or a report that JaCoCo has merged."
        )
    return {name for name, _ in one.classes} & {name for name, _ in other.classes}


def _read_xml(path: Path, with_methods: bool) -> _Report:
    kept = _KEPT | {"method"} if with_methods else _KEPT
    root = parse_report(path, ("report",), kept, KIND.name)
    classes = frozenset(
        (name.replace("/", "."), _size(_counters(each, path)))
        for each in root.iter("class")
        if len(each) and "$" not in (name := each.get("name", ""))
    )
    is_aggregate = root.find("group") is not None or _is_named_aggregate(path)
    return _Report(
        path,
        root.get("name", ""),
        _counters(root, path),
        classes,
        is_aggregate,
        methods=tuple(_methods(root, path)),
    )


def _methods(root: Element, path: Path) -> Iterator[MethodRun]:
    for owner in root.iter("class"):
        for method in owner.iter("method"):
            counters = _counters(method, path)
            lines = counters.get("line", Covered(0, 0))
            yield MethodRun(
                owner.get("name", ""),
                owner.get("sourcefilename", ""),
                method.get("name", ""),
                count_in(method, "line", path) if method.get("line") else 0,
                lines.covered,
                lines.missed,
                ran=any(each.covered for each in counters.values()),
            )


def _read_csv(path: Path) -> _Report:
    table = read_table(path, ("group", "package", "class"))
    # A row of totals, as added in a spreadsheet, names no class.
    if table.require("class").texts[-1:] == [""]:
        table = replace(table, rows=table.rows[:-1])
    columns = {
        kind: list(map(Covered, covered.counts(), table.require(f"{kind}_missed").counts()))
        for kind in _COUNTERS
        if (covered := table.find(f"{kind}_covered"))
    }
    if not columns:
        raise InputError(f"{path} is not {KIND.name}: it has no LINE_COVERED. Give such a report.")
    groups, packages, names = (table.require(each).texts for each in ("group", "package", "class"))
    classes = frozenset(
        (
            name if package == "default" else f"{package}.{name}",
            _size({kind: column[row] for kind, column in columns.items()}),
        )
        for row, (package, name) in enumerate(zip(packages, names, strict=True))
        if "." not in name
    )
    totals = _sum((kind, each) for kind, column in columns.items() for each in column)
    is_aggregate = len(set(groups)) > 1 or _is_named_aggregate(path)
    return _Report(path, min(groups, default=""), totals, classes, is_aggregate, is_csv=True)


def _is_named_aggregate(path: Path) -> bool:
    return bool(_AGGREGATE.search(f"{path.parent.name}/{path.name}"))


def _size(counters: _Counters) -> int:
    counter = counters.get("line") or counters.get("instruction") or Covered(0, 0)
    return counter.covered + counter.missed


def _sum(counters: Iterable[tuple[str, Covered]]) -> _Counters:
    totals: _Counters = {}
    for kind, each in counters:
        so_far = totals.get(kind, Covered(0, 0))
        totals[kind] = Covered(so_far.covered + each.covered, so_far.missed + each.missed)
    return totals


def _counters(element: Element, path: Path) -> _Counters:
    return _sum(
        (
            each.get("type", "").strip().lower(),
            Covered(count_in(each, "covered", path), count_in(each, "missed", path)),
        )
        for each in element.findall("counter")
    )


def count_in(counter: Element, attribute: str, path: Path) -> int:
    text = counter.get(attribute, "").strip()
    if not text.isdecimal() or len(text) > 18:
        raise InputError(f"{path}: '{attribute}' is '{text[:40]}', not a count. Write it again.")
    return int(text)
