"""The cells of delimited text, JSON or a workbook, before anything is known of a header."""

import csv
import io
import json
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import islice
from typing import Any

from strew_server.errors import InputError
from strew_server.files.records import parse_json
from strew_server.files.table_numbers import Exact

MAX_CELLS = 50_000_000
MAX_UNPACKED_BYTES = 500_000_000

Row = tuple[int, list[str]]
"""A row's number, and its trimmed cells up to the last one that holds anything."""

# A comma comes last, because among other separators it is a decimal mark.
_SEPARATORS = "\t;|,"
_PADDING = " \t\n\u00a0\u200b\u3000\ufeff"
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_LAST_SHEET_ROW = 1_048_576


@dataclass(frozen=True, slots=True)
class Grid:
    rows: list[Row]
    """Without the empty ones."""
    header: list[str] | None = None
    """Given only by JSON, whose keys leave no doubt."""
    separator: str = ""
    name: str = ""


def text_grid(text: str, source: object) -> Grid:
    if "\0" in text:
        raise InputError(f"{source} is not text. Give a CSV, TSV, xlsx or JSON file.")
    text = unfenced(text)
    if re.match(r'\s*(?://.*\s+)?(?:\{\s*["}]|\[\s*(?:[-\d"\[\]{]|$))', text):
        return _json_grid(text, source)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text[:200_000])
    return Grid(_rows(_records(text, separator, source), source), separator=separator)


def unfenced(text: str) -> str:
    """Without the fence of a block that was copied from Markdown."""
    fenced = re.fullmatch(r"\s*```\w*(\n.*)\n```\s*", text, re.DOTALL)
    return fenced[1] if fenced else text


def gunzip(data: bytes, source: object) -> bytes:
    import gzip
    import zlib

    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{source} is a damaged gzip file. Unpack or fetch it again.") from None
    _check_unpacked_size(len(unpacked), source)
    return unpacked


def workbook_grids(data: bytes, source: object) -> list[Grid]:
    """The visible sheets."""
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_unpacked_size(sum(member.file_size for member in archive.infolist()), source)
            for name in archive.namelist():
                if "worksheets/" in name and (cell := _UNCALCULATED.search(archive.read(name))):
                    raise InputError(
                        f"{source}, cell {cell[1].decode()}: its formula was never calculated. "
                        "Open the workbook in a spreadsheet and save it."
                    )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            grids = []
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # Some programs state too small a size.
                    rows = sheet.iter_rows(values_only=True)
                    records = (list(map(_cell, row)) for row in islice(rows, _LAST_SHEET_ROW))
                    grids.append(Grid(_rows(records, source), name=sheet.title))
                    if next(rows, None) is not None:
                        raise InputError(
                            f"{source} has over {_LAST_SHEET_ROW:,} rows, which is more than a "
                            "sheet can hold. Save it as .csv."
                        )
            return grids
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in any of a dozen ways.
        raise InputError(
            f"{source} is not a readable .xlsx workbook ({type(error).__name__}). "
            "Save it again, as .xlsx or .csv."
        ) from None


def _check_unpacked_size(size: int, source: object) -> None:
    if size > MAX_UNPACKED_BYTES:
        megabytes = MAX_UNPACKED_BYTES // 10**6
        raise InputError(f"{source} unpacks to over {megabytes} MB. Give a smaller table.")


def _rows(records: Iterable[list[str]], source: object) -> list[Row]:
    rows, size, width = [], 0, 0
    for number, record in enumerate(records, 1):
        if not record:
            continue
        size, width = size + len(record) + 1, max(width, len(record))
        cells = [cell if type(cell) is Exact else cell.strip(_PADDING) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
        if max(size, width * len(rows)) > MAX_CELLS:
            raise InputError(f"{source} has over {MAX_CELLS:,} cells. Give a smaller table.")
    while rows and not any(cells[0] for _, cells in rows):  # A margin on the left.
        margin = min(next(at for at, cell in enumerate(cells) if cell) for _, cells in rows)
        rows = [(number, cells[margin:]) for number, cells in rows]
    return rows


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    csv.field_size_limit(2**31 - 1)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _records(text: str, separator: str, source: object) -> list[list[str]]:
    records: list[list[str]] = []
    try:
        records.extend(_reader(text, separator, strict=True))
    except csv.Error:
        # Spaces after a closing quote are harmless; a quote left open swallows rows.
        records = []
        tidy = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
        try:
            records.extend(_reader(tidy, separator, strict=True))
        except csv.Error:
            raise InputError(
                f"{source}, row {len(records) + 1}: a quote is not closed at the end of its cell. "
                'Close it, and write a quote inside a cell as "".'
            ) from None
    return records


def _separator(sample: str) -> str:
    """The one that splits the most rows into the same number of cells. NUL means one column."""

    def agreement(separator: str) -> float:
        widths = Counter(len(row) for row in islice(_reader(sample, separator), 200) if any(row))
        agreeing = max((rows for width, rows in widths.items() if width > 1), default=0)
        split = sum(rows for width, rows in widths.items() if width > 1)
        return (agreeing + split) / (2 * widths.total() or 1)

    best = max(_SEPARATORS, key=agreement)
    lines = [line.strip() for line in sample.split("\n")[:200] if line.strip()]
    if best == "," and len(lines) > 1 and "," not in lines[0]:
        one_number = re.compile(r"-?[\d.]+(?:,\d+)?|[A-Za-z]{3,9}\.? \d\d?, \d{4}[^,]*")
        if all(map(one_number.fullmatch, lines[1:])):  # One name, over cells that hold a comma.
            return "\0"
    if agreement(best) > 0.4:
        return best
    spaced = sum(bool(re.fullmatch(r"[-+\d.eE]+(?: +[-+\d.eE]+)+", line)) for line in lines)
    return " " if spaced > len(lines) / 2 and len(lines[0].split()) > 1 else "\0"


def _json_grid(text: str, source: object) -> Grid:
    lines = [line for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and all(line[0] == "{" and line.rstrip()[-1] == "}" for line in lines):
        text = "[" + ",\n".join(lines) + "]"
    data = parse_json(text, source)
    if isinstance(data, dict):
        data = _unwrapped(data, source)
    if not any(isinstance(record, dict) for record in data):
        records = (list(map(_cell, r)) if isinstance(r, list) else [_cell(r)] for r in data)
        return Grid(_rows(records, source))
    flat = []
    for number, record in enumerate(data, 1):
        if not isinstance(record, dict):
            raise InputError(f"{source}, row {number}: not an object like the rest. Correct it.")
        flat.append(dict(_flattened(record)))
    header = list(dict.fromkeys(key for record in flat for key in record))
    if len(header) * len(flat) > MAX_CELLS:
        raise InputError(f"{source} has over {MAX_CELLS:,} cells. Give a smaller table.")
    rows = [
        (number, [record.get(key, "") for key in header])
        for number, record in enumerate(flat, 1)
        if any(record.values())
    ]
    return Grid(rows, header)


def _unwrapped(data: dict[str, Any], source: object) -> list[Any]:
    """The records of an object that holds a list of them, or that holds a list for each column."""
    lists = {key: value for key, value in data.items() if isinstance(value, list)}
    nested = [value for value in lists.values() if value and isinstance(value[0], dict | list)]
    if len(nested) == 1:
        return [lists["columns"], *nested[0]] if "columns" in lists else nested[0]
    if nested or len(set(map(len, lists.values()))) != 1:
        raise InputError(f"{source} does not hold one table. Give a JSON list of objects.")
    return [dict(zip(lists, cells, strict=True)) for cells in zip(*lists.values(), strict=True)]


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict) and prefix.count(".") < 3:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key.strip(_PADDING), _cell(value)


def _cell(value: object) -> str:
    if value is None or isinstance(value, str):
        return (value or "").strip(_PADDING)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(repr(value))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, date | time):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else str(value)
