"""How a growth result words its intervals, targets and times."""

from datetime import date

from strew_server.growth.models.backlog import Backlog
from strew_server.growth.models.calendar import DAYS, Reading
from strew_server.growth.models.forecast import Estimate
from strew_server.growth.models.release import SeverityTarget, Target, Wait
from strew_server.growth.models.trend import Reason
from strew_server.growth.views.numbers import fixed
from strew_server.output.wording import number

VERDICTS: dict[Reason, str] = {
    "falling": "Converging: faults are being found less and less often.",
    "steady": "No growth yet: the rate of new faults has not clearly fallen.",
    "bursts": "No growth yet: faults come in bursts, which could explain the fall so far.",
    "rising": "No growth yet: faults are being found more and more often.",
    "rebound": "No growth now: the rate of new faults fell, but has lately risen again.",
    "plateau": "No growth now: the rate of new faults fell, but has levelled off.",
    "incomplete": "No verdict: part of the history may be missing.",
}
_DAYS_TOLD_TO_THE_DAY = 90
_DAYS_TOLD_TO_THE_MONTH = 730


def interval(estimate: Estimate) -> str:
    low = fixed(estimate.low, 0 if estimate.low % 1 == 0 or estimate.low > 10 else 1)
    if estimate.high is None:
        return f"{low} or more"
    return (
        f"{low} to {fixed(estimate.high, 0 if estimate.high % 1 == 0 or estimate.high > 10 else 1)}"
    )


def target_phrase(target: Target, unit: str = "time unit") -> str:
    if isinstance(target, SeverityTarget):
        return f"At most {_amount(target.value)} open, {target.severity} or worse"
    return {
        "remaining": f"At most {_amount(target.value)} remaining",
        "open": f"At most {_amount(target.value)} open",
        "new-faults": f"{_amount(target.value)} more found",
        "intensity": f"At most {target.value:g} per {unit}",
        "reliability": f"A {100 * target.value:g}% chance of no failure",
    }[target.measure]


def rate(value: float) -> str:
    return number(value) if value > 1e-4 else f"{value:.2g}"


def _amount(value: float) -> str:
    return f"{value:,.10g}"


def span(reading: Reading, time: float) -> str:
    return " ".join(_amount_and_unit(reading, time))


def in_the_next(reading: Reading, time: float) -> str:
    amount, unit = _amount_and_unit(reading, time)
    return f"in the next {unit}" if amount == "1" else f"in the next {amount} {unit}"


def _amount_and_unit(reading: Reading, time: float) -> tuple[str, str]:
    unit = reading.unit
    if reading.calendar and time < 1:
        time, unit = time * DAYS[reading.calendar.period], "day"
    amount = f"{time:,.0f}" if 100 <= time < 1e9 else f"{time:.3g}"
    return amount, unit if amount == "1" else f"{unit}s"


def when(reading: Reading, wait: Wait) -> tuple[str, str]:
    answer, first, last = (_moment(reading, at) for at in (wait.time, wait.earliest, wait.latest))
    if first == last:
        return answer, ""
    if wait.latest is None:
        return answer, f"most models say {first} or later"
    ends = " to ".join(_moment(reading, at, before_span="") for at in (wait.earliest, wait.latest))
    return answer, f"half of the models say {ends}"


def _moment(reading: Reading, wait: float | None, before_span: str = "in ") -> str:
    """The further off it is, the less exactly it is told."""
    if wait is None or wait == 0:
        return "not in sight" if wait is None else "now"
    now, calendar = reading.history.end, reading.calendar
    if calendar is None:
        return before_span + span(reading, float(f"{wait:.2g}"))
    return _rounded_day(calendar.day_at(now + wait), wait * DAYS[calendar.period])


def day_after(backlog: Backlog, days: float | None) -> str:
    day = backlog.day_after(days)
    return _rounded_day(day, days) if day and days else "not in sight"


def _rounded_day(day: date, days_off: float) -> str:
    if days_off <= _DAYS_TOLD_TO_THE_DAY:
        return str(day)
    return f"{day:%b %Y}" if days_off <= _DAYS_TOLD_TO_THE_MONTH else f"about {day.year}"
