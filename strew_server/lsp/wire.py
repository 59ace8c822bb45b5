"""Messages as bytes on stdin and stdout."""

import asyncio
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import BinaryIO

from strew_server.files.pipes import open_output


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """For us alone: one stray print, from a library or a child process, would end a connection."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), open_output(os.dup(1))
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return incoming, outgoing


def listen(incoming: BinaryIO, take: Callable[[bytes], None], end: Callable[[], None]) -> None:
    """Hands each message's body to the event loop, from a thread that cannot hold up an exit."""
    loop = asyncio.get_running_loop()

    def read() -> None:
        with suppress(RuntimeError):  # The loop has closed.
            with suppress(OSError):
                while (body := _read_body(incoming)) is not None:
                    loop.call_soon_threadsafe(take, body)
            loop.call_soon_threadsafe(end)

    threading.Thread(target=read, daemon=True).start()


def _read_body(incoming: BinaryIO) -> bytes | None:
    length = None
    while line := incoming.readline():
        name, _, value = line.partition(b":")
        if name.lower().endswith(b"content-length") and value.strip().isdigit():
            length = int(value)
        elif length is not None and not line.strip():
            body = incoming.read(length)
            return body if len(body) == length else None
    return None
