"""The test cases and assertions that each part of a project gained in each period, from git."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import accumulate

from strew_server.growth.inputs.components import Groups
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile
from strew_server.project.project import Project, move_project, open_project
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.git import run_git
from strew_server.store.revisions import edits_between
from strew_server.store.trees import GitTree

Written = dict[str, dict[str, list[tuple[date, float]]]]
"""For each group, and for `tests` and `assertions`: each period's last day and net gain."""

_MAY_BE_TEST = re.compile(r"test|spec|/it/", re.IGNORECASE)
_MEASURES = {"tests": "test_cases", "assertions": "assertions"}
_EPOCH = date(1970, 1, 1)


def measure_tests_written(
    project: Project,
    groups: Groups,
    days: Sequence[date],
    cache: Cache,
    progress: Progress | None = None,
) -> Written:
    """`days` holds the day before the first period, and then the last day of each period.

    Only test files are taken back in time. So a test links to today's classes, and counts for the
    group that holds them today.
    """
    owners = _Owners(groups)
    tests_today = {file.path for file in project.index.files() if file.kind == "test"}
    newest, *commits = _commits_at(project, [date.max, *reversed(days)])
    tree = GitTree.of_commit(project.root, newest or "HEAD")
    past = open_project(project.root, cache, tree=tree, progress=progress)
    known = [each for each in (newest, *commits) if each]
    steps = edits_between(project.root, [*dict.fromkeys(known)])
    changes = dict(zip([*dict.fromkeys(known)][1:], steps, strict=True))
    written: Written = {name: {measure: [] for measure in _MEASURES} for name in groups}
    for at, commit in enumerate(commits):
        edits = changes.pop(commit, {}) if commit else dict.fromkeys(tree.paths)
        edits = {
            path: blob
            for path, blob in edits.items()
            if path.endswith(".java") and (path in tests_today or _MAY_BE_TEST.search(path))
        }
        after = owners.totals(past.index, edits)
        if edits:
            tree = tree.changed(edits)
            past = move_project(past, tree)
        before = owners.totals(past.index, edits)
        for (name, measure), count in after.items() if at else ():
            written[name][measure].append((days[-at], max(0, count - before[name, measure])))
        if progress:
            progress(at + 1, len(commits))
    return written


def _commits_at(project: Project, days: Iterable[date]) -> list[str | None]:
    """The main line's last commit by the end of each day, or None before the first."""
    listing = run_git(
        project.root, "rev-list", "--first-parent", "--reverse", "--timestamp", "HEAD"
    )
    stamps, ids = zip(*map(str.split, listing.decode().splitlines()), strict=True)
    # A wrong clock must not put the commits out of order.
    since_epoch = list(accumulate((int(each) // 86_400 for each in reversed(stamps)), min))[::-1]
    return [(None, *ids)[bisect_right(since_epoch, (day - _EPOCH).days)] for day in days]


class _Owners:
    """A test belongs with the class that it is named after, or else its package or its module."""

    def __init__(self, groups: Groups) -> None:
        self._by_place: dict[object, set[str]] = defaultdict(set)
        for name, files in groups.items():
            for file in files:
                for place in (
                    file.path,
                    (file.module, file.package),
                    (file.package,),
                    (file.module, None),
                ):
                    self._by_place[place].add(name)

    def totals(self, index: Index, paths: Iterable[str]) -> dict[tuple[str, str], int]:
        totals: dict[tuple[str, str], int] = defaultdict(int)
        for file in filter(None, map(index.file, paths)):
            for name in self._of(file) if file.kind == "test" else ():
                for measure, field in _MEASURES.items():
                    totals[name, measure] += getattr(file.counts, field)
        return totals

    def _of(self, test: MeasuredFile) -> set[str]:
        named = (link.path for link in test.links if link.by_name)
        for place in (*named, (test.module, test.package), (test.package,)):
            if place in self._by_place:
                return self._by_place[place]
        in_module = self._by_place.get((test.module, None), set())
        return in_module if len(in_module) == 1 else set()
