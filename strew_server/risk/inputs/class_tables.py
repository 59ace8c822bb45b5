"""Tables of class metrics in PROMISE's form, one release to a file or several in one."""

import re
from collections.abc import Sequence
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.table import Column, Table, read_table
from strew_server.risk.models.class_metrics import CODE_METRICS, PROCESS_METRICS
from strew_server.risk.models.metric_series import MetricTable

_METRICS = (*CODE_METRICS, *PROCESS_METRICS)
_BUGS = ("bug", "bugs", "defects", "bug count")
_YES_OR_NO = {"true": 1, "yes": 1, "y": 1, "buggy": 1, "false": 0, "no": 0, "n": 0, "clean": 0}


def read_class_tables(paths: Sequence[Path]) -> tuple[list[MetricTable], list[str]]:
    """The releases in the order given, and notes on what was left out or looks wrong."""
    releases, notes = [], []
    for path in paths:
        table = read_table(path, ("name", *_METRICS, *_BUGS))
        notes += table.notes
        releases += _releases(table, path.stem)
    gaps = sum(
        values.count(None) for e in releases for name, values in e.columns.items() if e.has(name)
    )
    if gaps:
        notes.append(f"Took each metric that has no value ({gaps:,}) as its release's mean.")
    numbers = [[int(part) for part in re.findall(r"\d{1,9}", each.release)] for each in releases]
    if len(paths) > 1 and numbers != sorted(numbers):
        order = ", ".join(each.release for each in releases)
        notes.append(f"Took the releases in the order given, {order}. The oldest must come first.")
    return releases, notes


def _releases(table: Table, name: str) -> list[MetricTable]:
    if not table.rows:
        raise InputError(f"{table.source} has no rows. Give one for each class.")
    # PROMISE calls both the project and the class `name`, and pandas makes the second `name.1`.
    named = table.find_all("name.1", "class", "class name", "name") or [table.require("name")]
    classes = max(reversed(named), key=lambda column: len(set(column.texts)))
    metrics = {each: _metric(column) for each in _METRICS if (column := table.find(each))}
    if not metrics:
        raise InputError(f"{table.source} has no class metrics. Add columns such as wmc and loc.")
    bug_column = table.find(*_BUGS)
    bugs = _bugs(bug_column) if bug_column else [None] * len(table.rows)
    paths = table.find("path")
    groups = _rows_by_release(classes, paths, table.find("version", "release"))
    releases = []
    for label, rows in groups.items():
        counts = [count for row in rows if (count := bugs[row]) is not None]
        if bug_column and 0 < len(counts) < len(rows):
            unlabelled = next(row for row in rows if bugs[row] is None)
            raise bug_column.error(unlabelled, "it has no value. Fill it in, or remove the row.")
        columns = {each: [values[row] for row in rows] for each, values in metrics.items()}
        release = name if len(groups) == 1 else label
        names = [classes.texts[row] for row in rows]
        files = [paths.texts[row] for row in rows] if paths else []
        releases.append(MetricTable(release, names, columns, counts or None, files))
    return releases


def _rows_by_release(
    classes: Column, paths: Column | None, version: Column | None
) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    seen = set()
    for row, name in enumerate(classes.texts):
        label = version.texts[row] if version else ""
        # Two modules may each have a class of one name.
        key = (label, name, paths.texts[row] if paths else "")
        if not name or key in seen:
            fault = f"'{name}' is in this release twice" if name else "it has no value"
            raise classes.error(row, f"{fault}. Give each class one row.")
        seen.add(key)
        groups.setdefault(label, []).append(row)
    return groups


def _metric(column: Column) -> list[float | None]:
    values = column.optional_numbers()
    for row, value in enumerate(values):
        if value is not None and value < 0:
            raise column.error(row, f"{value:g} is negative. Correct it, or leave it empty.")
    return values


def _bugs(column: Column) -> list[int | None]:
    if all(text.lower() in _YES_OR_NO for text in column.texts):
        return [_YES_OR_NO[text.lower()] for text in column.texts]
    return column.optional_counts()
