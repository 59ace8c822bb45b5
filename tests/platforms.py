"""Lets the tests run on Windows too, and names what a machine lacks for a test."""

import os
import shutil
import subprocess
import sys
from functools import partialmethod
from pathlib import Path

import pytest

WINDOWS = sys.platform == "win32"
posix = pytest.mark.skipif(WINDOWS, reason="needs POSIX")
windows = pytest.mark.skipif(not WINDOWS, reason="needs Windows: .ci/windows")
HAS_GIT = bool(shutil.which("git"))


def need_git():
    if WINDOWS and not HAS_GIT:
        pytest.skip("needs git")


def need_posix():
    if WINDOWS:
        pytest.skip("needs POSIX")


def pytest_configure():
    """The tests' own text is UTF-8 with LF. strew names its encodings, so this hides no fault."""
    if WINDOWS:
        read = Path.read_text
        Path.read_text = lambda path, encoding="utf-8", *more, **named: read(
            path, encoding, *more, **named
        )
        Path.write_text = partialmethod(Path.write_text, encoding="utf-8", newline="\n")
        Path.symlink_to = _link_or_skip
        subprocess._text_encoding = lambda: "utf-8"


def _link_or_skip(link, target, target_is_directory=False):
    """Windows lets only some users make one, and Wine only says that it has."""
    try:
        os.symlink(target, link, (link.parent / target).is_dir())  # noqa: PTH211
    except OSError:
        pytest.skip("needs symbolic links")
    if not link.is_symlink():
        pytest.skip("needs symbolic links")
