"""Dated bugs as plain values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

Ranking = Callable[[str], int | None]
"""A severity's place, where 0 is the worst. None for a name that a team made up."""

_SINGULAR = {
    "duplicates": "duplicate",
    "pull requests": "pull request",
    "not bugs": "not a bug",
    "not fixes": "not a fix",
    "further commits of one fix": "further commit of a fix",
}


class Bug(NamedTuple):
    day: date
    versions: tuple[str, ...] = ()
    components: tuple[str, ...] = ()
    votes: int = 0
    undated_comments: int = 0
    comment_days: tuple[date, ...] = ()


class Lifespan(NamedTuple):
    """A bug from its report to its closing."""

    opened: date
    is_open: bool
    closed: date | None = None
    severity: str = ""
    is_counted: bool = True
    """False for one that the choice of resolutions, or of the date, left out of the history."""


@dataclass(frozen=True)
class Tracking:
    """What an export tells of its bugs' states."""

    lifespans: Sequence[Lifespan]
    """Also of the bugs before the start of observation, which may still be open."""
    severities: Sequence[str]
    """Those that occur, the worst first."""
    rank_of: Ranking
    has_open: bool
    has_closed: bool
    """With `has_open`, of all its issues: a version may be wholly open in a whole export."""
    exported: date
    """The latest date in it."""
    closing_is_guessed: bool = False
    """Whether the date of the last update stands in for that of closing."""
    until: date | None = None
    unplaced: Sequence[date] = ()
    """When the open bugs without a version were reported, if a bug gets one with its fix."""


@dataclass(frozen=True)
class Bugs:
    """The bugs that count, with an account of what was read."""

    bugs: Sequence[Bug]
    last_day: date
    """The end of observation."""
    source: str
    layout: str
    rows: int
    first_day: date | None = None
    """The default is the start of the first bug's period."""
    left_out: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    tracking: Tracking | None = None
    missing_pages: str | None = None
    """A sentence, where the export itself says that it is cut off."""
    is_shallow: bool = False
    """What cuts it off is a shallow clone."""
    mixed_versions: str | None = None
    """A note, where the bugs are of several releases."""
    imported_on: frozenset[date] = frozenset()
    doubts: tuple[str, ...] = ()
    """Reasons to mistrust a falling rate, which belong beside the verdict."""


def left_out_phrase(left_out: Mapping[str, int]) -> str:
    return ", ".join(
        f"{count:,} {_SINGULAR.get(reason, reason) if count == 1 else reason}"
        for reason, count in left_out.items()
    )
