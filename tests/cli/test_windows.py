"""The installed program on Windows."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.platforms import windows
from tests.support import EXAMPLE, ROOT, STREW

pytestmark = windows
MODE_AFTER_A_SCREEN = """
import ctypes, msvcrt, sys
from strew_server.cli.console import new_screen
kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
sys.stdout = open("CONOUT$", "w", encoding="utf-8")
console = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdout.fileno()))
assert kernel.SetConsoleMode(console, 3)
new_screen()
kernel.GetConsoleMode(console, ctypes.byref(mode))
sys.exit(mode.value)
"""


@pytest.fixture
def examples(tmp_path):
    return shutil.copytree(ROOT / "examples", tmp_path / "Größe [日本]")


def run(folder, *arguments):
    return subprocess.run([STREW, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("check library --by method", "Fines.cents"),
        ("init library", "Kept"),
        (r"calibrate calibration\synth*.csv", "R1"),
        (r"growth growth\jir?.csv", "Faults found"),
        ("risk lib*", "Loans"),
        (r"architecture risk\shop.*", "eliability"),
        (r"report library --bugs growth\jira.csv", 'id="growth"'),
    ],
)
def test_each_command(examples, line, said):
    done = run(examples, *line.split())
    assert (done.returncode, said in done.stdout) == (0, True), done.stderr


def test_wildcards_give_the_files_in_order(strew, tmp_path):
    (folder := tmp_path / "[pages]").mkdir()
    pages = [folder / f"{name}.csv" for name in "aB"]
    for month, page in enumerate(pages, 1):
        rows = (f"A-{month}{day},2024-0{month}-{day}\n" for day in range(10, 28))
        page.write_text("Key,Created\n" + "".join(rows))
    whole = strew("growth", *pages, "--model=goel-okumoto")
    assert (whole.code, strew("growth", folder / "*.csv", "--model=goel-okumoto")) == (0, whole)
    assert "Nothing matches" in strew("risk", folder / "*.arff").error
    assert "matches 2 paths" in strew("check", folder / "*").error


@pytest.mark.parametrize("in_git", [False, True])
def test_a_path_in_the_long_form(strew, tmp_path, in_git):
    folder = shutil.copytree(EXAMPLE, tmp_path / "shop")
    if in_git:
        (folder / ".git").mkdir()
    plain = strew("check", folder, "--format=json").json
    assert strew("check", rf"\\?\{folder}", "--format=json").json["counts"] == plain["counts"]
    for line in ("check --format=sarif", "check --format=html", "risk"):
        assert "Fines" in strew(*line.split(), rf"\\?\{folder}").out


@pytest.mark.parametrize("arguments", [["check", EXAMPLE], ["--help"]], ids=["check", "help"])
def test_a_closed_pipe_is_no_error(arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "strew_server", *arguments], **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_server_ends_when_nothing_reads_its_answers():
    body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": "strew/details"})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-m", "strew_server", "serve"], **pipes) as server:
        server.stdout.close()
        server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        server.stdin.flush()
        assert server.wait(90) == 1


def test_the_classic_console_is_told_to_act_on_colour_codes(monkeypatch):
    for name in ("NO_COLOR", "TERM"):
        monkeypatch.delenv(name, raising=False)
    command = [sys.executable, "-c", MODE_AFTER_A_SCREEN]
    done = subprocess.run(command, creationflags=subprocess.CREATE_NO_WINDOW, capture_output=True)
    assert done.returncode == 7, done.stderr
