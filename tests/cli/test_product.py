"""What holds across all commands."""

import os
import re
import shutil
import signal
import subprocess
import time
from functools import partial

import psutil
import pytest

from strew_server.cli.main import COMMANDS
from strew_server.errors import InputError
from strew_server.files.writing import write_file
from strew_server.store.workers import worker_count
from tests.platforms import need_git, posix
from tests.support import EXAMPLE, ROOT, STREW, commit


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(strew, command):
    assert re.search(rf"Examples?:\s+strew {command}\b", strew(command, "--help").out)


def test_shell_completion():
    request = {
        "_STREW_COMPLETE": "complete_bash",
        "COMP_WORDS": "strew check --fail",
        "COMP_CWORD": "2",
    }
    offered = subprocess.check_output([STREW], env={**os.environ, **request}, text=True)
    assert offered.split() == ["--fail-on"]


def test_one_page_has_every_part_or_says_why_not(strew, tmp_path):
    need_git()
    project = shutil.copytree(EXAMPLE, tmp_path / "library")
    assert "not in a git repository" in strew("report", project).out
    commit(project)
    commit(project, "--- src/main/java/other/A.java\npackage other; class A {}\n")
    page = strew("report", project, "--bugs", ROOT / "examples/growth/jira.csv").out
    assert {"ratios", "trend", "risk", "architecture", "growth"} <= set(
        re.findall(r'id="(\w+)"', page)
    )
    assert "There is no" not in page


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def no_room(_):
        raise OSError(28, "No space left on device")

    target = tmp_path / "team.json"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", no_room)
    with pytest.raises(InputError, match="No space"):
        write_file(target, b"new")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("team.json", "old")]


@pytest.fixture
def large(tmp_path):
    for number in range(200):
        (tmp_path / f"C{number}.java").write_text(
            f"class C{number} {{{'void m() { a(); }' * 600}}}"
        )
    return tmp_path


@pytest.mark.skipif(worker_count() < 2, reason="one core starts no workers")
@pytest.mark.parametrize(("how", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
@posix
def test_an_interrupted_run_leaves_no_process(large, strew, how, code):
    # A shell that runs the tests in the background has them ignore Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with psutil.Popen([STREW, "check", large], stderr=subprocess.PIPE, preexec_fn=listen) as run:
        while len(workers := run.children()) < 2:
            assert run.poll() is None
            time.sleep(0.005)
        run.send_signal(signal.Signals[how])
        assert run.stderr.read() == b""  # It ends only when every worker has let go of the pipe.
        assert run.wait() == code
    psutil.wait_procs(workers, timeout=1)
    assert all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in workers)
    assert (
        strew("check", large, "--no-reach", "--format=json").json["counts"]["source_classes"] == 200
    )


@pytest.mark.external
def test_runs_can_share_the_cache_at_once(large):
    command = [STREW, "check", large, "--by=file", "--format=json"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(3)]
    outputs = {run.communicate()[0] for run in runs}
    assert outputs == {subprocess.check_output([*command, "--no-cache"])}
