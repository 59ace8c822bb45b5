"""What the server asks of the editor, within what that editor says it can do."""

import asyncio
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lsprotocol import types

from strew_server.lsp.background import Job
from strew_server.lsp.protocol import Server
from strew_server.store.extraction import Progress


class Client:
    def __init__(self, server: Server) -> None:
        self.server = server
        self._watched: set[Path] = set()
        self._lens_refresh = Job(self._ask_for_lens_refresh)

    def can(self, capability: str) -> Any:
        """`capability` is a dotted path in the client's capabilities."""
        found: Any = self.server.client_capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return found

    @property
    def encoding(self) -> str:
        encoding = self.server.workspace.position_encoding or "utf-16"
        return str(getattr(encoding, "value", encoding))

    @property
    def watches_files(self) -> bool:
        return bool(self.can("workspace.did_change_watched_files.dynamic_registration"))

    def notify(self, method: str, params: dict[str, Any]) -> None:
        self.server.protocol.notify(method, params)

    def show(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        self.server.window_show_message(types.ShowMessageParams(kind, f"strew: {message}"))

    def refresh_lenses(self) -> None:
        if self.can("workspace.code_lens.refresh_support"):
            self._lens_refresh.request()

    async def _ask_for_lens_refresh(self) -> None:
        await self.server.workspace_code_lens_refresh_async(None)

    def watch_workspace(self) -> None:
        """Every file, because a deleted folder is reported by its own name alone."""
        if self.watches_files:
            self._watch("**/*")

    def watch_outside(self, files: Iterable[Path]) -> None:
        if self.watches_files and self.can(
            "workspace.did_change_watched_files.relative_pattern_support"
        ):
            for file in set(files) - self._watched:
                self._watched.add(file)
                self._watch(types.RelativePattern(file.parent.as_uri(), file.name))

    def _watch(self, pattern: str | types.RelativePattern) -> None:
        options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(pattern)])
        method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
        registration = types.Registration(str(uuid.uuid4()), method, options)
        self.server.client_register_capability(types.RegistrationParams([registration]))

    @contextmanager
    def progress(self, title: str) -> Iterator[Progress]:
        """A reporter for another thread to call. Nothing shows unless it is called."""
        loop = asyncio.get_running_loop()
        bar = _Bar(self.server, title, bool(self.can("window.work_done_progress")))

        def report(done: int, in_all: int) -> None:
            loop.call_soon_threadsafe(bar.advance, 100 * done // max(in_all, 1))

        try:
            yield report
        finally:
            bar.end()


class _Bar:
    def __init__(self, server: Server, title: str, wanted: bool) -> None:
        self._progress = server.work_done_progress
        self._title = title
        self._token = str(uuid.uuid4())
        self._state = "wanted" if wanted else "ended"
        self._percentage = 0

    def advance(self, percentage: int) -> None:
        if self._state == "wanted" and percentage < 100:
            self._state = "asked"
            self._progress.create(self._token, self._begin)
        elif self._state == "shown" and percentage > self._percentage:
            self._percentage = percentage
            self._progress.report(self._token, types.WorkDoneProgressReport(percentage=percentage))

    def _begin(self, *_: object) -> None:
        is_over = self._state == "ended"
        self._state = "shown"
        self._progress.begin(self._token, types.WorkDoneProgressBegin(self._title, percentage=0))
        if is_over:
            self.end()

    def end(self) -> None:
        if self._state == "shown":
            self._progress.end(self._token, types.WorkDoneProgressEnd())
            self._progress.tokens.pop(self._token, None)
        self._state = "ended"
