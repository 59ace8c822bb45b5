"""What the ranking looks at: each source file's size, coupling and past."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from strew_server.store.commits import Commit

CODE_SIGNALS = ("lines", "conditionals", "library_types", "files_used")
HISTORY_SIGNALS = (
    *("recent_commits", "focused_commits", "issue_commits", "quiet_days"),
    *("package_commits", "package_tested_commits", "issues_in_used", "fixes_in_users"),
)
Signals = dict[str, list[float]]
"""By name, with a value for each file."""

DAY = 86_400
_HALF_LIFE_DAYS = 365
_QUARTER_DAYS = 91
_FILES_AT_FULL_WEIGHT = 10
_FILES_IN_A_SWEEP = 30
_STRAY_COMMITS = 5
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


@dataclass(slots=True)
class Past:
    """The floats are sums over commits, in which an old or a sweeping one counts for less."""

    recent: float = 0
    focused: float = 0
    for_issues: float = 0
    fixes: float = 0
    with_tests: float = 0
    age_days: float = 0
    quiet_days: float | None = None
    """Since a commit that was not a sweep over many files."""
    in_quarter: list[Commit] = field(default_factory=list)
    in_year: list[Commit] = field(default_factory=list)


def pasts_of(
    files: Sequence[SourceFile], tests: Collection[str], commits: Sequence[Commit]
) -> dict[str, Past]:
    """Time is counted back from the newest commits, so one revision always ranks the same."""
    pasts = {file.path: Past() for file in files}
    java = [(c, [e for e in c.changes if e.path.endswith(".java")]) for c in commits]
    java = [(commit, changes) for commit, changes in java if changes]
    now = _present([commit.time for commit, _ in java[:50]])
    for commit, changes in java:
        age = max(0, now - commit.time) / DAY
        weight = min(1, _FILES_AT_FULL_WEIGHT / len(changes)) * 0.5 ** (age / _HALF_LIFE_DAYS)
        for_issue = commit.is_fix or bool(_NAMES_AN_ISSUE.search(commit.message))
        with_tests = any(change.path in tests for change in changes)
        for change in changes:
            if (past := pasts.get(change.path)) is None:
                continue
            past.age_days = max(past.age_days, age)
            if change.status == "moved":
                continue
            past.recent += weight
            past.focused += 1 / len(changes)
            past.for_issues += weight * for_issue
            past.fixes += weight * commit.is_fix
            past.with_tests += weight * with_tests
            if len(changes) <= _FILES_IN_A_SWEEP:
                past.quiet_days = age if past.quiet_days is None else min(past.quiet_days, age)
            past.in_quarter += [commit] * (age <= _QUARTER_DAYS)
            past.in_year += [commit] * (age <= _HALF_LIFE_DAYS)
    return pasts


def code_signals(files: Sequence[SourceFile]) -> Signals:
    return {
        "lines": [file.lines for file in files],
        "conditionals": [file.conditionals for file in files],
        "library_types": [file.library_types for file in files],
        "files_used": [len(file.uses) for file in files],
    }


def history_signals(files: Sequence[SourceFile], pasts: Mapping[str, Past]) -> Signals:
    """Faults gather in busy neighbourhoods, so four of these look at the files around."""
    users: dict[str, list[str]] = {file.path: [] for file in files}
    folders: dict[str, list[str]] = defaultdict(list)
    for file in files:
        folders[file.path.rpartition("/")[0]].append(file.path)
        for used in file.uses:
            users[used].append(file.path)
    own = [pasts[file.path] for file in files]
    # A class that everything uses says little about any one of its users.
    passed_on = {
        path: math.log1p(pasts[path].for_issues) / math.sqrt(len(its_users) or 1)
        for path, its_users in users.items()
    }
    recent = _typical(folders, {path: past.recent for path, past in pasts.items()})
    tested = _typical(folders, {path: past.with_tests for path, past in pasts.items()})
    fixes = _typical(users, {path: past.fixes for path, past in pasts.items()})
    return {
        "recent_commits": [past.recent for past in own],
        "focused_commits": [past.focused for past in own],
        "issue_commits": [past.for_issues for past in own],
        "quiet_days": [p.age_days if p.quiet_days is None else p.quiet_days for p in own],
        "package_commits": [recent[file.path.rpartition("/")[0]] for file in files],
        "package_tested_commits": [tested[file.path.rpartition("/")[0]] for file in files],
        "issues_in_used": [math.fsum(passed_on[used] for used in file.uses) for file in files],
        "fixes_in_users": [fixes[file.path] for file in files],
    }


def _typical(groups: Mapping[str, list[str]], values: Mapping[str, float]) -> dict[str, float]:
    """Each group's geometric mean, as if it also held one average file."""
    logs = {path: math.log1p(value) for path, value in values.items()}
    overall = fmean(logs.values())
    return {
        name: math.expm1((sum(logs[path] for path in paths) + overall) / (len(paths) + 1))
        for name, paths in groups.items()
    }


def _present(times: list[int]) -> int:
    """A few commits long after the rest, or with a wrong clock, must not age all the others."""
    newest = sorted(times, reverse=True)[: 1 + min(_STRAY_COMMITS, len(times) // 10)]
    return max((time for time in newest if time - newest[-1] <= 30 * DAY), default=0)
