"""Java source in whatever encoding an editor saved, as UTF-8 with LF line ends."""

import codecs
import re
from collections.abc import Iterator

from strew_server.wide_text import wide_encoding

_DOUBLE_BYTE_ENCODINGS = ("cp932", "gb18030", "cp950", "cp949")
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(27, 32)])
_SAMPLE_BYTES = 4096


def readings(data: bytes) -> Iterator[bytes]:
    """The plausible readings of `data`, likeliest first, and at least one.

    A legacy encoding is not marked, and matters only where it changes the syntax (the second byte
    of a Shift-JIS letter can be a backslash), so the caller takes the first reading that parses.
    """
    wide = wide_encoding(data)
    if wide:
        yield _normalise(data.decode(wide, "replace").encode())
    elif data.isascii() or _decode(data, "utf-8") is not None:
        yield _normalise(data)
    else:
        for text in _legacy_readings(data.removeprefix(codecs.BOM_UTF8)):
            yield _normalise(text.encode())


def is_binary(code: bytes) -> bool:
    """Whether the text outside comments and literals is riddled with control characters."""
    sample = code[:_SAMPLE_BYTES]
    controls = len(sample) - len(sample.translate(None, _CONTROL_BYTES))
    return controls > 1 and controls > 0.02 * len(sample)


def _legacy_readings(data: bytes) -> Iterator[str]:
    japanese = _decode(data, "cp932")
    if japanese and re.search("[\u3041-\u30ff]{2}", japanese):
        yield japanese
    yield data.decode("cp1252", "replace")
    for encoding in _DOUBLE_BYTE_ENCODINGS:
        if text := _decode(data, encoding):
            yield text


def _decode(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _normalise(text: bytes) -> bytes:
    text = text.removeprefix(codecs.BOM_UTF8)
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.rstrip(b"\x1a \t\n") + b"\n"
