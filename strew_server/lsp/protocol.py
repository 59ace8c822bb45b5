"""pygls, held to the specification's lifecycle, and made safe for a server that runs all day."""

import asyncio
import json
import logging
import os
import sys
from contextlib import suppress
from typing import Any, BinaryIO

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcParseError,
    JsonRpcServerNotInitialized,
)
from pygls.io_ import StdoutWriter
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from strew_server import __version__
from strew_server.lsp.wire import listen

log = logging.getLogger("strew")
REQUEST_FAILED = -32803
_SECONDS_BETWEEN_LOOKS_AT_THE_EDITOR = 3


def start_log() -> None:
    """pygls logs a traceback for each refusal, as if it were a bug."""
    logging.basicConfig(stream=sys.stderr, level=logging.WARNING)
    logging.getLogger("pygls.protocol.json_rpc").addFilter(
        lambda record: not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))
    )


class Server(LanguageServer):
    protocol: "_Protocol"

    def __init__(self) -> None:
        # Incremental sync in pygls corrupts a text that holds a form feed or U+2028.
        super().__init__("strew", __version__, types.TextDocumentSyncKind.Full, None, _Protocol)

    async def serve(self, incoming: BinaryIO, outgoing: BinaryIO) -> int:
        """Until the editor says `exit` or goes away. Returns the exit code."""
        self.protocol.set_writer(StdoutWriter(outgoing))
        listen(incoming, self.protocol.receive, self.protocol.ended.set)
        watch = asyncio.create_task(self._end_with_the_editor())
        await self.protocol.ended.wait()
        watch.cancel()
        return 0 if self.protocol.is_shut_down else 1

    def report_server_error(self, error: Exception, source: Any) -> None:
        """Logged, where pygls would show a pop-up."""
        cause = None if error.__suppress_context__ else error.__context__
        log.error("%s: %s", source.__name__, error, exc_info=cause)

    async def _end_with_the_editor(self) -> None:
        """An editor that was never in sight, as from inside a container, has not ended."""
        await self.protocol.started.wait()
        was_seen = False
        while _is_running(self.process_id):
            was_seen = True
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS_AT_THE_EDITOR)
        if was_seen:
            self.protocol.ended.set()


class _Protocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        self.started = asyncio.Event()
        self.ended = asyncio.Event()
        self.is_shut_down = False
        super().__init__(*arguments)

    def receive(self, body: bytes) -> None:
        if self.ended.is_set():
            return
        try:
            data = json.loads(body)
        except (ValueError, RecursionError) as error:
            self._refuse(None, JsonRpcParseError(f"This is not JSON: {error}"))
            return
        if not _is_message(data):
            known_id = data.get("id") if isinstance(data, dict) else None
            self._refuse(known_id, JsonRpcInvalidRequest("This is no JSON-RPC 2.0 message."))
        elif "method" not in data:
            self._take_response(data)
        elif data["method"] == types.EXIT:
            self.ended.set()
        else:
            try:
                self._take_call(data)
            except JsonRpcException as error:
                if "id" in data:
                    self._refuse(data["id"], error)
        # pygls keeps the finished future of every notification: one for each key press.
        for key in [key for key, future in self._request_futures.items() if future.done()]:
            del self._request_futures[key]

    def _take_call(self, data: dict[str, Any]) -> None:
        method = data["method"]
        if self.is_shut_down:
            raise JsonRpcInvalidRequest("The server has been shut down.")
        if method == types.INITIALIZE and self.started.is_set():
            raise JsonRpcInvalidRequest("The server has been initialized already.")
        if method != types.INITIALIZE and not self.started.is_set():
            raise JsonRpcServerNotInitialized("Send 'initialize' first.")
        if method.startswith("$/") and self.get_message_type(method) is None and "id" not in data:
            return
        if method == types.SHUTDOWN:
            data.pop("params", None)
        elif data.get("params") is None:
            data["params"] = {}
        try:
            message = self.structure_message(data)
        except JsonRpcException:
            raise JsonRpcInvalidParams(f"These are not the parameters of {method}.") from None
        self.handle_message(message)
        self.is_shut_down = self._shutdown
        if method == types.INITIALIZE:
            self.started.set()

    def _take_response(self, data: dict[str, Any]) -> None:
        """One that has no meaning counts as null, so that nothing waits for it forever."""
        if data.get("result") == {}:  # How LSP4E dismisses a question.
            data["result"] = None
        try:
            self.handle_message(self.structure_message(data))
        except JsonRpcException:
            self._handle_response(data["id"])

    def _refuse(self, request_id: object, error: JsonRpcException) -> None:
        log.error("%s", error)
        content = {"code": error.code, "message": error.message}
        self._send_data({"jsonrpc": self.VERSION, "id": request_id, "error": content})

    def _send_data(self, data: Any) -> None:
        """After `shutdown`, only answers."""
        if not (self.is_shut_down and hasattr(data, "method")):
            try:
                super()._send_data(data)
            except BrokenPipeError:
                self.ended.set()


def _is_message(data: Any) -> bool:
    if not isinstance(data, dict) or data.get("jsonrpc") != "2.0":
        return False
    if "method" in data:
        return isinstance(data["method"], str) and isinstance(data.get("id", 0), int | str)
    is_answer = "result" in data or "error" in data
    return is_answer and isinstance(data.get("id", ()), int | str | None)


def _is_running(process_id: int | None) -> bool:
    """On Windows that signal would be Ctrl-C, so only the end of stdin tells there."""
    if sys.platform == "win32" or not process_id or process_id < 0:
        return False
    with suppress(OSError, OverflowError):
        os.kill(process_id, 0)
        return True
    return False
