"""What the ranking looks at: each source file's size, coupling and past."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from statistics import fmean

from strew_server.store.commits import Commit

CODE_SIGNALS = (
    *("lines", "conditionals", "library_types", "files_used"),
    *("handlers", "private_members", "is_example"),
)
HISTORY_SIGNALS = (
    *("recent_commits", "focused_commits", "issue_commits", "quiet_days", "package_commits"),
    *("package_tested_commits", "module_commits", "issues_in_used", "fixes_in_users"),
)
PACKAGE_CODE_SIGNALS = ("lines", "conditionals", "library_types", "files_used", "is_example")
PACKAGE_HISTORY_SIGNALS = ("issue_commits", "latest_commits", "quiet_days", "issues_in_used")
Signals = dict[str, list[float]]
"""By name, with a value for each file."""

DAY = 86_400
_HALF_LIFE_DAYS = 365
_QUARTER_DAYS = 91
_FILES_AT_FULL_WEIGHT = 10
_FILES_IN_A_SWEEP = 30
_STRAY_COMMITS = 5
_EXAMPLE_FOLDER = re.compile(r"(?i)(?:^|[/_-])(?:example|sample|demo|tutorial)s?[/_-]")
_EXAMPLE_PACKAGES = {"example", "examples", "samples", "demo", "demos", "tutorial", "tutorials"}
_NAMES_AN_ISSUE = re.compile(r"[A-Z]{2}-\d|\bgh-\d|#\d|PR:? ?\d")


@dataclass(frozen=True, slots=True)
class SourceFile:
    path: str
    lines: int
    conditionals: int
    library_types: int
    """Names of types in it, apart from one for each file that it uses."""
    uses: frozenset[str]
    """The project's other source files whose classes it names."""
    package: str = ""
    handlers: int = 0
    """Its catch and finally blocks."""
    private_members: int = 0

    @property
    def package_name(self) -> str:
        return self.package or "(default)"

    @property
    def folder(self) -> str:
        return self.path.rpartition("/")[0]

    @property
    def source_root(self) -> str:
        return self.folder.removesuffix(self.package.replace(".", "/"))

    @property
    def is_example(self) -> bool:
        """A package's first two parts are its owner's, as in `com.example`."""
        in_package = not _EXAMPLE_PACKAGES.isdisjoint(self.package.split(".")[2:])
        return in_package or bool(_EXAMPLE_FOLDER.search(f"{self.source_root}/"))


@dataclass(slots=True)
class Past:
    """The floats are sums over commits, in which an old or a sweeping one counts for less."""

    recent: float = 0
    latest: float = 0
    """As `recent`, but a commit's weight halves each quarter."""
    focused: float = 0
    for_issues: float = 0
    fixes: float = 0
    with_tests: float = 0
    is_committed: bool = False
    commits: int = 0
    age_days: float = 0
    quiet_days: float | None = None
    """Since a commit that was not a sweep over many files."""
    in_quarter: list[Commit] = field(default_factory=list)
    in_year: list[Commit] = field(default_factory=list)
    quarter_start: int = 0
    year_start: int = 0
    """The midnights from which those two lists run, up to the newest commit."""


def pasts_of(
    files: Sequence[SourceFile], tests: Collection[str], commits: Sequence[Commit]
) -> dict[str, Past]:
    """Time is counted back from the newest commits, so one revision always ranks the same."""
    java = [(c, [e for e in c.changes if e.path.endswith(".java")]) for c in commits]
    java = [(commit, changes) for commit, changes in java if changes]
    now = present_of(commits)
    quarter, year = (max(0, now // DAY - days) * DAY for days in (_QUARTER_DAYS, _HALF_LIFE_DAYS))
    pasts = {file.path: Past(quarter_start=quarter, year_start=year) for file in files}
    for commit, changes in java:
        age = max(0, now - commit.time) / DAY
        share = min(1, _FILES_AT_FULL_WEIGHT / len(changes))
        weight, latest = (share * 0.5 ** (age / days) for days in (_HALF_LIFE_DAYS, _QUARTER_DAYS))
        for_issue = commit.is_fix or bool(_NAMES_AN_ISSUE.search(commit.words))
        with_tests = any(change.path in tests for change in changes)
        for change in changes:
            if (past := pasts.get(change.path)) is None:
                continue
            past.is_committed = True
            past.age_days = max(past.age_days, age)
            if change.status == "moved":
                continue
            past.commits += 1
            past.recent += weight
            past.latest += latest
            past.focused += 1 / len(changes)
            past.for_issues += weight * for_issue
            past.fixes += weight * commit.is_fix
            past.with_tests += weight * with_tests
            if len(changes) <= _FILES_IN_A_SWEEP:
                past.quiet_days = age if past.quiet_days is None else min(past.quiet_days, age)
            if commit.time >= year:
                past.in_year.append(commit)
                past.in_quarter += [commit] * (commit.time >= quarter)
    return pasts


def code_signals(files: Sequence[SourceFile]) -> Signals:
    return {
        "lines": [file.lines for file in files],
        "conditionals": [file.conditionals for file in files],
        "library_types": [file.library_types for file in files],
        "files_used": [len(file.uses) for file in files],
        "handlers": [file.handlers for file in files],
        "private_members": [file.private_members for file in files],
        "is_example": [float(file.is_example) for file in files],
    }


def history_signals(files: Sequence[SourceFile], pasts: Mapping[str, Past]) -> Signals:
    """Faults gather in busy neighbourhoods, so five of these look at the files around."""
    users: dict[str, list[str]] = {file.path: [] for file in files}
    for file in files:
        for used in file.uses:
            users[used].append(file.path)
    own = [pasts[file.path] for file in files]
    # A class that everything uses says little about any one of its users.
    passed_on = {
        path: math.log1p(pasts[path].for_issues) / math.sqrt(len(its_users) or 1)
        for path, its_users in users.items()
    }
    fixes = _typical(users, {path: past.fixes for path, past in pasts.items()})
    return {
        "recent_commits": [past.recent for past in own],
        "latest_commits": [past.latest for past in own],
        "focused_commits": [past.focused for past in own],
        "issue_commits": [past.for_issues for past in own],
        "quiet_days": [p.age_days if p.quiet_days is None else p.quiet_days for p in own],
        "package_commits": _around(files, lambda e: e.folder, [past.recent for past in own]),
        "package_tested_commits": _around(files, lambda e: e.folder, [p.with_tests for p in own]),
        "module_commits": _around(files, lambda e: e.source_root, [past.latest for past in own]),
        "issues_in_used": [math.fsum(passed_on[used] for used in file.uses) for file in files],
        "fixes_in_users": [fixes[file.path] for file in files],
    }


def _around(
    files: Sequence[SourceFile], group_of: Callable[[SourceFile], str], values: Sequence[float]
) -> list[float]:
    """For each file, what is typical in its group."""
    names = list(map(group_of, files))
    groups: dict[str, list[str]] = defaultdict(list)
    for name, file in zip(names, files, strict=True):
        groups[name].append(file.path)
    typical = _typical(groups, {e.path: value for e, value in zip(files, values, strict=True)})
    return [typical[name] for name in names]


def _typical(groups: Mapping[str, list[str]], values: Mapping[str, float]) -> dict[str, float]:
    """Each group's geometric mean, as if it also held one average file."""
    logs = {path: math.log1p(value) for path, value in values.items()}
    overall = fmean(logs.values())
    return {
        name: math.expm1((sum(logs[path] for path in paths) + overall) / (len(paths) + 1))
        for name, paths in groups.items()
    }


def present_of(commits: Sequence[Commit]) -> int:
    """A few commits long after the rest, or with a wrong clock, must not age all the others."""
    of_java = (c.time for c in commits if any(e.path.endswith(".java") for e in c.changes))
    times = list(islice(of_java, 50))
    newest = sorted(times, reverse=True)[: 1 + min(_STRAY_COMMITS, len(times) // 10)]
    return max((time for time in newest if time - newest[-1] <= 30 * DAY), default=0)
