"""Finds a git that is safe to start, and new enough."""

import os
import re
import subprocess
import sys
from functools import lru_cache
from pathlib import Path

from strew_server.errors import InputError

OLDEST_GIT = (2, 28)
"""It brought `--no-relative`, without which a repository's settings could change a diff."""
_NAME = "git.exe" if sys.platform == "win32" else "git"


class GitError(InputError):
    """Git is missing, or refused."""


def find_git(folder: Path) -> str:
    """Its full path. Given a bare name, Windows would look in the current folder first."""
    return _find(os.environ.get("PATH", os.defpath), folder.absolute())


@lru_cache(maxsize=64)
def _find(search_path: str, folder: Path) -> str:
    project = folder.resolve()
    for entry in search_path.split(os.pathsep):
        program = Path(entry.strip('"'), _NAME)
        if program.is_absolute() and os.access(program, os.X_OK) and program.is_file():
            is_the_projects = project != project.parent and project in program.resolve().parents
            if not is_the_projects:
                _require_version(str(program))
                return str(program)
    raise GitError(f"git is not on the PATH. Install git {_shown(OLDEST_GIT)} or newer.")


@lru_cache(maxsize=8)
def _require_version(program: str) -> None:
    output = subprocess.run(
        [program, "--version"], stdin=subprocess.DEVNULL, capture_output=True, check=False
    ).stdout
    found = re.search(rb"(\d+)\.(\d+)", output)
    if found and (version := (int(found[1]), int(found[2]))) < OLDEST_GIT:
        raise GitError(
            f"{program} is git {_shown(version)}, which is too old. "
            f"Install git {_shown(OLDEST_GIT)} or newer."
        )


def _shown(version: tuple[int, int]) -> str:
    return f"{version[0]}.{version[1]}"
