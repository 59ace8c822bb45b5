"""Which columns of a table of numbers are times and which are faults."""

import re
from dataclasses import dataclass

import numpy as np

from strew_server.errors import InputError
from strew_server.readers.dates import looks_like_dates
from strew_server.readers.table import Column, Table, name_key
from strew_server.readers.trackers import Layout

_NOUNS = ("fault", "failure", "bug", "defect", "error", "issue")
_WORDS = (*(f"{noun}s" for noun in _NOUNS), *_NOUNS)
PERIOD_NAMES = ("period", "week", "day", "month", "year", "sprint", "iteration", "build", "date")
ALIASES: dict[str, tuple[str, ...]] = {
    "time": (
        *("time", "t", "ft", "failure time", "failure times", "times", "cumulative time"),
        *("test time", "testing time", "elapsed", "timestamp", *PERIOD_NAMES),
        *("weeks", "days", "months", "hours", "hour"),
    ),
    "intervals": (
        *("if", "interval", "intervals", "tbf", "time between failures", "times between failures"),
        *("interfailure time", "interfailure times", "interfailure", "time since last failure"),
    ),
    "counts": (
        "fc",
        *(form.format(word) for word in _WORDS for form in ("new {}", "{} found", "{} count")),
        *(form.format(word) for word in _WORDS for form in ("number of {}", "{} detected", "{}")),
        *("count", "counts", "found"),
    ),
    "cumulative": (
        *("cfc", "cumulative", "cumulative count", "cum"),
        *(
            form.format(word)
            for word in _WORDS
            for form in (
                "cumulative {}",
                "cum {}",
                "total {}",
                "cumulative number of {}",
                "cumulative {} count",
                "{} cumulative",
            )
        ),
    ),
    "number": ("fn", "failure number", "failure no", "number", "no", "#", "index"),
    "flag": ("failure", "event", "failed", "indicator"),
}
LAYOUT_NAMES: dict[Layout, str] = {
    "times": "failure times",
    "intervals": "times between failures",
    "counts": "counts per period",
    "cumulative": "cumulative counts",
}
_SURE_ROWS = 6


@dataclass(frozen=True)
class Columns:
    layout: Layout
    values: Column
    time: Column | None = None
    """When each period ends. Failure times are `values`."""
    flag: Column | None = None
    """0 in a row that is the end of observation rather than a failure."""
    note: str = ""


def has_fault_column(table: Table) -> bool:
    names = (*ALIASES["counts"], *ALIASES["cumulative"])
    return any(_is_numeric(column) or not any(column.texts) for column in table.find_all(*names))


def is_dated_series(table: Table) -> bool:
    """Distinct dates, and then small whole numbers under no header."""
    if table.has_header or len(table.header) != 2:
        return False
    days, counts = (column.texts for column in table.columns)
    return len(set(days)) == len(days) > len(set(counts)) and all(map(str.isdigit, counts))


def find_columns(table: Table, layout: Layout | None) -> Columns:
    found = {role: table.find(*aliases) for role, aliases in ALIASES.items()}
    time, intervals, counts, cumulative, number, flag = found.values()
    if flag and not all(re.fullmatch(r"[01](?:[.,]0+)?", text) for text in flag.texts):
        flag = None
    if flag and counts and counts.position == flag.position:
        # A column "failure" of 0 and 1 is a flag if at most the last row lacks a failure.
        counts, flag = (counts, None) if 0 in flag.counts()[:-1] and not intervals else (None, flag)
    if counts and cumulative and counts.position == cumulative.position:
        counts = None  # "Faults (cumulative)" answers to both.
    if layout in (None, "counts", "cumulative") and (faults := counts or cumulative):
        time = time or intervals or _leading_time(table, faults)
        if cumulative and (layout == "cumulative" or not counts):
            return Columns(layout or "cumulative", cumulative, time)
        if layout or cumulative or name_key(faults.name) == "fc":
            return Columns(layout or "counts", faults, time)
        return _counts_or_cumulative(faults, time, fewest_rows=_SURE_ROWS)
    named = {each.position for each in (time, intervals, number, flag) if each}
    unnamed = [each for each in table.columns if each.position not in named and _is_numeric(each)]
    is_period = time is not None and name_key(time.name) in PERIOD_NAMES
    if time and unnamed and not (intervals or number or flag) and (is_period or time.position == 0):
        return _by_position(time, unnamed[0], layout)
    if failures := (intervals or time) if layout == "intervals" else (time or intervals):
        own: Layout = "times" if failures is time else "intervals"
        return Columns(layout or own, failures, flag=flag)
    return _without_names(table, unnamed, layout)


def _without_names(table: Table, numeric: list[Column], layout: Layout | None) -> Columns:
    if not numeric:
        raise InputError(
            f"{table.source} has no column of dates, failure times or fault counts. "
            "Name one Created, time, interval, faults or cumulative."
        )
    if dated := next((each for each in table.columns if looks_like_dates(each.texts)), None):
        return _by_position(dated, numeric[0], layout)
    if len(numeric) > 1:
        return _by_position(numeric[0], numeric[1], layout)
    if layout:
        return Columns(layout, numeric[0])
    values = np.array(numeric[0].numbers())
    early, late = (half.sum() for half in np.array_split(values, 2))
    if (np.diff(values) >= 0).all():
        return _guessed("times", numeric[0])
    is_long = values.max() > 30 and late >= early / 2 and (values == 0).mean() < 0.1
    return _guessed("intervals" if is_long or (values % 1).any() else "counts", numeric[0])


def _by_position(first: Column, second: Column, layout: Layout | None) -> Columns:
    """M-SRAT's layout: the time, the cumulative faults, and then the metrics."""
    if layout:
        return Columns(layout, second, first)
    values = np.array(second.numbers())
    if (values % 1).any():
        return _guessed("times" if (np.diff(values) >= 0).all() else "intervals", second)
    return _guessed(_counts_or_cumulative(second, first, fewest_rows=3).layout, second, first)


def _counts_or_cumulative(faults: Column, time: Column | None, fewest_rows: int) -> Columns:
    steps = np.diff(faults.counts())
    if "cumul" in faults.name.lower():
        return Columns("cumulative", faults, time)
    falls, rises = (steps < 0).sum(), (steps > 0).sum()
    if not falls and rises > 1 and len(steps) + 1 >= fewest_rows:
        return _guessed("cumulative", faults, time)
    if falls and rises >= max(_SURE_ROWS, 8 * falls):
        raise faults.error(
            int((steps < 0).argmax()) + 1,
            "the count falls here, but otherwise looks cumulative. Correct it, or add --layout "
            "counts if these are faults per period.",
        )
    return Columns("counts", faults, time)


def _guessed(layout: Layout, values: Column, time: Column | None = None) -> Columns:
    note = (
        f"Took column '{values.name}' as {LAYOUT_NAMES[layout]}, from its values. "
        "If it is not, add --layout times, intervals, counts or cumulative."
    )
    return Columns(layout, values, time, note=note)


def _leading_time(table: Table, faults: Column) -> Column | None:
    """A first column of rising numbers or of dates is the time, whatever its name."""
    first = table.columns[0]
    if faults.position == 0:
        return None
    if _is_numeric(first):
        return first if (np.diff(first.numbers()) > 0).all() else None
    return first if looks_like_dates(first.texts) else None


def _is_numeric(column: Column) -> bool:
    sample = [text for text in column.texts[:200] if text]
    numbers = sum(not text.strip("0123456789+-.,eE' ") for text in sample)
    return numbers > len(sample) / 2 and not looks_like_dates(sample)
