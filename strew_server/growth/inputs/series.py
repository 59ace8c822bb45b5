"""A table of failure times or fault counts -> a history."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from strew_server.errors import InputError
from strew_server.files.table import Column, Table, name_key
from strew_server.growth.inputs.options import InputOptions
from strew_server.growth.inputs.periods import Periods, read_periods
from strew_server.growth.inputs.series_layout import (
    ALIASES,
    LAYOUT_NAMES,
    Columns,
    find_columns,
    has_summary,
)
from strew_server.growth.models.calendar import Calendar, Reading
from strew_server.growth.models.history import Array, History

_UNIT = re.compile(r"(?:^|\()(second|minute|hour|day|week|month|year|sprint)s?\)?$")


def read_series(table: Table, options: InputOptions, covariates: Sequence[str] = ()) -> Reading:
    """The other columns of numbers become covariates. A flaw in one of `covariates` is an error."""
    notes = list(table.notes)
    if has_summary(table):
        notes.append(f"Left out row {table.row_numbers[-1]}, which sums up the others.")
        table = replace(table, rows=table.rows[:-1])
    if not table.rows:
        raise InputError(f"{table.source} has a header and no rows. Add the data.")
    if len(table.rows) <= 2 and sum(text[:1].isdigit() for text in table.rows[-1]) > 5:
        raise InputError(f"{table.source} runs across the page. Give each period or failure a row.")
    columns = find_columns(table, options.layout, options.date_order)
    notes += filter(None, [columns.note])
    calendar = None
    if columns.layout in ("times", "intervals"):
        history = _failure_times(columns, notes)
    else:
        history, calendar = _counts(table, columns, options, covariates, notes)
    history = _observed_until(history, calendar, options.until, table.source)
    layout = LAYOUT_NAMES[columns.layout]
    time = columns.values if history.kind == "times" else columns.time
    unit = _UNIT.search(time.name.lower()) if time else None
    return Reading(
        history,
        table.source,
        layout,
        len(table.rows),
        calendar,
        notes=tuple(notes),
        named_unit=unit[1] if unit else "",
    )


def _failure_times(columns: Columns, notes: list[str]) -> History:
    column = columns.values
    values = np.array(column.numbers())
    failed = np.array(columns.flag.counts(), bool) if columns.flag else np.ones(len(values), bool)
    if columns.layout == "intervals" and values[-1] < 0:
        notes.append(
            "Took the last, negative interval as time without a failure, as Musa writes it."
        )
        values[-1], failed[-1] = -values[-1], False
    _refuse(column, values < 0, "a time cannot be negative. Correct it.")
    if columns.layout == "intervals":
        values = values.cumsum()
    elif (np.diff(values) > 0).any():
        _refuse(
            column,
            np.diff(values, prepend=0) < 0,
            "this time is before the one above it. Sort the rows, or add --layout intervals if "
            "these are times between failures.",
        )
    times = values[failed]
    if not (times > 0).any():
        raise InputError(f"{column.table.source} has no failure after time 0. Add the failures.")
    if not times.all():
        half = times[times > 0].min() / 2
        notes.append(f"Most models cannot have a failure at time 0, so it is placed at {half:g}.")
        times = np.maximum(times, half)
    if times.min() > 10 * np.ptp(times) > 0:
        notes.append(
            f"Testing is taken to start at time 0, long before the first failure, at "
            f"{times.min():g}. If it did not, subtract its start, or name a column of dates Date."
        )
    return History.from_times(times, float(values.max()))


def _counts(
    table: Table, columns: Columns, options: InputOptions, wanted: Sequence[str], notes: list[str]
) -> tuple[History, Calendar | None]:
    time = columns.time
    periods = _periods(time, options) if time else Periods(np.arange(1.0, len(table.rows) + 1))
    ends, calendar = periods.ends, periods.calendar
    notes += filter(None, [periods.note])
    order = np.argsort(ends, kind="stable")
    if time:
        repeats = np.zeros(len(ends), bool)
        repeats[order[1:]] = np.diff(ends[order]) == 0
        _refuse(
            time,
            repeats,
            "an earlier row has the same time. Give the time at which each period ends, once.",
        )
    counts = np.array(columns.values.counts(), float)[order]
    if columns.layout == "cumulative":
        counts = np.diff(counts, prepend=0)
        falls = np.zeros(len(counts), bool)
        falls[order] = counts < 0
        _refuse(
            columns.values,
            falls,
            "the cumulative count falls. Correct it, or add --layout counts if these are faults "
            "per period.",
        )
    elif total := table.find(*ALIASES["cumulative"]):
        _check_totals(total, columns.values, counts, order)
    covariates = {name: each[order] for name, each in _covariates(table, columns, wanted).items()}
    ends = ends[order]
    if ends[0] == 0 and len(ends) > 1:
        if counts[0]:
            notes.append("The first row is at time 0, so times are taken as the periods' starts.")
            ends = np.append(ends[1:], 2 * ends[-1] - ends[-2])
        else:
            ends, counts = ends[1:], counts[1:]
            covariates = {name: values[1:] for name, values in covariates.items()}
    if calendar and periods.has_gaps and columns.layout == "counts" and not covariates:
        notes.append(f"Took each {calendar.period} that has no row as one without faults.")
        counts, ends = (
            np.bincount(ends.round().astype(int) - 1, counts).astype(float),
            np.arange(1.0, round(ends[-1]) + 1),
        )
    return History.from_counts(counts, ends, covariates), calendar


def _periods(time: Column, options: InputOptions) -> Periods:
    periods = read_periods(time, options.date_order)
    is_length = name_key(time.name) in map(name_key, ALIASES["intervals"])
    if is_length and not (periods.calendar or periods.note) and (np.diff(periods.ends) <= 0).any():
        return Periods(periods.ends.cumsum(), f"Took '{time.name}' as the length of each period.")
    return periods


def _check_totals(total: Column, faults: Column, counts: Array, order: NDArray[np.intp]) -> None:
    if total.position != faults.position:
        wrong = np.zeros(len(counts), bool)
        wrong[order] = np.array(total.counts())[order] != counts.cumsum()
        _refuse(
            total,
            wrong,
            f"this is not the sum of '{faults.name}' so far. Correct one of them, "
            "or add --layout cumulative.",
        )


def _covariates(table: Table, columns: Columns, wanted: Sequence[str]) -> dict[str, Array]:
    used = [columns.values, columns.time, *table.find_all(*ALIASES["cumulative"])]
    strict = set(map(name_key, wanted))
    covariates: dict[str, Array] = {}
    for column in table.columns:
        if column.position not in {each.position for each in used if each}:
            name = column.name if table.has_header else f"x{len(covariates) + 1}"
            try:
                covariates[name] = np.array((table.find(name) or column).numbers())
            except InputError:
                if name_key(name) in strict or (
                    "all" in strict and re.match(r"[-\d]", column.texts[0])
                ):
                    raise
    return covariates


def _observed_until(
    history: History, calendar: Calendar | None, until: date | float | None, source: str
) -> History:
    if until is None:
        return history
    if isinstance(until, date):
        if calendar is None:
            raise InputError(f"{source} holds no dates. Give --until as a time in its own unit.")
        until = calendar.time_at_end_of(until)
    if until < history.times[0]:
        raise InputError(f"{source} has nothing before --until. Give a later one.")
    if history.kind == "times" or until <= history.end * (1 + 1e-9):
        return history.until(until)
    return History.from_counts(np.append(history.counts, 0), np.append(history.times, until))


def _refuse(column: Column, wrong: NDArray[np.bool_], message: str) -> None:
    if wrong.any():
        raise column.error(int(wrong.argmax()), message)
