"""pygls, made safe for a server that runs all day."""

import logging
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from strew_server import __version__

log = logging.getLogger("strew")


class Server(LanguageServer):
    def __init__(self) -> None:
        # Incremental sync in pygls corrupts a text that holds a form feed or U+2028.
        super().__init__("strew", __version__, types.TextDocumentSyncKind.Full, None, _Protocol)

    def report_server_error(self, error: Exception, source: Any) -> None:
        """Logged, where pygls would show a pop-up."""
        log.error("%s: %s", source.__name__, error, exc_info=error.__context__)


class _Protocol(LanguageServerProtocol):
    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls leaves a malformed request unanswered, and its sender waiting."""
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            if "id" in data and "method" in data:
                self._send_response(data["id"], error=error.to_response_error())
            raise

    def handle_message(self, message: Any) -> None:
        """pygls keeps the finished future of every notification: one for each key press."""
        super().handle_message(message)
        for key in [key for key, future in self._request_futures.items() if future.done()]:
            del self._request_futures[key]
