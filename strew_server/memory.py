"""Turns every way of running out of memory into one plain error."""

import errno
import mmap
import os
import sys

OUT_OF_MEMORY = "Out of memory. Free some or raise the limit, or give a smaller input."
# With the buffers that OpenBLAS takes on first use.
_MEGABYTES_TO_LOAD = {"numpy": 150, "scipy": 230, "matplotlib": 140}


def is_out_of_memory(error: Exception) -> bool:
    """Under a limit on memory, loading a library or starting a thread may be what fails."""
    return (
        isinstance(error, MemoryError)
        or (isinstance(error, OSError) and error.errno == errno.ENOMEM)
        or (isinstance(error, ImportError) and "failed to map segment" in str(error))
        or (isinstance(error, RuntimeError) and "can't start new thread" in str(error))
    )


def guard_numerical_libraries() -> None:
    """Short of memory, their OpenBLAS raises nothing: it spins, or exits as if a gate failed."""
    # Each of its threads reserves 40 MB, and no matrix here is large enough to need one.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        sys.meta_path.insert(0, _RoomCheck())


class _RoomCheck:
    """Finds no module. It only tries whether there is room for one."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if megabytes := _MEGABYTES_TO_LOAD.get(name):
            try:
                mmap.mmap(-1, megabytes << 20, mmap.MAP_PRIVATE).close()
            except OSError:
                raise MemoryError from None
