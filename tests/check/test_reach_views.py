"""Reach, colours and Test next in each format."""

import csv
import io
import re

import pytest

from strew_server.check.views.reach_wording import shares_sentence
from strew_server.program.reach.estimate import Tally, shares_of
from tests.support import write_files

SHOP = """
--- src/main/java/shop/Till.java
package shop;
public class Till {
    public int sum(int net) {
        if (net < 0) return 0;
        return net + new Tax().of(net);
    }
}
--- src/main/java/shop/Tax.java
package shop;
class Tax {
    int of(int net) {
        return net > 100 ? net / 5 : 0;
    }
}
--- src/main/java/shop/Pricing.java
package shop;
public interface Pricing { int price(int count); }
--- src/main/java/shop/model/Item.java
package shop.model;
public class Item { int id; int getId() { return id; } }
--- src/main/java/shop/back/Refunds.java
package shop.back;
public class Refunds {
    public int refund(int paid) {
        if (paid < 0) return 0;
        return paid - fee(paid);
    }
    private int fee(int paid) {
        if (paid > 50) return 0;
        return 2;
    }
}
--- src/test/java/shop/TillTest.java
package shop;
import org.junit.jupiter.api.Test;
class TillTest {
    @Test void adds() { assertEquals(1, new Till().sum(1)); }
}
"""


@pytest.fixture
def check(strew, tmp_path, validate):
    folder = write_files(tmp_path / "shop", SHOP)

    def run(*arguments):
        outcome = strew("check", folder, *arguments)
        if "--format=json" in arguments and outcome.code != 2:
            validate(outcome.json, "check")
        return outcome

    return run


def test_with_nothing_to_suggest_it_points_to_what_is_unreached(check, tmp_path):
    (tmp_path / "shop/src/main/java/shop/back/Refunds.java").unlink()
    said = " ".join(check().out.split())
    assert "worth a test of its own. --by method shows what is untested." in said


def test_the_json_of_the_contract(check):
    report = check("--by=method", "--format=json").json
    lines = [report["reach"][f"{status}_lines"] for status in ("reached", "unreached", "unknown")]
    assert lines == [7, 9, 0]
    assert [
        (each["class"], each["name"], each["line"], each["end_line"], each["reach"], each["tests"])
        for each in report["methods"]
    ] == [
        ("shop.Tax", "of", 3, 5, "reached", ["shop.TillTest.adds"]),
        ("shop.Till", "sum", 3, 6, "reached", ["shop.TillTest.adds"]),
        ("shop.back.Refunds", "refund", 3, 6, "unreached", []),
        ("shop.back.Refunds", "fee", 7, 10, "unreached", []),
        ("shop.model.Item", "getId", 2, 2, "unreached", []),
    ]
    assert report["test_next"] == [report["methods"][2]]
    assert report["test_strength"]["uses_reach"]


@pytest.mark.parametrize(
    ("by", "key"),
    [("module", "modules"), ("package", "packages"), ("file", "files"), ("class", "classes")],
)
def test_the_parts_sum_to_the_project(check, by, key):
    report = check("--by", by, "--format=json").json
    for name in ("reached_lines", "unreached_lines", "unknown_lines"):
        assert sum(each["reach"][name] for each in report[key]) == report["reach"][name]


def test_colours_rest_on_reach(check):
    classes = check("--by=class", "--format=json").json["classes"]
    assert {each["name"]: (each["color"], each["through"]) for each in classes} == {
        "shop.Till": ("green", []),
        "shop.Tax": ("green", ["shop.Till"]),
        "shop.Pricing": (None, []),
        "shop.model.Item": (None, []),
        "shop.back.Refunds": ("red", []),
    }
    packages = check("--by=package", "--format=json").json["packages"]
    assert [each["color"] for each in packages] == ["green", "red", None]
    assert "shop.Tax: run through Till" in check("--by=class").out


def test_a_module_has_its_own_strength_and_none_without_logic(check, tmp_path):
    write_files(
        tmp_path / "shop",
        """
        --- api/src/main/java/Port.java
        interface Port { void open(); }
        --- web/src/main/java/Page.java
        class Page { int rows(int n) { if (n > 9) return 9; return n; } }
        """,
    )
    modules = {each["name"]: each for each in check("--by=module", "--format=json").json["modules"]}
    assert (modules["api"]["color"], modules["web"]["color"]) == (None, "red")
    assert modules["web"]["test_strength"]["estimate"] == 0 < modules["."]["test_strength"]["low"]
    listing = check("--by=module").out
    assert "api: no logic to test\n" in listing
    assert "web: fault-prone\n" in listing
    assert "of 2 modules: web" in check("--details").out


def test_without_reach(check):
    report = check("--no-reach", "--by=class", "--format=json").json
    assert (report["reach"], report["test_next"]) == (None, [])
    assert not report["test_strength"]["uses_reach"]
    colors = {each["name"]: each["color"] for each in report["classes"]}
    assert (colors["shop.Tax"], colors["shop.Pricing"]) == ("red", None)
    assert "needs reach" in check("--no-reach", "--by=method").error


@pytest.mark.parametrize("output_format", ["text", "markdown", "html"])
def test_three_questions_in_order(check, output_format):
    out = check("--format", output_format, "--no-trend").out.partition("</nav>")
    text = out[2] or out[0]
    phrases = "would catch about", "Test next", "Refunds.refund(int)", "Test cases per source line"
    places = [text.index(each) for each in phrases]
    assert places == sorted(places)


@pytest.mark.parametrize("by", ["module", "package", "file", "class", "method"])
@pytest.mark.parametrize("output_format", ["text", "markdown", "csv", "html"])
def test_every_listing_in_every_format(check, by, output_format):
    out = check("--by", by, "--format", output_format, "--no-trend", "--details").out
    assert {"method": "getId", "module": "reach", "package": "shop.model"}.get(by, "Item") in out


def test_csv_keeps_its_first_columns_and_ranks_methods(check):
    [project] = csv.DictReader(io.StringIO(check("--format=csv").out))
    assert (list(project).index("color"), project["unreached_lines"]) == (13, "9")
    methods = csv.DictReader(io.StringIO(check("--by=method", "--format=csv").out))
    assert {row["name"]: row["test_next"] for row in methods if row["test_next"]} == {"refund": "1"}


def test_code_hosts_get_the_methods(check):
    [run] = check("--format=sarif").json["runs"]
    assert [
        (each["level"], each["locations"][0]["physicalLocation"]["region"])
        for each in run["results"]
        if each["ruleId"] == "unreached-method"
    ] == [("warning", {"startLine": 3, "endLine": 6}), ("note", {"startLine": 7, "endLine": 10})]
    issues = check("--format=gitlab").json
    assert len({each["fingerprint"] for each in issues}) == len(run["results"])
    [first] = [each for each in issues if "Refunds.refund" in each["description"]]
    assert (first["check_name"], first["severity"]) == ("unreached-method", "minor")
    assert first["location"] == {
        "path": "src/main/java/shop/back/Refunds.java",
        "lines": {"begin": 3},
    }


def jacoco(tmp_path, classes):
    def counters(ran):
        amounts = f'missed="{int(not ran)}" covered="{int(ran)}"'
        return "".join(f'<counter type="{kind}" {amounts}/>' for kind in ("INSTRUCTION", "LINE"))

    body = "".join(
        f'<class name="{name}" sourcefilename="{name.rpartition("/")[2]}.java">'
        + "".join(
            f'<method name="{m}" desc="" line="{at}">{counters(ran)}</method>' for m, at, ran in ms
        )
        + f"{counters(True)}</class>"
        for name, ms in classes.items()
    )
    path = tmp_path / "jacoco.xml"
    path.write_text(f'<report name="r"><package name="p">{body}</package>{counters(True)}</report>')
    return path


def test_jacoco_stands_beside_reach(check, tmp_path):
    report = jacoco(
        tmp_path,
        {
            "shop/Till": [("&lt;init&gt;", 2, True), ("sum", 4, True)],
            "shop/Tax": [("of", 4, False)],
            "shop/back/Refunds": [("refund", 4, True), ("fee", 8, False)],
        },
    )
    agreed = check("--coverage", report, "--format=json").json["agreement"]
    assert agreed["reached"] == agreed["unreached"] == {"ran": 1, "did_not_run": 1}
    assert [each["name"] for each in agreed["ran_unreached"]] == ["refund"]
    for output_format in ("text", "markdown", "html"):
        out = check("--coverage", report, "--format", output_format, "--no-trend").out
        assert "Of the 2 methods that no test reaches, 1 did not run." in out
        assert "JaCoCo measured a line coverage of 100.0%" in out
        assert "coverage would be" not in out


def test_a_report_of_other_code_is_named(check, tmp_path):
    stale = jacoco(tmp_path, {"shop/back/Refunds": [("refund", 4, True), ("fee", 40, False)]})
    out = " ".join(check("--coverage", stale).out.split())
    assert "older than the code" in out
    assert "holds only 50% of the code" in out  # Refunds has 8 of the 16 lines in methods.
    foreign = jacoco(tmp_path, {"other/Thing": [("run", 4, True)]})
    assert "Give this project's report" in check("--coverage", foreign).out


@pytest.mark.parametrize("output_format", ["text", "markdown", "html"])
def test_what_does_not_count_is_named(check, tmp_path, output_format):
    write_files(
        tmp_path / "shop",
        """
        --- third_party/Parser.java
        class Parser {}
        --- src/main/kotlin/Cart.kt
        class Cart
        --- src/test/resources/sums.feature
        Feature: Sums
          Scenario: One
            Then it is 1
        --- src/test/java/LaterTest.java
        class LaterTest { @org.junit.Test public void later() { fail("Not yet"); } }
        """,
    )
    flags = "--no-trend", "--left-out", "--details"
    out = " ".join(check("--format", output_format, *flags).out.split())
    for phrase in (
        "1 in Gherkin",
        "1 line of Kotlin source",
        "1 with nothing but fail()",
        "Left out: 1 file (vendored)",
        "third_party/Parser.java",
    ):
        assert phrase in out


def classes_of(strew, folder, description):
    report = strew("check", write_files(folder, description), "--by=class", "--format=json").json
    return {each["name"]: each for each in report["classes"]}


def test_unreached_code_without_logic_makes_no_class_orange(strew, tmp_path):
    files = """
--- src/main/java/Maths.java
class Maths {
    private Maths() {
    }
    static int twice(int n) { return 2 * n; }
}
--- src/test/java/MathsTest.java
class MathsTest { @Test void a() { assertEquals(2, Maths.twice(1)); } }
"""
    assert classes_of(strew, tmp_path, files)["Maths"]["color"] == "green"


def test_a_class_whose_only_logic_needs_no_test_is_not_said_to_need_one(strew, tmp_path):
    bean = "public boolean equals(Object o) { if (o == this) return true; return false; }"
    write_files(tmp_path, f"--- src/main/java/Bean.java\nclass Bean {{ {bean} }}\n")
    said = strew("check", tmp_path).out
    assert "No untested method is worth a test" in said
    assert "most need tests" not in said


def test_a_class_is_run_through_those_that_name_it(strew, tmp_path):
    files = """
--- src/main/java/Step.java
interface Step { int one(); int two(); }
--- src/main/java/Hop.java
class Hop implements Step { public int one() { return 1 + 1; } public int two() { return 2 + 2; } }
--- src/main/java/Any.java
class Any { static int both(Step step) { return step.one() + step.two(); } }
--- src/main/java/Maker.java
class Maker { static int make() { return Any.both(new Hop()) + new Hop().hashCode(); } }
--- src/test/java/MakerTest.java
class MakerTest { @Test void a() { assertEquals(6, Maker.make()); } }
"""
    assert classes_of(strew, tmp_path, files)["Hop"]["through"] == ["Any"]
    files = files.replace("Step { public", "Step { Hop() {} public")
    assert classes_of(strew, tmp_path, files)["Hop"]["through"] == ["Maker"]


def test_a_method_that_its_javadoc_deprecates_is_not_suggested(strew, tmp_path):
    files = """
--- src/main/java/Old.java
public class Old {
    /** @deprecated Use b, for "/api/**". */ // Or c.
    public int a(int n) { return n > 0 ? 1 : 2; }
    public int b(int n) { return n > 0 ? 1 : 2; }
    /** Replaces the {@code @deprecated} one. */
    public String c(int n) { return n > 0 ? "/** @deprecated */" : ""; }
    public int d(int n) { return n > 0 ? 1 : 2; }
    /**
     * @deprecated
     */
    public static class Inner { public int e(int n) { return n > 0 ? 1 : 2; } }
}
"""
    report = strew("check", write_files(tmp_path, files), "--format=json").json
    assert [each["name"] for each in report["test_next"]] == ["b", "c", "d"]


@pytest.mark.parametrize("part", ["src/main", "src/main/java/shop/Till.java"])
@pytest.mark.parametrize("form", ["text", "markdown", "csv"])
def test_a_part_of_a_project_is_said_to_be_one(strew, tmp_path, part, form):
    write_files(tmp_path, SHOP)
    whole, result = (strew("check", tmp_path / each, "--format", form) for each in (".", part))
    assert "only a part" in result.out + result.err
    assert "only a part" not in whole.out + whole.err


def test_settings_for_a_part_of_a_project_are_said_to_cut_it_off(strew, tmp_path):
    write_files(tmp_path, SHOP)
    assert "only a part" in strew("init", tmp_path / "src/main").out
    assert "only a part" not in strew("init", tmp_path).out


@pytest.mark.parametrize(
    ("lines", "expected"),
    [((386, 486, 128), ["38%", "49%", "13%"]), ((996, 2, 2), ["98%", "1%", "1%"])],
)
def test_the_shares_add_up_to_100(lines, expected):
    said = shares_sentence(
        shares_of(
            Tally(*lines, *lines[1:], open_reached_lines=lines[0], open_unknown_lines=lines[2])
        )
    )
    assert re.findall(r"\d+%", said) == expected


def test_a_file_that_modules_repeat_is_told_by_its_module(strew, tmp_path):
    view = "public class View { public int show(int n) { return n > 0 ? 1 : 2; } }"
    write_files(tmp_path, "".join(f"--- {m}/src/main/java/View.java\n{view}\n" for m in "ab"))
    for form in ("text", "markdown"):
        said = strew("check", tmp_path, "--format", form).out
        assert re.findall(r"View.java:1 in (\w)", said) == ["a", "b"]
