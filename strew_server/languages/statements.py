"""Splits a block of Groovy into statements, which end with their line unless it plainly goes on."""

import re
from collections.abc import Iterator

from strew_server.languages.outline import Source

_PIECE = re.compile(rb"[^\s;][^\n;]*")
_UNFINISHED = re.compile(
    rb"(?:[,.=&|*/%?\\~]|(?<!\+)\+|(?<!-)-|>>|<<|\s[<>:]|\b(?:extends|implements|in|as|else))$"
)
_ONLY_ANNOTATIONS = re.compile(rb"(?:@(?!interface\b)[\w.]++\s*+(?:\( *+\))?\s*+)++")
_GOES_ON = re.compile(rb"[.?:{=&|]|\*\.|>>|(?:extends|implements|throws|else|catch|finally)\b")


def statements(source: Source, start: int, end: int) -> Iterator[tuple[int, bytes]]:
    """Each one's offset, and its text with blanks inside the brackets."""
    flat = source.chains.flattened(start, end)
    first = last = -1
    previous = b""
    for piece in _PIECE.finditer(flat):
        text = piece[0].rstrip()
        is_open = _UNFINISHED.search(previous[-12:]) and not previous.startswith(b"import ")
        if first < 0:
            first = piece.start()
        elif not (is_open or _ONLY_ANNOTATIONS.fullmatch(previous) or _GOES_ON.match(text)):
            yield start + first, flat[first:last]
            first = piece.start()
        previous, last = text, piece.start() + len(text)
    if first >= 0:
        yield start + first, flat[first:last]
