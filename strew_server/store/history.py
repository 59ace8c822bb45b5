"""A repository's history: what each commit did to which of today's files."""

import hashlib
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import msgspec
from msgspec.structs import replace

from strew_server.errors import InputError
from strew_server.store.cache import Cache, code_fingerprint
from strew_server.store.commit_log import read_commits
from strew_server.store.commits import Commit
from strew_server.store.git import (
    GitError,
    is_shallow,
    resolve_commit,
    rev_list,
    run_git,
    split_records,
)
from strew_server.store.idle_changes import named_ignore_lists, without_idle_changes
from strew_server.store.lineage import under_names_at
from strew_server.store.merges import lines_of, with_merges_words

LACKS_CONTENTS = (
    "This partial clone lacks the blobs of old files, so a class that changed its name loses its "
    "earlier history, and changes of white space count. Clone without --filter."
)


@dataclass(frozen=True, slots=True)
class History:
    commits: list[Commit]
    """Newest first. A merge is here only if it added a file. Paths are relative to the folder."""
    is_shallow: bool
    """The clone lacks the older commits."""
    lacks_contents: bool = False
    """See `LACKS_CONTENTS`."""


def read_history(
    folder: Path, cache: Cache, revision: str = "HEAD", fix_pattern: str | None = None
) -> History:
    """The commits up to `revision`, with each file under the name that it has there.

    Below a repository's top, only commits that touch `folder` are given.
    Raises `GitError` outside a repository, or in one with no commit.
    """
    end = resolve_commit(folder, revision)
    # One entry for each folder holds HEAD's whole story, as that is asked for again and again.
    key, state = f"history {os.fsencode(folder.resolve()).hex()}", _state(folder, end, fix_pattern)
    if (saved := cache.get(key)) and saved.startswith(state):
        commits = msgspec.msgpack.decode(memoryview(saved)[len(state) :], type=list[Commit])
        return History(_with_mailmap(folder, commits), is_shallow(folder))
    logged, is_whole = read_commits(folder, cache, [end])
    commits, has_contents = _tell(folder, cache, logged, end, end, fix_pattern)
    history = History(
        _with_mailmap(folder, commits), is_shallow(folder), not (is_whole and has_contents)
    )
    if revision == "HEAD" and not history.is_shallow and not history.lacks_contents:
        with suppress(UnicodeEncodeError):  # A file name in no encoding.
            cache.put_many({key: state + msgspec.msgpack.encode(commits)})
    return history


def commits_after(
    folder: Path, cache: Cache, start: str, end: str, fix_pattern: str | None = None
) -> list[Commit]:
    """Those in `end` but not in `start`, newest first, with files named as they are in `start`."""
    # All are read, since a branch that forked before `start` may use older names.
    logged, _ = read_commits(folder, cache, [end, start])
    later = set(rev_list(folder, revisions=[end, f"^{start}"]))
    return _with_mailmap(folder, _tell(folder, cache, logged, end, start, fix_pattern, later)[0])


def commits_before(
    folder: Path, cache: Cache, start: str | None, end: str, fix_pattern: str | None = None
) -> list[Commit]:
    """The same ones, named as in `end`, and with their lines counted."""
    span = [end, f"^{start}"] if start else [end]
    logged, _ = read_commits(folder, cache, span, count_lines=True)
    return _with_mailmap(folder, _tell(folder, cache, logged, end, end, fix_pattern)[0])


def former_names(folder: Path, cache: Cache, start: str, end: str) -> dict[str, list[str]]:
    """For each file of `end` that was renamed after `start`, its earlier paths, oldest first."""
    logged, _ = read_commits(folder, cache, [end, f"^{start}"])
    names: dict[str, list[str]] = {}
    for commit in reversed(_within(folder, under_names_at(logged, end, _files(folder, end)))):
        for change in commit.changes:
            if change.old_path:
                names.setdefault(change.path, []).append(change.old_path)
    return names


def _tell(
    folder: Path,
    cache: Cache,
    logged: dict[str, Commit],
    end: str,
    named_at: str,
    fix_pattern: str | None,
    only: set[str] | None = None,
) -> tuple[list[Commit], bool]:
    pattern = _compiled(fix_pattern)
    if pattern:
        logged = {
            key: replace(each, fix_id=key if pattern.search(each.message) else "")
            for key, each in logged.items()
        }
    lines = lines_of(logged, [end])
    logged = logged | with_merges_words(logged, lines, pattern)
    files = _files(folder, end)
    commits = under_names_at(
        logged, named_at, files if named_at == end else _files(folder, named_at)
    )
    commits = _without_copies([each for each in commits if not _only_joins(each)], lines)
    commits = _within(folder, [each for each in commits if only is None or each.id in only])
    commits, has_contents = without_idle_changes(folder, cache, commits, files)
    if not has_contents and not _is_partial(folder):
        raise GitError(
            f"git did not give the old files of {folder}, which may be damaged. Run 'git fsck'."
        )
    return commits, has_contents


def _is_partial(folder: Path) -> bool:
    names = run_git(folder, "config", "--list", "--name-only")
    return bool(re.search(rb"(?m)^(?:remote\..*\.promisor|extensions\.partialclone)$", names))


def _state(folder: Path, end: str, fix_pattern: str | None) -> bytes:
    """A checksum of all that a history depends on."""
    grafts = run_git(folder, "for-each-ref", "refs/replace")
    place = run_git(folder, "rev-parse", "--show-prefix", "--is-shallow-repository")
    inputs = (
        code_fingerprint("store"),
        end,
        fix_pattern,
        grafts,
        place,
        named_ignore_lists(folder),
        sys.getfilesystemencoding(),
    )
    return hashlib.sha256(ascii(inputs).encode()).digest()


def _compiled(fix_pattern: str | None) -> re.Pattern[str] | None:
    if fix_pattern is None:
        return None
    remedy = "Write it like 'behoben|^BUG-\\d+'."
    try:
        pattern = re.compile(fix_pattern, re.IGNORECASE | re.MULTILINE)
    except (re.error, RecursionError, OverflowError) as error:
        raise InputError(
            f"strew.toml: 'risk.fix_pattern' is not a regular expression ({error}). {remedy}"
        ) from None
    if pattern.search(""):
        raise InputError(f"strew.toml: 'risk.fix_pattern' matches an empty message. {remedy}")
    return pattern


def _files(folder: Path, commit_id: str) -> dict[str, str]:
    """The whole repository's blobs, by path."""
    records = split_records(run_git(folder, "ls-tree", "-r", "-z", "--full-tree", commit_id))
    rows = (record.partition("\t") for record in records)
    return {path: entry.rpartition(" ")[2] for entry, _, path in rows}


def _only_joins(commit: Commit) -> bool:
    return len(commit.parents) > 1 and all(each.status == "moved" for each in commit.changes)


def _without_copies(commits: Sequence[Commit], lines: Mapping[str, str]) -> list[Commit]:
    """A commit that was cherry-picked to a branch, and then merged back, counts once."""
    firsts: dict[tuple[int, str, str], Commit] = {}
    kept: dict[str, Commit] = {}
    for commit in reversed(commits):
        key = commit.time, commit.author, commit.message.partition("\n")[0]
        first = firsts.setdefault(key, commit)
        if lines.get(first.id) == lines.get(commit.id):
            kept[commit.id] = commit
            continue
        done = {change.path for change in first.changes}
        if rest := tuple(change for change in commit.changes if change.path not in done):
            kept[commit.id] = replace(commit, changes=rest)
        elif commit.is_fix and not first.is_fix:
            kept[first.id] = replace(first, fix_id=commit.fix_id, merged_as=commit.merged_as)
    return list(kept.values())[::-1]


def _with_mailmap(folder: Path, commits: list[Commit]) -> list[Commit]:
    """Authors as the repository's `.mailmap` has them now."""
    contacts = sorted({commit.author for commit in commits})
    try:
        stdin = "\n".join([*contacts, ""]).encode()
        output = run_git(folder, "check-mailmap", "--stdin", stdin=stdin)
    except GitError:
        return commits
    pairs = zip(contacts, output.decode(errors="replace").split("\n"), strict=False)
    mapped = {contact: name for contact, name in pairs if contact != name}
    return [replace(e, author=mapped[e.author]) if e.author in mapped else e for e in commits]


def _within(folder: Path, commits: list[Commit]) -> list[Commit]:
    prefix = os.fsdecode(run_git(folder, "rev-parse", "--show-prefix")).removesuffix("\n")
    if not prefix:
        return commits
    inside = []
    for commit in commits:
        changes = tuple(
            replace(e, path=e.path.removeprefix(prefix), old_path=e.old_path.removeprefix(prefix))
            for e in commit.changes
            if e.path.startswith(prefix)
        )
        if changes:
            inside.append(replace(commit, changes=changes))
    return inside
