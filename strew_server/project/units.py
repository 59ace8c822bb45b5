"""The project by module, package, file or class, each with its tests and its colour."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from strew_server.metrics.assessment import Assessment, assess
from strew_server.metrics.baseline import Baseline, Level
from strew_server.metrics.colors import Color
from strew_server.metrics.counts import Counts, total
from strew_server.program.symbols import qualify
from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
from strew_server.project.links import Target
from strew_server.project.measures import Link, MeasuredFile

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach, Shares

Grouping = Literal["module", "package", "file", "class"]
DEFAULT_PACKAGE = "(default)"
LEVELS: dict[Grouping, Level] = {
    "module": "project",
    "package": "package",
    "file": "class",
    "class": "class",
}
_MOST_UNTESTED_FOR_GREEN = 0.2
_LEAST_REACHED_FOR_GREEN = 0.5
# Less than this, with no branch in it, is not worth a place in a list of what to test.
_LEAST_PLAIN_LINES = 10
_COUNTS, _SIZE = attrgetter("counts"), attrgetter("counts.sloc", "counts.tloc", "path")


class Unit(Struct, frozen=True):
    grouping: Grouping
    name: str
    counts: Counts
    path: str
    """The file or class itself, or the largest file of a module or package."""
    line: int = 0
    column: int = 0
    tests: tuple[str, ...] = ()
    """For a file or class: the test files that use it, those named after it first."""
    package: str = ""
    """That of `path`."""
    has_code: bool = True
    shares: "Shares | None" = None
    """None where reach was not measured."""
    is_direct: bool = True
    """False for a class that no test calls itself."""
    is_unused: bool = False
    """For a class: nothing uses any of its methods that are worth reporting."""

    @property
    def has_logic(self) -> bool:
        return self.shares.has_logic if self.shares else self.has_code

    @property
    def is_product(self) -> bool:
        """Not build logic, documentation or examples."""
        return not is_beside_the_product(self.path, self.package)

    def assess(self, baseline: Baseline) -> Assessment:
        lines = self.shares.settled if self.shares else None
        return assess(self.counts, baseline, LEVELS[self.grouping], reach=lines)

    def color(self, baseline: Baseline) -> Color | None:
        """None without logic, and where only guesses lead to most of it.

        A module is judged as a project is, by its ratios. So is everything else without reach.
        """
        if not self.has_logic:
            return None
        shares = self.shares
        if shares is None or self.grouping == "module":
            return self.assess(baseline).test_color
        if shares.is_bare:
            return "red"
        untested = shares.untested_lines if shares.has_untested_logic else 0
        lines = shares.lines - shares.untested_lines + untested
        if untested > _MOST_UNTESTED_FOR_GREEN * lines:
            return "orange"
        return "green" if shares.tested_lines >= _LEAST_REACHED_FOR_GREEN * lines else None

    def needs_tests(self, baseline: Baseline) -> bool:
        lacks = self.counts.conditionals > 0
        if shares := self.shares:
            lacks = shares.untested_branches > 0 or shares.untested_lines >= _LEAST_PLAIN_LINES
            lacks &= shares.wants_tests
        return lacks and self.color(baseline) in ("red", "orange") and self.is_product

    def need(self, baseline: Baseline) -> float:
        """Its untested logic, a red unit's counting double; else the assertions it is short."""
        if shares := self.shares:
            untested = shares.untested_lines + shares.untested_branches
            return 2 * untested if shares.is_bare else untested
        limits = baseline.limits_at(LEVELS[self.grouping]).get("R4")
        if limits is None:
            return self.counts.sloc - self.counts.tloc
        return limits.mean * self.counts.sloc - self.counts.assertions


def units_by(index: Index, grouping: Grouping, reach: "Reach | None" = None) -> list[Unit]:
    """Sorted by name. Modules and packages sum to the project; a test may serve many classes."""
    if grouping == "module":
        units = _partition(index, grouping, lambda file: file.module, reach)
    elif grouping == "package":
        units = _partition(index, grouping, lambda file: file.package or DEFAULT_PACKAGE, reach)
    else:
        links = incoming_links(index.files())
        make = class_units if grouping == "class" else _file_units
        units = [unit for file in index.files() for unit in make(file, links, reach)]
    return sorted(units, key=lambda unit: (unit.name, unit.path))


IncomingLinks = Mapping[Target, list[tuple[str, Link]]]
"""For each class, the paths of the test files that link to it, with their links."""


def incoming_links(files: Iterable[MeasuredFile]) -> IncomingLinks:
    incoming: dict[Target, list[tuple[str, Link]]] = defaultdict(list)
    for file in files:
        for link in file.links:
            incoming[link.path, link.name].append((file.path, link))
    return incoming


def class_units(
    file: MeasuredFile, incoming: IncomingLinks, reach: "Reach | None" = None
) -> list[Unit]:
    reached = reach.classes(file.path) if reach and file.source_classes else {}
    units = []
    for each in file.source_classes:
        links = incoming.get((file.path, each.name), [])
        counts = total([each.counts, *(link.counts for _, link in links)]) if links else each.counts
        found = reached.get(each.name)
        shares = found.shares if found else reach.shares(()) if reach else None
        units.append(
            Unit(
                "class",
                qualify(file.package, each.name),
                counts,
                file.path,
                each.line,
                each.column,
                _tests(links),
                file.package,
                each.has_code,
                shares,
                found.is_direct if found else True,
                bool(reach and _is_unused(reach, file.path, qualify(file.package, each.name))),
            )
        )
    return units


def classes_of(index: Index, file: MeasuredFile, reach: "Reach | None" = None) -> list[Unit]:
    """The file's top-level classes with their tests, at a cost that ignores the project's size."""
    targets = ((file.path, each.name) for each in file.source_classes)
    tests = {target: index.backlinks().tests_of(target) for target in targets}
    return class_units(file, tests, reach)


def most_in_need(units: Iterable[Unit], baseline: Baseline, most: int) -> list[Unit]:
    needy: list[Unit] = []
    for unit in sorted(units, key=lambda unit: -unit.need(baseline)):
        if len(needy) == most:
            break
        if unit.needs_tests(baseline) and not unit.is_unused:
            needy.append(unit)
    return needy


def _is_unused(reach: "Reach", path: str, name: str) -> bool:
    methods = reach.methods(path) if path in reach.summary.unused else ()
    own = (each for each in methods if f"{each.class_name}.".startswith(f"{name}."))
    return {each.is_unused for each in own if each.is_worth_reporting} == {True}


def _file_units(file: MeasuredFile, incoming: IncomingLinks, reach: "Reach | None") -> list[Unit]:
    # A test that uses two classes of one file counts once, by its stronger link.
    strongest: dict[str, Link] = {}
    for each in file.source_classes:
        for test, link in incoming.get((file.path, each.name), []):
            strongest[test] = max(strongest.get(test, link), link, key=_strength)
    counts = total([file.counts, *(link.counts for link in strongest.values())])
    return [_unit_of("file", file.path, [file], counts, reach, _tests(strongest.items()))]


def _strength(link: Link) -> tuple[bool, int]:
    return link.by_name, link.counts.test_cases


def _tests(links: Iterable[tuple[str, Link]]) -> tuple[str, ...]:
    ranked = sorted((not link.by_name, -link.counts.test_cases, test) for test, link in links)
    return tuple(test for *_, test in ranked)


def _partition(
    index: Index, grouping: Grouping, key: Callable[[MeasuredFile], str], reach: "Reach | None"
) -> list[Unit]:
    groups: dict[str, list[MeasuredFile]] = defaultdict(list)
    homes, tests = {}, []
    for file in index.files():
        if file.kind == "source":
            homes[file.path] = home = key(file)
            groups[home].append(file)
        else:
            tests.append(file)
    for file in tests:
        groups[_home(file, key(file), homes)].append(file)
    return [
        _unit_of(grouping, name, files, total(map(_COUNTS, files)), reach)
        for name, files in groups.items()
    ]


def _home(test: MeasuredFile, own: str, homes: Mapping[str, str]) -> str:
    """A test counts with the code that it tests, wherever it is kept."""
    for link in test.links:
        if link.by_name and (home := homes.get(link.path)):
            return home
    votes: dict[str, int] = defaultdict(int)
    for link in test.links:
        if home := homes.get(link.path):
            votes[home] += 1 + link.counts.test_cases
    return own if own in votes or not votes else max(votes, key=votes.__getitem__)


def _unit_of(
    grouping: Grouping,
    name: str,
    files: list[MeasuredFile],
    counts: Counts,
    reach: "Reach | None",
    tests: tuple[str, ...] = (),
) -> Unit:
    main = max(files, key=_SIZE)
    has_code = any(each.has_code for file in files for each in file.source_classes)
    shares = reach.shares([f.path for f in files if f.kind == "source"]) if reach else None
    place = main.path, main.line, main.column
    return Unit(grouping, name, counts, *place, tests, main.package, has_code, shares)
