"""Dated bugs as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple


class Bug(NamedTuple):
    day: date
    versions: tuple[str, ...] = ()
    components: tuple[str, ...] = ()
    votes: int = 0
    undated_comments: int = 0
    comment_days: tuple[date, ...] = ()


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
