import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.lsp.editor import start_editor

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
    assert status.root == editor.folder.as_uri()
    assert (status.report.ratios.R1.value, status.report.ratios.R1.color) == (4 / 71, "green")

    good = await editor.report()
    editor.type(LOANS_TEST, "\n\n" + text.replace("lendsABookOnce() {", "lendsABookOnce() { {"))
    assert await editor.report() == good
    assert (await editor.lenses(LOANS_TEST))[0].range.start.line == 10

    editor.close(LOANS_TEST)
    assert (await editor.report())["counts"]["test_cases"] == 3


async def test_lenses_lead_there_and_back_and_the_hover_explains(editor):
    editor.open(LOANS)
    editor.open(LOANS_TEST)
    [lens], [back] = await editor.lenses(LOANS), await editor.lenses(LOANS_TEST)
    assert lens.command.title == "● green · 2 tests, 4 assertions"
    assert back.command.title.startswith("tests Loans")
    for each in (lens, back):
        await editor.run(each.command.command, *each.command.arguments)
    shown = [(each.uri, each.selection.start.line) for each in editor.client.shown_documents]
    assert shown == [(editor.uri(LOANS_TEST), 8), (editor.uri(LOANS), 6)]

    text = (await editor.hover(LOANS, lens.range.start)).contents.value
    assert "R4 Assertions per source line | 0.154 | 0.0558 to 0.0982" in text
    assert await editor.hover(LOANS, types.Position(0, 0)) is None


async def test_a_diagnostic_comes_and_goes(editor):
    text = editor.open(FINES)
    [found] = await editor.diagnostics(FINES)
    assert (found.code, found.severity) == ("untested-class", types.DiagnosticSeverity.Information)
    assert found.range == types.Range(types.Position(3, 13), types.Position(3, 18))

    editor.configure(diagnostics={"severity": "hint"})
    assert (await editor.diagnostics(FINES))[0].severity == types.DiagnosticSeverity.Hint
    editor.type(FINES, text.replace("public class", '@SuppressWarnings("strew") public class'))
    assert await editor.diagnostics(FINES) == []
    editor.type(FINES, text)

    test = "package example.library; class FinesTest { @Test void a() { new Fines(); } }"
    editor.open(FINES_TEST, test)
    assert [each.code for each in await editor.diagnostics(FINES_TEST)] == ["checks-nothing"]
    [found] = await editor.diagnostics(FINES)
    assert "2 more assertions reach orange" in found.message
    editor.close(FINES)
    assert await editor.diagnostics(FINES) == []


async def test_the_whole_workspace_on_request(editor):
    assert await editor.diagnostics(FINES) == []
    editor.configure(diagnostics={"scope": "workspace"})
    await editor.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    assert len(await editor.diagnostics(FINES)) == 1
    editor.configure(diagnostics={"scope": "openFiles"})
    assert await editor.diagnostics(FINES) == []


async def test_the_action_creates_the_test_class(editor):
    editor.open(FINES)
    [lens] = await editor.lenses(FINES)
    [action] = await editor.actions(FINES, lens.range)
    creation, insertion = action.edit.document_changes
    assert creation.uri == editor.uri(FINES_TEST)
    assert "import org.junit.jupiter.api.Test;" in insertion.edits[0].new_text

    await editor.run(lens.command.command, *lens.command.arguments)
    assert (editor.folder / FINES_TEST).read_text() == insertion.edits[0].new_text
    assert (await editor.report())["counts"]["placeholder_tests"] == 1
    assert list(await editor.actions(FINES, lens.range)) == []


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 17), ("utf-16", 14)])
async def test_positions_and_windows_uris(tmp_path, encoding, column):
    async with start_editor(tmp_path, ["file:///C:/work"], "neovim", encoding) as editor:
        uri = "file:///c%3A/work/A.java"
        editor.open(uri, "// \f \u2028\r\n/*é😀*/ class A { void m() { if (a) {} if (b) {} } }")
        [found] = await editor.diagnostics(uri)
        assert found.range.start == types.Position(1, column)
        assert editor.statuses[-1]["root"] == "file:///C:/work"


async def test_the_ranking_is_that_of_the_command_line(editor, strew):
    request = editor.client.protocol.send_request_async("strew/risk", {"root": editor.uri("")})
    ranked = [file.path for file in (await request).files]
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
