"""A child process that calls functions for the server.

Work on a thread would share Python's lock with the event loop, and so slow every key press.
"""

import asyncio
import logging
import os
import pickle
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

from strew_server.errors import InputError
from strew_server.lsp.wire import take_standard_streams
from strew_server.memory import OUT_OF_MEMORY, is_out_of_memory

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_LENGTH_BYTES = 8
_NICENESS = 3  # On a busy machine, key presses come first.


class WorkerError(Exception):
    """A bug, or the end of the process. The next call starts a new one."""


class Worker:
    """Calls take turns. A function must be a module's own, and its values fit for pickle."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._turn = asyncio.Lock()

    async def call(
        self,
        function: Callable[_Arguments, _Result],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> _Result:
        await self._turn.acquire()
        # Once sent, a call is seen through even if cancelled, or the next would get its answer.
        exchange = asyncio.create_task(self._exchange((function, arguments, keywords)))
        exchange.add_done_callback(lambda _: self._turn.release())
        result, error = await asyncio.shield(exchange)
        if error:
            raise error
        return result  # type: ignore[no-any-return]

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    async def _exchange(self, call: object) -> tuple[Any, Exception | None]:
        try:
            if self._process is None or self._process.returncode is not None:
                self._process = await asyncio.create_subprocess_exec(
                    *_command(), stdin=PIPE, stdout=PIPE
                )
            requests, answers = self._process.stdin, self._process.stdout
            assert requests
            assert answers
            requests.write(_framed(call))
            length = int.from_bytes(await answers.readexactly(_LENGTH_BYTES))
            return pickle.loads(await answers.readexactly(length))  # type: ignore[no-any-return]
        except (OSError, EOFError) as error:
            await self.stop()
            cause = error.strerror if isinstance(error, OSError) else "it was killed, or crashed"
            return None, WorkerError(f"The analysis stopped: {cause}. The next edit tries again.")


async def call_once(
    function: Callable[_Arguments, _Result],
    *arguments: _Arguments.args,
    **keywords: _Arguments.kwargs,
) -> _Result:
    """In a process of its own, so that a long job holds nothing up and leaves no memory behind."""
    worker = Worker()
    try:
        return await worker.call(function, *arguments, **keywords)
    finally:
        await worker.stop()


def work() -> None:
    """The child's side. It ends when the server does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(_NICENESS)
    requests, answers = take_standard_streams()
    with suppress(BrokenPipeError):
        while length := int.from_bytes(requests.read(_LENGTH_BYTES)):
            answers.write(_answer(requests.read(length)))
            answers.flush()


def _answer(request: bytes) -> bytes:
    try:
        function, arguments, keywords = pickle.loads(request)
        return _framed((function(*arguments, **keywords), None))
    except InputError as error:
        return _framed((None, InputError(str(error))))
    except Exception as error:
        if is_out_of_memory(error):
            return _framed((None, WorkerError(OUT_OF_MEMORY)))
        logging.getLogger("strew").exception("The analysis failed")
        problem = f"This is a bug in strew: {type(error).__name__}: {error}. The log has more."
        return _framed((None, WorkerError(problem)))


def _framed(value: object) -> bytes:
    data = pickle.dumps(value)
    return len(data).to_bytes(_LENGTH_BYTES) + data


def _command() -> list[str]:
    # Without -P, Python would import from the working folder, which is often the project.
    module = [] if getattr(sys, "frozen", False) else ["-P", "-m", "strew_server"]
    return [sys.executable, *module, "serve", "--worker"]
