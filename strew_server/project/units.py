"""The project by module, package, file or class, each with the tests that belong to it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from strew_server.metrics.assessment import Assessment, assess
from strew_server.metrics.baseline import Baseline, Level
from strew_server.metrics.counts import Counts, total
from strew_server.program.symbols import qualify
from strew_server.project.index import Index
from strew_server.project.links import Target
from strew_server.project.measures import Link, MeasuredFile

Grouping = Literal["module", "package", "file", "class"]
DEFAULT_PACKAGE = "(default)"
_LEVELS: dict[Grouping, Level] = {
    "module": "project",
    "package": "package",
    "file": "class",
    "class": "class",
}


@dataclass(frozen=True, slots=True)
class Unit:
    grouping: Grouping
    name: str
    counts: Counts
    path: str
    """The file or class itself, or the largest file of a module or package."""
    line: int = 0
    column: int = 0
    tests: tuple[str, ...] = ()
    """For a file or class: the test files that use it, those named after it first."""

    def assess(self, baseline: Baseline) -> Assessment:
        return assess(self.counts, baseline, _LEVELS[self.grouping])


def units_by(index: Index, grouping: Grouping) -> list[Unit]:
    """Sorted by name. Modules and packages sum to the project; a test may serve many classes."""
    if grouping == "module":
        units = _partition(index, grouping, lambda file: file.module)
    elif grouping == "package":
        units = _partition(index, grouping, lambda file: file.package or DEFAULT_PACKAGE)
    else:
        links = incoming_links(index.files())
        make = class_units if grouping == "class" else _file_units
        units = [unit for file in index.files() for unit in make(file, links)]
    return sorted(units, key=lambda unit: (unit.name, unit.path))


IncomingLinks = dict[Target, list[tuple[str, Link]]]
"""For each class, the paths of the test files that link to it, with their links."""


def incoming_links(files: Iterable[MeasuredFile]) -> IncomingLinks:
    incoming: IncomingLinks = defaultdict(list)
    for file in files:
        for link in file.links:
            incoming[link.path, link.name].append((file.path, link))
    return incoming


def class_units(file: MeasuredFile, incoming: IncomingLinks) -> list[Unit]:
    units = []
    for each in file.source_classes:
        links = incoming.get((file.path, each.name), [])
        counts = total([each.counts, *(link.counts for _, link in links)]) if links else each.counts
        name = qualify(file.package, each.name)
        units.append(Unit("class", name, counts, file.path, each.line, each.column, _tests(links)))
    return units


def most_in_need(units: Iterable[Unit], baseline: Baseline, most: int) -> list[Unit]:
    """The units whose tests are red or orange, led by those that lack the most assertions."""
    needy: list[Unit] = []
    for unit in sorted(units, key=lambda unit: -_missing_assertions(unit, baseline)):
        if len(needy) == most:
            break
        if unit.counts.conditionals and unit.assess(baseline).test_color in ("red", "orange"):
            needy.append(unit)
    return needy


def _missing_assertions(unit: Unit, baseline: Baseline) -> float:
    limits = baseline.limits_at(_LEVELS[unit.grouping]).get("R4")
    if limits is None:
        return unit.counts.sloc - unit.counts.tloc
    return limits.mean * unit.counts.sloc - unit.counts.assertions


def _file_units(file: MeasuredFile, incoming: IncomingLinks) -> list[Unit]:
    # A test that uses two classes of one file counts once, by its stronger link.
    strongest: dict[str, Link] = {}
    for each in file.source_classes:
        for test, link in incoming.get((file.path, each.name), []):
            strongest[test] = max(strongest.get(test, link), link, key=_strength)
    counts = total([file.counts, *(link.counts for link in strongest.values())])
    tests = _tests(strongest.items())
    return [Unit("file", file.path, counts, file.path, file.line, file.column, tests)]


def _strength(link: Link) -> tuple[bool, int]:
    return link.by_name, link.counts.test_cases


def _tests(links: Iterable[tuple[str, Link]]) -> tuple[str, ...]:
    ranked = sorted((not link.by_name, -link.counts.test_cases, test) for test, link in links)
    return tuple(test for *_, test in ranked)


def _partition(index: Index, grouping: Grouping, key: Callable[[MeasuredFile], str]) -> list[Unit]:
    groups: dict[str, list[MeasuredFile]] = defaultdict(list)
    for file in index.files():
        if file.kind == "source":
            groups[key(file)].append(file)
    with_source = {name for name, files in groups.items() if any(file.classes for file in files)}
    for file in index.files():
        if file.kind == "test":
            name = key(file)
            groups[name if name in with_source else _home(index, file, key)].append(file)
    units = []
    for name, files in groups.items():
        largest = max(files, key=lambda file: (file.counts.sloc, file.counts.tloc, file.path))
        counts = total(file.counts for file in files)
        units.append(Unit(grouping, name, counts, largest.path, largest.line, largest.column))
    return units


def _home(index: Index, test: MeasuredFile, key: Callable[[MeasuredFile], str]) -> str:
    """Tests in a module or package of their own count with the code that they test."""
    votes: Counter[str] = Counter()
    for link in test.links:
        target = index.file(link.path)
        if target and target.kind == "source":
            if link.by_name:
                return key(target)
            votes[key(target)] += 1 + link.counts.test_cases
    return votes.most_common(1)[0][0] if votes else key(test)
