"""Advice on the report can be followed."""

import html
import re

from tests.support import EXAMPLE, ROOT

JIRA = ROOT / "examples/growth/jira.csv"


def test_every_flag_is_the_reports_own_or_has_its_command(strew):
    own = set(re.findall(r"--[a-z-]+", strew("report", "--help").out))
    page = strew("report", EXAMPLE, "--bugs", JIRA).out
    sections = [
        html.unescape(re.sub(r"(?s)<(style|script|svg).*?</\1>|<[^>]*>", " ", each))
        for each in page.split("<section")
    ]
    own |= set(re.findall(r"--[a-z-]+", strew("check", "--help").out))
    assert "Flags are for 'strew check'" in sections[0]
    assert "Flags here are for 'strew growth'" in sections[-1]
    assert any("strew architecture --format toml" in each for each in sections)
    for text in sections:
        bare = set(re.findall(r"--[a-z][a-z-]+", re.sub(r"'(?:strew|git) [^']*'", "", text)))
        assert bare <= own or "Flags here are for" in text


def test_version_chooses_among_the_bugs(strew):
    page = strew("report", EXAMPLE, "--bugs", JIRA, "--version", "2.0").out
    assert "(version 2.0)" in page
    assert "Converging" in page
    assert "Add --bugs" in strew("report", EXAMPLE, "--version", "2.0").error
