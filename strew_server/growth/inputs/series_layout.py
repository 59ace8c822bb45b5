"""Which columns of a table of numbers are times and which are faults."""

import re
from dataclasses import dataclass, replace

import numpy as np

from strew_server.errors import InputError
from strew_server.files.dates import DateOrder, looks_like_dates, parse_date
from strew_server.files.table import Column, Table, name_key
from strew_server.growth.inputs.options import Layout
from strew_server.growth.inputs.periods import PERIOD_NAMES, read_periods

_NOUNS = ("fault", "failure", "bug", "defect", "error", "issue")
_WORDS = (*(f"{noun}s" for noun in _NOUNS), *_NOUNS)
_FOUND = ("found", "detected", "reported", "opened", "created", "raised", "logged")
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
        *(form.format(word) for word in _WORDS for form in ("new {}", "{} count")),
        *(f"{word} {found}" for word in _WORDS for found in _FOUND),
        *(form.format(word) for word in _WORDS for form in ("number of {}", "{}")),
        *("count", "counts", *_FOUND),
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
_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|summe|gesamt|gesamtergebnis|mean|average)\b", re.IGNORECASE
)


@dataclass(frozen=True)
class Columns:
    layout: Layout
    values: Column
    time: Column | None = None
    """When each period ends. Failure times are `values`."""
    flag: Column | None = None
    """0 in a row that is the end of observation rather than a failure."""
    note: str = ""
    is_open: bool = False
    """Whether the values must still tell counts per period from cumulative counts."""


def has_summary(table: Table) -> bool:
    return bool(table.rows and _SUMMARY.match(table.rows[-1][0]))


def has_fault_column(table: Table) -> bool:
    columns = table.find_all(*ALIASES["counts"]) + table.find_all(*ALIASES["cumulative"])
    return any(
        not _is_when(each) and (_is_numeric(each) or not any(each.texts)) for each in columns
    )


def names_its_time(table: Table) -> bool:
    """Whether it is a log of failure times, or of counts per period, by its columns' names."""
    columns = table.find_all(*ALIASES["intervals"]) + table.find_all(*ALIASES["time"])
    if has_fault_column(table):
        return bool(columns) or any(looks_like_dates(each.texts) for each in table.columns)
    return any(name_key(each.name) not in PERIOD_NAMES and _is_numeric(each) for each in columns)


def is_dated_series(table: Table) -> bool:
    """A row for each date, with numbers beside it, rather than a row for each bug."""
    if has_summary(table):
        table = replace(table, rows=table.rows[:-1])
    dated = [each for each in table.columns if looks_like_dates(each.texts)]
    numeric = list(filter(_is_numeric, table.columns))
    if len(dated) != 1 or not numeric:
        return False
    days = dated[0].texts
    # Beside text, numbers that never repeat are more likely the bugs' own.
    if len(numeric) + 1 < len(table.header) and len(set(numeric[0].texts)) == len(days):
        return False
    if len(set(days)) < len(days):
        return False
    if not table.has_header and len(table.header) == 2:
        counts = table.columns[1].texts
        if len(days) > len(set(counts)) and all(map(str.isdigit, counts)):
            return True
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    return any(_are_evenly_spaced(days, order) for order in orders)


def find_columns(table: Table, layout: Layout | None, order: DateOrder | None = None) -> Columns:
    columns = _find_columns(table, layout)
    if columns.layout == "counts" and columns.is_open:
        return _counts_or_cumulative(columns, order)
    return columns


def _find_columns(table: Table, layout: Layout | None) -> Columns:
    found = {role: table.find(*aliases) for role, aliases in ALIASES.items()}
    time, intervals, counts, cumulative, number, flag = found.values()
    if counts and _is_when(counts):
        counts = None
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
        return Columns("counts", faults, time, is_open=True)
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
    if len(values) >= _SURE_ROWS and (np.diff(values) == 1).all():
        raise InputError(
            f"{table.source}: column '{numeric[0].name}' only numbers the rows, and no other holds "
            "dates, failure times or fault counts. Add one, such as Created."
        )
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
    return replace(_guessed("counts", second, first), is_open=True)


def _counts_or_cumulative(columns: Columns, order: DateOrder | None) -> Columns:
    faults, time = columns.values, columns.time
    if "cumul" in faults.name.lower():
        return Columns("cumulative", faults, time)
    rows = np.arange(len(faults.texts))
    if time and name_key(time.name) not in map(name_key, ALIASES["intervals"]):
        rows = np.argsort(read_periods(time, order).ends, kind="stable")
    steps = np.diff(np.array(faults.counts(), float)[rows])
    fewest_rows = 3 if columns.note else _SURE_ROWS  # A name such as "faults" is evidence too.
    falls, rises = (steps < 0).sum(), (steps > 0).sum()
    if not falls and rises > 1 and len(steps) + 1 >= fewest_rows:
        return _guessed("cumulative", faults, time)
    if falls and rises >= max(_SURE_ROWS, 8 * falls):
        raise faults.error(
            int(rows[(steps < 0).argmax() + 1]),
            "the count falls here, but otherwise looks cumulative. Correct it, or add --layout "
            "counts if these are faults per period.",
        )
    return columns


def _guessed(layout: Layout, values: Column, time: Column | None = None) -> Columns:
    note = (
        f"Took column '{values.name}' as {LAYOUT_NAMES[layout]}, from its values. "
        "If it is not, add --layout times, intervals, counts or cumulative."
    )
    return Columns(layout, values, time, note=note)


def _leading_time(table: Table, faults: Column) -> Column | None:
    """A column of dates, or a first column of rising numbers, is the time, whatever its name."""
    first = table.columns[0]
    if faults.position == 0:
        return None
    if dated := next((each for each in table.columns if looks_like_dates(each.texts)), None):
        return dated
    return first if _is_numeric(first) and (np.diff(first.numbers()) > 0).all() else None


def _is_when(column: Column) -> bool:
    """A column such as "Created" may hold dates, also as numbers, or else how many were."""
    sample = [text for text in column.texts[:200] if text]
    return name_key(column.name) in _FOUND and (
        not _is_numeric(column) or any(map(parse_date, sample))
    )


def _are_evenly_spaced(texts: list[str], order: DateOrder) -> bool:
    days = [day.toordinal() for text in texts if (day := parse_date(text, order))]
    steps = np.diff(sorted(days))
    if len(days) < max(4, len(texts)) or not steps.all():
        return False
    return bool(np.mean(np.abs(steps / np.median(steps) - 1) < 0.15) >= 0.75)


def _is_numeric(column: Column) -> bool:
    sample = [text for text in column.texts[:200] if text]
    numbers = sum(not text.strip("0123456789+-.,eE' ") for text in sample)
    return numbers > len(sample) / 2 and not looks_like_dates(sample)
