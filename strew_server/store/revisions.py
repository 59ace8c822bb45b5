"""Picks the revisions that a trend is drawn over, and finds what changed between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from typing import Literal

from strew_server.errors import InputError
from strew_server.store.git import resolve_commit, rev_list, run_git, split_records
from strew_server.store.product_tags import product_tags
from strew_server.store.trees import REGULAR_FILE_MODES

Over = Literal["tags", "commits", "history"]
Edits = dict[str, str | None]
"""Each changed path's new blob id, or None where the file is gone."""

_LEAST_TAGS_FOR_A_TREND = 3
_LAST_SECOND = 253_402_300_799  # The end of the year 9999.


@dataclass(frozen=True, slots=True)
class Revision:
    commit_id: str
    time: datetime
    subject: str
    tag: str | None = None

    @property
    def label(self) -> str:
        return self.tag or self.commit_id[:8]


def choose_revisions(
    folder: Path, over: Over | None, points: int, since: str | None = None, until: str = "HEAD"
) -> tuple[Over, list[Revision]]:
    """Oldest first, and ending at `until`. Without `over`, tags are used if there are a few."""
    last = resolve_commit(folder, until)
    first = resolve_commit(folder, since) if since else None
    span = [last, f"^{first}"] if first else [last]
    if first and first != last and not rev_list(folder, "--max-count=1", *span):
        raise InputError(f"'{since}' comes after '{until}'. Give --since an earlier revision.")
    tags = product_tags(folder, last)
    ids = _release_line(folder, tags, last, first) if over in ("tags", None) else []
    if over == "tags" and not ids:
        raise InputError(f"No tag leads to '{until}' in {folder}. Try --over history.")
    if over is None:
        over = "tags" if len(ids) >= _LEAST_TAGS_FOR_A_TREND else "history"
    if over != "tags":
        # In a subfolder, only the commits that touch it count.
        in_subfolder = run_git(folder, "rev-parse", "--show-prefix").strip()
        limit = [f"--max-count={points}"] if over == "commits" else []
        paths = ["--", "."] if in_subfolder else ["--"]
        ids = rev_list(folder, "--first-parent", "--reverse", *limit, *span, *paths)
    elif last not in ids:
        ids.append(last)
    if first and first not in ids:
        ids.insert(0, first)
    if not ids:
        raise InputError(f"No commit touches {folder}. Commit the project first.")
    is_spread = over == "history" or (over == "tags" and first)
    ids = _spread(ids, points) if is_spread else ids[-points:]
    return over, [replace(each, tag=tags.get(each.commit_id)) for each in _describe(folder, ids)]


def edits_between(folder: Path, commit_ids: Sequence[str]) -> list[Edits]:
    """What takes each commit's files below `folder` to the next one's, from one run of git."""
    pairs = "".join(f"{end} {start}\n" for start, end in pairwise(commit_ids))
    options = ("--stdin", "--always", "--raw", "-r", "-z", "--no-renames", "--relative")
    records = iter(split_records(run_git(folder, "diff-tree", *options, stdin=pairs.encode())))
    steps: list[Edits] = []
    for record in records:
        if record.startswith(":"):
            _, mode, _, blob_id, _ = record.split()
            steps[-1][next(records)] = blob_id if mode in REGULAR_FILE_MODES else None
        else:
            steps.append({})
    return steps


def _spread(ids: list[str], points: int) -> list[str]:
    if len(ids) <= points:
        return ids
    return [ids[round(step * (len(ids) - 1) / (points - 1))] for step in range(points)]


def _describe(folder: Path, ids: list[str]) -> list[Revision]:
    options = ("--no-walk=unsorted", "--encoding=UTF-8", "--format=%ct %s")
    lines = rev_list(folder, *options, revisions=ids)[1::2]
    revisions = []
    for commit_id, line in zip(ids, lines, strict=True):
        seconds, _, subject = line.partition(" ")
        time = datetime.fromtimestamp(min(int(seconds or 0), _LAST_SECOND), UTC)
        revisions.append(Revision(commit_id, time, subject))
    return revisions


def _release_line(folder: Path, tags: dict[str, str], last: str, first: str | None) -> list[str]:
    """The longest run of tags in which each builds on the one before, oldest first.

    By date, the releases of an old maintenance branch would zigzag among the newer ones. A tag on
    a release branch that was never merged stands where that branch began.
    """
    if not tags:
        return []
    parents = _parents(folder, [last, f"^{first}"] if first else [last])
    aside = _parents(folder, [*tags, f"^{last}"])
    own = parents.keys() - _imported(parents, last)
    tag_at = {each: each for each in tags if each in own}
    branched_at: dict[str, str] = {}
    for commit_id, its_parents in aside.items():
        if its_parents:
            origin = branched_at[commit_id] = branched_at.get(its_parents[0], its_parents[0])
            if commit_id in tags and origin != last and origin in own:
                tag_at.setdefault(origin, commit_id)
    lines: dict[str, tuple[str, ...]] = {}
    for commit_id, its_parents in parents.items():
        line = max((lines.get(each, ()) for each in its_parents), key=len, default=())
        lines[commit_id] = (*line, tag_at[commit_id]) if commit_id in tag_at else line
    return list(lines.get(last, ()))


def _imported(parents: dict[str, list[str]], last: str) -> set[str]:
    """The commits of repositories that were merged in. Their tags are another product's."""
    root = last
    while parents.get(root):
        root = parents[root][0]
    imported: set[str] = set()
    for commit_id, its_parents in parents.items():
        if commit_id != root and imported.issuperset(its_parents):
            imported.add(commit_id)
    return imported


def _parents(folder: Path, span: list[str]) -> dict[str, list[str]]:
    """Each commit comes after its parents."""
    lines = rev_list(folder, "--parents", "--topo-order", "--reverse", revisions=span)
    return {ids[0]: ids[1:] for ids in map(str.split, lines)}
