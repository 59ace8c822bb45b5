"""Why a file ranks where it does, in words."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from strew_server.metrics.counts import Counts
from strew_server.program.reach.estimate import Shares
from strew_server.risk.models.signals import DAY, Past, SourceFile
from strew_server.store.commits import Commit

_LEAST_PUSH = 0.1
_MOST_OTHER_REASONS = 2
_LARGE_LINES, _MANY_CONDITIONALS, _MANY_FILES, _MANY_AUTHORS = 150, 10, 5, 4
_MANY_HANDLERS, _MANY_COMMITS = 5, 5


def reasons_for(
    file: SourceFile,
    past: Past | None,
    pushes: Mapping[str, float],
    counts: Counts,
    shares: Shares | None,
    median_lines: float,
) -> list[str]:
    """`pushes` has what each signal added to the score. Only one that raised it is a reason."""
    raised = [
        name for name in sorted(pushes, key=lambda n: -pushes[n]) if pushes[name] > _LEAST_PUSH
    ]
    commits = past.commits if past else 0
    phrases = {
        "conditionals": f"{file.conditionals:,} conditionals"
        * (file.conditionals >= _MANY_CONDITIONALS),
        "files_used": f"uses {len(file.uses):,} other files" * (len(file.uses) >= _MANY_FILES),
        "handlers": f"{file.handlers:,} catch or finally blocks"
        * (file.handlers >= _MANY_HANDLERS),
        "focused_commits": f"changed {commits:,} times" * (commits >= _MANY_COMMITS),
        "module_commits": "in a busy module",
        "package_commits": "in a busy package",
        "package_tested_commits": "in a busy package",
        "issues_in_used": "uses files often changed for bugs or tickets",
        "fixes_in_users": "used by often fixed code",
    }
    others = list(dict.fromkeys(phrases[name] for name in raised if phrases.get(name)))
    reasons = ["large"] * ("lines" in raised and file.lines >= _LARGE_LINES)
    reasons += others[:_MOST_OTHER_REASONS]
    reasons += _activity(past) if past else []
    if not reasons:
        is_larger = "lines" in raised and file.lines > median_lines
        reasons.append("larger than most" if is_larger else "nothing stands out")
    return [*reasons, *_tests(counts, shares)]


def package_reasons(files: Sequence[SourceFile], pasts: Mapping[str, Past]) -> list[str]:
    lines = sum(file.lines for file in files)
    own = [pasts[file.path] for file in files if file.path in pasts]
    in_quarter = {commit.id: commit for past in own for commit in past.in_quarter}
    in_year = {commit.id: commit for past in own for commit in past.in_year}
    activity = _commits(list(in_quarter.values()), list(in_year.values()), own[0]) if own else []
    quiet = ["unchanged for a year"] * any(past.is_committed for past in own)
    return [f"{lines:,} line{'s' * (lines != 1)}", *(activity or quiet)]


def _activity(past: Past) -> list[str]:
    if not past.is_committed:
        return ["not yet committed"]
    return _commits(past.in_quarter, past.in_year, past)


def _commits(in_quarter: Sequence[Commit], in_year: Sequence[Commit], past: Past) -> list[str]:
    commits, start = (in_quarter, past.quarter_start) if in_quarter else (in_year, past.year_start)
    if not commits:
        return []
    since = date(1970, 1, 1) + timedelta(start // DAY)
    fixes = sum(commit.is_fix for commit in commits)
    authors = len({commit.author_name for commit in commits})
    if len(commits) == 1:
        return [f"1 {'fix' if fixes else 'commit'} since {since}"]
    reasons = [f"{len(commits):,} commits since {since}"]
    if fixes:
        reasons.append(f"{fixes:,} of them {'a fix' if fixes == 1 else 'fixes'}")
    return reasons + [f"{authors} authors"] * (authors >= _MANY_AUTHORS)


def _tests(counts: Counts, shares: Shares | None) -> list[str]:
    if shares is None:
        cases = counts.test_cases
        return [f"{cases:,} test{'s' * (cases > 1)}" if cases else "no test names it"]
    if not shares.has_logic or not shares.lines:
        return []
    untested, whole, part = shares.untested_lines, "probably untested", "probably untested"
    if untested == shares.not_run_lines:
        whole = part = "did not run"
    elif untested == shares.settled.unreached_lines and shares.not_run_lines:
        whole = part = "untested"
    elif untested == shares.settled.unreached_lines:
        whole, part = "no test reaches it", "unreached by tests"
    if untested == shares.lines:
        return [whole]
    if shares.doubtful_lines > shares.tested_lines and untested <= shares.lines / 5:
        return ["tests may reach it"]
    if not untested:
        return ["tests ran it" if shares.ran_lines == shares.lines else "tests reach it"]
    share = min(max(untested / shares.lines, 0.01), 0.99)
    return [f"{share:.0%} {part}"]
