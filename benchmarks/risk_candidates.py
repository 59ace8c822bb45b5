"""Signals that were tried for the ranking. One is kept only if it helps on projects left out."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from strew_server.project.project import Project
from strew_server.project.reach import measure_reach
from strew_server.project.units import units_by
from strew_server.risk.models.signals import DAY, Past, Signals, SourceFile
from strew_server.store.commits import Commit

CANDIDATES = {
    "ownership": ("authors", "minor_authors", "owners_share"),
    "co-change": ("partners", "issues_in_partners"),
    "tests": ("test_cases", "assertions_per_line"),
    "reach": ("reached_share", "unreached_branches"),
}
_FILES_IN_A_SWEEP = 30
_MINOR_SHARE = 0.1


def candidate_signals(
    project: Project,
    files: Sequence[SourceFile],
    pasts: Mapping[str, Past],
    commits: Sequence[Commit],
) -> Signals:
    authors: dict[str, Counter[str]] = defaultdict(Counter)
    partners: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for commit in commits:
        paths = [e.path for e in commit.changes if e.path in pasts and e.status != "moved"]
        weight = 0.5 ** (max(0, commits[0].time - commit.time) / (365 * DAY))
        for path in paths if len(paths) <= _FILES_IN_A_SWEEP else ():
            authors[path][commit.author_name] += 1
            for other in set(paths) - {path}:
                partners[path][other] += weight / (len(paths) - 1)
    counts = {unit.path: unit.counts for unit in units_by(project.index, "file")}
    reach = measure_reach(project)
    reached = [reach.shares([file.path]) for file in files]
    shares = [[n / authors[e.path].total() for n in authors[e.path].values()] for e in files]
    return {
        "authors": [len(each) for each in shares],
        "minor_authors": [sum(share < _MINOR_SHARE for share in each) for each in shares],
        "owners_share": [max(each, default=1) for each in shares],
        "partners": [len(partners[file.path]) for file in files],
        "issues_in_partners": [_issues_in(partners[file.path], pasts) for file in files],
        "test_cases": [counts[file.path].test_cases for file in files],
        "assertions_per_line": [100 * counts[e.path].assertions / (e.lines + 20) for e in files],
        "reached_share": [each.reached_lines / (each.lines or 1) for each in reached],
        "unreached_branches": [each.unreached_branches for each in reached],
    }


def _issues_in(partners: Mapping[str, float], pasts: Mapping[str, Past]) -> float:
    total = sum(weight * math.log1p(pasts[path].for_issues) for path, weight in partners.items())
    return math.expm1(total / (sum(partners.values()) + 0.5))
