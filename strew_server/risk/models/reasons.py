"""Why a file ranks where it does, in words."""

from collections.abc import Mapping

from strew_server.metrics.colors import Color
from strew_server.metrics.counts import Counts
from strew_server.risk.models.signals import Past, SourceFile

_LEAST_PUSH = 0.1
_MOST_OTHER_REASONS = 2
_LARGE_LINES, _MANY_CONDITIONALS, _MANY_FILES, _MANY_TYPES, _MANY_AUTHORS = 150, 10, 5, 15, 4


def reasons_for(
    file: SourceFile,
    past: Past | None,
    pushes: Mapping[str, float],
    counts: Counts,
    tests: Color | None,
) -> list[str]:
    """`pushes` has what each signal added to the score. Only one that raised it is a reason."""
    raised = [
        name for name in sorted(pushes, key=lambda n: -pushes[n]) if pushes[name] > _LEAST_PUSH
    ]
    phrases = {
        "conditionals": f"{file.conditionals:,} conditionals"
        * (file.conditionals >= _MANY_CONDITIONALS),
        "files_used": f"uses {len(file.uses):,} other files" * (len(file.uses) >= _MANY_FILES),
        "library_types": "uses many library types" * (file.library_types >= _MANY_TYPES),
        "focused_commits": "often changed over its life",
        "package_commits": "in a busy package",
        "package_tested_commits": "in a busy package",
        "issues_in_used": "uses code with many issues",
        "fixes_in_users": "used by often fixed code",
    }
    others = list(dict.fromkeys(phrases[name] for name in raised if phrases.get(name)))
    reasons = ["large"] * ("lines" in raised and file.lines >= _LARGE_LINES)
    reasons += others[:_MOST_OTHER_REASONS]
    reasons += _activity(past) if past else []
    if not reasons:
        reasons.append("larger than most" if "lines" in raised else "nothing stands out")
    return [*reasons, _tests(counts, tests)]


def _activity(past: Past) -> list[str]:
    commits, period = (past.in_quarter, "quarter") if past.in_quarter else (past.in_year, "year")
    if not commits:
        return ["not yet committed"] if past.age_days == past.focused == 0 else []
    fixes = sum(commit.is_fix for commit in commits)
    authors = len({commit.author_name for commit in commits})
    if len(commits) == 1:
        return [f"1 {'fix' if fixes else 'commit'} this {period}"]
    reasons = [f"{len(commits):,} commits this {period}"]
    if fixes:
        reasons.append(f"{fixes:,} of them {'a fix' if fixes == 1 else 'fixes'}")
    return reasons + [f"{authors} authors"] * (authors >= _MANY_AUTHORS)


def _tests(counts: Counts, color: Color | None) -> str:
    if not counts.test_cases:
        return "no tests"
    cases = f"{counts.test_cases:,} test{'s' * (counts.test_cases > 1)}"
    return f"only {cases}" if color == "red" else cases
