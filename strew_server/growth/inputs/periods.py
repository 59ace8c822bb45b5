"""A column that names periods, by number, label or date -> the time at which each one ends."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np

from strew_server.files.dates import (
    DateOrder,
    decide_order,
    looks_like_dates,
    parse_date,
    parse_dates,
)
from strew_server.files.table import Column, name_key
from strew_server.growth.models.calendar import Calendar
from strew_server.growth.models.history import Array

PERIOD_NAMES = ("period", "week", "day", "month", "year", "sprint", "iteration", "build", "date")
_IN_A_YEAR = {
    **dict.fromkeys(("week", "weekno", "weeknumber", "calendarweek", "wk", "cw", "kw"), 52),
    **dict.fromkeys(("woche", "kalenderwoche", "semaine", "semana"), 52),
    **dict.fromkeys(("month", "monat", "mois", "mes"), 12),
}


@dataclass(frozen=True)
class Periods:
    ends: Array
    """In the order of the rows."""
    note: str = ""
    calendar: Calendar | None = None
    has_gaps: bool = False
    """Whether some periods of the calendar have no row."""


def read_periods(time: Column, order: DateOrder | None = None) -> Periods:
    if days := _days(time, order):
        return _dated(days)
    dots = "+" if name_key(time.name) in ("build", "sprint", "iteration") else "{2,}"
    is_version = all(re.fullmatch(rf"\d+(?:\.\d+){dots}", text) for text in time.texts)
    if is_version or all(re.search(r"[^\W\d_eE]", text) for text in time.texts):
        return _labelled(time)
    return _numbered(time)


def _days(time: Column, order: DateOrder | None) -> list[date]:
    """Empty if the column holds no dates."""
    texts, name = time.texts, name_key(time.name)
    # A spreadsheet may save dates as its own day numbers, which have five digits.
    is_serial = re.search("dat[eu]|day|week|month|period", name) and all(
        re.fullmatch(r"[3-5]\d{4}(?:[.,]0+)?", text) for text in texts
    )
    if name in _IN_A_YEAR and all(re.fullmatch(r"(?:19|20)\d{4}", text) for text in texts):
        texts = [f"{text[:4]}-{'W' * (_IN_A_YEAR[name] == 52)}{text[4:]}" for text in texts]
    elif months := _spreadsheet_months(texts):
        return months
    elif not (name == "date" or is_serial or looks_like_dates(texts)):
        return []
    days = parse_dates(texts, order or decide_order(texts, time.table.source), time.error)
    if None in days:
        raise time.error(days.index(None), "it has no value. Fill it in.")
    return [day for day in days if day]


def _spreadsheet_months(texts: list[str]) -> list[date]:
    """Mar-24 might be a day, but not where each row is another month of a few years."""
    if not all(re.fullmatch(r"[^\W\d]{3,9}\.?[- ]'?\d\d", text) for text in texts):
        return []
    days = [day for text in texts if (day := parse_date(f"1 {text}"))]
    months = {day.year * 12 + day.month for day in days}
    return days if len(months) == len(texts) > (max(months) - min(months)) / 2 else []


def _dated(days: list[date]) -> Periods:
    """Each date starts a period, whose length is the longest that suits them all."""
    first = min(days)
    months = [(day.year - first.year) * 12 + day.month - first.month for day in days]
    is_monthly = all(day.day == first.day for day in days) or all(day.day >= 28 for day in days)
    starts = np.array([(day - first).days for day in days], float)
    if is_monthly and len(set(months)) == len(set(days)):
        starts, calendar = np.array(months, float), Calendar(first.replace(day=1), "month")
    elif (starts % 7).any():
        calendar = Calendar(first, "day")
    else:
        starts, calendar = starts / 7, Calendar(first, "week")
    distinct = np.unique(starts)
    steps = np.diff(distinct)
    if len(steps) > 1 and 1 < steps.max() <= 1.5 * steps.min():  # Such as sprints or quarters.
        ends = np.append(distinct[1:], distinct[-1] + np.median(steps).round())
        note = "Took each row as the period from its date to the next row's."
        return Periods(ends[np.searchsorted(distinct, starts)], note, calendar)
    return Periods(starts + 1, calendar=calendar, has_gaps=bool((steps > 1).any()))


def _labelled(time: Column) -> Periods:
    numbers = [list(map(int, re.findall(r"\d{1,9}", text))) for text in time.texts]
    is_one_form = len({re.sub(r"\d+", "", text) for text in time.texts}) == 1
    is_newest_first = is_one_form and numbers == sorted(numbers, reverse=True) != sorted(numbers)
    ends = np.arange(1.0, len(numbers) + 1)
    how = "newest first" if is_newest_first else "oldest first"
    return Periods(
        ends[::-1] if is_newest_first else ends,
        f"Took the rows of '{time.name}' as periods of equal length, {how}.",
    )


def _numbered(time: Column) -> Periods:
    ends, name = np.array(time.numbers()), name_key(time.name)
    if (ends < 0).any():
        raise time.error(int((ends < 0).argmax()), "a time cannot be negative. Correct it.")
    if name in _IN_A_YEAR and (running := _across_years(ends, _IN_A_YEAR[name])) is not None:
        return Periods(running, f"Took '{time.name}' to start again with each new year.")
    step = np.diff(np.unique(ends)).min(initial=np.inf)
    if (name in PERIOD_NAMES or name in _IN_A_YEAR) and ends.min() > 2 * step:
        note = f"Took testing to start with {time.name} {ends.min():g}."
        return Periods(ends - ends.min() + step, note)
    return Periods(ends)


def _across_years(numbers: Array, in_a_year: int) -> Array | None:
    """Weeks 51, 52, 1, 2 as 1, 2, 3, 4. None unless they start again like that."""
    for direction in (1, -1):
        rising = numbers[::direction]
        steps = np.diff(rising)
        is_new_year = steps < -0.75 * in_a_year
        if is_new_year.any() and (steps[~is_new_year] > 0).all() and rising.max() <= in_a_year + 1:
            steps += is_new_year * np.maximum(rising[:-1], in_a_year)
            return np.append(1.0, 1 + steps.cumsum())[::direction]
    return None
