"""Local processes and a real Dask cluster on loopback, with workers that die and runs that stop."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress

import pytest

from strew_server.calibration.inputs import job_runners
from strew_server.store.workers import worker_count
from tests.calibration.support import java
from tests.platforms import need_posix
from tests.support import STREW, commit

pytestmark = pytest.mark.external

needs_a_pool = pytest.mark.skipif(worker_count() == 1, reason="one core runs no other process")


@pytest.fixture
def manifest(tmp_path):
    lines = []
    for number in range(1, 7):
        commit(tmp_path / f"p{number}", java("A", number, branches=number % 4 + 1))
        lines.append(f'[[project]]\nrepository = "p{number}"\nrevision = "main"\n')
    (tmp_path / "m.toml").write_text("".join(lines))
    return tmp_path / "m.toml"


def path_with_git_that(tmp_path, action):
    """A PATH whose git runs `action` whenever a revision is about to be measured."""
    need_posix()
    script = tmp_path / "bin" / "git"
    script.parent.mkdir(exist_ok=True)
    script.write_text(
        f'#!/bin/sh\ncase "$*" in *ls-tree*) {action};; esac\nexec {shutil.which("git")} "$@"\n'
    )
    script.chmod(0o755)
    return f"{script.parent}{os.pathsep}{os.environ['PATH']}"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def running(*command, **environment):
    process = subprocess.Popen(
        list(map(str, command)),
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@needs_a_pool
def test_a_repository_that_kills_its_process_stops_no_other(strew, manifest, tmp_path, monkeypatch):
    action = f'[ "${{PWD##*/}}" = p2 ] && [ $PPID != {os.getpid()} ] && kill -9 $PPID'
    monkeypatch.setenv("PATH", path_with_git_that(tmp_path, action))
    report = strew("calibrate", manifest, "--format", "json").json
    assert report["projects"] == [f"p{number}@main" for number in (1, 3, 4, 5, 6)]
    assert "died" in report["problems"][0]["message"]


def test_an_interrupted_run_writes_nothing_and_resumes(strew, manifest, tmp_path, monkeypatch):
    output, stuck, log = (tmp_path / name for name in ("team.json", "stuck", "log"))
    path = path_with_git_that(tmp_path, f'[ "${{PWD##*/}}" = p6 ] && touch {stuck} && sleep 600')
    with running(STREW, "calibrate", manifest, "-o", output, PATH=path) as process:
        wait_until(stuck.exists)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
    assert not output.exists()
    monkeypatch.setenv("PATH", path_with_git_that(tmp_path, f'echo "${{PWD##*/}}" >> {log}'))
    assert len(strew("calibrate", manifest, "--format", "json").json["projects"]) == 6
    # Every other process may also have been in the middle of one.
    assert "p6" in log.read_text().split()
    assert len(log.read_text().split()) <= worker_count()


def test_a_scheduler_that_is_not_there(strew, manifest, monkeypatch):
    monkeypatch.setattr(job_runners, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert "Cannot reach a Dask" in strew("calibrate", manifest, "--scheduler", address).error
    assert "Cannot reach a Dask" in strew("calibrate", manifest, "--scheduler", "a://b").error


@pytest.mark.external
def test_a_cluster_gives_the_local_baseline_even_when_a_worker_is_killed(
    strew, manifest, tmp_path, monkeypatch
):
    from distributed import Client

    def command(name, *flags):
        (tmp_path / name).mkdir()
        return ("calibrate", manifest, "--no-cache", "-o", tmp_path / name / "team.json", *flags)

    dask, contact = STREW.with_name("dask"), tmp_path / "scheduler.json"
    loopback = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")
    worker = (dask, "worker", *loopback, "--no-nanny", "--nthreads", 1, "--scheduler-file", contact)
    trap, stuck = tmp_path / "trap", tmp_path / "stuck"
    path = path_with_git_that(tmp_path, f"[ -e {trap} ] && touch {stuck} && sleep 600")
    assert strew(*command("local")).code == 0
    with ExitStack() as stack:
        start = stack.enter_context
        start(running(dask, "scheduler", *loopback, "--port", 0, "--scheduler-file", contact))
        victim, survivor = start(running(*worker, PATH=path)), start(running(*worker))
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        assert strew(*command("cluster", "--scheduler", address)).code == 0

        trap.touch()
        process = start(running(STREW, *command("killed", "--scheduler", address)))
        wait_until(stuck.exists)
        os.killpg(victim.pid, signal.SIGKILL)
        assert process.wait(120) == 0

        os.killpg(survivor.pid, signal.SIGKILL)
        monkeypatch.setattr(job_runners, "WORKER_WAIT_SECONDS", 1)
        assert "has no worker" in strew(*command("none", "--scheduler", address)).error
    local, *others = (
        (tmp_path / name / "team.json").read_text() for name in ("local", "cluster", "killed")
    )
    assert "6 projects" in local
    assert others == [local, local]
