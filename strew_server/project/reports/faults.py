"""PIT's score, where its reports are of the whole project and of much the same code."""

from pathlib import Path

from msgspec import Struct

from strew_server.errors import InputError
from strew_server.metrics.measured import SeededRun
from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
from strew_server.project.reports.doubts import passed_over
from strew_server.project.reports.places import Report
from strew_server.project.reports.times import written_at

_LEAST_MUTATED = 0.9
"""Of the conditionals. PIT seeds a fault in each, so a class that has one shows in its report."""
_MOST_CHANGED = 0.1
_AGAIN = "Run PIT again."


class Seeded(Struct, frozen=True):
    path: str
    time_ns: int = 0
    seeded: int = 0
    caught: int = 0
    classes: frozenset[str] = frozenset()
    """Empty if the report could not be read."""


def read_seeded(root: Path, files: list[Report]) -> Seeded:
    from strew_server.files.pit import last_runs, merge_mutations

    by_path = {root / each.path: each for each in files}
    last = [by_path[path] for path in last_runs(list(by_path))]
    try:
        found = merge_mutations([root / each.path for each in last], last[0].path)
    except InputError as error:
        return Seeded(next((e.path for e in last if e.path in str(error)), last[0].path))
    time = min(each.time_ns for each in last)
    return Seeded(last[0].path, time, found.seeded, found.caught, found.classes)


def weigh(root: Path, report: Seeded, index: Index) -> tuple[SeededRun | None, tuple[str, ...]]:
    """The score, or a note on why it is not shown."""
    if not report.classes:
        return None, (passed_over(report.path, "is broken or unfinished", _AGAIN),)
    files, entries = list(index.files()), index.state.entries
    changed = {each.path: each for each in files if written_at(root, each.path) > report.time_ns}
    mutated = in_all = 0.0
    for file in files:
        if file.kind == "source" and not is_beside_the_product(file.path, file.package):
            weight = file.counts.conditionals + file.counts.sloc / 1000
            is_mutated = not report.classes.isdisjoint(entries[file.path].declares)
            in_all += weight * (is_mutated or file.path not in changed)
            mutated += weight * is_mutated
    if not mutated or not any(each.kind == "test" for each in files):
        return None, (passed_over(report.path, "is of other code", _AGAIN),)
    if mutated < _LEAST_MUTATED * in_all:
        return None, (passed_over(report.path, "is of only some classes", "Run PIT on them all."),)
    written = sum(each.code_lines for each in changed.values())
    if written > _MOST_CHANGED * sum(e.code_lines for e in files):
        return None, (passed_over(report.path, "is older than much of the code", _AGAIN),)
    return SeededRun(report.seeded, report.caught, report.time_ns / 1e9, len(changed)), ()
