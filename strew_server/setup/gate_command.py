"""The command that a hook runs, written so that it suits every machine of a team."""

import re
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

PATH_SETTING = "strew.path"
"""In a clone's own git settings: an IDE or a git GUI seldom has strew on its PATH."""
UNQUOTED_START = "IFS=; set -f; "
"""Keeps a path with a space or a wildcard whole, as double quotes would."""
_PROGRAM = f"$(git config {PATH_SETTING} || echo strew)"
_APOSTROPHES = ("'\"'\"'", r"'\''")
"""As shlex writes one, and the same without double quotes."""


@dataclass(frozen=True, slots=True)
class GateCommand:
    prefix: str
    """The project's folder below the top of the work tree, where git starts a hook; or empty."""
    fail_on: str = "untested"

    @property
    def folder(self) -> str:
        return shlex.quote(f"./{self.prefix}") if self.prefix else ""

    @property
    def arguments(self) -> str:
        return f"check --staged --against HEAD --fail-on {self.fail_on} {self.folder}".rstrip()

    @property
    def line(self) -> str:
        """For a shell. The project may be missing on another branch."""
        guard = f"[ ! -d {self.folder} ] || " if self.prefix else ""
        return f'{guard}"{_PROGRAM}" {self.arguments}'

    @property
    def unquoted_line(self) -> str:
        """For lefthook, which on Windows puts a command between double quotes and escapes none."""
        line = self.line.replace(f'"{_PROGRAM}"', _PROGRAM)
        return UNQUOTED_START + line.replace(*_APOSTROPHES)

    @property
    def name(self) -> str:
        return "-".join(["strew", *re.findall(r"[A-Za-z0-9]+", self.prefix)])

    def is_run_by(self, command: str) -> bool:
        """Whether this gates the same project, however the team has since reworded it."""
        command = command.replace(_APOSTROPHES[1], _APOSTROPHES[0])
        found = re.search(r"""strew(?:\.exe)?[)}"']*\s+check\s(.*--fail-on.*)""", command)
        if not found:
            return False
        if not self.prefix:
            return not re.search(r"""[\s'"]\./\S""", found[1])
        names = rf"{re.escape(self.folder)}|(?:\./)?{re.escape(self.prefix)}/?"
        return bool(re.search(rf"""(?:^|\s)["']?(?:{names})["']?(?:\s|$)""", found[1]))


def own_program() -> str | None:
    """The strew that is running, by its full path."""
    if getattr(sys, "frozen", False):
        return Path(sys.executable).absolute().as_posix()
    found = shutil.which("strew", path=Path(sys.executable).parent)
    if not found and Path(sys.argv[0]).stem == "strew":
        found = shutil.which(sys.argv[0])
    found = found or shutil.which("strew")
    return Path(found).absolute().as_posix() if found else None
