"""Runs a function over many inputs, on other processes when that pays."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_Input = TypeVar("_Input")
_Output = TypeVar("_Output")
_LEAST_INPUTS_FOR_A_POOL = 3
_MAX_WORKERS = 16
_QUEUED_PER_WORKER = 3


def parallel_map(
    function: Callable[[_Input], _Output], inputs: Iterable[_Input]
) -> Iterator[_Output]:
    """Like `map`, in order. Inputs are drawn only a little ahead, which keeps memory flat."""
    remaining = iter(inputs)
    first = list(islice(remaining, _LEAST_INPUTS_FOR_A_POOL))
    pool = process_pool() if len(first) == _LEAST_INPUTS_FOR_A_POOL else None
    if pool is None:
        yield from map(function, chain(first, remaining))
        return
    queued: deque[Future[_Output]] = deque()
    try:
        for item in chain(first, remaining):
            queued.append(pool.submit(function, item))
            if len(queued) > _QUEUED_PER_WORKER * worker_count():
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def worker_count() -> int:
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, _MAX_WORKERS)


def process_pool(workers: int | None = None) -> "Executor | None":
    """None on one core, inside a worker, or where the system allows no pool."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    if worker_count() == 1 or multiprocessing.parent_process():
        return None
    # Forking saves each worker its imports, but can deadlock once there are other threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if can_fork else "spawn")
    try:
        return ProcessPoolExecutor(workers or worker_count(), context, _start_worker)
    except (OSError, NotImplementedError):
        return None


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent handles Ctrl-C, and ends the pool.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot end its pool."""
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
