"""The one table reader: CSV, TSV, xlsx and JSON, as people really save them.

    table = read_table(path, expect=("project", "failures"))
    failures = table.require("failures", "failed").counts()

Names match whatever their case, spaces and punctuation. Whatever is left out, other than empty
rows, is told in `Table.notes`, which the caller shows.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from strew_server.errors import InputError, did_you_mean, suggestion
from strew_server.files.table_grid import Grid, gunzip, text_grid, workbook_grids
from strew_server.files.table_header import (
    find_start,
    is_comment,
    name_key,
    named_header,
    under_one_header,
    without_unit,
)
from strew_server.files.table_numbers import (
    MISSING,
    decimal_mark,
    parse_number,
)
from strew_server.files.text import decode_text, read_bytes

__all__ = ["Column", "Table", "decode_table", "name_key", "parse_table", "read_table"]

_CELL_END = r"[,;\t|\n]"


@dataclass(frozen=True)
class Column:
    table: "Table"
    position: int

    @property
    def name(self) -> str:
        return self.table.header[self.position] or str(self.position + 1)

    @cached_property
    def texts(self) -> list[str]:
        """One trimmed cell for each row. A workbook's dates are in ISO form."""
        return [row[self.position] for row in self.table.rows]

    def numbers(self) -> list[float]:
        return self._filled(self.optional_numbers())

    def optional_numbers(self) -> list[float | None]:
        """None for an empty cell, or one such as `NA`."""
        return self._parse(whole=False)

    def counts(self) -> list[int]:
        """Whole numbers, zero or more."""
        return [int(value) for value in self._filled(self.optional_counts())]

    def optional_counts(self) -> list[int | None]:
        values = self._parse(whole=True)
        for index, value in enumerate(values):
            if value is not None and (value < 0 or not value.is_integer()):
                raise self.error(
                    index, f"'{self.texts[index]}' is not a count. Give a whole number, 0 or more."
                )
        return [None if value is None else int(value) for value in values]

    def error(self, index: int, message: str) -> InputError:
        """An error about this column's cell in `table.rows[index]`."""
        return InputError(f"{self.table.where(index)}, column '{self.name}': {message}")

    def _parse(self, whole: bool) -> list[float | None]:
        mark = decimal_mark(self.texts) or self.table.decimal_mark
        values: list[float | None] = []
        for index, text in enumerate(self.texts):
            try:
                values.append(None if text.lower() in MISSING else parse_number(text, mark, whole))
            except ValueError as error:
                raise self.error(index, str(error)) from None
        return values

    def _filled(self, values: Sequence[float | None]) -> list[float]:
        if None in values:
            raise self.error(values.index(None), "it has no value. Fill it in, or remove the row.")
        return [value for value in values if value is not None]


@dataclass(frozen=True)
class Table:
    source: str
    header: list[str]
    """All empty when the file starts straight with its values."""
    rows: list[list[str]]
    """Each is as wide as the header."""
    row_numbers: list[int]
    """As a spreadsheet shows them; for JSON, the places of the records."""
    notes: list[str]
    separator: str = ""

    @property
    def has_header(self) -> bool:
        return any(self.header)

    @property
    def columns(self) -> list[Column]:
        return [Column(self, position) for position in range(len(self.header))]

    def find_all(self, *aliases: str) -> list[Column]:
        """Every column with the first of these names that occurs. `Time (h)` answers to `time`."""
        exact = list(map(name_key, self.header))
        bare = [name_key(without_unit(name)) for name in self.header]
        for names in (exact, bare):
            for key in map(name_key, aliases):
                if key in names:
                    return [Column(self, at) for at, name in enumerate(names) if name == key]
        return []

    def find(self, *aliases: str) -> Column | None:
        """The column with one of these names. Two of that name must hold the same cells."""
        columns = self.find_all(*aliases)
        for other in columns[1:]:
            if other.texts != columns[0].texts:
                raise InputError(
                    f"{self.source}: columns {columns[0].position + 1} and {other.position + 1} "
                    f"are both called '{other.name}'. Rename or remove one."
                )
        return columns[0] if columns else None

    def require(self, *aliases: str) -> Column:
        if column := self.find(*aliases):
            return column
        remedy = "Add a header row that names the columns."
        if self.has_header:
            names = list(filter(None, self.header))
            listed = f"Add it; the columns are {', '.join(names)[:300]}."
            remedy = suggestion(aliases[0], names) or listed
        raise InputError(f"{self.source} has no column '{aliases[0]}'. {remedy}")

    def where(self, index: int) -> str:
        return f"{self.source}, row {self.row_numbers[index]}"

    @cached_property
    def decimal_mark(self) -> str | None:
        """What the whole table shows, for a column whose own cells do not tell."""
        shown = decimal_mark(cell for row in self.rows[:1000] for cell in row)
        return shown or (None if self.separator == ";" else "likely .")


def read_table(path: Path, expect: Iterable[str] = (), sheet: str | None = None) -> Table:
    """`expect` holds column names that help to find the header row, the sheet and the encoding."""
    data, expect = read_bytes(path), list(expect)
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data, path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted workbook. Save it as .xlsx or .csv.")
    if not data.startswith(b"PK\x03\x04"):
        return parse_table(decode_table(data, expect), path, expect)
    keys = set(map(name_key, expect))
    sheets = [grid for grid in workbook_grids(data, path) if grid.rows]
    if not sheets:
        raise InputError(f"{path} is empty. Give a table with a header and rows.")
    if sheet is not None:
        return _table(_named_sheet(sheets, sheet, path), str(path), keys)
    chosen = max(sheets, key=lambda grid: named_header(grid.rows, keys)[0])
    table = _table(chosen, str(path), keys)
    if others := [f"'{grid.name}'" for grid in sheets if grid is not chosen]:
        table.notes.append(
            f"{path}: read only the sheet '{chosen.name}', of {len(sheets)}, "
            f"and not {', '.join(others[:5])}{', ...' * (len(others) > 5)}."
        )
    return table


def decode_table(data: bytes, expect: Iterable[str]) -> str:
    """Of the old code pages, the one in which the header has the most of the expected names."""
    keys = {name_key(name) for name in expect if not name.isascii()}
    return decode_text(
        data, lambda start: len(keys & set(map(name_key, re.split(_CELL_END, start))))
    )


def parse_table(text: str, source: object, expect: Iterable[str] = ()) -> Table:
    """As `read_table`, for text that `read_text` has already given."""
    return _table(text_grid(text, source), str(source), set(map(name_key, expect)))


def _named_sheet(sheets: list[Grid], wanted: str, path: Path) -> Grid:
    names = [grid.name for grid in sheets]
    for alike in (str, name_key):
        if alike(wanted) in (spelled := list(map(alike, names))):
            return sheets[spelled.index(alike(wanted))]
    raise InputError(f"{path} shows no sheet '{wanted}' with data. {did_you_mean(wanted, names)}")


def _table(grid: Grid, source: str, keys: set[str]) -> Table:
    rows, header, notes = grid.rows, grid.header, []
    if not rows and not header:
        raise InputError(f"{source} is empty. Give a table with a header and rows.")
    if header is None:
        start, has_header = find_start(rows, keys)
        if start:
            notes.append(f"{source}: took the text above row {rows[start][0]} as a title.")
        header = rows[start][1] if has_header else []
        rows = rows[start + has_header :]
        if has_header:
            header, rows = under_one_header(header, rows)
    width = len(header) or max(len(cells) for _, cells in rows)
    table = Table(source, header or [""] * width, [], [], notes, grid.separator)
    folded = [name.casefold() for name in header]
    left_out = []
    for number, cells in rows:
        repeats = len(cells) == len(folded) and cells[0].casefold() == folded[0]
        if (repeats and [cell.casefold() for cell in cells] == folded) or is_comment(cells):
            left_out.append(number)
            continue
        if len(cells) > width:
            raise InputError(
                f"{source}, row {number}, column {len(cells)}: '{cells[-1][:40]}' lies beyond the "
                "header. Name that column, or quote the cell that holds a separator."
            )
        table.rows.append(cells + [""] * (width - len(cells)))
        table.row_numbers.append(number)
    if left_out:
        shown = ", ".join(map(str, left_out[:10])) + (", ..." if len(left_out) > 10 else "")
        notes.append(f"{source}: left out repeated headers and # comments, in row {shown}.")
    return table
