"""A repository's commits. Each is read from git once, and from the cache ever after."""

import os
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec

from strew_server.store import commits as commit_rules
from strew_server.store.cache import Cache
from strew_server.store.commits import (
    Change,
    Commit,
    Status,
    is_fix,
    under_first_names,
    under_latest_names,
)
from strew_server.store.git import GitError, is_shallow, resolve_commit, rev_list, run_git

MAX_COMMITS = 200_000
"""Older commits than these are left out."""
_COMMITS_PER_CALL = 5_000
_MAX_MESSAGE = 2_000
_STATUSES: dict[str, Status] = {"A": "added", "D": "deleted", "R": "renamed"}
_DECODER = msgspec.msgpack.Decoder(Commit)
# Each of these overrides a setting that would change the output, or start a program.
_LOG = (
    *("log", "--no-walk=unsorted", "--stdin", "-z", "--raw", "--root", "--no-abbrev", "-l3000"),
    *("--no-ext-diff", "--no-textconv", "--no-color", "--no-notes", "--no-relative"),
    *("--diff-algorithm=myers", "--encoding=UTF-8", "--format=%H%x00%at%x00%an <%ae>%x00%B"),
)


@dataclass(frozen=True, slots=True)
class History:
    commits: list[Commit]
    """Newest first, without merges. Paths are relative to the folder that was asked about."""
    is_shallow: bool
    """The clone lacks the older commits."""


def read_history(folder: Path, cache: Cache, revision: str = "HEAD") -> History:
    """The commits up to `revision`, with each file under the name that it has there.

    Below a repository's top, only commits that touch `folder` are given.
    Raises `GitError` outside a repository, or in one with no commit.
    """
    commits = _read(folder, cache, [resolve_commit(folder, revision)], count_lines=False)
    return History(_within(folder, list(under_latest_names(commits))), is_shallow(folder))


def commits_after(folder: Path, cache: Cache, start: str, end: str) -> list[Commit]:
    """Those in `end` but not in `start`, oldest first, with files named as they are in `start`."""
    commits = _read(folder, cache, [end, f"^{start}"], count_lines=False)
    return _within(folder, list(under_first_names(reversed(commits))))


def commits_before(folder: Path, cache: Cache, start: str | None, end: str) -> list[Commit]:
    """The same ones, newest first, named as in `end`, and with their lines counted."""
    commits = _read(folder, cache, [end, f"^{start}"] if start else [end], count_lines=True)
    return _within(folder, list(under_latest_names(commits)))


def _read(folder: Path, cache: Cache, revisions: list[str], count_lines: bool) -> list[Commit]:
    options = ("--date-order", "--no-merges", "--parents", f"--max-count={MAX_COMMITS}")
    listing = rev_list(folder, *options, revisions=revisions)
    # The parent is in the key, since a shallow clone's oldest commit seems to add every file.
    prefix = f"commit {_code_fingerprint()} {count_lines:d} "
    keys = {line.partition(" ")[0]: prefix + line for line in listing}
    cached = cache.get_many(keys.values())
    commits = {each: _DECODER.decode(cached[key]) for each, key in keys.items() if key in cached}
    missing = [each for each in keys if each not in commits]
    for first in range(0, len(missing), _COMMITS_PER_CALL):
        output, is_exact = _log(folder, missing[first : first + _COMMITS_PER_CALL], count_lines)
        batch = {commit.id: commit for commit in _parse(output)}
        commits |= batch
        if is_exact:
            cache.put_many({keys[each]: data for each, data in _encoded(batch)})
    return _with_mailmap(folder, [commits[each] for each in keys])


def _code_fingerprint() -> int:
    """Of these two files alone, so that an upgrade seldom means reading every commit again."""
    return zlib.crc32(Path(__file__).read_bytes() + Path(commit_rules.__file__).read_bytes())


def _log(folder: Path, ids: Sequence[str], count_lines: bool) -> tuple[bytes, bool]:
    """Git's output, and whether it is complete. A partial clone has no contents to compare."""
    stdin = "\n".join([*ids, ""]).encode()
    try:
        return run_git(folder, *_LOG, "-M", *["--numstat"] * count_lines, stdin=stdin), True
    except GitError:
        return run_git(folder, *_LOG, "-M100%", stdin=stdin), False


def _parse(output: bytes) -> Iterator[Commit]:
    fields = output.split(b"\0")
    at = 0
    while at + 3 < len(fields):
        commit_id, time, author, message = (f.decode(errors="replace") for f in fields[at : at + 4])
        at += 4
        changed: list[tuple[str, Status, str]] = []
        while fields[at].startswith((b":", b"\n:")):
            code = fields[at].rpartition(b" ")[2].decode()
            status = "moved" if code == "R100" else _STATUSES.get(code[0], "modified")
            old_path = os.fsdecode(fields[at + 1]) if code[0] == "R" else ""
            at += 3 if old_path else 2
            changed.append((os.fsdecode(fields[at - 1]), status, old_path))
        lines: list[int | None] = [None] * len(changed)
        for position in range(len(changed) if b"\t" in fields[at] else 0):
            added, deleted, path = fields[at].split(b"\t", 2)
            lines[position] = int(added) + int(deleted) if added.isdigit() else 0
            at += 1 if path else 3
        changes = tuple(Change(*each, count) for each, count in zip(changed, lines, strict=True))
        message = message.strip()[:_MAX_MESSAGE]
        seconds = int(time) if time.isdigit() and len(time) < 12 else 0
        yield Commit(commit_id.strip(), seconds, author, message, is_fix(message), changes)


def _encoded(commits: dict[str, Commit]) -> Iterator[tuple[str, bytes]]:
    for commit_id, commit in commits.items():
        try:
            yield commit_id, msgspec.msgpack.encode(commit)
        except UnicodeEncodeError:  # A file name in no encoding.
            continue


def _with_mailmap(folder: Path, commits: list[Commit]) -> list[Commit]:
    """Authors as the repository's `.mailmap` has them now."""
    contacts = sorted({commit.author for commit in commits})
    try:
        stdin = "\n".join([*contacts, ""]).encode()
        output = run_git(folder, "check-mailmap", "--stdin", stdin=stdin)
        mapped = dict(zip(contacts, output.decode(errors="replace").split("\n"), strict=False))
    except GitError:
        mapped = {}
    return [msgspec.structs.replace(e, author=mapped.get(e.author, e.author)) for e in commits]


def _within(folder: Path, commits: list[Commit]) -> list[Commit]:
    prefix = os.fsdecode(run_git(folder, "rev-parse", "--show-prefix")).removesuffix("\n")
    if not prefix:
        return commits
    inside = []
    for commit in commits:
        changes = tuple(
            Change(e.path.removeprefix(prefix), e.status, e.old_path.removeprefix(prefix), e.lines)
            for e in commit.changes
            if e.path.startswith(prefix)
        )
        if changes:
            inside.append(msgspec.structs.replace(commit, changes=changes))
    return inside
