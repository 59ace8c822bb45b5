"""Real Maven and JaCoCo on a small Spring project, beside real VS Code."""

import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.editors.vscode import vscode
from tests.shop import PRICES, SHOP
from tests.support import ROOT

pytestmark = pytest.mark.editor
expect.set_options(timeout=60_000)
# By each mark's picture, the numbers of the lines that have it.
MARKS = """() => {
  const top = (element) => Math.round(element.getBoundingClientRect().top);
  const numbers = [...document.querySelectorAll(".margin-view-overlays .line-numbers")];
  const marks = [...document.querySelectorAll(".glyph-margin-widgets > div")];
  return ["not-run", "partly-run"].map((name) => marks
    .filter((mark) => getComputedStyle(mark).backgroundImage.includes(name))
    .map((mark) => Number(numbers.find((each) => top(each) === top(mark))?.textContent))
    .sort((a, b) => a - b));
}"""


def await_marks(page, missed, partly):
    page.wait_for_function(
        f"(wanted) => `${{({MARKS})().join('|')}}` === wanted.join('|')", arg=[missed, partly]
    )


def run_maven(folder):
    repository = f"-Dmaven.repo.local={ROOT / '.cache/maven'}"
    subprocess.run(["mvn", "-o", "-B", "-q", repository, "test"], cwd=folder, check=True)


@pytest.mark.usefixtures("library")
def test_missed_lines_come_with_a_run_and_go_with_an_edit(tmp_path):
    folder = shutil.copytree(SHOP, tmp_path / "shop")
    with vscode(folder, PRICES) as page:
        lenses = page.locator(".codelens-decoration")
        expect(lenses.first).to_contain_text("tests reach")
        run_maven(folder)
        await_marks(page, [9, 16, 22, 26], [8, 15])
        expect(lenses.filter(has_text="did not run · write a test")).to_have_count(2)

        page.locator(".view-line").get_by_text("5000").click()
        page.keyboard.press("End")
        page.keyboard.type(" cents++;")
        await_marks(page, [9, 22, 26], [8])

        page.keyboard.press("Control+S")
        expect(page.locator(".tab.dirty")).to_have_count(0)
        run_maven(folder)
        await_marks(page, [9, 16, 22, 26], [8, 15])
        page.locator(".explorer-folders-view").get_by_text("Orders.java").click()
        await_marks(page, [22], [])
        page.locator("[id='strew.strew.status']").click()
        expect(page.locator(".sidebar")).to_contain_text("Measured reliability")
