"""A repository's fix commits, as a stand-in for a tracker's bugs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.dates import YEARS
from strew_server.growth.inputs.options import InputOptions
from strew_server.project.settings import find_configuration
from strew_server.store.cache import Cache
from strew_server.store.commits import Commit
from strew_server.store.history import read_history
from strew_server.trackers.bugs import within_dates
from strew_server.trackers.records import Bug, Bugs

FIX_COMMITS = "fix commits, as a proxy"
SHALLOW = "This clone is shallow, and lacks its older commits. Run 'git fetch --unshallow'."
_LESS_WORK = 2 / 3


def fix_commits(folder: Path, options: InputOptions, cache: Cache) -> Bugs:
    """A fix's `components` are the files that it changed."""
    history = read_history(
        folder, cache, fix_pattern=find_configuration(folder.resolve()).settings.risk.fix_pattern
    )
    dated = [
        (datetime.fromtimestamp(each.time, UTC).date(), each)
        for each in history.commits
        if 0 < each.time < (YEARS[-1] - 1970) * 3e7
    ]
    # The commits of a branch that was merged as a fix mend one fault between them.
    branches: dict[str, list[tuple[date, Commit]]] = defaultdict(list)
    for day, commit in dated:
        if commit.is_fix:
            branches[commit.fix_id].append((day, commit))
    fixes = [
        Bug(
            min(day for day, _ in own),
            components=tuple({change.path: None for _, each in own for change in each.changes}),
        )
        for own in branches.values()
    ]
    in_fixes = sum(map(len, branches.values()))
    left_out = {"not fixes": len(history.commits) - in_fixes}
    if in_fixes > len(fixes):
        left_out["further commits of one fix"] = in_fixes - len(fixes)
    notes = [
        "Fix commits are a proxy: they are told by their messages, and dated when a fault was "
        "mended rather than found. A tracker's export is better."
    ]
    if not fixes:
        remedy = SHALLOW if history.is_shallow else "Give a tracker's export instead."
        raise InputError(f"No commit in {folder} reads as a fix. {remedy}")
    cut = max((day for day, commit in dated if not commit.parents), default=date.max)
    is_cut = history.is_shallow and not (options.since and options.since > cut)
    bugs = Bugs(
        fixes,
        last_day=max(day for day, _ in dated),
        source=str(folder),
        layout=FIX_COMMITS,
        rows=len(history.commits),
        left_out=left_out,
        notes=tuple(notes),
        missing_pages=SHALLOW if is_cut else None,
        is_shallow=is_cut,
    )
    try:
        bugs = within_dates(bugs, options)
    except InputError as error:
        raise InputError(f"{error} {SHALLOW}" if is_cut else str(error)) from None
    return replace(bugs, doubts=(*bugs.doubts, *_less_work(bugs, [day for day, _ in dated])))


def _less_work(fixes: Bugs, commit_days: Sequence[date]) -> Iterator[str]:
    """A project that is left alone gets fewer fixes, whatever its faults."""
    first, last = fixes.first_day or min(bug.day for bug in fixes.bugs), fixes.last_day
    for parts, before, after in (
        (2, "in the first half", "in the second"),
        (4, "on average in the history's first three quarters", "in the last"),
    ):
        cut = last - (last - first) / parts
        early = sum(first <= day <= cut for day in commit_days) // (parts - 1)
        late = sum(cut < day <= last for day in commit_days)
        fixes_fell = parts * sum(bug.day > cut for bug in fixes.bugs) < len(fixes.bugs)
        if fixes_fell and late <= _LESS_WORK * early:
            yield (
                f"Commits of every kind fell too, from {early:,} {before} to {late:,} {after}. "
                "Fewer fixes may only mean less work."
            )
            return
