import multiprocessing
from pathlib import Path

import psutil
import pytest

from strew_server.errors import InputError
from strew_server.store.workers import Workers


def echo_unless_marked(item):
    """Kills its own process if it can delete the file, and so only once for each."""
    path, payload = item
    try:
        Path(path).unlink()
    except FileNotFoundError:
        return payload
    return die(None)


def die(_):
    psutil.Process().kill()


def run(function, inputs, count=2):
    with Workers(function, inputs, count) as workers:
        return list(workers)


def test_a_killed_worker_is_replaced(tmp_path):
    payloads = [bytes([number]) * 300_000 for number in range(30)]  # Larger than a pipe.
    for number in (0, 17, 29):
        (tmp_path / str(number)).touch()
    inputs = [(str(tmp_path / str(number)), each) for number, each in enumerate(payloads)]
    assert run(echo_unless_marked, inputs) == payloads
    assert list(tmp_path.iterdir()) == []


def test_work_that_kills_every_worker_names_the_likely_cause():
    others = multiprocessing.active_children()
    with pytest.raises(InputError, match="memory"):
        run(die, [1], count=1)
    assert multiprocessing.active_children() == others


def test_an_error_in_a_worker_is_raised_here():
    with pytest.raises(ValueError, match="one"):
        run(int, ["1", "one"])


def test_where_no_process_can_start_the_work_is_done_here(monkeypatch):
    def refuse(_):
        raise BlockingIOError

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", refuse)
    assert run(abs, range(-20, 0)) == list(range(20, 0, -1))
