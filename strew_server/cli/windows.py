"""What a shell or a terminal does elsewhere, and Windows leaves to the program."""

import glob
import os
import re
import sys
from pathlib import Path

from strew_server.errors import InputError

_VIRTUAL_TERMINAL_PROCESSING = 4


def turn_on_colors() -> bool:
    """Whether stdout now acts on colour codes. The classic console prints them unless asked."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        console = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdout.fileno()))
        return bool(
            kernel.GetConsoleMode(console, ctypes.byref(mode))
            and kernel.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL_PROCESSING)
        )
    return True


def expand_paths(paths: list[Path] | None) -> list[Path] | None:
    return paths and [match for path in paths for match in _matches(path)]


def expand_path(path: Path) -> Path:
    first, *others = _matches(path)
    if others:
        raise InputError(f"{path} matches {len(others) + 1:,} paths. Give one.")
    return first


def _matches(path: Path) -> list[Path]:
    if sys.platform == "win32":
        path = Path(os.path.expanduser(path))  # noqa: PTH111 - Never raises.
        pattern = str(path).removeprefix(path.anchor)  # The anchor may be \\?\C:\.
        if re.search(r"[*?]", pattern):
            # A name may hold brackets there, but neither of those two.
            found = glob.glob(pattern.replace("[", "[[]"), root_dir=path.anchor or None)  # noqa: PTH207
            if not found:
                raise InputError(f"Nothing matches {path}. Check the folder and the pattern.")
            return sorted(Path(path.anchor, each) for each in found)
    return [path]
