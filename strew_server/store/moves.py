"""Moves that git's own comparison of contents does not show."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from strew_server.store.commits import Change, Status

# Every package or module has its own, so the name says nothing of where one came from.
DESCRIPTORS = ("package-info.java", "module-info.java")


def file_name(path: str) -> str:
    return path.rpartition("/")[2]


def with_namesakes_paired(changes: list[Change]) -> list[Change]:
    """A Java file that goes as its one namesake comes has moved, however much it was edited."""
    gone: dict[str, list[Change]] = defaultdict(list)
    come: dict[str, list[Change]] = defaultdict(list)
    for change in changes:
        if change.status in ("added", "deleted") and change.path.endswith(".java"):
            (come if change.status == "added" else gone)[file_name(change.path)].append(change)
    paired: dict[str, Change | None] = {}
    for name in gone.keys() & come.keys():
        if len(gone[name]) == len(come[name]) == 1 and name not in DESCRIPTORS:
            old, new = gone[name][0], come[name][0]
            lines = None if new.lines is None else new.lines + (old.lines or 0)
            status: Status = "moved" if old.old_blob == new.new_blob else "renamed"
            paired[old.path] = None
            paired[new.path] = Change(new.path, status, old.path, lines, old.old_blob, new.new_blob)
    return (
        [kept for each in changes if (kept := paired.get(each.path, each))] if paired else changes
    )


def moves_in_merge(
    new: Sequence[Change], diffs: Sequence[tuple[list[Change], list[Change]]]
) -> tuple[Change, ...]:
    """Where the files that are `new` to every parent came from. The rest stay as added.

    `diffs` has the changes from each parent to the merge, without and with git's renames.
    """
    paths = {change.path for change in new}
    moves = []
    for parent, (plain, compared) in enumerate(diffs):
        sources = {e.path: e.old_path for e in with_namesakes_paired(compared) if e.old_path}
        if prefix := _subtree_prefix(plain):
            sources = {path: path.removeprefix(prefix) for path in paths if path.startswith(prefix)}
        moves += [
            Change(path, "moved", old_path, 0, parent=parent)
            for path, old_path in sources.items()
            if path in paths
        ]
    moved = {change.path for change in moves}
    added = (Change(e.path, "added", lines=0) for e in new if e.path not in moved)
    return (*sorted(moves, key=lambda change: change.path), *added)


def _subtree_prefix(changes: Sequence[Change]) -> str:
    """The folder into which most of a parent's files went.

    A file of the same path may take the place of one of them, so git sees no rename there.
    """
    left = {each.path: each for each in changes if each.status != "added"}
    votes = Counter(
        prefix
        for each in changes
        if each.status == "added"
        for prefix, rest in _splits(each.path)
        if (old := left.get(rest)) and (old.status == "deleted" or old.old_blob == each.new_blob)
    )
    return next((prefix for prefix, count in votes.most_common(1) if 2 * count > len(left)), "")


def _splits(path: str) -> Iterator[tuple[str, str]]:
    at = path.find("/") + 1
    while at:
        yield path[:at], path[at:]
        at = path.find("/", at) + 1
