import os
import shutil

import pytest

from tests.support import EXAMPLE, STREW, commit


@pytest.fixture
def library(tmp_path, monkeypatch):
    """A copy of the example, with strew on PATH and the editors' own files kept apart."""
    monkeypatch.setenv("PATH", f"{STREW.parent}{os.pathsep}{os.environ['PATH']}")
    for name in ("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    (tmp_path / "home").mkdir()
    # VS Code takes PATH from a login shell.
    (tmp_path / "home/.profile").write_text(f'export PATH="{STREW.parent}:$PATH"\n')
    folder = shutil.copytree(EXAMPLE, tmp_path / "library")
    commit(folder)
    return folder
