"""Dated bugs, and their grouping into a history."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from strew_server.growth.calendar import Calendar, Period, Reading
from strew_server.growth.history import Array, History


class Bug(NamedTuple):
    day: date
    versions: tuple[str, ...] = ()
    components: tuple[str, ...] = ()
    votes: int = 0
    undated_comments: int = 0
    comment_days: tuple[date, ...] = ()


@dataclass(frozen=True)
class Bugs:
    """The bugs that count, with the account that goes into a `Reading`."""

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

    def calendar(self, period: Period) -> Calendar:
        if self.first_day:
            return Calendar(self.first_day, period)
        return Calendar.around(min(bug.day for bug in self.bugs), period)

    def reading(self, period: Period) -> Reading:
        calendar = self.calendar(period)
        history = group(self.bugs, calendar, self.last_day)
        return Reading(
            history, self.source, self.layout, self.rows, calendar, self.left_out, self.notes
        )


def group(bugs: Sequence[Bug], calendar: Calendar, last: date) -> History:
    """With the GLM paper's Table VII as covariates: days (T, CT), comments (CM) and votes (VT).

    Votes, and comments that have no date, count in the period of their bug.
    """
    ends = calendar.period_ends(last)
    days = np.array([(calendar.day_at(end) - calendar.start).days + 1.0 for end in ends])
    comments = calendar.tally(((bug.day, bug.undated_comments) for bug in bugs), last)
    comments += calendar.tally(((day, 1) for bug in bugs for day in bug.comment_days), last)
    votes = calendar.tally(((bug.day, bug.votes) for bug in bugs), last)
    covariates: dict[str, Array] = {"T": np.diff(days, prepend=0), "CT": days}
    covariates |= {name: each for name, each in (("CM", comments), ("VT", votes)) if each.any()}
    counts = calendar.tally(((bug.day, 1) for bug in bugs), last)
    return History.from_counts(counts, ends, covariates)
