"""A planned change to one of a project's files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.text import read_bytes
from strew_server.setup.config_edits import CannotEditError
from strew_server.setup.gate_command import GateCommand

_MAX_BYTES = 50_000_000


@dataclass(frozen=True, slots=True)
class Edit:
    path: Path
    old: str | None
    new: str
    is_script: bool = False
    moves_old_to: Path | None = None
    is_private: bool = False
    """It is in the work tree, but not for committing."""


def read_kept(path: Path) -> str | None:
    """With every byte kept, whatever its encoding and line ends."""
    return read_bytes(path, _MAX_BYTES).decode(errors="surrogateescape") if path.is_file() else None


def first_file(folder: Path, names: tuple[str, ...]) -> Path | None:
    return next((folder / name for name in names if (folder / name).is_file()), None)


@contextmanager
def refusing(path: Path, gate: GateCommand) -> Iterator[None]:
    try:
        yield
    except CannotEditError as error:
        raise InputError(
            f"{path} stays as it is, since {error}. Mend it, or add this command to it "
            f"yourself: strew {gate.arguments}"
        ) from None
