"""Users' text files, in whatever encoding they were saved."""

import codecs
from collections.abc import Callable
from pathlib import Path

from strew_server.errors import InputError
from strew_server.wide_text import wide_encoding

MAX_TEXT_BYTES = 500_000_000
_CODE_PAGES = (
    *("cp1252", "cp1250", "iso8859-2", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp874", "cp932", "cp949", "cp950", "gb18030"),
)


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    too_large = InputError(f"{path} is larger than {limit // 10**6} MB. Give a smaller file.")
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            data = file.read() if path.is_file() else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Give a file.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its permissions.") from None
    if len(data) > limit:
        raise too_large
    return data


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    return decode_text(read_bytes(path, limit))


def decode_text(data: bytes, sense: Callable[[str], int] | None = None) -> str:
    """The text with LF line ends, and without a byte-order mark or a closing Ctrl-Z.

    Where the code page must be guessed, `sense` counts the words it knows in the text's start.
    """
    text = _decode(data, sense).lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, sense: Callable[[str], int] | None) -> str:
    if data.startswith(codecs.BOM_UTF8):
        return data.decode("utf-8-sig", "replace")
    if encoding := wide_encoding(data):
        return data.decode(encoding, "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        guess = _decode_damaged(data) or _decode_legacy(data)
    if sense is None:
        return guess
    # A line end is the same byte in all of them.
    start = b"\n".join(data[:65_536].split(b"\n")[:10])
    scores = {page: sense(start.decode(page, "replace")) for page in _CODE_PAGES}
    best = max(scores, key=scores.__getitem__)
    as_guessed = sense("\n".join(guess[:65_536].split("\n")[:10]))
    return data.decode(best, "replace") if scores[best] > as_guessed else guess


def _decode_damaged(data: bytes) -> str | None:
    """UTF-8 with a stray byte or two, as after a paste from an older program."""
    text = data.decode(errors="replace")
    high = len(text) - len(text.encode("ascii", "ignore"))
    return text if text.count("\ufffd") < high / 4 else None


def _decode_legacy(data: bytes) -> str:
    """Western text has lone accented letters; runs of high bytes mean another script."""
    import re

    runs = re.findall(rb"[\x80-\xff]+", data[:1_000_000])
    if sum(len(run) > 2 for run in runs) > len(runs) / 10:
        from charset_normalizer import from_bytes

        candidates = ["cp932", "gb18030", "cp949", "cp950", "cp1251", "cp1253", "cp1252"]
        if best := from_bytes(data, cp_isolation=candidates).best():
            return str(best)
    return data.decode("cp1252", "replace")
