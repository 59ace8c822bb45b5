"""Commits as plain values: which are fixes, and which file each change belongs to today."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal

from msgspec import Struct

Status = Literal["added", "modified", "deleted", "renamed", "moved"]
"""A file that is `moved` kept its content; one that is `renamed` was also edited."""


class Change(Struct, frozen=True, array_like=True, gc=False):
    path: str
    status: Status
    old_path: str = ""
    """Where a renamed or moved file was."""
    lines: int | None = None
    """Added plus deleted, if they were asked for and the clone has the contents."""


class Commit(Struct, frozen=True, array_like=True, gc=False):
    id: str
    time: int
    """When it was written, in seconds since 1970."""
    author: str
    """As in `Name <address>`."""
    message: str
    is_fix: bool
    changes: tuple[Change, ...]

    @property
    def author_name(self) -> str:
        return self.author.rpartition(" <")[0].casefold() or self.author


class BugIds(Struct, frozen=True):
    """A tracker's bugs: keys in capitals, such as `APP-12`, or plain numbers."""

    ids: frozenset[str]

    def named_in(self, message: str) -> set[str]:
        return {number or key for number, key in _ISSUE.findall(message.upper())} & self.ids


_ISSUE = re.compile(
    r"(?:#|\bGH-|/ISSUES/|\?ID="
    r"|\b(?:BUG(?:ZILLA)?|BZ|PR|ISSUE)(?: (?:REPORT|ID|ISSUE))?[-: #]{0,4})"
    r"(\d+)\b|\b([A-Z][A-Z0-9_]{0,30}-\d+)\b"
)
_CONVENTIONAL = re.compile(
    r"(fix|bugfix|hotfix|feat|docs?|style|refactor|perf|tests?|build|ci|chore)(?:\([^)]*\))?!?:"
)
_FIX = re.compile(
    r"\b(?:(?:bug|hot)?fix(?:e[sd]|ing)?|bugs?|bugzilla|bz|defects?|regression|crash(?:es)?|npes?"
    r"|nullpointerexception|deadlock|race condition|leaks?)\b|\bpr: ?#?\d"
)
_COSMETIC = re.compile(
    r"\b(?:typos?|spelling|javadocs?|docs?|documentation|comments?|checkstyle|(?:find|spot)bugs"
    r"|warnings?|formatting|indentation|whitespace|imports|licen[sc]e|copyright|readme"
    r"|compil(?:e|ation)|(?:the|broken) build|flaky|polish(?:ing)?)\b"
    r"|\bfix(?:e[sd]|ing)? (?:\w+ ){0,2}(?:tests?|build)\b(?! [a-z])"
)
_CLOSES_ISSUE = re.compile(r"(?m)^\s*(?:fix(?:e[sd])?|bug(?:zilla)?|pr)\b[ :]*\S*\d")


def is_fix(message: str) -> bool:
    """Whether a commit's message says that it mends a fault, rather than wording or the build."""
    subject, _, body = message.lower().partition("\n\n")
    if conventional := _CONVENTIONAL.match(subject):
        says_fix = conventional[1].endswith("fix")
    else:
        says_fix = bool(_FIX.search(subject) or _CLOSES_ISSUE.search(body))
    return says_fix and not _COSMETIC.search(subject)


def under_latest_names(commits: Iterable[Commit]) -> Iterator[Commit]:
    """`commits`, newest first, with each change's `path` the name that its file had last."""
    latest: dict[str, str] = {}
    for commit in commits:
        changes = tuple(
            Change(latest[each.path], each.status, each.old_path, each.lines)
            if each.path in latest
            else each
            for each in commit.changes
        )
        latest.update((each.old_path, each.path) for each in changes if each.old_path)
        yield Commit(commit.id, commit.time, commit.author, commit.message, commit.is_fix, changes)


def under_first_names(commits: Iterable[Commit]) -> Iterator[Commit]:
    """`commits`, oldest first, with each change's `path` the name that its file had before them."""
    first: dict[str, str] = {}
    for commit in commits:
        names = [first.get(e.old_path or e.path, e.old_path or e.path) for e in commit.changes]
        pairs = list(zip(commit.changes, names, strict=True))
        first.update((each.path, name) for each, name in pairs if each.old_path)
        changes = tuple(Change(name, each.status, "", each.lines) for each, name in pairs)
        yield Commit(commit.id, commit.time, commit.author, commit.message, commit.is_fix, changes)
