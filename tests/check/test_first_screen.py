"""A plain check: it fits a terminal, and its figures agree."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strew_server.output.wording import whole_percents
from tests.support import ROOT, write_files

EXAMPLE = ROOT / "examples" / "library"
LONG = "AVeryLongName" * 9
BODY = "if (a > 1) { a--; } if (a > 2) { a++; } return a;"


@pytest.fixture
def wordy(tmp_path):
    """Long names, more to test than fits, and a warning."""
    files = "".join(
        f"--- src/main/java/p/{LONG}{at}.java\npackage p; public class {LONG}{at} {{\n"
        f"public int m{LONG}(int a) {{\n{BODY}\n}} }}\n"
        for at in range(9)
    )
    test = f"class ATest {{ @org.junit.Test public void t() {{ new {LONG}0().m{LONG}(1); }} }}"
    write_files(tmp_path / LONG, f"{files}--- src/test/java/p/ATest.java\npackage p; {test}\n")
    return tmp_path / LONG


@pytest.mark.parametrize("flags", ["", "--no-reach", "--baseline ncsu-inventory"])
def test_it_fits_24_lines_of_100_columns(strew, wordy, flags):
    out = strew("check", wordy, *flags.split()).out
    lines = out.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100
    assert re.findall(r"\bR\d\b", out) == [f"R{at}" for at in range(1, 8)]
    assert not re.search("held out|orange band|it is small", out, re.IGNORECASE)


def test_it_has_each_headline_and_details_have_the_rest(strew):
    plain, details = (strew("check", EXAMPLE, *flags).out for flags in ((), ("--details",)))
    for phrase in ("would catch", "Fault-prone: ", "Estimated reliability: 0.", "Fines.cents"):
        assert phrase in plain
        assert phrase in details
    assert "Source: 71 lines" in details
    assert "Source: 71 lines" not in plain


def test_the_range_of_coverage_widens_with_the_doubt(strew, tmp_path):
    source = f"--- src/main/java/A.java\npublic class A {{ public int m(int a) {{ {BODY} }} }}\n"
    margins = []
    for at, call in enumerate(["new A().m(1)", 'A.class.getMethod("m").invoke(new A())']):
        test = f"class ATest {{ @org.junit.Test public void t() throws Exception {{ {call}; }} }}"
        write_files(tmp_path / str(at), f"{source}--- src/test/java/ATest.java\n{test}\n")
        reach = strew("check", tmp_path / str(at), "--format", "json").json["reach"]
        assert reach["coverage_low"] < reach["coverage_estimate"] < reach["coverage_high"] <= 1
        margins.append((reach["coverage_estimate"] - reach["coverage_low"], reach["unknown_lines"]))
    (sure, none), (unsure, some) = margins
    assert (none, some > 0, unsure > sure) == (0, True, True)


def test_a_gate_that_passes_says_how_sure_the_flag_is(strew, tmp_path):
    source = f"--- src/main/java/A.java\npublic class A {{ public int m(int a) {{ {BODY} }} }}\n"
    test = "class ATest { @org.junit.Test public void t() { assertEquals(1, new A().m(1)); } }"
    write_files(tmp_path, f"{source}--- src/test/java/ATest.java\n{test}\n")
    last = strew("check", tmp_path, "--fail-on", "fault-prone").out.splitlines()[-1]
    assert re.search(r"Fault-prone: no \(probability (under )?0\.\d\d\)", last)


def test_the_report_links_a_method_to_its_line(strew):
    page = strew("check", EXAMPLE, "--no-trend", "--format", "html").out
    file = EXAMPLE / "src/main/java/example/library/Fines.java"
    assert f'href="{file.as_uri()}#L8">Fines.cents(int, int)</a>' in page


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=5).filter(any))
def test_shares_add_up_to_100_and_hide_no_part(parts):
    shares = whole_percents(parts)
    assert sum(shares) == 100
    assert [each > 0 for each in shares] == [each > 0 for each in parts]
    for share, part in zip(shares, parts, strict=True):
        assert abs(share - 100 * part / sum(parts)) < len(parts)


def test_tests_in_another_language_are_named(strew, tmp_path):
    (tmp_path / "src/test/groovy").mkdir(parents=True)
    (tmp_path / "Till.java").write_text("class Till { int sum() { return 1; } }")
    spec = 'class TillSpec extends spock.lang.Specification { def "adds"() { expect: 1 == 1 } }'
    (tmp_path / "src/test/groovy/TillSpec.groovy").write_text(spec)
    assert "Test cases: 1 in Groovy." in strew("check", tmp_path).out
