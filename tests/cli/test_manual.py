import re

import pytest

from tests.support import PAGES, ROOT

FIRST_PATH = ["install.md", "check.md", "editor.md", "hook.md", "calibrate.md"]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [name for name in map(name_of, PAGES[1:]) if f"({name})" not in readme] == []


def test_the_path_from_install_to_calibration_is_under_2500_words():
    texts = [(ROOT / "docs" / name).read_text() for name in FIRST_PATH]
    onward = [re.findall(r"(?m)^Next: \[.*\]\((.*)\)", text) for text in texts]
    assert onward == [*([name] for name in FIRST_PATH[1:]), []]
    assert sum(len(text.split()) for text in texts) < 2500
