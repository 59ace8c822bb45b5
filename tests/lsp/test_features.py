import asyncio
import re

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.lsp.editor import start_editor, worker_of

FINES = "src/main/java/example/library/Fines.java"
LOANS = "src/main/java/example/library/Loans.java"
FINES_TEST = "src/test/java/example/library/FinesTest.java"
LOANS_TEST = "src/test/java/example/library/LoansTest.java"


def with_method(text, method):
    return text.rstrip().removesuffix("}") + method + "\n}\n"


async def test_typing_a_test_changes_the_ratios(editor):
    text = editor.open(LOANS_TEST)
    assert (await editor.report())["ratios"]["R1"]["color"] == "orange"
    text = with_method(text, "@Test void more() { assertEquals(0, loans.heldBy(null)); }")
    editor.type(LOANS_TEST, text)
    status = await editor.client.wait_for_notification("strew/status")
    assert status["root"] == editor.folder.as_uri()
    ratio = status["report"]["ratios"]["R1"]
    assert (ratio["value"], ratio["color"]) == (4 / 71, "green")
    assert status["report"]["reach"]["reached_lines"]

    good = await editor.report()
    editor.type(LOANS_TEST, "\n\n" + text.replace("lendsABookOnce() {", "lendsABookOnce() { {"))
    assert await editor.report() == good
    assert (await editor.lenses(LOANS_TEST))[0].range.start.line == 10

    editor.close(LOANS_TEST)
    assert (await editor.report())["counts"]["test_cases"] == 3


async def test_lenses_lead_there_and_back_and_hovers_explain(editor):
    editor.open(LOANS)
    editor.open(LOANS_TEST)
    [lens], [back] = await editor.lenses(LOANS), await editor.lenses(LOANS_TEST)
    assert lens.command.title.startswith("● green · ")
    assert lens.command.title.endswith(" · 2 tests, 4 assertions")
    assert back.command.title.startswith("tests Loans")
    await editor.click(lens)
    await editor.click(back)
    assert editor.shown == [(LOANS_TEST, 8), (LOANS, 6)]

    text = (await editor.hover(LOANS, lens.range.start)).contents.value
    assert "0.154 assertions per source line (R4; orange is 0.0558 to 0.0982)" in text
    assert await editor.hover(LOANS, types.Position(1, 0)) is None

    editor.type(LOANS_TEST, editor.open(LOANS_TEST).replace('loans.heldBy("first")', "0"))
    hover = await editor.hover(LOANS, types.Position(28, 16))
    chain = hover.contents.value.partition("The chain of calls: ")[2]
    links = re.findall(r"\[(\S+)\]\(\S+/(\w+)\.java#L(\d+)\)", chain)
    assert links[1:] == [("Loans.borrow", "Loans", "12"), ("Loans.heldBy", "Loans", "29")]
    assert links[0][0].startswith("LoansTest.lends")
    action, to_run = await editor.actions(LOANS, hover.range)
    assert (await editor.run(to_run.command, *to_run.arguments))["tests"] == [
        "example.library.LoansTest"
    ]
    await editor.run(action.command, *action.arguments)
    assert len(editor.questions[-1].actions) == 2
    assert editor.shown[-1][0] == LOANS_TEST
    assert await editor.actions(LOANS, hover.range, only=["quickfix"]) == []


async def test_a_chain_names_a_constructor_as_it_is_called(editor):
    text = with_method(editor.open(LOANS), "Loans() { warm(); }\nvoid warm() { heldBy(null); }")
    editor.type(LOANS, text)
    await editor.details()
    hover = await editor.hover(LOANS, types.Position(len(text.splitlines()) - 2, 6))
    assert re.findall(r"\[(.+?)\]", hover.contents.value)[-2:] == ["new Loans", "Loans.warm"]


async def test_a_mark_stays_until_a_real_test_reaches_its_method(editor):
    text = editor.open(FINES)
    found = {each.code: each for each in await editor.diagnostics(FINES)}
    severities = {code: each.severity.name for code, each in found.items()}
    assert severities == {"untested-class": "Information", "unreached-method": "Hint"}
    mark = found["unreached-method"]
    assert mark.range == types.Range(types.Position(7, 15), types.Position(7, 20))

    editor.type(FINES, text.replace("public class", '@SuppressWarnings("strew") public class'))
    assert await editor.diagnostics(FINES) == []
    editor.type(FINES, text)
    await editor.details()
    editor.type(FINES, text.replace("    public int", "\n\n    int half(\n    public int"))
    assert 10 in [each.range.start.line for each in await editor.diagnostics(FINES)]
    editor.type(FINES, text)

    [action] = await editor.actions(FINES, mark.range)
    creation, insertion = action.edit.document_changes
    assert creation.uri == editor.uri(FINES_TEST)
    stub = editor.open(FINES_TEST, insertion.edits[0].new_text)
    assert await editor.codes(FINES_TEST) == ["placeholder-test"]
    assert await editor.codes(FINES) == sorted(found)
    editor.type(FINES_TEST, re.sub(r"(fail|assertEquals)\(.*", "", stub))
    assert await editor.codes(FINES_TEST) == ["checks-nothing"]
    assert "unreached-method" not in await editor.codes(FINES)
    editor.close(FINES_TEST)
    assert await editor.codes(FINES) == sorted(found)
    editor.close(FINES)
    assert await editor.diagnostics(FINES) == []


async def test_the_whole_workspace_on_request(editor):
    assert await editor.diagnostics(FINES) == []
    editor.configure(diagnostics={"scope": "workspace", "severity": "warning"})
    await editor.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    assert {each.severity.name for each in await editor.diagnostics(FINES)} == {"Warning", "Hint"}
    editor.configure(diagnostics={"scope": "openFiles"})
    assert await editor.diagnostics(FINES) == []


async def test_lenses_write_a_new_test_class_and_add_to_an_old_one(editor):
    editor.open(FINES)
    lens, _ = await editor.lenses(FINES)
    [action] = await editor.actions(FINES, lens.range)
    written = action.edit.document_changes[1].edits[0].new_text
    assert "import org.junit.jupiter.api.Test;" in written
    await editor.click(lens)
    assert (editor.folder / FINES_TEST).read_text() == written
    assert (await editor.report())["counts"]["placeholder_tests"] == 1
    assert await editor.actions(FINES, lens.range) == []

    method = "public int fee(int days) { return days > 3 ? 1 : 0; }"
    editor.type(LOANS, with_method(editor.open(LOANS), method))
    await editor.click((await editor.lenses(LOANS))[-1])
    [change] = editor.edits[-1].document_changes
    assert change.text_document.uri == editor.uri(LOANS_TEST)
    lines = editor.open(LOANS_TEST).split("\n")
    for edit in reversed(change.edits):
        row, column = edit.range.start.line, edit.range.start.character
        lines[row] = lines[row][:column] + edit.new_text + lines[row][column:]
    editor.type(LOANS_TEST, "\n".join(lines))
    assert await editor.codes(LOANS_TEST) == ["placeholder-test"]
    assert "fail(" in "\n".join(lines).split("\n")[editor.shown[-1][1]]


async def test_a_worker_that_is_killed_is_replaced(editor):
    editor.open(FINES)
    before = await editor.codes(FINES)
    worker = worker_of(editor.client._server.pid)
    worker.kill()
    while worker.is_running():
        await asyncio.sleep(0.01)
    editor.open(LOANS)
    assert await editor.codes(FINES) == before
    assert editor.states[-1] == "ready"


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 17), ("utf-16", 14)])
async def test_positions_and_windows_uris(tmp_path, encoding, column):
    async with start_editor(tmp_path, ["file:///C:/work"], "neovim", encoding) as editor:
        uri = "file:///c%3A/work/A.java"
        editor.open(uri, "// \f \u2028\r\n/*é😀*/ class A { void m() { if (a) {} if (b) {} } }")
        found = {each.code: each.range.start for each in await editor.diagnostics(uri)}
        assert found["untested-class"] == types.Position(1, column)
        assert editor.statuses[-1]["root"] == "file:///C:/work"


async def test_the_ranking_is_that_of_the_command_line(editor, strew):
    ranking = await editor.request("strew/risk", root=editor.uri(""))
    ranked = [file["path"] for file in ranking["files"]]
    expected = strew("risk", editor.folder, "--format=json").json["files"]
    assert ranked == [file["path"] for file in expected]
    editor.open(FINES)
    hover = await editor.hover(FINES, types.Position(3, 14))
    assert f"rank {ranked.index(FINES) + 1} of 4" in hover.contents.value


async def test_a_forecast_for_a_chosen_file(editor, strew):
    counts = [9, 8, 8, 6, 5, 5, 3, 2, 2, 1, 1, 0]
    history = editor.folder / "bugs.csv"
    history.write_text("T,FC\n" + "".join(f"{t},{n}\n" for t, n in enumerate(counts, 1)))
    result = await editor.run("strew.growth", history.as_uri())
    expected = strew("growth", history, "--format=json").json["forecast"]
    assert result["report"]["forecast"]["new_faults"] == pytest.approx(expected["new_faults"])
    assert "<svg" in result["html"]
    with pytest.raises(JsonRpcException, match="does not exist"):
        await editor.run("strew.growth", editor.uri("none.csv"))
