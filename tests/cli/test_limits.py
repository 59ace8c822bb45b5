"""The command on a machine with a legacy code page, or with too little memory."""

import os
import subprocess
import sys

import pytest

from strew_server.lsp.worker import WorkerError, call_once
from strew_server.memory import OUT_OF_MEMORY
from tests.support import ROOT, STREW, write_files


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


@pytest.mark.skipif(sys.platform != "linux", reason="limits its address space")
@pytest.mark.parametrize("megabytes", [100, 180, 250, 300])
def test_no_room_for_the_numerical_libraries_is_no_failed_gate(megabytes):
    limited = ["sh", "-c", f'ulimit -v {megabytes}000 && exec "$@"', "sh"]
    command = [*limited, STREW, "growth", ROOT / "examples/growth/jira.csv", "--fail-on=any"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (2, f"strew: {OUT_OF_MEMORY}\n")


async def test_the_servers_worker_tells_of_memory():
    with pytest.raises(WorkerError, match="Out of memory"):
        await call_once(bytes, 2**60)
