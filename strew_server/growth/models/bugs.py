"""Groups dated bugs into a history."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from strew_server.growth.models.backlog import backlog_of
from strew_server.growth.models.calendar import Calendar, Period, Reading
from strew_server.growth.models.evidence import find_gap
from strew_server.growth.models.history import Array, History
from strew_server.trackers.records import Bug, Bugs


def reading_of(bugs: Bugs, period: Period) -> Reading:
    calendar = _calendar(bugs, period)
    history = group(bugs.bugs, calendar, bugs.last_day)
    notes = (*bugs.notes, bugs.mixed_versions) if bugs.mixed_versions else bugs.notes
    return Reading(history, bugs.source, bugs.layout, bugs.rows, calendar, bugs.left_out, notes)


def judged_reading(bugs: Bugs, period: Period, is_whole: bool = False) -> Reading:
    """With the open bugs, and with what is missing from the history."""
    reading = reading_of(bugs, period)
    gap = find_gap(bugs, reading.history, _calendar(bugs, period), is_whole)
    doubts = (*bugs.doubts, gap.message) if gap else bugs.doubts
    backlog = backlog_of(bugs, is_whole)
    return replace(
        reading, backlog=backlog, gap=gap, notes=(*reading.notes, *doubts), doubts=doubts
    )


def _calendar(bugs: Bugs, period: Period) -> Calendar:
    if bugs.first_day:
        return Calendar(bugs.first_day, period)
    return Calendar.around(min(bug.day for bug in bugs.bugs), period)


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
