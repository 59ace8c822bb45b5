"""What `.editorconfig` says of a file's layout."""

import io
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from editorconfig.exceptions import ParsingError
from editorconfig.handler import EditorConfigHandler, get_filenames
from editorconfig.ini import EditorConfigParser

from strew_server.errors import InputError
from strew_server.files.text import read_text

_LINE_ENDS = {"lf": "\n", "crlf": "\r\n"}
_MOST_BYTES = 1_000_000


class EditorConfig(NamedTuple):
    """None where it says nothing."""

    has_tabs: bool | None = None
    indent_size: int | None = None
    width: int | None = None
    line_end: str | None = None


def editor_config(path: Path) -> EditorConfig:
    """The library's own walk stops at one bad line, or at a comment that is not in UTF-8."""
    handler = EditorConfigHandler(str(path))
    for name in get_filenames(str(path.parent), ".editorconfig"):
        parser = EditorConfigParser(str(path))
        with suppress(InputError, OSError, ParsingError, re.error, RecursionError):
            if Path(name).is_file():
                parser._read(io.StringIO(read_text(Path(name), _MOST_BYTES)), name)  # type: ignore[arg-type]
        handler.options = parser.options | handler.options
        if parser.root_file:
            break
    handler.preprocess_values()
    options = handler.options
    return EditorConfig(
        {"tab": True, "space": False}.get(options.get("indent_style", "")),
        _number(options.get("indent_size", ""), 16),
        _number(options.get("max_line_length", ""), 10_000),
        _LINE_ENDS.get(options.get("end_of_line", "")),
    )


def _number(text: str, most: int) -> int | None:
    return int(text) if len(text) < 6 and text.isdecimal() and 0 < int(text) <= most else None
