"""Opens a tracker's export, whether it is JSON, XML, a table or a workbook."""

from collections.abc import Sequence
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.table import Table, decode_table, parse_table, read_table
from strew_server.files.table_grid import gunzip, unfenced
from strew_server.files.text import read_bytes
from strew_server.files.xml_text import decode_xml
from strew_server.trackers import redmine
from strew_server.trackers.fields import Export
from strew_server.trackers.json_exports import json_export
from strew_server.trackers.names import ALIASES
from strew_server.trackers.xml_exports import xml_export

_COLUMNS = [name for names in ALIASES.values() for name in names]
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_export(
    path: Path, other_columns: Sequence[str] = (), as_table: bool = False, sheet: str | None = None
) -> Export | Table:
    """A table is left for the caller to judge. `other_columns` help to find its header."""
    expected = [*_COLUMNS, *redmine.column_names(), *other_columns]
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data, path)
    if data.startswith(_BINARY):
        return read_table(path, expected, sheet)
    if sheet is not None:
        raise InputError(f"{path} is not a workbook, so it has no sheets. Leave out --sheet.")
    text = decode_table(data, expected)
    if text.lstrip().startswith("<"):
        return xml_export(decode_xml(data), path)
    if not as_table and (export := json_export(unfenced(text), path)):
        return export
    return parse_table(text, path, expected)
