"""Commits as plain values, and the bugs of a tracker that they name."""

import re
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
    old_blob: str = ""
    new_blob: str = ""
    """The starts of git's ids for the two contents."""
    parent: int = 0
    """Which of a merge's parents had `old_path`."""


class Commit(Struct, frozen=True, array_like=True, gc=False):
    id: str
    time: int
    """When it was written, in seconds since 1970."""
    author: str
    """As in `Name <address>`."""
    message: str
    fix_id: str
    """Empty unless it is a fix. The commits of one bug's branch share their merge's id."""
    changes: tuple[Change, ...]
    parents: tuple[str, ...] = ()
    merged_as: str = ""
    """What the merge that brought it in says: the branch's name, and the title."""

    @property
    def is_fix(self) -> bool:
        return bool(self.fix_id)

    @property
    def words(self) -> str:
        """All that is said of it."""
        return f"{self.message}\n{self.merged_as}"

    @property
    def author_name(self) -> str:
        return self.author.rpartition(" <")[0].casefold() or self.author


class BugIds(Struct, frozen=True):
    """A tracker's bugs: keys in capitals, such as `APP-12`, or plain numbers."""

    ids: frozenset[str]
    notes: tuple[str, ...] = ()
    """On how the export was read."""

    def named_in(self, message: str) -> set[str]:
        return {number or key for number, key in _ISSUE.findall(message.upper())} & self.ids


_ISSUE = re.compile(
    r"(?:#|\bGH-|/ISSUES/|\?ID="
    r"|\b(?:BUG(?:ZILLA)?|BZ|PR|ISSUE)(?: (?:REPORT|ID|ISSUE))?[-: #]{0,4})"
    r"(\d+)\b|\b([A-Z][A-Z0-9_]{0,30}-\d+)\b"
)
