"""Recognises what files of bug history hold, and hands them to the right reader."""

from collections.abc import Sequence
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.table import Table
from strew_server.growth.inputs import series_layout
from strew_server.growth.inputs.options import InputOptions
from strew_server.growth.inputs.severity_columns import add_up_severities
from strew_server.trackers import names as tracker_names
from strew_server.trackers.exports import open_export
from strew_server.trackers.fields import Export, lists_issues, table_export
from strew_server.trackers.pages import join_pages

_SERIES_COLUMNS = [
    *(name for names in series_layout.ALIASES.values() for name in names),
    *("blocker", "critical", "major", "minor", "high", "medium", "low"),
]


def open_pages(paths: Sequence[Path], options: InputOptions) -> Export | Table:
    pages = [open_bug_history(path, options) for path in paths]
    exports = [page for page in pages if isinstance(page, Export)]
    if len(pages) == 1:
        return pages[0]
    if len(exports) < len(pages):
        table = next(page for page in pages if isinstance(page, Table))
        raise InputError(
            f"{table.source} is no page of a tracker's export, so the files cannot be joined. "
            "Give one, or add --study to compare them."
        )
    return join_pages(exports)


def open_bug_history(path: Path, options: InputOptions) -> Export | Table:
    """A tracker's export or a list of dates; or else a table of times or counts."""
    is_series = options.layout is not None
    table = open_export(path, _SERIES_COLUMNS, is_series, options.sheet)
    if isinstance(table, Export):
        return table
    is_list = lists_issues(table)
    if not is_list and (summed := add_up_severities(table, options.severities)):
        return summed
    is_export = any(table.find_all(*tracker_names.ALIASES[each]) for each in ("id", "status"))
    has_counts = series_layout.has_fault_column(table)
    if (
        is_series
        or (has_counts and not is_export)
        or ((has_counts or not (is_export or is_list)) and series_layout.is_dated_series(table))
        or not (export := table_export(table))
    ):
        if is_list and not series_layout.names_its_time(table):
            raise InputError(
                f"{table.source} lists issues, but not when they were reported. "
                "Export the Created date too."
            )
        if options.severities:
            raise InputError(f"{table.source} gives no severity. Leave out --severity.")
        return table
    return export
