"""Advice on the report can be followed."""

import html
import re

import pytest

from strew_server.report.flags import with_command
from tests.support import EXAMPLE, ROOT

JIRA = ROOT / "examples/growth/jira.csv"


def test_every_flag_is_the_reports_own_or_has_its_command(strew):
    own = set(re.findall(r"--[a-z-]+", strew("report", "--help").out))
    page = strew("report", EXAMPLE, "--bugs", JIRA).out
    text = html.unescape(re.sub(r"(?s)<(style|script|svg).*?</\1>|<[^>]*>", " ", page))
    assert "add --version 2.0" in text
    assert "strew architecture --format toml" in text
    text = re.sub(r"'(?:strew|git) [^']*'|strew \w+'s --[a-z-]+", "", text)
    assert set(re.findall(r"--[a-z][a-z-]+", text)) <= own


def test_version_chooses_among_the_bugs(strew):
    page = strew("report", EXAMPLE, "--bugs", JIRA, "--version", "2.0").out
    assert "(version 2.0)" in page
    assert "Converging" in page
    assert "Add --bugs" in strew("report", EXAMPLE, "--version", "2.0").error


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<li>If so, add --whole.</li>", "<li>If so, add strew growth's --whole.</li>"),
        ("Run &#39;git fetch --unshallow&#39;.", None),
        ('<p style="a: 1; --wide: 2">Add --version 2.</p>', None),
    ],
)
def test_only_a_bare_flag_gets_its_command(text, expected):
    assert with_command(text, "growth") == (expected or text)


def test_the_checks_flags_get_its_name():
    text = "Some are unknown. --by class --format csv has all. Or use --coverage."
    assert with_command(text, "check") == text.replace("--by", "strew check's --by")
