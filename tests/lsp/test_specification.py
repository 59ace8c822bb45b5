"""The rules of the LSP specification, with raw messages and with clients that can do little."""

import json
import subprocess
import sys

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.lsp.editor import start_editor, worker_of
from tests.platforms import posix
from tests.support import STREW

pytestmark = pytest.mark.external

FINES = "src/main/java/example/library/Fines.java"
INITIALIZE = {"method": "initialize", "params": {"capabilities": {}}}


def framed(*messages):
    bodies = [m if isinstance(m, str) else json.dumps({"jsonrpc": "2.0", **m}) for m in messages]
    return "".join(f"content-length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()


def next_message(server):
    length = int(server.stdout.readline().split()[1])
    while server.stdout.readline().strip():
        pass
    return json.loads(server.stdout.read(length))


def start():
    pipe = subprocess.PIPE
    return subprocess.Popen([STREW, "serve"], stdin=pipe, stdout=pipe, bufsize=0)


def test_each_request_gets_the_answer_of_its_stage():
    def command(name, *arguments):
        params = {"command": name, "arguments": arguments}
        return {"method": "workspace/executeCommand", "params": params}

    opening = {"uri": "file:///none/A.java", "languageId": "java", "version": 1, "text": ""}
    early = {"method": "textDocument/didOpen", "params": {"textDocument": opening}}
    exchanges = [
        ([early, {"id": 1, "method": "shutdown"}], -32002),
        ([{"id": 1, "method": "initialize", "params": {}}], -32602),
        ([{"id": 1, **INITIALIZE}], None),
        ([{"method": "initialized"}, {"id": 1, **INITIALIZE}], -32600),
        (["{ not JSON"], -32700),
        (["[]"], -32600),
        ([{"method": "textDocument/didOpen"}, {"id": 1, "method": "textDocument/hover"}], -32602),
        ([{"method": "$/unknown"}, {"id": 1, "method": "$/unknown"}], -32601),
        ([{"id": 1, "method": "strew/details"}], None),
        ([{"id": 1, "method": "strew/risk"}], -32602),
        ([{"id": 1, **command("strew.open")}], -32602),
        ([{"id": 1, **command("strew.open", [{"uri": 3}])}], -32602),
        ([{"id": 1, **command("strew.open", [])}], None),
        ([{"id": 1, "method": "shutdown", "params": {}}], None),
        ([early, {"id": 1, "method": "strew/details"}], -32600),
    ]
    with start() as server:
        for messages, code in exchanges:
            server.stdin.write(framed(*messages))
            reply = next_message(server)
            assert ("id" in reply, reply.get("error", {}).get("code")) == (True, code), messages
        server.stdin.write(framed({"method": "exit"}))
        assert server.wait(30) == 0


@posix
def test_it_ends_with_the_editor_and_takes_its_worker_along(library):
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    params = {"capabilities": {}, "processId": editor.pid, "rootUri": library.as_uri()}
    with start() as server:
        server.stdin.write(framed({"id": 1, **INITIALIZE, "params": params}))
        server.stdin.write(framed({"method": "initialized"}, {"id": 2, "method": "strew/details"}))
        while next_message(server).get("id") != 2:
            pass
        worker = worker_of(server.pid)
        editor.communicate(b"\n")
        assert server.wait(30) == 1
    assert not worker.is_running()


async def test_a_client_gets_only_what_it_declared(library):
    bare = types.ClientCapabilities()
    async with start_editor(library, like=bare, statusNotifications=False) as editor:
        editor.open(FINES)
        editor.configure(debounceMs=0)
        mark = next(m for m in await editor.diagnostics(FINES) if m.code == "unreached-method")
        hover = await editor.hover(FINES, types.Position(3, 14))
        assert hover.contents.kind == types.MarkupKind.PlainText
        assert "No test reaches cents()." in hover.contents.value
        [action] = await editor.actions(FINES, mark.range)
        assert isinstance(action, types.Command)
        await editor.run(action.command, *action.arguments)
        assert "FinesTest.java" in editor.client.messages[-1].message
        assert (await editor.details())[0]["report"]["counts"]["placeholder_tests"] == 1
        assert not any([editor.statuses, editor.states, editor.registrations, editor.edits])
        assert not editor.client.shown_documents
        assert editor.capabilities.code_action_provider is True


async def test_a_files_name_stays_text(editor, library):
    name = "[Click](command:workbench.action.quit)<a href=x>.json"
    (library / "strew.toml").write_text(f'baseline = "{name}"')
    editor.tell("strew.toml")
    await editor.details()
    with pytest.raises(JsonRpcException) as refusal:
        await editor.run("strew.growth", (library / name).as_uri())
    for message in (editor.client.messages[-1].message, refusal.value.message):
        assert "[Click] (command:workbench.action.quit)< a href" in message
