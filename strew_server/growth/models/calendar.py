"""Calendar days, weeks and months as a model's time, and a history with where it came from."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal, Self

import numpy as np

from strew_server.growth.models.backlog import Backlog
from strew_server.growth.models.history import Array, History

Period = Literal["day", "week", "month"]
DAYS: dict[Period, float] = {"day": 1, "week": 7, "month": 365.25 / 12}


@dataclass(frozen=True)
class Calendar:
    """Time is in periods since the morning of `start`. Weeks begin on Monday."""

    start: date
    period: Period

    @classmethod
    def around(cls, day: date, period: Period) -> Self:
        """One that starts with the period which holds `day`."""
        back = {"day": 0, "week": day.weekday(), "month": day.day - 1}[period]
        return cls(day - timedelta(back), period)

    def time_at_end_of(self, day: date) -> float:
        return self._place(day + timedelta(1)) - self._place(self.start)

    def day_at(self, time: float) -> date:
        """The day that is under way at `time`, or that ends then."""
        place = self._place(self.start) + time
        if self.period == "month":
            month = min(math.floor(place), 9998 * 12)
            first, following = _month(month), _month(month + 1)
            ordinal = first.toordinal() + (place - month) * (following - first).days
        else:
            ordinal = place * DAYS[self.period] + 1
        return date.fromordinal(min(math.ceil(ordinal - 1e-6) - 1, date.max.toordinal()))

    def period_ends(self, last: date) -> Array:
        """The last period is short if it is still under way on `last`."""
        origin, end = self._place(self.start), self._place(last + timedelta(1))
        return np.append(np.arange(math.floor(origin) + 1, math.ceil(end)), end) - origin

    def tally(self, amounts: Iterable[tuple[date, float]], last: date) -> Array:
        """Sums for each period up to `last`. Days outside them are ignored."""
        sums = np.zeros(len(self.period_ends(last)))
        first = math.floor(self._place(self.start))
        for day, amount in amounts:
            if self.start <= day <= last:
                sums[math.floor(self._place(day)) - first] += amount
        return sums

    def _place(self, day: date) -> float:
        if self.period != "month":
            return (day.toordinal() - 1) / DAYS[self.period]
        month = day.year * 12 + day.month - 1
        return month + (day.day - 1) / (_month(month + 1) - _month(month)).days


@dataclass(frozen=True)
class Gap:
    """A part of the history that is missing."""

    message: str
    bars_verdict: bool = True
    is_shallow: bool = False
    """The clone lacks its older commits."""


@dataclass(frozen=True)
class Reading:
    """A history, with an account of what was read to make it."""

    history: History
    source: str
    layout: str
    """Such as `counts per period` or `tracker export, by created date`."""
    rows: int
    calendar: Calendar | None = None
    left_out: Mapping[str, int] = field(default_factory=dict)
    """The number of rows for each reason."""
    notes: tuple[str, ...] = ()
    named_unit: str = ""
    """What a table without dates calls its time, such as `week` or `hour`."""
    backlog: Backlog | None = None
    gap: Gap | None = None
    doubts: tuple[str, ...] = ()
    """Those of the `notes` that belong beside the verdict."""
    scope: str = ""
    """The filters that chose the bugs, such as `version 2.0`."""

    @property
    def unit(self) -> str:
        return self.calendar.period if self.calendar else self.named_unit or "time unit"


def _month(index: int) -> date:
    return date(index // 12, index % 12 + 1, 1)
