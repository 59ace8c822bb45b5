import json

import pytest
from playwright.sync_api import expect

from tests.editors.vscode import vscode
from tests.support import ROOT, write_files

pytestmark = pytest.mark.editor
expect.set_options(timeout=60_000)
FINES = "src/main/java/example/library/Fines.java"
TYPED = [
    "@Test void caps() { assertEquals(1000, new Fines().cents(99, 30)); }",
    "@Test void halves() { assertEquals(10, new Fines().cents(1, 9)); }",
    "@Test void spares() { assertEquals(0, new Fines().cents(0, 30)); }",
    "@Test void counts() { assertEquals(40, new Fines().cents(2, 30)); }",
]


def test_typing_a_test_turns_a_class_green(library):
    with vscode(library, FINES) as page:
        status = page.locator("[id='strew.strew.status']")
        view = page.locator(".sidebar .monaco-list-row")
        lens = page.locator(".codelens-decoration")
        expect(lens).to_contain_text("red · 0 tests, 0 assertions")
        expect(page.locator(".squiggly-info")).to_have_count(1)
        status.click()
        expect(view.filter(has_text="Ratios")).to_contain_text("3 tests")
        expect(view.filter(has_text="Fines")).to_contain_text("red")
        before = status.inner_text()
        sash = page.locator(".part.sidebar").bounding_box()
        page.mouse.move(sash["x"] + sash["width"], 400)
        page.mouse.down()
        page.mouse.move(470, 400, steps=4)
        page.mouse.up()
        page.screenshot(path=ROOT / ".cache/vscode.png")

        lens.get_by_text("create a test").click()
        page.get_by_text("Write the first test").click()
        page.keyboard.press("End")
        page.keyboard.press("ArrowDown")
        for line in TYPED:
            page.keyboard.type("\n" + line)
        expect(lens).to_contain_text("tests Fines: ● green · 5 tests, 5 assertions")
        expect(view.filter(has_text="Ratios")).to_contain_text("8 tests")
        expect(view.filter(has_text="Fines")).to_have_count(0)
        expect(status).not_to_have_text(before)
        assert "caps" not in next(library.rglob("FinesTest.java")).read_text()

        lens.get_by_text("tests Fines").click()
        page.get_by_text("Nothing tests this class").wait_for()
        expect(page.locator(".squiggly-info")).to_have_count(0)
        page.locator(".view-line").get_by_text("Fines", exact=True).hover()
        expect(page.locator(".monaco-hover").first).to_contain_text("Assertions per source line")


def test_the_ranking_and_a_forecast(library):
    counts = [9, 8, 8, 6, 5, 5, 3, 2, 2, 1, 1, 0]
    (library / "bugs.csv").write_text(
        "T,FC\n" + "".join(f"{t},{n}\n" for t, n in enumerate(counts, 1))
    )
    with vscode(library, FINES) as page:
        page.locator(".codelens-decoration").wait_for()
        page.locator(".explorer-folders-view").get_by_text("bugs.csv").click(button="right")
        page.get_by_role("menuitem", name="Forecast Bugs").hover()
        page.keyboard.press("Enter")
        page.locator(".tab", has_text="Forecast: bugs.csv").wait_for()
        page.locator("[id='strew.strew.status']").click()
        page.locator(".sidebar").get_by_text("Riskiest files").click()
        page.locator(".sidebar").get_by_text("Loans.java").wait_for()
        forecast = page.frame_locator("iframe.webview").frame_locator("iframe")
        expect(forecast.locator("body")).to_contain_text("Reliability growth")


def test_an_untrusted_workspace_cannot_choose_the_server(library):
    own = library / ".venv/bin/strew"
    write_files(
        library,
        f"--- .venv/bin/strew\n#!/bin/sh\ntouch '{library}/ran'\n"
        f"--- .vscode/settings.json\n{json.dumps({'strew.path': str(own)})}\n",
    )
    own.chmod(0o755)
    with vscode(library, FINES, trusted=False, theme="Default Dark Modern") as page:
        expect(page.locator(".statusbar")).to_contain_text("Restricted Mode")
        expect(page.locator(".codelens-decoration")).to_contain_text("0 tests")
        page.locator("[id='strew.strew.status']").click()
        page.locator(".sidebar").get_by_text("Ratios").wait_for()
    assert not (library / "ran").exists()
