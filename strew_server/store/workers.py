"""Runs a function over many inputs, on other processes when that pays."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar

from strew_server.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

_Input = TypeVar("_Input")
_Output = TypeVar("_Output")
_LEAST_INPUTS_FOR_A_POOL = 3
_MAX_WORKERS = 16
_AHEAD_PER_WORKER = 4
_MOST_ATTEMPTS = 3


class _Task(NamedTuple):
    number: int
    item: Any
    attempt: int = 1


class Workers(Generic[_Input, _Output]):
    """Like `map`, in order, on processes that start at once. One that is killed is replaced.

    Each has a pipe of its own. The standard library's pools share one, and can wait for ever on a
    message that a killed process left half written.
    """

    def __init__(
        self, function: Callable[[_Input], _Output], inputs: Iterable[_Input], count: int
    ) -> None:
        self._function = function
        self._tasks = (_Task(*numbered) for numbered in enumerate(inputs))
        self._count = count
        self._ready: deque[_Task] = deque()
        self._processes: dict[Connection, BaseProcess] = {}
        self._busy: dict[Connection, _Task] = {}
        self._results: dict[int, _Output] = {}

    def __enter__(self) -> Self:
        try:
            self._hand_out()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes.values():  # They then go side by side.
            process.kill()
        for connection in list(self._processes):
            self._end(connection)

    def __iter__(self) -> Iterator[_Output]:
        from multiprocessing.connection import wait

        number = 0
        while self._busy or self._ready or self._results:
            if number in self._results:
                yield self._results.pop(number)
                number += 1
            elif self._busy:
                finished = wait(list(self._busy))
                for connection in [each for each in self._busy if each in finished]:
                    self._collect(connection)
            else:  # The system allows no process.
                task = self._ready.popleft()
                self._results[task.number] = self._function(task.item)
            self._hand_out()

    def _hand_out(self) -> None:
        """Inputs are drawn only a little ahead, which keeps memory flat."""
        if len(self._results) < _AHEAD_PER_WORKER * (self._count or 1):
            self._draw(self._count - len(self._busy))
        while len(self._processes) < min(self._count, len(self._busy) + len(self._ready)):
            self._start()
        for connection in [each for each in self._processes if each not in self._busy]:
            if self._ready:
                self._busy[connection] = task = self._ready.popleft()
                with suppress(OSError):  # It is dead, which collecting from it will show.
                    connection.send(task.item)
        if len(self._results) < _AHEAD_PER_WORKER * (self._count or 1):
            self._draw(1)

    def _draw(self, wanted: int) -> None:
        self._ready.extend(islice(self._tasks, max(0, wanted - len(self._ready))))

    def _start(self) -> None:
        context = _context()
        try:
            ours, theirs = context.Pipe()
            with theirs:
                process = context.Process(target=_serve, args=(self._function, theirs), daemon=True)
                process.start()
        except OSError:
            self._count = len(self._processes)
        else:
            self._processes[ours] = process

    def _collect(self, connection: "Connection") -> None:
        task = self._busy.pop(connection)
        try:
            result, error = connection.recv()
        except (EOFError, OSError):
            self._end(connection)
            if task.attempt == _MOST_ATTEMPTS:
                raise InputError(
                    f"A worker process was killed {_MOST_ATTEMPTS} times at the same work, as "
                    "happens when memory runs out. Free some memory, or give a smaller folder."
                ) from None
            self._ready.appendleft(task._replace(attempt=task.attempt + 1))
        else:
            if error:
                raise error
            self._results[task.number] = result

    def _end(self, connection: "Connection") -> None:
        process = self._processes.pop(connection)
        process.kill()
        process.join()
        connection.close()


def parallel_map(
    function: Callable[[_Input], _Output], inputs: Iterable[_Input]
) -> Iterator[_Output]:
    """Like `map`. A few inputs are not worth a process."""
    remaining = iter(inputs)
    first = list(islice(remaining, _LEAST_INPUTS_FOR_A_POOL))
    if len(first) < _LEAST_INPUTS_FOR_A_POOL or not can_start_workers():
        yield from map(function, chain(first, remaining))
        return
    with Workers(function, chain(first, remaining), worker_count()) as workers:
        yield from workers


def worker_count() -> int:
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, _MAX_WORKERS)


def can_start_workers() -> bool:
    """Not on one core, nor inside a worker."""
    import multiprocessing

    return worker_count() > 1 and not multiprocessing.parent_process()


def process_pool() -> "Executor | None":
    """For a caller that needs an `Executor`, and deals with a broken one itself."""
    from concurrent.futures import ProcessPoolExecutor

    if not can_start_workers():
        return None
    try:
        return ProcessPoolExecutor(worker_count(), _context(), _start_worker)
    except (OSError, NotImplementedError):
        return None


def _context() -> Any:
    import multiprocessing

    # Forking saves each worker its imports, but can deadlock once there are other threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    return multiprocessing.get_context("fork" if can_fork else "spawn")


def _serve(function: Callable[[Any], Any], connection: "Connection") -> None:
    _start_worker()
    with suppress(EOFError, OSError):
        while True:
            item = connection.recv()
            try:
                answer = function(item), None
            except Exception as error:
                import traceback

                error.add_note(traceback.format_exc())
                answer = None, error  # type: ignore[assignment]
            connection.send(answer)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent handles Ctrl-C, and ends the pool.
    with suppress(RuntimeError):  # With no memory for a thread, the work may still fit.
        threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot end its pool."""
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
