"""Open files, their paths, and positions in them."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path

from strew_server.java.analysis import analyse
from strew_server.java.facts import FileFacts
from strew_server.lsp.analysis.values import Name

_CODE_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def path_of(uri: str) -> Path | None:
    """The same for every spelling of a file's URI, and None for other schemes."""
    path = to_fs_path(uri)
    return Path(path) if path and "\0" not in path else None


@dataclass(slots=True)
class Document:
    uri: str
    """As the client spelled it."""
    path: Path
    text: str
    version: int
    is_new: bool
    """It has not been on disk since it was opened."""
    counted: str | None = None
    """The last text that parsed or was saved, which stands in while the file is half typed."""

    def analyse(self, assertion_names: tuple[str, ...]) -> FileFacts | None:
        """The facts of the text that counts. None where the file on disk should stand."""
        facts = analyse(encoded(self.text), assertion_names)
        if not facts.problem or self.counted == self.text:
            self.counted = self.text
            return facts
        return None


def encoded(text: str) -> bytes:
    return text.encode(errors="replace")


class Positions:
    """Turns positions in the text that was counted into the client's, in the text as it is now."""

    def __init__(self, text: str, encoding: str, counted: str | None = None) -> None:
        self.lines = _lines_of(text)
        self._counted = counted
        self._codec, self._unit = _CODE_UNITS[encoding]

    def of_name(self, name: Name) -> types.Range | None:
        """Typing may have moved the name since it was counted, or removed it."""
        line = name.line + self._shift(name.line)
        if not 0 <= line < len(self.lines):
            return self._nearest_declaration(name)
        if self.lines[line].startswith(name.text, name.column):
            return self._range(name, line, name.column)
        if match := re.search(rf"(?<![\w$.]){re.escape(name.text)}(?![\w$])", self.lines[line]):
            return self._range(name, line, match.start())
        return self._nearest_declaration(name)

    def at(self, line: int, column: int) -> types.Position:
        before = "".join(self.lines[line : line + 1])[:column]
        return types.Position(line, len(before.encode(self._codec, "surrogatepass")) // self._unit)

    def _shift(self, line: int) -> int:
        unchanged, added = self._difference
        return added if line >= unchanged else 0

    @cached_property
    def _difference(self) -> tuple[int, int]:
        """How many first lines are as they were, and how many lines were added after those."""
        before = self.lines if self._counted is None else _lines_of(self._counted)
        same = takewhile(lambda pair: pair[0] == pair[1], zip(before, self.lines, strict=False))
        return sum(1 for _ in same), len(self.lines) - len(before)

    def _nearest_declaration(self, name: Name) -> types.Range | None:
        wanted = re.escape(name.text)
        declaration = re.compile(
            rf"\b(?:class|interface|enum|record)\s+({wanted})(?![\w$])"
            rf"|(?<!\breturn)(?<!\bnew)(?<!->)(?<=[\w>\]])\s+({wanted})\s*\("
        )
        found = [
            (abs(row - name.line), row, match.start(match.lastindex or 0))
            for row, text in enumerate(self.lines)
            if name.text in text and (match := declaration.search(text))
        ]
        return self._range(name, *min(found)[1:]) if found else None

    def _range(self, name: Name, line: int, column: int) -> types.Range:
        return types.Range(self.at(line, column), self.at(line, column + len(name.text)))


def _lines_of(text: str) -> list[str]:
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
