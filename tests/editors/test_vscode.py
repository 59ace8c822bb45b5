import json
import re

import pytest
from playwright.sync_api import expect

from tests.editors.vscode import vscode
from tests.support import write_files

pytestmark = pytest.mark.editor
expect.set_options(timeout=60_000)
FINES = "src/main/java/example/library/Fines.java"
STATUS = "[id='strew.strew.status']"
ROWS = ".sidebar .monaco-list-row"


def test_typing_a_test_takes_a_mark_away(library):
    with vscode(library, FINES) as page:
        status, rows = page.locator(STATUS), page.locator(ROWS)
        lenses = page.locator(".codelens-decoration")
        expect(lenses.first).to_contain_text("red · no test reaches it")
        expect(page.locator(".squiggly-hint")).to_have_count(1)
        status.click()
        expect(rows.first).to_contain_text("Test next")
        expect(rows.nth(1)).to_contain_text("cents(int, int)Fines")
        expect(rows.nth(3)).to_contain_text("'untested' pass")
        expect(status).to_contain_text("% of faults")
        before = status.inner_text()

        lenses.get_by_text("write one").click()
        page.get_by_text("Write a test of cents").wait_for()
        expect(page.locator("[id='status.editor.eol']")).to_have_text("LF")
        expect(rows.filter(has_text="not counted")).to_contain_text("1 placeholder")
        expect(rows.nth(1)).to_contain_text("cents(")
        page.keyboard.press("Shift+End")
        page.keyboard.type("assertEquals(1000, new Fines().cents(99, 30));")
        expect(lenses).to_contain_text("tests reach 100% of it")
        expect(rows.filter(has_text="Fines")).to_have_count(0)
        expect(status).not_to_have_text(before)
        assert "1000" not in next(library.rglob("FinesTest.java")).read_text()

        lenses.get_by_text("tests Fines").click()
        page.get_by_text("Nothing tests this class").wait_for()
        expect(page.locator(".squiggly-info, .squiggly-hint")).to_have_count(0)
        page.locator(".view-line").get_by_text("cents", exact=True).hover()
        page.locator(".monaco-hover a").get_by_text("FinesTest.").first.click()
        expect(page.locator(".tab.active")).to_contain_text("FinesTest.java")


def test_a_quick_fix_gives_a_new_test_the_projects_line_ends(library):
    with vscode(library, FINES) as page:
        page.locator(".codelens-decoration").get_by_text("write one").wait_for()
        expect(page.locator(STATUS)).to_contain_text("% of faults")
        page.locator(".view-line").get_by_text("cents", exact=True).click()
        page.locator(".lightBulbWidget").click()
        fix = page.locator(".action-widget").get_by_text("Write a test for cents")
        fix.hover(force=True)  # The menu takes no click until the mouse has moved.
        fix.click()
        page.get_by_text("Write a test of cents").wait_for()
        expect(page.locator("[id='status.editor.eol']")).to_have_text("LF")


def test_the_ranking_and_a_forecast_in_the_dark(library):
    counts = [9, 8, 8, 6, 5, 5, 3, 2, 2, 1, 1, 0]
    (library / "bugs.csv").write_text(
        "T,FC\n" + "".join(f"{t},{n}\n" for t, n in enumerate(counts, 1))
    )
    with vscode(library, FINES, theme="Default Dark Modern") as page:
        page.locator(".codelens-decoration").first.wait_for()
        page.locator(".explorer-folders-view").get_by_text("bugs.csv").click(button="right")
        page.get_by_role("menuitem", name="Forecast Bugs").hover()
        page.keyboard.press("Enter")
        page.locator(".tab", has_text="Forecast: bugs.csv").wait_for()
        page.locator(STATUS).click()
        page.locator(".sidebar").get_by_text("Riskiest files").click()
        page.locator(".sidebar").get_by_text("Loans.java").wait_for()
        forecast = page.frame_locator("iframe.webview").frame_locator("iframe").locator("body")
        expect(forecast).to_contain_text("Reliability growth")
        ground = forecast.evaluate("body => getComputedStyle(body).backgroundColor")
        assert max(map(int, re.findall(r"\d+", ground))) < 64


def test_an_untrusted_folder_in_a_build_cannot_choose_the_server(library):
    folder = library / "src/main"
    own = folder / ".venv/bin/strew"
    write_files(
        folder,
        f"--- .venv/bin/strew\n#!/bin/sh\ntouch '{library}/ran'\n"
        f"--- .vscode/settings.json\n{json.dumps({'strew.path': str(own)})}\n"
        "--- Old.java\nclass Old {}\n",
    )
    own.chmod(0o755)
    (library / "strew.toml").write_text('exclude = ["Old.java"]')
    with vscode(folder, "java/example/library/Loans.java", trusted=False) as page:
        expect(page.locator(".statusbar")).to_contain_text("Restricted Mode")
        expect(page.locator(".codelens-decoration")).to_contain_text("2 tests")
        expect(page.locator(STATUS)).to_contain_text("% of faults")
        page.locator(".explorer-folders-view").get_by_text("Old.java").click()
        expect(page.locator(STATUS)).to_contain_text("this file is not counted")
        expect(page.locator(".codelens-decoration")).to_contain_text("matches 'exclude'")
    assert not (library / "ran").exists()


def test_a_failed_install_names_its_cause(library, tmp_path):
    python = write_files(
        tmp_path,
        """
        --- bin/python3
        #!/bin/sh
        [ "$1" = --version ] && echo Python 3.12.1 && exit
        printf 'The virtual environment was not created because ensurepip is not\\navailable.\\n'
        exit 1
        """,
    )
    (python / "bin/python3").chmod(0o755)
    with vscode(library, FINES, path=str(python / "bin")) as page:
        page.locator(".notification-toast").get_by_role("button", name="Install").click()
        expect(page.locator(".notifications-toasts")).to_contain_text("install python3-venv")
