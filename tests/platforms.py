"""Lets the tests run on Windows too, and names what a machine lacks for a test."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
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
        Path.read_text, Path.write_text = _read_text, _write_text
        Path.symlink_to = _link_or_skip
        subprocess._text_encoding = lambda: "utf-8"


def _read_text(path, encoding="utf-8", errors=None, newline=None):
    with path.open(encoding=encoding, errors=errors, newline=newline) as file:
        return file.read()


def _write_text(path, data, encoding="utf-8", errors=None, newline="\n"):
    with path.open("w", encoding=encoding, errors=errors, newline=newline) as file:
        return file.write(data)


class _NoLinksError(pytest.skip.Exception, Exception):
    """A skip that pytest's own attempts at a link can catch."""


def _link_or_skip(link, target, target_is_directory=False):
    """Windows lets only some users make one, and Wine only says that it has."""
    with suppress(OSError):
        os.symlink(target, link, (link.parent / target).is_dir())  # noqa: PTH211
    if not link.is_symlink():
        raise _NoLinksError("needs symbolic links")
