"""The HTML report in real Chromium, with no network."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support import commit
from tests.synthetic_java import SETTINGS, source, suite

pytestmark = pytest.mark.external

_OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
]


def package(name, sizes):
    files = "".join(source(f"C{size}", size, f"src/main/java/shop/{name}") for size in sizes)
    return files.replace("class ", f"package shop.{name}; class ")


@pytest.fixture
def page(strew, tmp_path):
    """A report on 40 classes. Any error or request fails the test."""
    project = tmp_path / "<img src=x onerror=alert(1)>"
    commit(project, SETTINGS + package("cart", range(3, 39)))
    commit(project, package("tax", [90, 200, 1100, 2]) + suite("TaxTest", "abc"))
    report = tmp_path / "report.html"
    assert strew("check", project, "--format", "html", "-o", report).code == 0
    events = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=_OFFLINE
        )
        page = browser.new_page(offline=True, viewport={"width": 1200, "height": 800})
        page.on("request", lambda request: events.append(request.url))
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, events.append)
        page.goto(report.as_uri())
        yield page
        browser.close()
    assert events == [report.as_uri()]


def style(page, selector, name):
    return page.locator(selector).first.evaluate(f"each => getComputedStyle(each).{name}")


def brightness(color):
    return sum(map(int, color[4:-1].split(","))) / 3


def test_tables_sort_filter_and_follow_the_map(page):
    assert page.inner_text("h1") == "<img src=x onerror=alert(1)>"
    classes = page.locator("#classes")
    lines = classes.locator("tbody td:nth-child(5)")
    assert lines.count() == 15
    classes.get_by_role("button", name=re.compile("^Lines")).click()
    assert lines.all_inner_texts()[:3] == ["1,100", "200", "90"]
    classes.get_by_role("button", name=re.compile("^Lines")).press("Enter")
    assert lines.all_inner_texts()[:3] == ["2", "3", "4"]
    classes.get_by_role("button", name="Show more").click()
    assert lines.count() == 40
    classes.get_by_role("searchbox").fill("CART.c38")
    assert lines.all_inner_texts() == ["38"]

    tax, cart = (page.locator(f'.map a[data-filter="shop.{name}."]') for name in ("tax", "cart"))
    areas = [box["width"] * box["height"] for box in (tax.bounding_box(), cart.bounding_box())]
    assert areas[0] / areas[1] == pytest.approx(1392 / sum(range(3, 39)), rel=0.01)
    tax.click()
    assert lines.all_inner_texts() == ["2", "90", "200", "1,100"]


def test_light_dark_print_and_a_narrow_screen(page):
    def is_dark():
        ground = brightness(style(page, "#trend .chart path", "fill"))
        for selector, name in (("h1", "color"), ("#trend .chart text", "fill")):
            assert abs(brightness(style(page, selector, name)) - ground) > 100
        return ground < 128

    assert not is_dark()
    page.emulate_media(color_scheme="dark")
    assert is_dark()
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 400
    page.emulate_media(media="print")
    assert not is_dark()
    assert not page.locator("nav").is_visible()
    assert page.pdf().startswith(b"%PDF")
