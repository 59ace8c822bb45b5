"""Text for a terminal: aligned, coloured on request, and safe from what is in users' names.

This does not use rich, whose import alone would cost a fifth of a warm check.
"""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from strew_server.metrics.colors import Color
from strew_server.output.wording import color_label

Style = Literal["bold", "dim", "red", "orange", "green"]
_CODES: dict[Style, str] = {"bold": "1", "dim": "2", "red": "31", "orange": "33", "green": "32"}
# Controls, the marks that reverse the direction of text, and bytes that were in no encoding.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Styled(Struct, frozen=True):
    text: str
    style: Style | None = None


Cell = str | Styled


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda match: ascii(match[0]).strip("'"), text)


def shortened(text: str, widest: int) -> str:
    """Without its start, since the end of a name tells most."""
    if _width(text) <= widest:
        return text
    text = text[-widest:]
    while text and _width(text) >= widest:
        text = text[1:]
    return f"…{text}"


def colored(color: Color | None) -> Styled:
    return Styled(color_label(color), color or "dim")


class Screen:
    """Collects lines. Everything that goes in is made printable."""

    def __init__(self, use_color: bool = False, width: int = 100) -> None:
        self._use_color = use_color
        self._width = width
        self._lines: list[str] = []

    @property
    def height(self) -> int:
        return len(self._lines)

    def line(self, *cells: Cell) -> None:
        self._lines.append("".join(map(self._paint, cells)).rstrip())

    def heading(self, title: str, note: str = "") -> None:
        if self._lines:
            self.line()
        self.line(Styled(title, "bold"), Styled(f"  {note}" if note else "", "dim"))

    def paragraph(self, text: str, style: Style | None = None, bullet: str = "") -> None:
        wrapper = textwrap.TextWrapper(
            self._width,
            initial_indent=f"  {bullet}",
            subsequent_indent=" " * (2 + len(bullet)),
            break_long_words=False,
            break_on_hyphens=False,
        )
        for line in wrapper.wrap(printable(text)):
            self.line(Styled(line, style))

    def table(self, rows: Sequence[Sequence[Cell]], align: str, header: Sequence[str] = ()) -> None:
        """`align` has a `<` or `>` for each column."""
        rows = [[Styled(title, "dim") for title in header], *rows] if header else rows
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            cells: list[Cell] = []
            for cell, side, width in zip(row, align, widths, strict=True):
                padding = " " * (width - _width(cell))
                cells += ["  ", cell, padding] if side == "<" else ["  ", padding, cell]
            self.line(*cells)

    def text(self) -> str:
        return "\n".join(self._lines) + "\n"

    def _paint(self, cell: Cell) -> str:
        text = _plain(cell)
        if self._use_color and text and isinstance(cell, Styled) and cell.style:
            return f"\x1b[{_CODES[cell.style]}m{text}\x1b[0m"
        return text


def _plain(cell: Cell) -> str:
    return printable(cell if isinstance(cell, str) else cell.text)


def _width(cell: Cell) -> int:
    text = _plain(cell)
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))
