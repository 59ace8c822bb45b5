"""Runs calibration's jobs on local processes or on a Dask cluster. One that dies stops no other."""

import logging
import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any

from strew_server.calibration.inputs.past_projects import Job, Result, run_job
from strew_server.errors import InputError
from strew_server.store.workers import process_pool

Finished = Iterator[tuple[Job, list[Result]]]

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 60


def run_locally(jobs: Sequence[Job]) -> Finished:
    """In the order in which they finish. A lone job spreads its files over the cores instead."""
    if len(jobs) == 1:
        yield jobs[0], _guarded(jobs[0], lambda: run_job(jobs[0]))
        return
    broken: list[Job] = []
    yield from _on_pool(jobs, broken)
    # A process that dies takes its whole pool along, so these go again one at a time.
    for job in broken:
        again: list[Job] = []
        yield from _on_pool([job], again)
        if again:
            yield (
                job,
                ["The process that read it died. Check for a lack of memory."] * len(job.requests),
            )


def run_on_cluster(jobs: Sequence[Job], scheduler: str) -> Finished:
    """The scheduler hands a lost worker's jobs to the others."""
    client = _connect(scheduler)

    def require_worker() -> None:
        try:
            client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
        except Exception:  # A timeout, or any of the ways in which a connection is lost.
            raise InputError(
                f"The Dask scheduler at {scheduler} has no worker, or is gone. "
                "Start one and run this again; what is measured is cached."
            ) from None

    with client:
        require_worker()
        yield from _drain(client.get_executor(pure=False), jobs, [], require_worker)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError("--scheduler needs Dask. Install 'strew-server[cluster]'.") from None
    for logger in ("distributed", "distributed.client"):  # They log a lost scheduler's tracebacks.
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        get_address_host_port(scheduler)  # A client with a malformed address hangs as it closes.
        return Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"Cannot reach a Dask scheduler at {scheduler}. "
            "Give the address that 'dask scheduler' prints, such as tcp://127.0.0.1:8786."
        ) from None


def _on_pool(jobs: Sequence[Job], broken: list[Job]) -> Finished:
    others = set(multiprocessing.active_children())
    pool = process_pool()
    if pool is None:
        yield from ((job, _guarded(job, partial(run_job, job))) for job in jobs)
        return
    try:
        yield from _drain(pool, jobs, broken, lambda: None)
    except BaseException:
        # Ctrl-C should not wait for a large repository.
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _drain(
    executor: Executor, jobs: Sequence[Job], broken: list[Job], when_idle: Callable[[], None]
) -> Finished:
    pending = {}
    for job in jobs:
        try:
            pending[executor.submit(run_job, job)] = job
        except BrokenProcessPool:
            broken.append(job)
    while pending:
        done, _ = wait(pending, timeout=2, return_when=FIRST_COMPLETED)
        # A lost scheduler cancels every job, and `wait` is not told.
        done |= {future for future in pending if future.cancelled()}
        if not done or any(future.cancelled() for future in done):
            when_idle()
        for future in done:
            job = pending.pop(future)
            if not future.cancelled() and isinstance(future.exception(), BrokenProcessPool):
                broken.append(job)
            else:
                yield job, _guarded(job, future.result)


def _guarded(job: Job, results: Callable[[], list[Result]]) -> list[Result]:
    try:
        return results()
    except Exception as error:  # Whatever one repository sets off, the rest go on.
        reason = f"strew failed on it ({type(error).__name__}: {error}). Please report this."
        return [reason] * len(job.requests)
