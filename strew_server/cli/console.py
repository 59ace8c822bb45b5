"""Results go to stdout or a file, and all else to stderr."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from strew_server.errors import InputError
from strew_server.project.extraction import Progress
from strew_server.report.terminal import Screen, printable

_WIDEST_TEXT = 100
_SECONDS_BEFORE_PROGRESS = 1.0
_BAR_WIDTH = 24
_ASCII_SHAPES = str.maketrans("▲◆●·", "!~+.")


def say(message: str) -> None:
    print(f"strew: {printable(message)}", file=sys.stderr)


def new_screen(output: Path | None = None) -> Screen:
    if output is not None or not sys.stdout.isatty():
        return Screen(use_color=False, width=_WIDEST_TEXT)
    use_color = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Screen(use_color, max(40, min(_WIDEST_TEXT, shutil.get_terminal_size().columns)))


def emit(text: str, output: Path | None = None) -> None:
    """Writes a result to `output`, or else to stdout."""
    if output is not None:
        write_file(output, text.encode(errors="backslashreplace"))
        return
    encoding = sys.stdout.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.translate(_ASCII_SHAPES)
    try:
        sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
        sys.stdout.flush()
    except OSError as error:
        # Python flushes stdout again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Cannot write the result: {error.strerror}. Make room.") from None


def write_file(path: Path, data: bytes) -> None:
    """Writes the file whole or not at all: a kill or a full disk leaves the old one as it was."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".{target.name}.{os.getpid()}.tmp"
    try:
        if path.exists() and not path.is_file():  # Such as /dev/stdout.
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another path.") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def progress_bar(label: str) -> Iterator[Progress | None]:
    """A bar on stderr that appears only on a terminal, and only once a run proves long."""
    if not (sys.stderr.isatty() and sys.stdout.isatty()) or os.environ.get("TERM") == "dumb":
        yield None
        return
    next_draw = time.monotonic() + _SECONDS_BEFORE_PROGRESS
    drawn = ""

    def draw(done: int, in_all: int) -> None:
        nonlocal next_draw, drawn
        if time.monotonic() >= next_draw:
            next_draw = time.monotonic() + 0.1
            bar = "#" * (_BAR_WIDTH * done // max(in_all, 1))
            drawn = f"{label} [{bar:<{_BAR_WIDTH}}] {done:,}/{in_all:,}"
            print(f"\r{drawn}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if drawn:
            print(f"\r{' ' * len(drawn)}\r", end="", file=sys.stderr, flush=True)
