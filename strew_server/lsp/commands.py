"""The commands behind the lenses and actions."""

from lsprotocol import types

from strew_server.lsp.classes import Place, missing_test, open_file
from strew_server.lsp.client import Client
from strew_server.lsp.workspace import Workspace


async def open_place(client: Client, places: list[Place]) -> None:
    """Goes to the only place, or to the one that the user picks."""
    if len(places) > 1:
        choices = [types.MessageActionItem(place["label"]) for place in places]
        question = types.ShowMessageRequestParams(types.MessageType.Info, "Open:", choices)
        answer = await client.server.window_show_message_request_async(question)
        places = [place for place in places if answer and place["label"] == answer.title]
    for place in places[:1]:
        if client.can("window.show_document.support"):
            start = types.Position(place["line"], 0)
            params = types.ShowDocumentParams(
                place["uri"], take_focus=True, selection=types.Range(start, start)
            )
            client.server.window_show_document(params)
        else:
            client.show(f"See {place['label']}", types.MessageType.Info)


async def create_test(workspace: Workspace, uri: str, class_name: str) -> None:
    opened = open_file(workspace, uri)
    if opened is None or class_name not in (each.name for each in opened.file.source_classes):
        workspace.client.show(f"{class_name} is not a class of an open source file.")
        return
    test = missing_test(opened, class_name)
    if test is None:
        workspace.client.show(f"The test file of {class_name} exists. Add a test case to it.")
        return
    path = opened.root.folder / test.path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(test.text)
    except OSError as error:
        workspace.client.show(f"Cannot write {path}: {error.strerror}. Create it by hand.")
        return
    test_uri = opened.root.uri_of(test.path)
    workspace.changed_on_disk(test_uri, was_created=True, was_deleted=False)
    await open_place(workspace.client, [Place(label=test.path, uri=test_uri, line=0)])
