"""Recognises what a file of bug history holds, and hands it to the right reader."""

from pathlib import Path

from strew_server.errors import InputError
from strew_server.readers import series_layout, tracker_names
from strew_server.readers.table import Table, parse_table, read_table
from strew_server.readers.table_grid import gunzip
from strew_server.readers.text import decode_text, read_bytes
from strew_server.readers.tracker_fields import Export, json_export, table_export

_EXPECTED = [
    name
    for each in (tracker_names, series_layout)
    for names in each.ALIASES.values()
    for name in names
]
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_bug_history(path: Path, is_series: bool = False) -> Export | Table:
    """A tracker's export or a list of dates; or else a table of times or counts."""
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data, path)
    if data.startswith(_BINARY):
        table = read_table(path, _EXPECTED)
    else:
        text = decode_text(data)
        if text.lstrip().startswith("<"):
            raise InputError(f"{path} is XML or HTML. Export the bugs as CSV or JSON.")
        if not is_series and (export := json_export(text, path)):
            return export
        table = parse_table(text, path, _EXPECTED)
    is_export = any(table.find_all(*tracker_names.ALIASES[each]) for each in ("id", "status"))
    has_counts = series_layout.has_fault_column(table)
    if is_series or (has_counts and not is_export):
        return table
    if (has_counts or not is_export) and series_layout.is_dated_series(table):
        return table
    return table_export(table) or table
