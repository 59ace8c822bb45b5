"""A sheet of counts with a column for each severity -> one with a column of faults."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from strew_server.errors import InputError, did_you_mean
from strew_server.files.table import Column, Table, name_key
from strew_server.growth.inputs.series_layout import has_fault_column, has_summary
from strew_server.trackers.vocabulary import severity_rank

_TOTALS = ("total", "grand total", "sum", "all", "summe", "gesamt")


def add_up_severities(table: Table, wanted: Sequence[str] = ()) -> Table | None:
    """None if it has no such columns, or if it names its faults and all severities are `wanted`."""
    columns = [
        each
        for each in table.columns
        if severity_rank(each.name) is not None and not any(map(str.isalpha, each.texts))
    ]
    if len(columns) < 2 or (has_fault_column(table) and not wanted):
        return None
    chosen = _chosen(columns, wanted, table.source)
    # A pivot table leaves a cell empty where there were none.
    counts = [
        sum(filter(None, row)) for row in zip(*map(Column.optional_counts, chosen), strict=True)
    ]
    note = f"Added up the columns {', '.join(each.name for each in chosen)}."
    total = table.find(*_TOTALS)
    if total and not wanted and (stated := _differing(total, counts, table)):
        counts = stated
        note = f"Took '{total.name}' as the faults, although it is more than the severities' sum."
    used = {each.position for each in (*columns, total) if each}
    kept = [
        each.position
        for each in table.columns
        if each.position not in used
        and not has_fault_column(
            replace(table, header=[each.name], rows=[[text] for text in each.texts])
        )
    ]
    return replace(
        table,
        header=[*(table.header[at] for at in kept), "faults"],
        rows=[
            [*(row[at] for at in kept), str(count)]
            for row, count in zip(table.rows, counts, strict=True)
        ],
        notes=[*table.notes, note],
    )


def _chosen(columns: list[Column], wanted: Sequence[str], source: str) -> list[Column]:
    keys = set(map(name_key, wanted))
    if not keys or "all" in keys:
        return columns
    for name in wanted:
        if name_key(name) not in {name_key(each.name) for each in columns}:
            hint = did_you_mean(name, [each.name for each in columns])
            raise InputError(f"{source} has no severity '{name}'. {hint}")
    return [each for each in columns if name_key(each.name) in keys]


def _differing(total: Column, counts: list[int], table: Table) -> list[int] | None:
    """The totals, if they hold more than the known severities, and are not their running sum."""
    stated = [each or 0 for each in total.optional_counts()]
    rows = len(stated) - has_summary(table)
    if stated[:rows] in (counts[:rows], list(accumulate(counts[:rows]))):
        return None
    for row in range(rows):
        if stated[row] < counts[row]:
            raise total.error(row, f"the severities add up to {counts[row]:,}. Correct the row.")
    return stated
