"""Reads commits from git, each once, and from the cache ever after."""

import os
import sys
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec.structs import replace

from strew_server.store import commits, fix_words, moves
from strew_server.store.cache import Cache
from strew_server.store.commits import Change, Commit, Status
from strew_server.store.fix_words import is_fix
from strew_server.store.git import GitError, rev_list, run_git
from strew_server.store.moves import moves_in_merge, with_namesakes_paired

MAX_COMMITS = 200_000
"""Older commits than these are left out."""
_COMMITS_PER_CALL = 5_000
_MAX_MESSAGE = 2_000
_BLOB_DIGITS = 16
_MOST_FILES_TO_COMPARE = 100
_FAILURES_IN_A_ROW = 5
_STATUSES: dict[str, Status] = {"A": "added", "D": "deleted", "R": "renamed"}
_DECODER = msgspec.msgpack.Decoder(Commit)
# Each of these overrides a setting that would change the output, or start a program.
_DIFF = (
    *("--stdin", "-z", "--raw", "--no-abbrev", "-l3000", "--no-ext-diff", "--no-textconv"),
    *("--no-color", "--no-relative", "--diff-algorithm=myers"),
)
_LOG = (
    *("log", *_DIFF, "--no-walk=unsorted", "--root", "--no-notes", "--encoding=UTF-8"),
    "--format=%H %P%x00%at%x00%an <%ae>%x00%B",
)


def read_commits(
    folder: Path, cache: Cache, revisions: Sequence[str], count_lines: bool = False
) -> tuple[dict[str, Commit], bool]:
    """By id, each before its parents; and whether the clone had the contents to compare.

    A merge's changes are only the files that none of its parents had under that name.
    """
    options = ("--date-order", "--parents", f"--max-count={MAX_COMMITS}")
    listing = rev_list(folder, *options, revisions=revisions)
    # The parent is in the key, since a shallow clone's oldest commit seems to add every file.
    # So is the locale's encoding, by which the files' names were decoded.
    prefix = f"commit {_code_fingerprint()} {sys.getfilesystemencoding()} {count_lines:d} "
    keys = {line.partition(" ")[0]: prefix + line for line in listing}
    cached = cache.get_many(keys.values())
    found = {each: _DECODER.decode(cached[key]) for each, key in keys.items() if key in cached}
    merge_ids = {line.partition(" ")[0] for line in listing if line.count(" ") > 1}
    missing = [each for each in keys if each not in found]
    is_whole = True
    for first in range(0, len(missing), _COMMITS_PER_CALL):
        ids = missing[first : first + _COMMITS_PER_CALL]
        batch, inexact = _log(folder, [each for each in ids if each not in merge_ids], count_lines)
        merges, also = _log_merges(folder, [each for each in ids if each in merge_ids])
        found |= batch | merges
        is_whole &= not inexact and not also
        exact = {each: found[each] for each in ids if each not in inexact and each not in also}
        cache.put_many({keys[each]: data for each, data in _encoded(exact)})
    return {each: found[each] for each in keys}, is_whole


def changes_between(
    folder: Path, pairs: Sequence[tuple[str, str]], *options: str
) -> list[list[Change]]:
    """What takes the first commit of each pair to the second, from one run of git."""
    stdin = "".join(f"{end} {start}\n" for start, end in pairs).encode()
    fields = run_git(folder, "diff-tree", *_DIFF, "--always", "-r", *options, stdin=stdin)
    records, at, steps = fields.split(b"\0"), 0, []
    for _ in pairs:
        changes, at = _parse_changes(records, at + 1)
        steps.append(changes)
    return steps


def _code_fingerprint() -> int:
    """Of these files alone, so that an upgrade seldom means reading every commit again."""
    paths = (__file__, commits.__file__, fix_words.__file__, moves.__file__)
    return zlib.crc32(b"".join(Path(path).read_bytes() for path in paths))


def _log(folder: Path, ids: Sequence[str], count_lines: bool) -> tuple[dict[str, Commit], set[str]]:
    """The commits, and the ids of those that a partial clone could not tell in full."""
    options = ("-M", *["--numstat"] * count_lines)
    with suppress(GitError):
        return _run_log(folder, ids, *options), set()
    found = _run_log(folder, ids, "-M100%")
    if count_lines:
        return found, set(ids)
    # A clone that lacks only its large files can still compare the Java ones.
    doubtful = [each.id for each in found.values() if _may_rename_java(each)]
    inexact, failures = set(doubtful), 0
    for commit_id in doubtful:
        try:
            found |= _run_log(folder, [commit_id], *options)
            inexact.remove(commit_id)
            failures = 0
        except GitError:
            if (failures := failures + 1) == _FAILURES_IN_A_ROW:
                break
    return found, inexact


def _may_rename_java(commit: Commit) -> bool:
    return {e.status for e in commit.changes if e.path.endswith(".java")} >= {"added", "deleted"}


def _run_log(folder: Path, ids: Sequence[str], *options: str) -> dict[str, Commit]:
    stdin = "\n".join([*ids, ""]).encode()
    output = run_git(folder, *_LOG, *options, stdin=stdin) if ids else b""
    return {commit.id: commit for commit in _parse(output)}


def _log_merges(folder: Path, ids: Sequence[str]) -> tuple[dict[str, Commit], set[str]]:
    """Git's combined diff is quick, and shows the few merges that are worth a closer look."""
    merges = _run_log(folder, ids, "-c", "--no-renames")
    pairs = [(parent, e.id) for e in merges.values() if e.changes for parent in e.parents]
    if not pairs:
        return merges, set()
    diffs = dict(zip(pairs, changes_between(folder, pairs, "--no-renames"), strict=True))
    small = [
        pair
        for pair, changes in diffs.items()
        if 0 < sum(each.status == "deleted" for each in changes) <= _MOST_FILES_TO_COMPARE
    ]
    try:
        compared = dict(zip(small, changes_between(folder, small, "-M"), strict=True))
    except GitError:
        compared = {}
    for merge in [each for each in merges.values() if each.changes]:
        own = [(parent, merge.id) for parent in merge.parents]
        changes = moves_in_merge(
            merge.changes, [(diffs[e], compared.get(e, diffs[e])) for e in own]
        )
        merges[merge.id] = replace(merge, changes=changes)
    return merges, {merge_id for _, merge_id in set(small) - set(compared)}


def _parse(output: bytes) -> Iterator[Commit]:
    fields = output.split(b"\0")
    at = 0
    while at + 3 < len(fields):
        ids, time, author, message = (f.decode(errors="replace") for f in fields[at : at + 4])
        at += 4
        at += not fields[at] and at + 1 < len(fields)  # A combined diff starts with an empty field.
        changes, at = _parse_changes(fields, at)
        if b"\t" in fields[at]:
            for position, change in enumerate(changes):
                added, deleted, path = fields[at].split(b"\t", 2)
                lines = int(added) + int(deleted) if added.isdigit() else 0
                changes[position] = replace(change, lines=lines)
                at += 1 if path else 3
        commit_id, *parents = ids.split()
        message = message.strip()[:_MAX_MESSAGE]
        seconds = int(time) if time.isdigit() and len(time) < 12 else 0
        fix_id = commit_id if len(parents) < 2 and is_fix(message) else ""
        paired = tuple(with_namesakes_paired(changes))
        yield Commit(commit_id, seconds, author, message, fix_id, paired, tuple(parents))


def _parse_changes(fields: Sequence[bytes], at: int) -> tuple[list[Change], int]:
    changes = []
    while fields[at].startswith((b":", b"\n:")):
        *_, old_blob, new_blob, code = fields[at].decode().split(" ")
        is_combined = b"::" in fields[at]
        status = "moved" if code == "R100" else _STATUSES.get(code[0], "modified")
        old_path = os.fsdecode(fields[at + 1]) if code[0] == "R" else ""
        at += 3 if old_path else 2
        if not is_combined or not code.strip("A"):
            blobs = old_blob[:_BLOB_DIGITS], new_blob[:_BLOB_DIGITS]
            changes.append(Change(os.fsdecode(fields[at - 1]), status, old_path, None, *blobs))
    return changes, at


def _encoded(batch: Mapping[str, Commit]) -> Iterator[tuple[str, bytes]]:
    for commit_id, commit in batch.items():
        try:
            yield commit_id, msgspec.msgpack.encode(commit)
        except UnicodeEncodeError:  # A file name in no encoding.
            continue
