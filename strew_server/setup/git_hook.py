"""The plain git hook: where it goes, and its script."""

import os
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from strew_server.errors import InputError
from strew_server.store.git import run_git, split_records

_GATE = "check --staged --against HEAD --fail-on worse"


@dataclass(frozen=True, slots=True)
class Hook:
    path: Path
    script: str
    is_installed: bool


def plan_hook(root: Path) -> Hook:
    """The hook for the project at `root`. Refuses where it would replace another."""
    top, common = (
        (root / _answer(root, question)).resolve()
        for question in ("--show-toplevel", "--git-common-dir")
    )
    # Git starts a hook at the top of the work tree, whichever linked work tree that is.
    prefix = _answer(root, "--show-prefix").rstrip("/")
    folder = shlex.quote(f"./{prefix}") if prefix else ""
    arguments = f"{_GATE} {folder}".rstrip()
    hooks, is_own = _hooks_folder(root, top, common)
    path = hooks / "pre-commit"
    script = _script(arguments, folder)
    if _runs(path, arguments):
        return Hook(path, script, is_installed=True)
    remedy = f"Add this line to {path} yourself: strew {arguments} || exit 1"
    if os.path.lexists(path):
        raise InputError(f"There is already a pre-commit hook, which stays as it is. {remedy}")
    if not is_own:
        raise InputError(f"core.hooksPath names a folder outside this repository. {remedy}")
    return Hook(path, script, is_installed=False)


def _answer(root: Path, question: str) -> str:
    return os.fsdecode(run_git(root, "rev-parse", question)).removesuffix("\n")


def _hooks_folder(root: Path, top: Path, common: Path) -> tuple[Path, bool]:
    """Where git looks for hooks, and whether that place belongs to this repository alone."""
    query = ("-z", "--show-scope", "--type=path", "--get-all", "core.hooksPath")
    records = split_records(run_git(root, "config", *query))
    # The last value is `run_git`'s own, which switches hooks off.
    values = [
        value
        for scope, value in zip(records[::2], records[1::2], strict=True)
        if scope != "command"
    ]
    if not values:
        return common / "hooks", True
    folder = (top / values[-1]).resolve()
    return folder, folder.is_relative_to(top) or folder.is_relative_to(common)


def _runs(path: Path, arguments: str) -> bool:
    try:
        lines = os.fsdecode(path.read_bytes()).splitlines() if path.is_file() else []
    except OSError:
        return False
    return os.access(path, os.X_OK) and any(
        line.removesuffix(" || exit 1").endswith(arguments) and not line.lstrip().startswith("#")
        for line in lines
    )


def _script(arguments: str, folder: str) -> str:
    # An IDE or a git GUI seldom has the virtual environment on its PATH.
    found = shutil.which("strew", path=Path(sys.executable).parent) or shutil.which("strew")
    program = Path(found).absolute().as_posix() if found else "strew"
    lines = [
        "#!/bin/sh",
        "# Written by 'strew init --hook'. Delete this file to remove the gate.",
        *([f"[ -d {folder} ] || exit 0"] if folder else []),
        f"strew={shlex.quote(program)}",
        '[ -x "$strew" ] || strew=$(command -v strew) || {',
        '  echo "strew is not installed, so this commit is not checked." >&2',
        "  exit 0",
        "}",
        f'exec "$strew" {arguments}',
    ]
    return "\n".join(lines) + "\n"
