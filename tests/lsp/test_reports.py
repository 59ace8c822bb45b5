import asyncio

import pytest
from lsprotocol import types

from tests.lsp.editor import start_editor
from tests.shop import MAVEN, PRICES, Shop

GAPS = {7: True, 8: False, 14: True, 15: False, 21: False, 25: False}
"""Whether each line ran at all."""


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path / "shop")


async def gaps(editor):
    await editor.details()
    lines = (await editor.request("strew/lines", uri=editor.uri(PRICES)))["lines"]
    return lines and {each["line"]: each["ran"] for each in lines}


async def hover(editor, line, column):
    found = await editor.hover(PRICES, types.Position(line, column))
    return found.contents.value.replace("\\", "") if found else ""


async def test_lines_follow_unsaved_text(shop):
    shop.report()
    async with start_editor(shop.folder, projectLens=False) as editor:
        text = editor.open(PRICES)
        assert await gaps(editor) == GAPS
        assert "This line did not run" in await hover(editor, 8, 14)
        assert "1 of this line's 2 branches did not run" in await hover(editor, 7, 9)
        assert "Line 9 did not run. A branch was not taken on line 8." in await hover(editor, 6, 16)
        assert "did not run · write a test" in await editor.titles(PRICES)

        editor.type(PRICES, text.replace(">= 5000", "> 5000"))
        assert await gaps(editor) == {7: True, 8: False, 21: False, 25: False}
        editor.type(PRICES, text.replace("(isMember) {", "(isMember)\n// Why\n{"))
        assert await gaps(editor) == {line + 2 * (line > 7): ran for line, ran in GAPS.items()}
        editor.type(PRICES, text.replace("return 0;", "return ("))
        assert await gaps(editor) is None

        editor.type(PRICES, text)
        editor.configure(missedLines=False)
        assert await gaps(editor) == []
        assert await hover(editor, 8, 14) == ""


async def test_a_report_that_comes_during_unsaved_typing_is_of_the_saved_text(shop, strew):
    async with start_editor(shop.folder) as editor:
        text = editor.open(PRICES)
        editor.type(PRICES, "\n" + text.replace(">= 5000", "> 5000"))
        assert await gaps(editor) == []
        shop.results("OrdersTest", "ReceiptTest")
        shop.report()
        editor.tell(MAVEN, "Created")
        assert await gaps(editor) == {8: True, 9: False, 22: False, 26: False}
        editor.type(PRICES, text)
        status, plain = await editor.report(), strew("check", shop.folder, "--format=json").json
        for key in ("reach", "reports", "measured", "test_next", "test_strength"):
            assert status[key] == plain[key]


async def test_a_report_is_noticed_where_the_editor_watches_no_build_folder(shop):
    async with start_editor(shop.folder) as editor:
        editor.open(PRICES)
        assert await gaps(editor) == []
        shop.report()
        async with asyncio.timeout(60):
            while await gaps(editor) != GAPS:
                await asyncio.sleep(0.3)
