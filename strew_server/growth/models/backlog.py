"""The bugs that are known and still open, and how fast they are being closed."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Self

from strew_server.errors import InputError, did_you_mean
from strew_server.trackers.records import Bugs, Ranking

_SHORTEST_WINDOW = 28


@dataclass(frozen=True)
class Backlog:
    day: date
    by_severity: Mapping[str, int]
    """The worst first. Those that have none are under an empty name."""
    window: int
    """The latest days, over which the rate of closing is taken."""
    opened: int
    """In those days."""
    closed_by_severity: Mapping[str, int]
    """In those days, for every severity that the export has."""
    rank_of: Ranking
    has_closing_dates: bool
    closing_is_guessed: bool
    may_lack_open: bool
    """No issue in the export is open, as when its query asked for the closed ones."""

    @property
    def count(self) -> int:
        return sum(self.by_severity.values())

    @property
    def closed(self) -> int | None:
        return sum(self.closed_by_severity.values()) if self.has_closing_dates else None

    @property
    def closed_per_day(self) -> float | None:
        return None if self.closed is None else self.closed / self.window

    def days_until(self, left: float = 0) -> float | None:
        """Until at most so many of those open now are left. None is not in sight."""
        if self.count <= left:
            return 0.0
        return (self.count - left) / self.closed_per_day if self.closed_per_day else None

    def days_at_present_rates(self) -> float | None:
        """Until none is open, if bugs go on being opened and closed as lately."""
        gain = (self.closed or 0) - self.opened
        return self.count * self.window / gain if gain > 0 else None

    def at_least(self, severity: str) -> Self:
        """The part that has this severity, or one that is known to be worse."""
        ranks = {name: self.rank_of(name) for name in self.closed_by_severity if name}
        if not ranks:
            raise InputError("The export gives no severity. Export it, or give the target open=N.")
        named = {name for name in ranks if name.casefold() == severity.casefold()}
        limit = self.rank_of(severity)
        # A name that the export lacks can be placed only among names that all have a rank.
        if not named and (limit is None or None in ranks.values()):
            raise InputError(
                f"The export has no severity '{severity}'. {did_you_mean(severity, ranks)}"
            )
        if limit is not None:
            named |= {name for name, rank in ranks.items() if rank is not None and rank <= limit}
        return replace(
            self,
            by_severity={name: n for name, n in self.by_severity.items() if name in named},
            closed_by_severity={name: self.closed_by_severity[name] for name in named},
        )

    def day_after(self, days: float | None) -> date | None:
        if days is None or days > (date.max - self.day).days - 1:
            return None
        return self.day + timedelta(math.ceil(days))


def backlog_of(bugs: Bugs, is_whole: bool) -> Backlog | None:
    """On the day that observation was told to end, or else when the export was made."""
    if (tracking := bugs.tracking) is None:
        return None
    day = tracking.until or max(tracking.exported, bugs.last_day)
    known = [each for each in tracking.lifespans if each.opened <= day]
    severities = Counter(
        each.severity for each in known if each.is_open or (each.closed and each.closed > day)
    )
    days = (day - min(bug.day for bug in bugs.bugs)).days + 1
    window = min(days, max(_SHORTEST_WINDOW, days // 4))
    closed = Counter(
        each.severity for each in known if each.closed and 0 <= (day - each.closed).days < window
    )
    return Backlog(
        day,
        {name: severities[name] for name in tracking.severities if name in severities},
        window,
        opened=sum((day - each.opened).days < window for each in known),
        closed_by_severity={name: closed[name] for name in tracking.severities},
        rank_of=tracking.rank_of,
        has_closing_dates=any(each.closed for each in tracking.lifespans),
        closing_is_guessed=tracking.closing_is_guessed,
        may_lack_open=not (tracking.has_open or is_whole),
    )
