"""The classes that grew most between two revisions. To move or to be renamed is not to grow."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from strew_server.metrics.counts import Counts
from strew_server.program.symbols import simple_name
from strew_server.project.units import Unit

_MOST_GROWN_CLASSES = 10


@dataclass(frozen=True, slots=True)
class GrownClass:
    name: str
    path: str
    before: Counts
    after: Counts
    """Both with the tests that belong to the class."""

    @property
    def delta(self) -> Counts:
        return self.after - self.before

    @property
    def tests_grew(self) -> bool:
        return self.delta.test_cases > 0 or self.delta.assertions > 0


def most_grown(
    first: list[Unit], last: list[Unit], formers: Mapping[str, list[str]]
) -> tuple[GrownClass, ...]:
    by_place = {(unit.path, unit.name): unit.counts for unit in first}
    by_name = {unit.name: unit.counts for unit in first}
    # A class that moved to another package is known by its simple name, if no other bears it.
    kept = {unit.name for unit in last}
    gone = [unit for unit in first if unit.name not in kept]
    bearers = Counter(simple_name(unit.name) for unit in gone)
    moved = {simple_name(u.name): u.counts for u in gone if bearers[simple_name(u.name)] == 1}
    renamed = _renamed(gone, [unit for unit in last if unit.name not in by_name], formers)
    grown = []
    for unit in last:
        before = (
            by_place.get((unit.path, unit.name))
            or by_name.get(unit.name)
            or renamed.get((unit.path, unit.name))
            or moved.get(simple_name(unit.name), Counts())
        )
        if unit.counts.sloc > before.sloc:
            grown.append(GrownClass(unit.name, unit.path, before, unit.counts))
    grown.sort(key=lambda each: each.before.sloc - each.after.sloc)
    return tuple(grown[:_MOST_GROWN_CLASSES])


def _renamed(
    gone: list[Unit], come: list[Unit], formers: Mapping[str, list[str]]
) -> dict[tuple[str, str], Counts]:
    """A class that came to a file, under any of its paths, as one went from it, is that one."""
    gone_from: dict[str, list[Unit]] = defaultdict(list)
    come_to: dict[str, list[Unit]] = defaultdict(list)
    for units, by_path in ((gone, gone_from), (come, come_to)):
        for unit in units:
            by_path[unit.path].append(unit)
    renamed = {}
    for path, new in come_to.items():
        old = next((gone_from[e] for e in (*formers.get(path, ()), path) if e in gone_from), [])
        # Classes that only changed package with the file are no candidates.
        same = {simple_name(e.name): e for e in old if simple_name(e.name) in _simple_names(new)}
        old = [each for each in old if simple_name(each.name) not in same]
        for unit in sorted(new, key=lambda each: -each.counts.sloc):
            before = same.get(simple_name(unit.name))
            if not before and old:
                before = max(old, key=lambda each: each.counts.sloc)
                old.remove(before)
            if before:
                renamed[unit.path, unit.name] = before.counts
    return renamed


def _simple_names(units: list[Unit]) -> set[str]:
    return {simple_name(unit.name) for unit in units}
