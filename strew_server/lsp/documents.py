"""Open files, their paths, and positions in them."""

import re
from dataclasses import dataclass
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path

from strew_server.java.analysis import analyse
from strew_server.java.facts import FileFacts

_CODE_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def path_of(uri: str) -> Path | None:
    """The same for every spelling of a file's URI, and None for other schemes."""
    path = to_fs_path(uri)
    return Path(path) if path else None


@dataclass(slots=True)
class Document:
    uri: str
    """As the client spelled it."""
    path: Path
    text: str
    is_new: bool
    """It has not been on disk since it was opened."""
    counted: bytes | None = None
    """The last text that parsed, which stands in while the file is half typed."""

    def analyse(self, assertion_names: tuple[str, ...]) -> FileFacts | None:
        """The facts of the present text, or None where those of `counted` should stay."""
        data = self.text.encode(errors="replace")
        facts = analyse(data, assertion_names)
        if facts.problem:
            return None
        self.counted = data
        return facts


class Positions:
    """Turns the index's positions, in code points, into the client's."""

    def __init__(self, text: str, encoding: str) -> None:
        self._lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        self._codec, self._unit = _CODE_UNITS[encoding]

    def of_name(self, name: str, line: int, column: int) -> types.Range | None:
        """Typing may have moved the name since it was counted, or removed it."""
        if line >= len(self._lines) or not self._lines[line].startswith(name, column):
            declaration = re.compile(
                rf"\b(?:class|interface|enum|record|void)\s+({re.escape(name)})(?![\w$])"
            )
            found = [
                (abs(row - line), row, match.start(1))
                for row, text in enumerate(self._lines)
                if name in text and (match := declaration.search(text))
            ]
            if not found:
                return None
            _, line, column = min(found)
        return types.Range(self._at(line, column), self._at(line, column + len(name)))

    def _at(self, line: int, column: int) -> types.Position:
        before = self._lines[line][:column].encode(self._codec, "surrogatepass")
        return types.Position(line, len(before) // self._unit)
