"""Opens a tracker's export, whether it is JSON, a table or a workbook."""

from collections.abc import Sequence
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.table import Table, parse_table, read_table
from strew_server.files.table_grid import gunzip
from strew_server.files.text import decode_text, read_bytes
from strew_server.trackers.fields import Export, json_export
from strew_server.trackers.names import ALIASES

_COLUMNS = [name for names in ALIASES.values() for name in names]
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_export(
    path: Path, other_columns: Sequence[str] = (), as_table: bool = False
) -> Export | Table:
    """A table is left for the caller to judge. `other_columns` help to find its header."""
    expected = [*_COLUMNS, *other_columns]
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data, path)
    if data.startswith(_BINARY):
        return read_table(path, expected)
    text = decode_text(data)
    if text.lstrip().startswith("<"):
        raise InputError(f"{path} is XML or HTML. Export the bugs as CSV or JSON.")
    if not as_table and (export := json_export(text, path)):
        return export
    return parse_table(text, path, expected)
