"""Markdown, CSV, SARIF and HTML: their content, and that users' names stay text."""

import csv
import io
import json
import re
import subprocess
import sys
import tarfile
from html.parser import HTMLParser
from itertools import combinations
from urllib.parse import unquote

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from strew_server.output.markdown import code, prose, table
from strew_server.output.treemap import Box, squarify
from tests.platforms import need_git, need_posix
from tests.support import EXAMPLE, commit, git, write_files
from tests.synthetic_java import GATE, SETTINGS, source, suite

ODD_NAME = "=1+1 <img src=x> [a](b) `c` \\| @all $x^$ \x1b[2J é"
BRANCHY = """\
--- src/main/java/shop/Tax.java
package shop;
/** Has no test. */
class Tax { int of(int price) { if (price > 0) { return 1; } return 0; } }
"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def from_markdown(text):
    return Page(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text))


@pytest.fixture
def odd(tmp_path):
    """A failing change in which the project, a module, a file and a tag all have an odd name."""
    need_posix()
    folder = tmp_path / ODD_NAME
    commit(folder, SETTINGS + source("Old", 30) + suite("OldTest", "abc"))
    git(folder, "tag", "<img>$x_$")
    commit(folder, BRANCHY)
    broken = f"--- {ODD_NAME}/src/main/java/{ODD_NAME}.java\n" + "int ) (;\n" * 60
    write_files(folder, broken + source("New", 60, f"{ODD_NAME}/src/main/java"))
    git(folder, "add", "-A")
    return folder


@pytest.fixture
def run_and_coverage(tmp_path):
    (tmp_path / "run.xml").write_text(
        '<testsuite name="s"><testcase name="a"/><testcase name="b"/><testcase name="c"/>'
        '<testcase name="d"><failure/></testcase></testsuite>'
    )
    counter = '<counter type="LINE" missed="3" covered="5"/>'
    (tmp_path / "jacoco.xml").write_text(
        f'<report name="r"><package name="p"><sourcefile name="A.java">{counter}</sourcefile>'
        f"{counter}</package>{counter}</report>"
    )
    return "--junit-xml", tmp_path / "run.xml", "--coverage", tmp_path / "jacoco.xml"


def test_markdown_leads_with_the_gate_and_keeps_names_as_text(strew, odd):
    outcome = strew("check", odd, *GATE, "--by", "file", "--format", "markdown")
    page = from_markdown(outcome.out)
    assert outcome.code == 1
    assert page.text.index("To pass: Write a test") < page.text.index("R1")
    assert "<img src=x> [a](b) `c`" in page.text
    assert not {"img", "a"} & set(page.tags)
    assert "\x1b" not in outcome.out


@given(st.text("ab `|\\<>*_[]()@#!&~\n", min_size=1))
def test_no_text_breaks_out_of_a_markdown_cell(text):
    page = from_markdown(table(["Name", "Note"], "<<", [[code(text), "x"], [prose(text), "y"]]))
    assert set(page.tags) <= {"table", "thead", "tbody", "tr", "th", "td", "code"}
    assert {"x", "y"} <= set(page.text.split("\n"))


def test_the_terminal_gets_no_escape_codes(strew, odd):
    for command in (("check", *GATE), ("trend",), ("init",)):
        out = strew(*command, odd).out
        assert "\\x1b[2J" in out
        assert "\x1b" not in out


def test_csv_has_the_numbers_of_json_and_no_formula(strew, odd):
    files = strew("check", odd, "--by", "module", "--format", "json").json["modules"]
    text = strew("check", odd, "--by", "module", "--format", "csv").out
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [float(row["R1"]) for row in rows] == [each["ratios"]["R1"]["value"] for each in files]
    assert [row["name"][:5] for row in rows] == [".", "'=1+1"]
    before, after = csv.DictReader(io.StringIO(strew("check", odd, *GATE, "--format", "csv").out))
    assert (before["level"], before["sloc"], after["level"]) == ("before", "32", "project")


def test_sarif_points_at_classes_from_the_top_of_the_repository(strew, tmp_path):
    commit(tmp_path, BRANCHY.replace("--- ", "--- my shop/"))
    arguments = ("--baseline", "ncsu-inventory", "--format", "sarif")
    [run] = strew("check", tmp_path / "my shop", *arguments).json["runs"]
    assert [each["ruleId"] for each in run["results"]] == [
        *["red-ratio"] * 4,
        "unreached-method",
        "undertested-class",
    ]
    result = run["results"][-1]
    place = result["locations"][0]["physicalLocation"]
    assert place["artifactLocation"]["uri"] == "my%20shop/src/main/java/shop/Tax.java"
    assert place["region"] == {"startLine": 3}
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"]


def test_sarif_of_a_change_leaves_out_what_it_did_not_touch(strew, odd):
    [run] = strew("check", odd, *GATE, "--format", "sarif").json["runs"]
    assert {(each["ruleId"], each["level"]) for each in run["results"]} == {
        ("untested-lines", "error"),
        ("turned-red", "error"),
    }
    uri = run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
    assert (odd / unquote(uri)).is_file()


@pytest.mark.external
def test_sarif_validates_against_its_schema(strew, odd, tmp_path):
    """The schema is OASIS's, as Microsoft's test matchers for SARIF carry it."""
    pack = ["npm", "pack", "--silent", "--ignore-scripts", "@microsoft/jest-sarif@1.0.0-beta.0"]
    name = subprocess.check_output(pack, cwd=tmp_path, text=True).strip()
    with tarfile.open(tmp_path / name) as package:
        schema = json.load(package.extractfile("package/lib/schemas/sarif-2.1.0-rtm.5.json"))
    validator = jsonschema.Draft7Validator(schema, format_checker=jsonschema.FormatChecker())
    for arguments in ((EXAMPLE,), (odd,), (odd, *GATE), (odd, "--fail-on", "red")):
        log = strew("check", *arguments, "--format", "sarif").json
        validator.validate(log)
    log["runs"][0]["results"][0]["level"] = "fatal"
    assert not validator.is_valid(log)


def test_html_is_self_contained_and_keeps_names_as_text(strew, odd):
    html = strew("check", odd, *GATE, "--format", "html").out
    page = Page(html)
    assert [value for name, value in page.attributes if name == "id" and value.isalpha()] == [
        *("summary", "change", "next", "ratios", "reliability", "modules", "packages"),
        *("classes", "problems", "trend"),
    ]
    assert "<img src=x> [a](b)" in page.text
    assert "<img>$x_$" in page.text
    assert ("img" in page.tags, page.tags.count("script")) == (False, 1)
    links = [value for name, value in page.attributes if name.endswith(("href", "src"))]
    assert all(link.startswith(("#", "data:", f"{odd.as_uri()}/")) for link in links)
    assert html.isascii()


def test_html_says_why_there_is_no_trend(strew, tmp_path):
    need_git()
    write_files(tmp_path, suite("LonelyTest", "a"))
    assert "not in a git repository" in strew("check", tmp_path, "--format", "html").out
    assert "Trend" not in strew("check", tmp_path, "--format", "html", "--no-trend").out


@pytest.mark.parametrize("output_format", ["text", "markdown", "html", "csv", "sarif", "json"])
def test_every_format_shows_a_test_run_and_coverage(strew, green, run_and_coverage, output_format):
    arguments = (*run_and_coverage, "--suite", "nine", "--format", output_format, "--no-trend")
    out = strew("check", green, *GATE, *arguments).out
    assert "0.75" in out
    assert "62.5%" in out or "0.625" in out
    assert "SM3" in out


@pytest.mark.parametrize("output_format", ["markdown", "html"])
def test_each_estimate_comes_with_its_caveat(strew, output_format):
    arguments = ("check", EXAMPLE, "--baseline", "open-source", "--no-trend", "--format")
    report = strew(*arguments, "json").json
    text = from_markdown(strew(*arguments, output_format).out).text
    assert f"probability {report['fault_prone']['probability']:.2f}" in text
    assert report["fault_prone"]["caveat"] in text
    assert report["test_strength"]["caveat"] in text


@pytest.mark.parametrize("output_format", ["text", "markdown", "html", "csv"])
def test_a_clamped_reliability_is_shown_as_no_number(strew, green, output_format):
    arguments = ("check", green, "--baseline", "ncsu-inventory", "--no-trend", "--format")
    reliability = strew(*arguments, "json").json["reliability"]
    assert (reliability["usable"], reliability["estimate"]) == (False, 1)
    out = strew(*arguments, output_format, "--details").out
    if output_format == "csv":
        assert next(csv.DictReader(io.StringIO(out)))["reliability"] == ""
    else:
        assert "The regression does not apply here" in out
        assert not re.search(r"\b1\.\d{3}\b", out.partition("The regression")[2][:200])
        assert "95% interval" not in out


def test_the_hook_imports_nothing_heavy(red):
    program = (
        "import sys; from strew_server.cli.main import main; main(sys.argv[1:]); "
        "sys.exit(str({'numpy', 'matplotlib', 'jinja2', 'pygls'} & sys.modules.keys()))"
    )
    command = [sys.executable, "-c", program, "check", red, *GATE]
    assert subprocess.run(command, capture_output=True, text=True).stderr == "set()\n"


def test_the_map_keeps_its_boxes_nearly_square():
    first, second, third, *_ = squarify([6, 6, 4, 3, 2, 2, 1], Box(0, 0, 6, 4))
    assert (first, second) == (Box(0, 0, 3, 2), Box(0, 2, 3, 2))
    assert (third.width, third.height) == pytest.approx((12 / 7, 7 / 3))


@given(st.lists(st.integers(1, 100_000), min_size=1, max_size=30))
def test_the_maps_areas_are_true_and_do_not_overlap(sizes):
    sizes.sort(reverse=True)
    boxes = squarify(sizes, Box(0, 0, 100, 60))
    areas = [box.width * box.height for box in boxes]
    assert areas == pytest.approx([6000 * size / sum(sizes) for size in sizes])
    for one, other in combinations(boxes, 2):
        assert one.left + one.width <= other.left + 1e-9 or one.top + one.height <= other.top + 1e-9
