"""Writes the files that users ask for."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from strew_server.errors import InputError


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
