"""A real LSP client that acts as an editor on a folder."""

import asyncio
from contextlib import asynccontextmanager

import pytest_lsp
from lsprotocol import types

from tests.support import STREW


class Editor:
    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.statuses = []
        self.states = []
        self.registrations = []
        client.feature("strew/status")(lambda params: self.statuses.append(plain(params)))
        client.feature("strew/state")(lambda params: self.states.append(params.state))
        client.feature(types.CLIENT_REGISTER_CAPABILITY)(
            lambda params: self.registrations.extend(params.registrations)
        )
        client.feature(types.WORKSPACE_CODE_LENS_REFRESH)(lambda *_: None)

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

    def configure(self, **settings):
        params = types.DidChangeConfigurationParams({"strew": settings})
        self.client.workspace_did_change_configuration(params)

    async def details(self):
        """The reply comes once all that was sent has taken effect."""
        request = self.client.protocol.send_request_async("strew/details", {})
        return plain(await asyncio.wait_for(request, 60))

    async def report(self):
        await self.details()
        return self.statuses[-1]["report"]

    async def diagnostics(self, path):
        await self.details()
        return list(self.client.diagnostics.get(self.uri(path), []))

    async def lenses(self, path):
        await self.details()
        return await self.client.text_document_code_lens_async(
            types.CodeLensParams(self._named(path))
        )

    async def hover(self, path, position):
        params = types.HoverParams(self._named(path), position)
        return await self.client.text_document_hover_async(params)

    async def actions(self, path, where):
        params = types.CodeActionParams(self._named(path), where, types.CodeActionContext([]))
        return await self.client.text_document_code_action_async(params)

    async def run(self, command, *arguments):
        params = types.ExecuteCommandParams(command, list(arguments))
        return plain(await self.client.workspace_execute_command_async(params))

    def _named(self, path):
        return types.TextDocumentIdentifier(self.uri(path))


def plain(value):
    """pygls turns the objects of a custom message into named tuples."""
    if hasattr(value, "_asdict"):
        return {key: plain(item) for key, item in value._asdict().items()}
    return [plain(item) for item in value] if isinstance(value, list) else value


@asynccontextmanager
async def start_editor(folder, roots=None, like="visual-studio-code", encoding="utf-16"):
    client = await pytest_lsp.ClientServerConfig(server_command=[str(STREW), "serve"]).start()
    editor = Editor(client, folder)
    capabilities = pytest_lsp.client_capabilities(like)
    capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
    uris = [folder.as_uri()] if roots is None else roots
    folders = [types.WorkspaceFolder(uri, "root") for uri in uris]
    await client.initialize_session(types.InitializeParams(capabilities, workspace_folders=folders))
    try:
        yield editor
    finally:
        await client.shutdown_session()
        await client.stop()
