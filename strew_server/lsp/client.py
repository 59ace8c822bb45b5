"""What the server asks of the editor, within what that editor says it can do."""

import asyncio
import re
import uuid
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from strew_server.lsp import buttons
from strew_server.lsp.analysis.markup import Markup
from strew_server.lsp.analysis.values import Place
from strew_server.lsp.background import Job
from strew_server.lsp.protocol import Server
from strew_server.store.extraction import Progress

_SECONDS_BEFORE_PROGRESS = 1.0


class Client:
    def __init__(self, server: Server, wants_status: bool) -> None:
        self.server = server
        self.wants_status = wants_status
        self.info: types.ClientInfo | None = None
        self._watched: set[tuple[Path, str]] = set()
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

    @property
    def watches_outside(self) -> bool:
        capability = "workspace.did_change_watched_files.relative_pattern_support"
        return self.watches_files and bool(self.can(capability))

    @property
    def markup(self) -> Markup:
        """The first kind that it lists is the one that it prefers."""
        kinds = self.can("text_document.hover.content_format") or ()
        return Markup(is_markdown=list(kinds)[:1] == [types.MarkupKind.Markdown])

    def send_status(self, method: str, params: dict[str, Any]) -> None:
        if self.wants_status:
            self.server.protocol.notify(method, params)

    def show(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        self.server.window_show_message(types.ShowMessageParams(kind, inert(f"strew: {message}")))

    async def choose(self, question: str, labels: list[str]) -> int | None:
        """None if the question is dismissed."""
        if buttons.shows_a_row(self.info):
            for start in range(0, len(labels), buttons.MOST_IN_A_ROW):
                chosen = await self._ask(*buttons.row(question, labels, start))
                if chosen != buttons.MOST_IN_A_ROW:
                    return None if chosen is None else start + chosen
        titles = [
            f"{label} ({position})" if labels.count(label) > 1 else label
            for position, label in enumerate(labels, 1)
        ]
        return await self._ask(question, titles)

    async def _ask(self, question: str, titles: list[str]) -> int | None:
        """LSP4IJ reports a dismissal as an error."""
        choices = [types.MessageActionItem(title) for title in titles]
        params = types.ShowMessageRequestParams(types.MessageType.Info, inert(question), choices)
        with suppress(JsonRpcException):
            answer = await self.server.window_show_message_request_async(params)
            if answer and answer.title in titles:
                return titles.index(answer.title)
        return None

    def go_to(self, place: Place, in_browser: bool = False) -> None:
        if not self.can("window.show_document.support"):
            self.show(f"See {place['label']}", types.MessageType.Info)
            return
        # LSP4IJ and LSP4E fail without a selection.
        start = types.Position(max(0, place["line"]), 0)
        where = types.Range(start, start)
        self.server.window_show_document(
            types.ShowDocumentParams(place["uri"], in_browser or None, True, where)
        )

    async def settings(self) -> object:
        """For a client that says only that they changed."""
        if not self.can("workspace.configuration"):
            return None
        question = types.ConfigurationParams([types.ConfigurationItem(section="strew")])
        with suppress(JsonRpcException):
            return next(iter(await self.server.workspace_configuration_async(question) or ()), None)
        return None

    def refresh_lenses(self) -> None:
        if self.can("workspace.code_lens.refresh_support"):
            self._lens_refresh.request()

    async def _ask_for_lens_refresh(self) -> None:
        with suppress(JsonRpcException):
            await self.server.workspace_code_lens_refresh_async(None)

    def watch_workspace(self) -> None:
        """Every file, because a deleted folder is reported by its own name alone."""
        if self.watches_files:
            self._watch("**/*")

    def watch_outside(self, patterns: Iterable[tuple[Path, str]]) -> None:
        """Each is a folder and a pattern in it."""
        if self.watches_outside:
            for folder, pattern in set(patterns) - self._watched:
                self._watched.add((folder, pattern))
                self._watch(types.RelativePattern(folder.as_uri(), pattern))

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

    @contextmanager
    def busy(self, title: str) -> Iterator[None]:
        """A bar with no percentage, once the work proves long."""
        bar = _Bar(self.server, title, bool(self.can("window.work_done_progress")))
        timer = asyncio.get_running_loop().call_later(_SECONDS_BEFORE_PROGRESS, bar.advance, None)
        try:
            yield
        finally:
            timer.cancel()
            bar.end()


def inert(message: str) -> str:
    """Editors make links, even to commands, of Markdown and HTML in a message's file names."""
    return re.sub(r"<(?=[A-Za-z/!])", "< ", message.replace("](", "] ("))


class _Bar:
    def __init__(self, server: Server, title: str, wanted: bool) -> None:
        self._server = server
        self._title = title
        self._token = str(uuid.uuid4())
        self._state = "wanted" if wanted else "ended"
        self._percentage: int | None = None

    def advance(self, percentage: int | None) -> None:
        if self._state == "wanted" and percentage != 100:
            self._state, self._percentage = "asked", percentage
            params = types.WorkDoneProgressCreateParams(self._token)
            self._server.window_work_done_progress_create(params).add_done_callback(self._begin)
        elif self._state == "shown" and (percentage or 0) > (self._percentage or 0):
            self._percentage = percentage
            self._send(types.WorkDoneProgressReport(percentage=percentage))

    def _begin(self, created: Future[None]) -> None:
        is_over, self._state = self._state == "ended", "ended"
        if not created.cancelled() and not created.exception():
            self._state = "shown"
            self._send(types.WorkDoneProgressBegin(self._title, percentage=self._percentage))
            if is_over:
                self.end()

    def end(self) -> None:
        if self._state == "shown":
            self._send(types.WorkDoneProgressEnd())
        self._state = "ended"

    def _send(self, value: object) -> None:
        self._server.progress(types.ProgressParams(self._token, value))
