import os
import subprocess
import sys

import pytest

from tests.platforms import need_git, posix
from tests.support import EXAMPLE, STREW, write_files


def test_the_example_in_the_form_of_the_contract(strew):
    need_git()
    report = strew("check", EXAMPLE, "--baseline=ncsu-inventory", "--format=json").json
    assert (report["schema"], report["baseline"], report["problems"]) == (1, "ncsu-inventory", [])
    expected = {"sloc": 71, "tloc": 35, "test_cases": 3, "assertions": 6, "source_classes": 4}
    expected |= {"test_classes": 2, "conditionals": 10, "requirements": 7}
    assert report["counts"].items() >= expected.items()
    first = {"value": 3 / 71, "color": "orange", "lower_limit": 0.0319, "mean": 0.0518}
    assert report["ratios"]["R1"].items() >= first.items()
    assert report["fault_prone"] is None


def test_the_text_explains_itself(strew):
    outcome = strew("check", EXAMPLE, "--baseline=ncsu-inventory")
    for phrase in ("Assertions per source line", "1 more assertion would make it green", "Fines"):
        assert phrase in outcome.out
    assert (outcome.code, outcome.err) == (0, "")
    assert "\x1b" not in outcome.out


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
@posix
def test_colour_on_a_terminal(no_color, coloured):
    controller, terminal = os.openpty()
    environment = {**os.environ, "NO_COLOR": no_color, "TERM": "xterm"}
    with subprocess.Popen([STREW, "check", EXAMPLE], stdout=terminal, env=environment):
        assert (b"\x1b[" in os.read(controller, 4096)) == coloured
    os.close(controller)
    os.close(terminal)


def test_no_tests_is_a_result(strew, tmp_path):
    outcome = strew("check", write_files(tmp_path, "--- A.java\nclass A {}\n"))
    assert outcome.code == 0
    assert "No tests were found" in outcome.out


@posix
def test_names_cannot_drive_the_terminal(strew, tmp_path):
    (tmp_path / "\x1b[2J.java").write_text("class A {}")
    assert "\\x1b[2J.java" in strew("check", tmp_path, "--by=file").out


def test_bad_input(strew, tmp_path):
    assert "No Java files" in strew("check", tmp_path).error
    assert "does not exist" in strew("check", tmp_path / "missing").error
    assert "strew check --help" in strew("check", "--by=nothing").error
    (tmp_path / "team.json").write_text("{")
    assert "not valid JSON" in strew("check", EXAMPLE, "--baseline", tmp_path / "team.json").error


def test_a_check_imports_nothing_heavy():
    program = f"""
import sys
from strew_server.cli.main import main
assert main(["check", {str(EXAMPLE)!r}]) == 0
heavy = {{"numpy", "scipy", "statsmodels", "matplotlib", "jinja2", "pygls"}}
sys.exit(" ".join(heavy & set(sys.modules)) or 0)
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
