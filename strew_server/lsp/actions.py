"""Code actions, and the commands that go to a test or write one."""

from contextlib import suppress
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from strew_server.errors import InputError
from strew_server.files.text import decode_text
from strew_server.lsp import overview
from strew_server.lsp.analysis import commands, stubs, subjects
from strew_server.lsp.analysis.values import (
    CREATE_TEST_COMMAND,
    SHOW_TESTS_COMMAND,
    TESTS_TO_RUN_COMMAND,
    WRITE_TEST_COMMAND,
    Name,
    Place,
    Stub,
)
from strew_server.lsp.analyst import Analyst, OpenFile
from strew_server.lsp.annotations import heading
from strew_server.lsp.documents import Positions
from strew_server.lsp.roots import Root
from strew_server.lsp.workspace import Workspace

KINDS = [types.CodeActionKind.QuickFix, types.CodeActionKind.Source]
_QUICK_FIX, _SOURCE = KINDS
LITERALS = "text_document.code_action.code_action_literal_support"
_MOST_SUBJECTS = 5


class Actions:
    def __init__(self, workspace: Workspace, analyst: Analyst) -> None:
        self._workspace = workspace
        self._client = workspace.client
        self._analyst = analyst

    async def offered(self, params: types.CodeActionParams) -> types.CodeActionResult:
        opened = await self._analyst.open_file(params.text_document.uri)
        if opened is None or not opened.root.totals or opened.root.address.only:
            return []
        first, last = params.range.start.line, params.range.end.line
        names = await self._analyst.ask(opened.root, subjects.names_in, opened.path)
        actions = []
        for name in opened.declared_on(names, first, last)[:_MOST_SUBJECTS]:
            actions += await self._on_name(opened, name, params.context)
        if first <= heading(opened).start.line <= last and self._workspace.options.project_lens:
            shared = overview.commands(opened.root, opened.document.uri)
            actions += [types.CodeAction(each.title, _SOURCE, command=each) for each in shared]
        only = params.context.only
        if not only and params.context.trigger_kind == types.CodeActionTriggerKind.Automatic:
            only = [_QUICK_FIX]  # A light bulb is for what needs mending.
        actions = [each for each in actions if not only or each.kind in only or "" in only]
        if only and self._client.can(LITERALS):
            return actions
        # Clients built on lsprotocol misread an action that holds a command.
        return [each.command or each for each in actions]

    async def open(self, places: list[Place]) -> None:
        """Goes to the only place, or to the one that the user picks."""
        chosen: int | None = 0
        if len(places) > 1:
            chosen = await self._client.choose("Open:", [place["label"] for place in places])
        if places and chosen is not None:
            self._client.go_to(places[chosen])

    async def nearest_tests(self, uri: str, text: str, line: int, column: int) -> list[Place]:
        opened, name = await self._opened(uri), Name(text, line, column)
        places = await self._analyst.ask(opened.root, subjects.nearest_tests, opened.path, name)
        if not places:
            self._client.show(f"No test is known to reach {text}.", types.MessageType.Info)
        return places

    async def show_tests(self, uri: str, text: str, line: int, column: int) -> None:
        await self.open(await self.nearest_tests(uri, text, line, column))

    async def tests_to_run(self, uri: str, text: str, line: int, column: int) -> dict[str, Any]:
        opened, name = await self._opened(uri), Name(text, line, column)
        answer = await self._analyst.ask(opened.root, commands.of_name, opened.path, name)
        self._client.show(answer["message"], types.MessageType.Info)
        return answer

    async def create_test(self, uri: str, class_name: str) -> None:
        opened = await self._analyst.open_file(uri)
        project = opened.root.project if opened else None
        file = project.index.file(opened.path) if opened and project else None
        if not opened or not file or class_name not in (each.name for each in file.source_classes):
            self._client.show(f"{class_name} is not a class of an open source file.")
        elif stub := await self._analyst.ask(opened.root, stubs.class_stub, file.path, class_name):
            await self._write(opened.root, stub)
        else:
            self._client.show(f"The test file of {class_name} exists. Add a test case to it.")

    async def write_test(self, uri: str, text: str, line: int, column: int) -> None:
        opened, name = await self._opened(uri), Name(text, line, column)
        if stub := await self._analyst.ask(opened.root, stubs.stub_at, opened.path, name):
            await self._write(opened.root, stub)
        else:
            self._client.show(
                f"{text} has moved, or its test file does not parse or does not count."
            )

    async def _opened(self, uri: str) -> OpenFile:
        if opened := await self._analyst.open_file(uri):
            return opened
        raise InputError(f"{uri} is not an open Java file. Open it first.")

    async def _on_name(
        self, opened: OpenFile, name: Name, context: types.CodeActionContext
    ) -> list[types.CodeAction]:
        stub, has_tests = await self._analyst.ask(opened.root, stubs.offer, opened.path, name)
        naming = [opened.document.uri, name.text, name.line, name.column]
        actions = []
        if stub:
            place = opened.positions.of_name(name)
            mended = [d for d in context.diagnostics if d.source == "strew" and d.range == place]
            action = types.CodeAction(stub.title, _QUICK_FIX, diagnostics=mended)
            if self._client.can(LITERALS):
                action.edit = self._edit(opened.root, stub)
            if action.edit:
                if self._client.can("text_document.code_action.data_support"):
                    action.data = _place(opened.root, stub)
            elif stub.is_for_a_class:
                action.command = types.Command(stub.title, CREATE_TEST_COMMAND, None, naming[:2])
            else:
                action.command = types.Command(stub.title, WRITE_TEST_COMMAND, None, naming)
            actions.append(action)
        if has_tests:
            for title, action_name in (
                (f"Go to the tests of {name.text}", SHOW_TESTS_COMMAND),
                (f"Get the command that runs the tests of {name.text}", TESTS_TO_RUN_COMMAND),
            ):
                command = types.Command(title, action_name, None, naming)
                actions.append(types.CodeAction(title, _SOURCE, command=command))
        return actions

    def _edit(self, root: Root, stub: Stub) -> types.WorkspaceEdit | None:
        """None if the client cannot make it, or if the test file is half typed."""
        path = root.address.folder / stub.path
        document = self._workspace.documents.get(path)
        uri, text = (document.uri, document.text) if document else (_place(root, stub)["uri"], "")
        if document and document.counted != document.text:
            return None
        if not document and not stub.is_new_file:
            with suppress(OSError):
                text = decode_text(path.read_bytes())
        positions = Positions(text, self._client.encoding)
        starts = [(positions.at(each.line, each.column), each.text) for each in stub.insertions]
        edits = [types.TextEdit(types.Range(start, start), new) for start, new in starts]
        operations = self._client.can("workspace.workspace_edit.resource_operations") or ()
        if stub.is_new_file and types.ResourceOperationKind.Create not in operations:
            return None
        if not self._client.can("workspace.workspace_edit.document_changes"):
            return None if stub.is_new_file else types.WorkspaceEdit(changes={uri: edits})
        named = types.OptionalVersionedTextDocumentIdentifier(uri)
        named.version = document.version if document else None
        creation = [types.CreateFile(uri)] * stub.is_new_file
        return types.WorkspaceEdit(None, [*creation, types.TextDocumentEdit(named, edits)])

    async def _write(self, root: Root, stub: Stub) -> None:
        """Only the editor changes a file that exists, since it may hold unsaved text."""
        place = _place(root, stub)
        problem = await self._apply(root, stub)
        if stub.is_new_file:
            # An IDE cannot open a file that it has not noticed, so the disk is the second choice.
            path = root.address.folder / stub.path
            if problem or not (path.exists() or self._workspace.documents.get(path)):
                problem = _create(root, stub)
            self._workspace.changed_on_disk(place["uri"], was_created=True, was_deleted=False)
        if problem:
            self._client.show(problem)
        else:
            self._client.go_to(place)

    async def _apply(self, root: Root, stub: Stub) -> str | None:
        edit = self._edit(root, stub)
        if edit is None:
            return f"{stub.path} has a syntax error. Mend it, and try again."
        if self._client.can("workspace.apply_edit"):
            with suppress(JsonRpcException):
                params = types.ApplyWorkspaceEditParams(edit, stub.title)
                result = await self._client.server.workspace_apply_edit_async(params)
                if result and result.applied:
                    return None
        return f"The editor did not change {stub.path}. Add the test to it by hand."


def _place(root: Root, stub: Stub) -> Place:
    return Place(label=stub.path, uri=root.address.uri_of(stub.path), line=stub.line)


def _create(root: Root, stub: Stub) -> str | None:
    path = root.address.folder / stub.path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(stub.insertions[0].text)
    except OSError as error:
        return f"Cannot write {path}: {error.strerror}. Create it by hand."
    return None
