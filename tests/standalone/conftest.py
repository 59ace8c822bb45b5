import os
import shutil

import pytest

from tests.editors.conftest import library  # noqa: F401

_TOOLS = ("git", "sh", "bash", "env", "cat", "dirname", "uname")


@pytest.fixture
def no_python(tmp_path):
    """A PATH that has git and a shell on it, and no Python."""
    if os.name == "nt":
        return os.path.dirname(shutil.which("git"))  # noqa: PTH120
    folder = tmp_path / "tools"
    folder.mkdir()
    for name in _TOOLS:
        (folder / name).symlink_to(shutil.which(name))
    return str(folder)
