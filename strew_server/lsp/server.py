"""The language server: which message goes to which part."""

import logging
import os
import sys
from contextlib import closing
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from strew_server.errors import InputError
from strew_server.lsp import classes, commands
from strew_server.lsp.background import in_thread
from strew_server.lsp.client import Client
from strew_server.lsp.details import details
from strew_server.lsp.diagnostics import Diagnostics
from strew_server.lsp.documents import path_of
from strew_server.lsp.growth import GROWTH_COMMAND, forecast
from strew_server.lsp.options import parse_options
from strew_server.lsp.protocol import Server
from strew_server.lsp.risk import Risks
from strew_server.lsp.workspace import Workspace
from strew_server.store.cache import Cache


def serve_stdio() -> int:
    """Serves until the editor exits or goes away. Returns the exit code."""
    # One stray print, from any library or child process, would end the connection.
    wire = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    logging.basicConfig(stream=sys.stderr, level=logging.WARNING)
    with closing(Cache.for_user()) as cache:
        handlers = _Handlers(cache)
        handlers.server.start_io(stdout=wire)
    return 0 if handlers.was_shut_down else 1


class _Handlers:
    def __init__(self, cache: Cache) -> None:
        self.server = Server()
        self.was_shut_down = False
        self._client = Client(self.server)
        self._workspace = Workspace(self._client, cache, self._changed)
        self._diagnostics = Diagnostics(self._workspace)
        self._risks = Risks(cache)
        self._first_folders: list[str] = []
        quick_fixes = types.CodeActionOptions([types.CodeActionKind.QuickFix])
        features: list[tuple[Any, ...]] = [
            (types.INITIALIZE, self._initialize),
            (types.INITIALIZED, self._initialized),
            (types.SHUTDOWN, self._shutdown),
            (types.WORKSPACE_DID_CHANGE_CONFIGURATION, self._did_change_configuration),
            (types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, self._did_change_folders),
            (types.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._did_change_files),
            (types.TEXT_DOCUMENT_DID_OPEN, self._did_open),
            (types.TEXT_DOCUMENT_DID_CHANGE, self._did_change),
            (types.TEXT_DOCUMENT_DID_SAVE, self._did_save),
            (types.TEXT_DOCUMENT_DID_CLOSE, self._did_close),
            (types.TEXT_DOCUMENT_CODE_LENS, self._code_lens),
            (types.TEXT_DOCUMENT_HOVER, self._hover),
            (types.TEXT_DOCUMENT_CODE_ACTION, self._code_action, quick_fixes),
            ("strew/details", self._details),
            ("strew/risk", self._risk),
        ]
        # pygls sets attributes on a handler, which a bound method does not allow.
        for method, handler, *options in features:
            self.server.feature(method, *options)(partial(handler))
        self.server.command(classes.OPEN_COMMAND)(partial(self._open))
        self.server.command(classes.CREATE_TEST_COMMAND)(partial(self._create_test))
        self.server.command(GROWTH_COMMAND)(partial(self._growth))

    def _changed(self) -> None:
        self._diagnostics.update()
        self._client.refresh_lenses()

    def _initialize(self, params: types.InitializeParams) -> None:
        folders = [folder.uri for folder in params.workspace_folders or ()]
        self._first_folders = folders or list(filter(None, [self.server.workspace.root_uri]))
        self._take_options(params.initialization_options)

    def _initialized(self, _: types.InitializedParams) -> None:
        self._client.watch_workspace()
        for uri in self._first_folders:
            self._workspace.add_folder(uri)

    def _shutdown(self, _: None) -> None:
        self.was_shut_down = True

    def _take_options(self, sent: object) -> None:
        try:
            self._workspace.options = parse_options(sent) or self._workspace.options
        except InputError as error:
            self._client.show(str(error))

    def _did_change_configuration(self, params: types.DidChangeConfigurationParams) -> None:
        self._take_options(params.settings)
        self._changed()

    def _did_change_folders(self, params: types.DidChangeWorkspaceFoldersParams) -> None:
        for folder in params.event.removed:
            self._workspace.remove_folder(folder.uri)
        for folder in params.event.added:
            self._workspace.add_folder(folder.uri)

    def _did_change_files(self, params: types.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            was_created = change.type == types.FileChangeType.Created
            was_deleted = change.type == types.FileChangeType.Deleted
            self._workspace.changed_on_disk(change.uri, was_created, was_deleted)

    def _did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        self._workspace.open(params.text_document.uri, params.text_document.text)

    def _did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                raise ValueError("The client sent part of a text, but strew asked for the whole")
            self._workspace.change(params.text_document.uri, change.text)

    def _did_save(self, params: types.DidSaveTextDocumentParams) -> None:
        self._workspace.look_again(params.text_document.uri)

    def _did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self._workspace.close(params.text_document.uri)

    async def _opened(self, document: types.TextDocumentIdentifier) -> classes.OpenFile | None:
        await self._workspace.settle_briefly()
        return classes.open_file(self._workspace, document.uri)

    async def _code_lens(self, params: types.CodeLensParams) -> list[types.CodeLens]:
        opened = await self._opened(params.text_document)
        return classes.lenses(opened) if opened and self._workspace.options.code_lens else []

    async def _hover(self, params: types.HoverParams) -> types.Hover | None:
        opened = await self._opened(params.text_document)
        return await classes.hover(opened, params.position, self._risks) if opened else None

    async def _code_action(self, params: types.CodeActionParams) -> types.CodeActionResult:
        opened = await self._opened(params.text_document)
        operations = self._client.can("workspace.workspace_edit.resource_operations") or ()
        can_create = types.ResourceOperationKind.Create in operations
        return list(classes.code_actions(opened, params, can_create)) if opened else []

    async def _details(self, _: object) -> list[dict[str, Any]]:
        await self._workspace.settle()
        return [details(root, root.project) for root in self._workspace.roots if root.project]

    async def _risk(self, params: Any) -> dict[str, Any]:
        await self._workspace.settle()
        for root in self._workspace.roots:
            if root.folder == path_of(params.root):
                return await self._risks.riskiest(root)
        raise JsonRpcInvalidParams(f"{params.root} is not a root. Give one from strew/status.")

    async def _growth(self, uri: str) -> dict[str, Any]:
        return await in_thread(partial(forecast, uri, self._workspace.cache))

    async def _open(self, places: list[classes.Place]) -> None:
        await commands.open_place(self._client, places)

    async def _create_test(self, uri: str, class_name: str) -> None:
        await commands.create_test(self._workspace, uri, class_name)
