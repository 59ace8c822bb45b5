"""Ways in which an export shows a trend that the product does not have."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from strew_server.growth.models.calendar import Calendar, Gap
from strew_server.growth.models.history import History
from strew_server.growth.models.trend import laplace_test
from strew_server.trackers.records import Bugs, Lifespan, Tracking

_SMALLEST_IMPORT = 15
_LEAST_IMPORTED_SHARE = 0.05
_TIMES_THE_BUSIEST = 4
_LONGEST_IMPORT = 3
_LEAST_SETTLED_SHARE = 0.75
_WHOLE = "If the export holds every bug, add --whole."


def without_imports(bugs: Bugs) -> Bugs:
    """Bugs that came from another tracker were found on days that nobody knows."""
    busiest = Counter(bug.day for bug in bugs.bugs).most_common()
    least = max(_SMALLEST_IMPORT, _LEAST_IMPORTED_SHARE * len(bugs.bugs))
    for size in range(min(_LONGEST_IMPORT, len(busiest) - _LONGEST_IMPORT), 0, -1):
        if busiest[size - 1][1] >= max(least, _TIMES_THE_BUSIEST * busiest[size][1]):
            days = dict(sorted(busiest[:size]))
            break
    else:
        return bugs
    note = (
        f"{' and '.join(f'{count:,} bugs are dated {day}' for day, count in days.items())}, and at "
        f"most {busiest[size][1]:,} on any other day. That looks like a bulk import, and is no "
        "evidence of a trend. If they were really found then, add --keep-imports."
    )
    return replace(
        bugs,
        bugs=[bug for bug in bugs.bugs if bug.day not in days],
        left_out={**bugs.left_out, "imported in bulk": sum(days.values())},
        notes=(*bugs.notes, note),
        imported_on=frozenset(days),
    )


def find_gap(bugs: Bugs, history: History, calendar: Calendar, is_whole: bool) -> Gap | None:
    """`is_whole` is the user's word that no bug was left out of the export."""
    if bugs.missing_pages and not is_whole:
        return Gap(bugs.missing_pages, is_shallow=bugs.is_shallow)
    if (tracking := bugs.tracking) is None:
        return None
    spans = [
        each
        for each in tracking.lifespans
        if each.opened <= bugs.last_day and each.opened not in bugs.imported_on
    ]
    counted = [each for each in spans if each.is_counted]
    if not tracking.has_closed and not is_whole:
        return Gap(
            "Every issue in the export is still open. If the closed ones were left out, the early "
            f"weeks are too thin. Export the closed bugs too. {_WHOLE}"
        )
    if all(each.is_open for each in counted) and len(counted) < len(spans):
        return Gap("Only open bugs are counted, so the early weeks are too thin. Count all.")
    if not tracking.has_open and not is_whole:
        return _closed_only(tracking, counted, history, calendar)
    dropped = [each.opened for each in spans if each.is_open and not each.is_counted]
    remedy = "Count the open ones too." if dropped else "Give the open ones their version."
    dropped += (day for day in tracking.unplaced if calendar.start <= day <= bugs.last_day)
    if dropped:
        days = ((day, 1) for day in (*(each.opened for each in counted), *dropped))
        with_open = History.from_counts(calendar.tally(days, bugs.last_day), history.times)
        return Gap(
            f"This history lacks {len(dropped):,} of the bugs that are still open. The newest bugs "
            "are the least likely to be fixed yet, so the latest weeks are too thin, and the "
            f"forecast too low. {remedy}",
            bars_verdict=laplace_test(with_open).verdict != laplace_test(history).verdict,
        )
    return None


def _closed_only(
    tracking: Tracking, spans: Sequence[Lifespan], history: History, calendar: Calendar
) -> Gap:
    """The verdict stands if it also holds for the time whose bugs would be closed by now."""
    settled = _settled_by(tracking, spans)
    end = calendar.time_at_end_of(settled) if settled else 0
    if end >= max(_LEAST_SETTLED_SHARE * history.end, history.times[0]):
        earlier = history.until(min(end, history.end))
        if laplace_test(earlier).verdict == laplace_test(history).verdict:
            return Gap(
                "Every issue in the export is closed. If open ones were left out, they are missing "
                f"from the answers. The verdict also holds without the latest weeks. {_WHOLE}",
                bars_verdict=False,
            )
    return Gap(
        "Every issue in the export is closed. If open ones were left out, the latest weeks are "
        f"too thin, and the forecast is too low. Export the open bugs too. {_WHOLE}",
        bars_verdict=laplace_test(history).reason not in ("rising", "rebound"),
    )


def _settled_by(tracking: Tracking, spans: Sequence[Lifespan]) -> date | None:
    """Nine in ten of the older bugs were closed within the time from this day to the export."""
    older = sorted(spans, key=lambda each: each.opened)[: len(spans) // 2]
    lags = [max((each.closed - each.opened).days, 0) for each in older if each.closed]
    if not lags or len(lags) < len(older) / 2:
        return None
    exported = max(tracking.exported, tracking.until or date.min)
    return exported - timedelta(min(float(np.quantile(lags, 0.9)), 36_500))
