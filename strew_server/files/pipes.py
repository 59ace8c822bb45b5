"""Output whose reader may go away, with the same error for that on every system."""

import errno
import io
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


def open_output(descriptor: int) -> io.BufferedWriter:
    return io.BufferedWriter(_Output(descriptor, "w", closefd=False))


class _Output(io.FileIO):
    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno != errno.EINVAL:  # What Windows raises for a closed pipe.
                raise
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
