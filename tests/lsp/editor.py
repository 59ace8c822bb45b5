"""A real LSP client that acts as an editor on a folder."""

import asyncio
from contextlib import asynccontextmanager

import psutil
import pytest_lsp
from lsprotocol import types
from pygls.protocol import JsonRPCNotification, JsonRPCResponseMessage

from tests.support import STREW


class Editor:
    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.statuses = []
        self.states = []
        self.registrations = []
        self.edits = []
        self.questions = []
        client.feature("strew/status")(lambda params: self.statuses.append(params))
        client.feature("strew/state")(lambda params: self.states.append(params["state"]))
        client.feature(types.CLIENT_REGISTER_CAPABILITY)(
            lambda params: self.registrations.extend(params.registrations)
        )
        client.feature(types.WORKSPACE_CODE_LENS_REFRESH)(lambda *_: None)
        client.feature(types.WORKSPACE_APPLY_EDIT)(lambda params: self._apply(params.edit))
        client.feature(types.WINDOW_SHOW_MESSAGE_REQUEST)(lambda params: self._choose(params))

    def _apply(self, edit):
        self.edits.append(edit)
        return types.ApplyWorkspaceEditResult(True)

    def _choose(self, question):
        self.questions.append(question)
        return question.actions[0]

    @property
    def shown(self):
        """Each file that the server went to, with its line."""
        places = self.client.shown_documents
        return [
            (e.uri.removeprefix(f"{self.folder.as_uri()}/"), e.selection.start.line) for e in places
        ]

    def uri(self, path):
        return path if ":" in path else (self.folder / path).as_uri()

    def open(self, path, text=None):
        text = (self.folder / path).read_text() if text is None else text
        item = types.TextDocumentItem(self.uri(path), "java", 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return text

    def type(self, path, text):
        document = types.VersionedTextDocumentIdentifier(2, self.uri(path))
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self, path):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self._named(path)))

    def tell(self, path, change="Changed"):
        event = types.FileEvent(self.uri(path), types.FileChangeType[change])
        self.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))

    def change_folders(self, added=(), removed=()):
        event = types.WorkspaceFoldersChangeEvent(
            *([types.WorkspaceFolder(uri, "root") for uri in uris] for uris in (added, removed))
        )
        params = types.DidChangeWorkspaceFoldersParams(event)
        self.client.workspace_did_change_workspace_folders(params)

    def configure(self, **settings):
        params = types.DidChangeConfigurationParams({"strew": settings})
        self.client.workspace_did_change_configuration(params)

    def save(self, path, text):
        (self.folder / path).write_text(text)
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self._named(path)))

    async def request(self, method, **params):
        request = self.client.protocol.send_request_async(method, params)
        return await asyncio.wait_for(request, 60)

    async def details(self):
        """The reply comes once all that was sent has taken effect."""
        return await self.request("strew/details")

    async def report(self):
        await self.details()
        return self.statuses[-1]["report"]

    async def diagnostics(self, path):
        await self.details()
        return list(self.client.diagnostics.get(self.uri(path), []))

    async def codes(self, path):
        return sorted(each.code for each in await self.diagnostics(path))

    async def lenses(self, path):
        await self.details()
        params = types.CodeLensParams(self._named(path))
        return list(await self.client.text_document_code_lens_async(params))

    async def titles(self, path):
        return [lens.command.title for lens in await self.lenses(path)]

    async def click(self, lens):
        return await self.run(lens.command.command, *lens.command.arguments)

    async def hover(self, path, position):
        params = types.HoverParams(self._named(path), position)
        return await self.client.text_document_hover_async(params)

    async def actions(self, path, where, only=None):
        params = types.CodeActionParams(self._named(path), where, types.CodeActionContext([], only))
        return list(await self.client.text_document_code_action_async(params))

    async def run(self, command, *arguments):
        params = types.ExecuteCommandParams(command, list(arguments))
        return await self.client.workspace_execute_command_async(params)

    def _named(self, path):
        return types.TextDocumentIdentifier(self.uri(path))


def worker_of(server_id):
    """On Windows, launchers stand between the processes."""
    children = psutil.Process(server_id).children(recursive=True)
    return [each for each in children if "--worker" in each.cmdline()][-1]


def keep_json_plain(client):
    """pygls turns a custom message into named tuples, which cannot have the key `class`."""
    for kind in (JsonRPCNotification, JsonRPCResponseMessage):
        client.protocol._converter.register_structure_hook(kind, lambda data, cls: cls(**data))


@asynccontextmanager
async def start_editor(
    folder,
    roots=None,
    like="visual-studio-code",
    encoding="utf-16",
    program=STREW,
    info=None,
    **options,
):
    """`like` is an editor's name, or its capabilities."""
    client = await pytest_lsp.ClientServerConfig(server_command=[str(program), "serve"]).start()
    keep_json_plain(client)
    editor = Editor(client, folder)
    capabilities = pytest_lsp.client_capabilities(like) if isinstance(like, str) else like
    capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
    uris = [folder.as_uri()] if roots is None else roots
    folders = [types.WorkspaceFolder(uri, "root") for uri in uris]
    params = types.InitializeParams(capabilities, workspace_folders=folders, client_info=info)
    params.initialization_options = {"strew": options}
    editor.capabilities = (await client.initialize_session(params)).capabilities
    try:
        yield editor
    finally:
        await client.shutdown_session()
        await client.stop()
