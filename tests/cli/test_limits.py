"""The command on a machine with a legacy code page, or with too little memory."""

import os
import subprocess
import sys

import pytest

from tests.support import STREW, write_files


@pytest.mark.parametrize("output_format", ["csv", "markdown", "text"])
def test_redirected_output_is_utf8(tmp_path, output_format):
    write_files(tmp_path, "--- 注文.java\nclass 注文 { int m() { if (a) b(); } }\n")
    command = [STREW, "check", tmp_path, "--no-reach", "--by=class", f"--format={output_format}"]
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    assert "注文" in subprocess.check_output(command, env=environment).decode()


@pytest.mark.skipif(sys.platform != "linux", reason="limits its address space")
def test_running_out_of_memory_is_no_bug(tmp_path):
    with (tmp_path / "bugs.csv").open("wb") as file:
        file.truncate(450_000_000)
    limited = ["sh", "-c", 'ulimit -v 600000 && exec "$@"', "sh"]
    command = [*limited, STREW, "growth", tmp_path / "bugs.csv"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "Out of memory" in result.stderr
