import io
import os
import shutil
import subprocess
import tarfile

import pytest

from tests.promises.release import COMMIT, Release
from tests.risk.support import make_shop
from tests.support import ROOT, commit


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    done = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if done.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs commit {COMMIT}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    release = Release(folder)
    imported = release.python("-c", "import strew_server; print(strew_server.__file__)").stdout
    assert imported.startswith(str(folder))
    return release


@pytest.fixture
def workplace(release, tmp_path, monkeypatch):
    """The working folder: the release's examples and samples, and two small repositories."""
    shutil.copytree(release.folder / "examples", tmp_path, dirs_exist_ok=True)
    shutil.copytree(release.folder / "tests/samples", tmp_path / "samples")
    make_shop(tmp_path / "shop")
    commit(tmp_path / "library")
    branches = "if (x > 0) x--;\n" * 120
    source = f"package more; public class More {{ int f(int x) {{\n{branches}return x; }} }}"
    commit(tmp_path / "library", f"--- src/main/java/more/More.java\n{source}\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path
