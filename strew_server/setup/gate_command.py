"""The command that a hook runs, written so that it suits every machine of a team."""

import re
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

GATE = "worse"
PATH_SETTING = "strew.path"
"""In a clone's own git settings: an IDE or a git GUI seldom has strew on its PATH."""


@dataclass(frozen=True, slots=True)
class GateCommand:
    prefix: str
    """The project's folder below the top of the work tree, where git starts a hook; or empty."""

    @property
    def folder(self) -> str:
        return shlex.quote(f"./{self.prefix}") if self.prefix else ""

    @property
    def arguments(self) -> str:
        return f"check --staged --against HEAD --fail-on {GATE} {self.folder}".rstrip()

    @property
    def line(self) -> str:
        """For a shell. The project may be missing on another branch."""
        guard = f"[ ! -d {self.folder} ] || " if self.prefix else ""
        return f'{guard}"$(git config {PATH_SETTING} || echo strew)" {self.arguments}'

    @property
    def name(self) -> str:
        return "-".join(["strew", *re.findall(r"[A-Za-z0-9]+", self.prefix)])

    def is_run_by(self, command: str) -> bool:
        """Whether this gates the same project, however the team has since reworded it."""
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
