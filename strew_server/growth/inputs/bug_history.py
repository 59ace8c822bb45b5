"""Recognises what a file of bug history holds, and hands it to the right reader."""

from pathlib import Path

from strew_server.files.table import Table
from strew_server.growth.inputs import series_layout
from strew_server.trackers import names as tracker_names
from strew_server.trackers.exports import open_export
from strew_server.trackers.fields import Export, table_export

_SERIES_COLUMNS = [name for names in series_layout.ALIASES.values() for name in names]


def open_bug_history(path: Path, is_series: bool = False) -> Export | Table:
    """A tracker's export or a list of dates; or else a table of times or counts."""
    table = open_export(path, _SERIES_COLUMNS, as_table=is_series)
    if isinstance(table, Export):
        return table
    is_export = any(table.find_all(*tracker_names.ALIASES[each]) for each in ("id", "status"))
    has_counts = series_layout.has_fault_column(table)
    if is_series or (has_counts and not is_export):
        return table
    if (has_counts or not is_export) and series_layout.is_dated_series(table):
        return table
    return table_export(table) or table
