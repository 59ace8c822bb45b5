"""The bugs that are known and still open, and how fast they are being closed."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from strew_server.trackers.records import Bugs

_SHORTEST_WINDOW = 28


@dataclass(frozen=True)
class Backlog:
    day: date
    by_severity: Mapping[str, int]
    """The worst first. Those that have none are under an empty name."""
    window: int
    """The latest days, over which the rate of closing is taken."""
    closed: int | None
    """In those days. None where the export has no dates of closing."""
    closing_is_guessed: bool = False

    @property
    def count(self) -> int:
        return sum(self.by_severity.values())

    @property
    def closed_per_day(self) -> float | None:
        return None if self.closed is None else self.closed / self.window

    def days_until(self, left: float = 0) -> float | None:
        """Until at most so many of those open now are left. None is not in sight."""
        if self.count <= left:
            return 0.0
        return (self.count - left) / self.closed_per_day if self.closed_per_day else None

    def day_after(self, days: float | None) -> date | None:
        if days is None or days > (date.max - self.day).days - 1:
            return None
        return self.day + timedelta(math.ceil(days))


def backlog_of(bugs: Bugs) -> Backlog | None:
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
    closings = [each.closed for each in tracking.lifespans if each.closed]
    return Backlog(
        day,
        {name: severities[name] for name in tracking.severities if name in severities},
        window,
        sum(0 <= (day - each).days < window for each in closings) if closings else None,
        tracking.closing_is_guessed,
    )
