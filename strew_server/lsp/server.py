"""The language server: which message goes to which part."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import closing
from functools import partial
from inspect import signature
from typing import Any

import msgspec
from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from strew_server.errors import InputError
from strew_server.lsp import overview
from strew_server.lsp.actions import KINDS, LITERALS, Actions
from strew_server.lsp.analysis import details, saved, values
from strew_server.lsp.analyst import Analyst
from strew_server.lsp.annotations import Annotations
from strew_server.lsp.background import Job
from strew_server.lsp.client import Client, inert
from strew_server.lsp.documents import path_of
from strew_server.lsp.options import parse_options
from strew_server.lsp.protocol import REQUEST_FAILED, Server, start_log
from strew_server.lsp.risk import Risks
from strew_server.lsp.roots import Root
from strew_server.lsp.wire import take_standard_streams
from strew_server.lsp.worker import WorkerError, call_once
from strew_server.lsp.workspace import Workspace
from strew_server.store.cache import Cache

_Handler = Callable[..., Awaitable[Any]]


def serve_stdio(send_status: bool = True) -> int:
    """Serves until the editor exits or goes away. Returns the exit code."""
    streams = take_standard_streams()
    start_log()

    async def serve(cache: Cache) -> int:
        handlers = _Handlers(cache, send_status)
        try:
            return await handlers.server.serve(*streams)
        finally:
            await handlers.analyst.stop()

    with closing(Cache.for_user()) as cache:
        return asyncio.run(serve(cache))


class _Handlers:
    def __init__(self, cache: Cache, send_status: bool) -> None:
        self.server = Server()
        self._client = Client(self.server, send_status)
        self._workspace = Workspace(self._client, cache, lambda: self.analyst.catch_up())
        self.analyst = Analyst(self._workspace)
        self._risks = Risks()
        self._overview = overview.Overview(self._workspace, self.analyst, self._risks)
        self._actions = Actions(self._workspace, self.analyst)
        self._asking_for_settings = Job(self._ask_for_settings)
        self._first_folders: list[str] = []
        # pygls sets attributes on a handler, which a bound method does not allow.
        for method, notified in self._notifications().items():
            self.server.feature(method)(partial(notified))
        for method, handler in self._requests().items():
            self.server.feature(method)(partial(_answering, handler))
        for name, handler in self._commands().items():
            self.server.command(name)(_command(handler))

    def _notifications(self) -> dict[str, Callable[[Any], object]]:
        return {
            types.INITIALIZE: self._initialize,
            types.INITIALIZED: self._initialized,
            types.WORKSPACE_DID_CHANGE_CONFIGURATION: self._did_change_configuration,
            types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: self._did_change_folders,
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._did_change_files,
            types.TEXT_DOCUMENT_DID_OPEN: self._did_open,
            types.TEXT_DOCUMENT_DID_CHANGE: self._did_change,
            types.TEXT_DOCUMENT_DID_SAVE: lambda p: self._workspace.save(p.text_document.uri),
            types.TEXT_DOCUMENT_DID_CLOSE: lambda p: self._workspace.close(p.text_document.uri),
        }

    def _requests(self) -> dict[str, _Handler]:
        annotations = Annotations(self._workspace, self.analyst, self._risks)
        return {
            types.TEXT_DOCUMENT_CODE_LENS: annotations.lenses,
            types.TEXT_DOCUMENT_HOVER: annotations.hover,
            types.TEXT_DOCUMENT_CODE_ACTION: self._actions.offered,
            "strew/details": self._details,
            "strew/branch": self._branch,
            "strew/risk": self._risk,
            "strew/report": self._report,
            "strew/file": self._file,
            "strew/lines": lambda params: annotations.lines(_text(params, "uri") or ""),
            "strew/tests": self._tests,
        }

    def _commands(self) -> dict[str, _Handler]:
        return {
            values.OPEN_COMMAND: self._actions.open,
            values.SHOW_TESTS_COMMAND: self._actions.show_tests,
            values.TESTS_TO_RUN_COMMAND: self._actions.tests_to_run,
            values.CREATE_TEST_COMMAND: self._actions.create_test,
            values.WRITE_TEST_COMMAND: self._actions.write_test,
            overview.SUMMARY: self._overview.summary,
            overview.TEST_NEXT: self._overview.test_next,
            overview.BRANCH: self._overview.branch,
            overview.BRANCH_TESTS: self._overview.branch_tests,
            overview.RANKING: self._overview.ranking,
            overview.REPORT: self._overview.report,
            "strew.growth": _forecast,
        }

    def _initialize(self, params: types.InitializeParams) -> None:
        folders = [folder.uri for folder in params.workspace_folders or ()]
        self._first_folders = folders or list(filter(None, [self.server.workspace.root_uri]))
        self._client.info = params.client_info
        self._take_options(params.initialization_options)
        if self._client.can(LITERALS):
            options = self.server.protocol.fm.feature_options
            options[types.TEXT_DOCUMENT_CODE_ACTION] = types.CodeActionOptions(KINDS)

    def _initialized(self, _: types.InitializedParams) -> None:
        self._client.watch_workspace()
        self._workspace.change_folders(self._first_folders, [])

    def _take_options(self, sent: object) -> None:
        try:
            options = self._workspace.options = parse_options(sent) or self._workspace.options
        except InputError as error:
            self._client.show(str(error))
        else:
            if options.status_notifications is not None:
                self._client.wants_status = options.status_notifications

    def _did_change_configuration(self, params: types.DidChangeConfigurationParams) -> None:
        if not params.settings:
            self._asking_for_settings.request()
        self._take_options(params.settings)
        self.analyst.catch_up()

    async def _ask_for_settings(self) -> None:
        self._take_options(await self._client.settings())
        self.analyst.catch_up()

    def _did_change_folders(self, params: types.DidChangeWorkspaceFoldersParams) -> None:
        added, removed = params.event.added, params.event.removed
        self._workspace.change_folders([each.uri for each in added], [each.uri for each in removed])

    def _did_change_files(self, params: types.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            was_created = change.type == types.FileChangeType.Created
            was_deleted = change.type == types.FileChangeType.Deleted
            self._workspace.changed_on_disk(change.uri, was_created, was_deleted)

    def _did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        document = params.text_document
        self._workspace.open(document.uri, document.text, document.version)

    def _did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        document = params.text_document
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                raise ValueError("The client sent part of a text, but strew asked for the whole")
            self._workspace.change(document.uri, change.text, document.version)

    async def _details(self, params: object) -> list[dict[str, Any]]:
        await self.analyst.settle()
        roots = [await self._root(params)] if _text(params, "root") else self._workspace.roots
        return [await self.analyst.ask(root, details.details) for root in roots if root.loaded]

    async def _branch(self, params: object) -> dict[str, Any]:
        return await self._overview.branch_of(await self._root(params))

    async def _risk(self, params: object) -> dict[str, Any]:
        return await self._risks.riskiest(await self._overview.any_root(_text(params, "root")))

    async def _report(self, params: object) -> dict[str, str]:
        return {"html": await call_once(saved.report, (await self._root(params)).address.folder)}

    async def _file(self, params: object) -> dict[str, str | None]:
        await self._workspace.settle_briefly()
        path = path_of(_text(params, "uri") or "")
        root = self._workspace.root_of(path) if path else None
        if path is None or root is None:
            return {"root": None, "left_out": None}
        is_open = path in self._workspace.documents
        reason = await self._workspace.why_left_out(root, path) if is_open else None
        return {"root": root.address.uri, "left_out": reason}

    async def _tests(self, params: object) -> list[values.Place]:
        fields = [getattr(params, name, None) for name in ("uri", "name", "line", "column")]
        return list(await _command(self._actions.nearest_tests)(*fields))

    async def _root(self, params: object) -> Root:
        return await self._overview.root(_text(params, "root"))


async def _forecast(uri: str) -> dict[str, Any]:
    path = path_of(uri)
    if path is None:
        raise InputError(f"{uri} is not a file's URI. Save the bug history, and choose that.")
    return await call_once(saved.forecast, path)


async def _answering(handler: _Handler, *arguments: object) -> Any:
    try:
        return await handler(*arguments)
    except overview.NoSuchRootError as error:
        raise JsonRpcInvalidParams(inert(str(error))) from None
    except (InputError, WorkerError) as error:
        raise JsonRpcException(inert(str(error)), REQUEST_FAILED) from None


def _command(handler: _Handler) -> _Handler:
    """Checks the arguments itself: pygls's own way fails on Python 3.13, for a list."""
    expected = signature(handler)

    async def run(*arguments: Any) -> Any:
        try:
            given = expected.bind(*arguments).arguments.items()
            checked = [msgspec.convert(v, expected.parameters[k].annotation) for k, v in given]
        except (TypeError, msgspec.ValidationError) as error:
            raise JsonRpcInvalidParams(f"The arguments do not fit: {error}.") from None
        return await _answering(handler, *checked)

    return run


def _text(params: object, name: str) -> str | None:
    value = getattr(params, name, None)
    if not isinstance(value, str | None):
        raise JsonRpcInvalidParams(f"'{name}' must be a URI.")
    return value
