"""The manual's commands, run outside the checkout on what a user would install."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from strew_server.cli.main import COMMANDS
from tests.support import PAGES, ROOT, STREW, commit, git

pytestmark = pytest.mark.external
UV = STREW.with_name("uv")


def blocks(language):
    return [
        each
        for page in PAGES
        for each in re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text())
    ]


def install(folder, source):
    subprocess.run([UV, "venv", "-q", "--python", sys.executable, folder / "venv"], check=True)
    options = ["--python", folder / "venv", "--compile-bytecode"]
    subprocess.run([UV, "pip", "install", "-q", *options, source], check=True)
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / ".gitignore").write_text("venv\ndist\n")
    commit(folder)
    commit(
        folder,
        "--- examples/library/src/main/java/example/Shelf.java\npackage example; class Shelf {}\n",
    )


def run(folder, *command):
    environment = {**os.environ, "PATH": f"{folder}/venv/bin{os.pathsep}{os.environ['PATH']}"}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, (command, result.stderr)
    return result.stdout


def test_the_manual_runs_on_the_wheel(tmp_path):
    subprocess.run([UV, "build", "-q", "--wheel", "-o", tmp_path / "dist", ROOT], check=True)
    install(tmp_path, next(tmp_path.glob("dist/*.whl")))
    [notice] = tmp_path.glob("venv/**/strew_server-*.dist-info/licenses/NOTICE")
    assert re.search(r"(?s)locales.json.*Redmine.*GPL-2.0", notice.read_text())
    scripts = blocks("sh")
    assert {*re.findall(r"(?m)^strew (\w+)", "".join(scripts))} == set(COMMANDS) - {"serve"}
    for script in scripts:
        run(tmp_path, "bash", "-ec", script)
    for program in blocks("python"):
        run(tmp_path, "python", "-c", program)
    run(tmp_path, "python", "-c", "import strew_server.lsp.server")


def test_an_install_from_git_finds_its_data(tmp_path):
    install(tmp_path, f"git+{ROOT.as_uri()}@{git(ROOT, 'rev-parse', 'HEAD')}")
    assert 'id="architecture"' in run(tmp_path, "strew", "report", "examples/library")
