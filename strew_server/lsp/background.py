"""Work that must not hold up the editor's requests."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from typing import TypeVar

from strew_server.lsp.protocol import log

_Result = TypeVar("_Result")


async def in_thread(work: Callable[[], _Result]) -> _Result:
    """On a daemon thread, which unlike a pool's cannot keep the server alive after the editor."""
    future: Future[_Result] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(future)


class Job:
    """Runs once more after each burst of requests, and never twice at the same time."""

    def __init__(self, work: Callable[[], Awaitable[None]]) -> None:
        self._work = work
        self._timer: asyncio.TimerHandle | None = None
        self._task: asyncio.Task[None] | None = None
        self._is_due = False

    @property
    def is_pending(self) -> bool:
        return bool(self._timer or self._task)

    def request(self, delay: float = 0) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(delay, self._start)

    async def finish(self) -> None:
        """Does at once whatever was requested."""
        while self.is_pending:
            if self._timer:
                self._start()
            if self._task:
                await asyncio.wait([self._task])

    def cancel(self) -> None:
        for pending in (self._timer, self._task):
            if pending:
                pending.cancel()
        self._timer = self._task = None

    def _start(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, self._is_due = None, True
        self._task = self._task or asyncio.create_task(self._run())

    async def _run(self) -> None:
        while self._is_due:
            self._is_due = False
            try:
                await self._work()
            except Exception:
                log.exception("Background work failed")
        self._task = None
