"""What IntelliJ's LSP4IJ and Eclipse's LSP4E need, by their source; and line ends in any editor."""

import json
import re
from xml.etree import ElementTree

import pytest
from lsprotocol import types

from tests.lsp.editor import start_editor
from tests.lsp.test_features import FINES, FINES_TEST, LOANS, with_method
from tests.support import ROOT

TEMPLATES = ROOT / "ide-templates"


async def test_the_editor_creates_a_new_test_file_where_it_can(editor):
    path, asked = editor.folder / FINES_TEST, []

    def create(edit):
        asked.append((edit.document_changes[0], path.exists()))
        path.touch()
        return types.ApplyWorkspaceEditResult(True)

    editor._apply = create
    editor.open(FINES)
    await editor.run("strew.createTest", editor.uri(FINES), "Fines")
    await editor.details()
    assert asked == [(types.CreateFile(editor.uri(FINES_TEST)), False)]
    assert (path.read_bytes(), editor.shown[-1][0]) == (b"", FINES_TEST)
    assert not editor.client.messages


@pytest.mark.parametrize("end", ["\n", "\r\n"])
async def test_a_test_gets_the_line_ends_of_its_project(library, end):
    for path in library.rglob("*.java"):
        path.write_text(path.read_text(encoding="utf-8"), encoding="utf-8", newline=end)
    edits = types.WorkspaceClientCapabilities(apply_edit=True)
    async with start_editor(
        library, like=types.ClientCapabilities(edits), projectLens=False
    ) as editor:
        editor.open(FINES, (library / FINES).read_bytes().decode())
        await editor.run("strew.createTest", editor.uri(FINES), "Fines")
        text = with_method(editor.open(LOANS), "int fee(int days) { return days > 3 ? 1 : 0; }")
        editor.type(LOANS, text.replace("\n", end))
        await editor.click((await editor.lenses(LOANS))[-1])
    [added] = editor.edits[-1].changes.values()
    for text in ((library / FINES_TEST).read_bytes().decode(), added[-1].new_text):
        assert set(re.findall(r"\r*\n", text)) == {end}


@pytest.mark.parametrize("product", ["Eclipse IDE", "Spring Tools"])
async def test_eclipse_gets_one_short_row_of_buttons_at_a_time(library, product):
    places = [
        {"label": f"AVeryLongNameOfATest.case{at}", "uri": (library / FINES).as_uri(), "line": at}
        for at in range(10)
    ]
    info = types.ClientInfo(product, "0.19.15.202608121059")
    async with start_editor(library, info=info) as editor:
        editor._choose = lambda asked: editor.questions.append(asked) or asked.actions[-1]
        await editor.run("strew.open", places)
        await editor.details()
    rows = [" ".join(each.title for each in asked.actions) for asked in editor.questions]
    assert rows == ["1 2 3 4 More...", "5 6 7 8 More...", "9 10"]
    assert editor.questions[-1].message.endswith("\n10. AVeryLongNameOfATest.case9")
    assert editor.shown == [(FINES, 9)]


def test_eclipse_keeps_capturing_the_servers_output():
    """Its Common tab saves `capture_output=false` for a launch with no console."""
    launch = ElementTree.parse(TEMPLATES / "eclipse/strew.launch").getroot()
    off = {each.get("key").rpartition(".")[2] for each in launch if each.get("value") == "false"}
    assert off.isdisjoint({"ATTR_CONSOLE_OUTPUT_ON", "capture_output"})


def test_intellij_links_to_no_page_of_its_own():
    """Unless `url` is a string, LSP4IJ makes one from `id`. It hides an empty one."""
    template = json.loads((TEMPLATES / "intellij/template.json").read_bytes())
    assert isinstance(template.get("url"), str)
