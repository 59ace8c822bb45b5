"""Small projects and repositories for tests."""

import os
import re
import subprocess
import sysconfig
import textwrap
from pathlib import Path

from tests.platforms import WINDOWS, need_git

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples" / "library"
EDITORS = ROOT / ".cache" / "editors"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
STREW = Path(sysconfig.get_path("scripts"), "strew.exe" if WINDOWS else "strew")


def write_files(root, description):
    """Writes the files of a text in which each one starts with a line `--- path`."""
    _, *parts = re.split(r"(?m)^--- (.+)\n", textwrap.dedent(description))
    for path, text in zip(parts[::2], parts[1::2], strict=True):
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text, encoding="utf-8")
    return root


def git(folder, *arguments, date=None):
    need_git()
    dates = {"GIT_AUTHOR_DATE": date, "GIT_COMMITTER_DATE": date} if date else {}
    result = subprocess.run(
        ["git", *arguments], cwd=folder, env={**os.environ, **dates}, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def commit(folder, description="", message="Change", date=None):
    """Writes these files and commits everything, making the repository if need be."""
    write_files(folder, description)
    if not (folder / ".git").exists():
        git(folder, "init", "-q", "-b", "main")
    git(folder, "add", "-A")
    git(folder, "commit", "-q", "--allow-empty", "-m", message, date=date)
    return git(folder, "rev-parse", "HEAD")
