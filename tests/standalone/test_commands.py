"""The standalone program against the Python package. The release runs this on each platform."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from strew_server.cli.main import COMMANDS
from tests.lsp.editor import start_editor
from tests.support import ROOT, commit, git, write_files
from tests.synthetic_java import source

pytestmark = pytest.mark.standalone
PROGRAM = ROOT / "dist" / "strew" / ("strew.exe" if os.name == "nt" else "strew")
LINES = [
    "--version",
    "check library --by method --format json",
    "check library --format sarif",
    "check many --format json",
    "init library",
    "trend library --chart chart.png",
    "calibrate calibration/synthetic.csv --format json",
    "growth growth/jira.csv --format json",
    "risk library --format json",
    "risk library --metrics",
    "architecture risk/shop.toml",
    "report library --bugs growth/jira.csv",
    "check no-such-folder",
]
OTHER_LANGUAGES = """
    --- library/src/test/kotlin/FinesSpec.kt
    import org.junit.jupiter.api.Test
    class FinesSpec { @Test fun spares() { assertEquals(0, 0) } }
    --- library/src/test/resources/loans.feature
    # language: fr
    Fonctionnalité: Prêts
      Scénario: un prêt
        Alors il est prêté
    """


def test_every_command_is_compared():
    assert {line.split()[0] for line in LINES} >= set(COMMANDS) - {"serve"}


def test_the_output_equals_the_packages(tmp_path, no_python):
    original = shutil.copytree(ROOT / "examples", tmp_path / "original")
    # Enough files for worker processes.
    write_files(original / "many", "".join(source(f"C{each}", 40) for each in range(1_000)))
    commit(original / "library")
    write_files(original, OTHER_LANGUAGES)
    (original / "library/strew.toml").unlink()
    commit(original / "library")
    outcomes = []
    for number, command in enumerate(([PROGRAM], [sys.executable, "-m", "strew_server"])):
        folder = shutil.copytree(original, tmp_path / "here")
        cache = str(tmp_path / f"cache-{number}")
        environment = {**os.environ, "PATH": no_python, "STREW_CACHE_DIR": cache}
        results = {
            line: subprocess.run(
                [*command, *shlex.split(line)], cwd=folder, env=environment, capture_output=True
            )
            for line in LINES
        }
        failed = {line: each.stderr for line, each in results.items() if each.returncode}
        assert list(failed) == ["check no-such-folder"], failed
        outcome = {
            line: (each.returncode, each.stdout, each.stderr) for line, each in results.items()
        }
        written = [(folder / name).read_bytes() for name in ("chart.png", "library/strew.toml")]
        outcomes.append({**outcome, "written": written})
        folder.rename(tmp_path / f"used-{number}")
    assert outcomes[0] == outcomes[1]


def test_its_hook_blocks_a_commit(tmp_path, no_python, monkeypatch):
    folder = shutil.copytree(ROOT / "examples/library", tmp_path / "library")
    commit(folder)
    monkeypatch.setenv("PATH", no_python)
    subprocess.run([PROGRAM, "init", "--hook"], cwd=folder, check=True, capture_output=True)
    commit(folder, message="A change that adds no code passes")
    methods = "".join(f"int m{n}(int a) {{\n return a > {n} ? a : 0;\n}}\n" for n in range(30))
    write_files(folder, f"--- src/main/java/Tax.java\nclass Tax {{\n{methods}}}\n")
    git(folder, "add", "-A")
    result = subprocess.run(["git", "commit", "-m", "Add"], cwd=folder, capture_output=True)
    assert result.returncode == 1
    assert re.search(rb"gate '\w+' fails", result.stderr + result.stdout)


async def test_its_server_starts_its_workers(tmp_path, no_python, monkeypatch):
    folder = shutil.copytree(ROOT / "examples/library", tmp_path / "library")
    monkeypatch.setenv("PATH", no_python)
    async with start_editor(folder, program=PROGRAM) as editor:
        assert (await editor.report())["test_next"][0]["name"] == "cents"
        assert len((await editor.request("strew/risk"))["files"]) == 4
