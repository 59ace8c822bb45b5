"""Results go to stdout or a file, and all else to stderr."""

import io
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from strew_server.cli.windows import turn_on_colors
from strew_server.errors import InputError
from strew_server.files.pipes import open_output
from strew_server.files.writing import write_file
from strew_server.output.json_text import json_text
from strew_server.output.result import Result
from strew_server.output.terminal import Screen, printable
from strew_server.store.extraction import Progress

_WIDEST_TEXT = 100
_SECONDS_BEFORE_PROGRESS = 1.0
_BAR_WIDTH = 24
_ASCII_SHAPES = str.maketrans("▲◆●·", "!~+.")


def write_utf8_unless_to_a_terminal() -> None:
    """Windows gives a pipe its legacy code page, which has no room for most scripts.

    Line ends stay as they are written, as in a file from `--output`: CSV has its own.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            output, by_line = open_output(stream.fileno()), stream is sys.stderr
            setattr(sys, name, io.TextIOWrapper(output, "utf-8", "backslashreplace", "", by_line))


def say(message: str) -> None:
    print(f"strew: {printable(message)}", file=sys.stderr)


def new_screen(output: Path | None = None) -> Screen:
    if output is not None or not sys.stdout.isatty():
        return Screen(use_color=False, width=_WIDEST_TEXT)
    use_color = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    use_color = use_color and turn_on_colors()
    return Screen(use_color, max(40, min(_WIDEST_TEXT, shutil.get_terminal_size().columns)))


def show(
    result: Result, output_format: str, output: Path | None = None, chart: Path | None = None
) -> None:
    if chart and result.figure:
        from strew_server.output.charts import chart_bytes, chart_format

        write_file(chart, chart_bytes(result.figure(), chart_format(chart)))
    if output_format == "text":
        screen = new_screen(output)
        result.text(screen)
        text = screen.text()
    elif output_format == "json":
        text = json_text(result.json())
    elif output_format == "html":
        from strew_server.output.page import render_page

        text = render_page(result.title, result.sections(), result.subtitle)
    else:
        text = result.others[output_format]()
        for warning in result.warnings:
            say(warning)
    emit(text, output)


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
