"""The one table reader: CSV, TSV, xlsx and JSON, as people really save them.

    table = read_table(path, expect=("project", "failures"))
    failures = table.require("failures", "failed").counts()

Names match whatever their case, spaces and punctuation. Whatever is left out, other than empty
rows, is told in `Table.notes`, which the caller shows.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from statistics import multimode
from unicodedata import normalize

from strew_server.errors import InputError, did_you_mean
from strew_server.files.table_grid import Grid, Row, gunzip, text_grid, workbook_grids
from strew_server.files.table_numbers import (
    MISSING,
    decimal_mark,
    looks_like_date,
    looks_like_value,
    parse_number,
)
from strew_server.files.text import decode_text, read_bytes

_MOST_TITLE_ROWS = 50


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
        bare = [name_key(_without_unit(name)) for name in self.header]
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
            remedy = did_you_mean(aliases[0], filter(None, self.header))
            if not remedy.startswith("Did"):
                remedy = f"Add it; the columns are {', '.join(filter(None, self.header))[:300]}."
        raise InputError(f"{self.source} has no column '{aliases[0]}'. {remedy}")

    def where(self, index: int) -> str:
        return f"{self.source}, row {self.row_numbers[index]}"

    @cached_property
    def decimal_mark(self) -> str | None:
        """What the whole table shows, for a column whose own cells do not tell."""
        shown = decimal_mark(cell for row in self.rows[:1000] for cell in row)
        return shown or (None if self.separator == ";" else "likely .")


def read_table(path: Path, expect: Iterable[str] = ()) -> Table:
    """`expect` holds column names that help to find the header row, and the sheet."""
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data, path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted workbook. Save it as .xlsx or .csv.")
    if not data.startswith(b"PK\x03\x04"):
        return parse_table(decode_text(data), path, expect)
    keys = set(map(name_key, expect))
    sheets = [grid for grid in workbook_grids(data, path) if grid.rows]
    if not sheets:
        raise InputError(f"{path} is empty. Give a table with a header and rows.")
    chosen = max(sheets, key=lambda grid: _named_header(grid.rows, keys)[0])
    table = _table(chosen, str(path), keys)
    if len(sheets) > 1:
        table.notes.append(f"{path}: read only the sheet '{chosen.name}', of {len(sheets)}.")
    return table


def parse_table(text: str, source: object, expect: Iterable[str] = ()) -> Table:
    """As `read_table`, for text that `read_text` has already given."""
    return _table(text_grid(text, source), str(source), set(map(name_key, expect)))


@lru_cache(maxsize=10_000)
def name_key(name: str) -> str:
    """What is left of a column's name when case, spaces and punctuation do not count."""
    return re.sub(r"[\W_]+", "", normalize("NFC", name).casefold()) or name


def _without_unit(name: str) -> str:
    return re.sub(r"[(\[][^(\[]*[)\]]$", "", name)


def _table(grid: Grid, source: str, keys: set[str]) -> Table:
    rows, header, notes = grid.rows, grid.header, []
    if not rows and not header:
        raise InputError(f"{source} is empty. Give a table with a header and rows.")
    if header is None:
        start, has_header = _find_start(rows, keys)
        if start:
            notes.append(f"{source}: took the text above row {rows[start][0]} as a title.")
        header = rows[start][1] if has_header else []
        rows = rows[start + has_header :]
    width = len(header) or max(len(cells) for _, cells in rows)
    table = Table(source, header or [""] * width, [], [], notes, grid.separator)
    folded = [name.casefold() for name in header]
    left_out = []
    for number, cells in rows:
        repeats = len(cells) == len(folded) and cells[0].casefold() == folded[0]
        if (repeats and [cell.casefold() for cell in cells] == folded) or _is_comment(cells):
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


def _is_comment(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].startswith("# ")


def _named_header(rows: list[Row], keys: set[str]) -> tuple[int, int]:
    """How many expected names the best row holds, and its place."""
    scores = []
    for at, (_, cells) in enumerate(rows[:_MOST_TITLE_ROWS]):
        score = len(keys & {name_key(_without_unit(cell)) for cell in cells if cell})
        # A row of data may hold such a name too, as one with the issue type "Bug" does.
        tells = looks_like_value if at and score == 1 else looks_like_date
        is_data = score > 0 and sum(map(tells, cells)) >= score / 2
        scores.append(0 if is_data else score)
    return max(scores), scores.index(max(scores))


def _find_start(rows: list[Row], keys: set[str]) -> tuple[int, bool]:
    """Where the table starts below any title, and whether that row is a header."""
    top = [cells for _, cells in rows[: 2 * _MOST_TITLE_ROWS]]
    width = max(map(len, top))
    matches, named = _named_header(rows, keys)
    values_above = any(all(map(looks_like_value, filter(None, cells))) for cells in top[:named])
    if matches and not values_above and (matches > 1 or len(top[named]) == width):
        return named, True
    usual = max(multimode(map(len, top)))
    wide = [at for at, cells in enumerate(top) if len(cells) >= usual]
    first_values = next((at for at in wide if any(map(looks_like_value, top[at]))), None)
    if first_values is None:
        return next(at for at, cells in enumerate(top) if len(cells) > usual / 2), True
    above = [at for at in range(first_values) if not _is_comment(top[at])]
    for at in above:
        if all(map(looks_like_value, filter(None, top[at]))):  # A short row is not a title.
            above, first_values = above[: above.index(at)], at
            break
    named_rows = [
        at
        for at in above
        if len(top[at]) > min(1, width - 1) and not any(map(looks_like_value, top[at]))
    ]
    if not named_rows:
        return next(
            (at for at in above if any(map(looks_like_value, top[at]))), first_values
        ), False
    # In a single column only the last line of text can be the header.
    order = named_rows if width > 1 else reversed(named_rows)
    return max(order, key=lambda at: sum(map(bool, top[at]))), True
