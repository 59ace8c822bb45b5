"""What `--fail-on` lets through, and what it says."""

import json

import pytest

from strew_server.check.models.change import CaseOutline, count_new_tests
from tests.support import commit, git, write_files
from tests.synthetic_java import GATE, SETTINGS, source, suite


@pytest.fixture
def gate(strew, validate):
    """Stages these files and gives the JSON of the gate."""

    def run(folder, description=""):
        write_files(folder, description)
        git(folder, "add", "-A")
        outcome = strew("check", folder, *GATE, "--format", "json")
        validate(outcome.json, "gate")
        assert outcome.code == (not outcome.json["gate"]["passed"])
        return outcome.json

    return run


def rules(report):
    return [(each["rule"], each["ratio"]) for each in report["gate"]["failures"]]


UNTESTED = [("untested-lines", None)]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ("", []),
        (source("Big", 449), []),
        (source("Big", 450), UNTESTED),
        (source("New", 50), UNTESTED),
        (source("Big", 200) + source("Extracted", 210), []),
        (source("New", 500) + suite("NewTest", "c"), []),
        (source("New", 500) + suite("BigTest", "ab", assertions=2), []),
        (source("New", 50) + suite("NewTest", "c", annotation="@Test @Disabled"), UNTESTED),
        (source("New", 50) + source("Helper", 90, "src/test/java"), UNTESTED),
        (source("New", 50) + suite("BigTest", "ax"), UNTESTED),
        (source("New", 50) + suite("BigTest", "a") + suite("MovedTest", "b"), UNTESTED),
        (source("New", 50) + suite("BigTest", "") + suite("NewTest", "c", assertions=2), []),
        ("--- src/main/java/Note.java\n" + "// A comment.\n\n" * 80 + "class Note {}\n", []),
        (source("Plugin", 90, "buildSrc/src/main/java") + source("New", 49), []),
        (source("Snippet", 90, "shop-docs/src/main/java") + source("New", 50), UNTESTED),
        (source("New", 50, "samples").replace("class ", "package samples; class "), UNTESTED),
    ],
    ids=[
        "nothing",
        "49 lines",
        "50 lines",
        "a new class",
        "an extracted class",
        "a new test",
        "a new assertion",
        "a disabled test",
        "a test helper",
        "a renamed test",
        "a moved test",
        "a new test while old ones go",
        "comments",
        "build logic",
        "documentation beside new code",
        "a package called samples",
    ],
)
def test_a_red_project_is_judged_by_the_change_alone(gate, red, files, expected):
    assert rules(gate(red, files)) == expected


@pytest.mark.parametrize(
    ("path", "text", "is_test"),
    [
        ("src/test/kotlin/NewTests.kt", "@Test fun works() {}", True),
        ("src/test/groovy/NewSpec.groovy", "expect:", True),
        ("src/test/resources/new.feature", "Scenario: it works", True),
        ("src/tests/antunit/new-test.xml", "<au:assertTrue/>", True),
        ("src/test/kotlin/Helper.kt", "// We should assert (later).", False),
        ("src/test/resources/rules.xml", "<sch:assertion/>", False),
        ("src/main/kotlin/Main.kt", "assert(ready)", False),
    ],
)
def test_a_test_in_another_language_is_a_test(gate, strew, red, path, text, is_test):
    report = gate(red, source("New", 60) + f"--- {path}\n{text}\n")
    assert report["gate"]["passed"] == is_test
    assert strew("check", red, "--fail-on", "worse").code == (not is_test)
    commit(red)
    write_files(red, source("New", 120))
    assert strew("check", red, "--fail-on", "worse").code == 1


def test_new_tests_may_go_into_a_class_that_is_there(gate, green):
    classes = "".join(source(f"Part{each}", 3) for each in range(12))
    report = gate(green, classes + suite("SmallTest", "abcdefghijklmnopqrstuvwxyz"))
    assert (report["change"]["ratios"]["R5"]["color_after"], rules(report)) == ("red", [])


def test_renamed_files_are_no_change(gate, red):
    (red / "src/main/java/Big.java").unlink()
    (red / "src/test/java/BigTest.java").unlink()
    report = gate(red, source("Large", 400) + suite("LargeTest", "ab"))
    assert report["change"]["classes"] == []
    assert report["change"]["new_test_cases"] == 0


def test_the_change_names_ratios_and_classes(gate, red):
    (red / "src/main/java/Other.java").unlink()
    change = gate(red, source("Big", 470) + source("Other", 103, "core/src/main/java"))["change"]
    assert change["ratios"]["R1"] == {
        "before": 2 / 500,
        "after": 2 / 573,
        "color_before": "red",
        "color_after": "red",
    }
    assert [(c["name"], c["status"], c["counts"]["sloc"]) for c in change["classes"]] == [
        ("Big", "changed", 70),
        ("Other", "moved", 3),
    ]


def test_deleting_the_tests_turns_ratios_red(gate, green):
    (green / "src/test/java/SmallTest.java").unlink()
    assert rules(gate(green)) == [("turned-red", name) for name in ("R1", "R3", "R4", "R5")]


def test_the_remedy_for_a_ratio_is_exactly_enough(gate, green):
    silent = suite("SmallTest", "abcdefgh", assertions=0)
    [failure] = gate(green, silent)["gate"]["failures"]
    assert failure["remedy"] == "Add 2 assertions."  # 0.0558 × 20 lines is 1.1.
    assert rules(gate(green, suite("MoreTest", "i"))) == [("turned-red", "R4")]
    assert rules(gate(green, suite("MoreTest", "i", assertions=2))) == []


def test_the_number_of_lines_is_a_setting(gate, red):
    settings = SETTINGS + "[gate]\nuntested_lines = 10\n"
    assert rules(gate(red, settings + source("New", 10))) == UNTESTED


def test_new_settings_measure_both_sides(gate, red):
    commit(red, SETTINGS + 'exclude = ["Big.java"]\n')
    assert gate(red, SETTINGS)["change"]["counts"]["sloc"] == 0


def test_requirements_may_come_with_the_change(gate, green):
    settings = SETTINGS + 'requirements = { files = ["NEEDS.md"] }\n'
    ratio = gate(green, settings + "--- NEEDS.md\n- one\n- two\n")["change"]["ratios"]["R2"]
    assert (ratio["before"], ratio["after"]) == (None, 4)


def test_the_text_says_what_would_pass(strew, red):
    write_files(red, source("New", 62))
    git(red, "add", "-A")
    outcome = strew("check", red, *GATE)
    assert (outcome.code, outcome.err) == (1, "")
    assert outcome.out.startswith("▲ The gate 'worse' fails.\n")
    assert ["+1", "New.step0", "New.java:2"] in map(str.split, outcome.out.splitlines())
    assert "To pass: Write a test" in outcome.out
    assert "R1" not in outcome.out
    lines = [line.split() for line in strew("check", red, "--staged").out.splitlines()]
    assert ["+62", "added", "New"] in lines
    assert "▲ red R1 Test cases per source line 0.00400 0.00356 -11.0%" in map(" ".join, lines)


def test_the_ratios_are_shown_where_one_failed(strew, green):
    (green / "src/test/java/SmallTest.java").unlink()
    assert "was green" in strew("check", green, "--fail-on=worse").out


def test_a_failure_reaches_stderr_when_the_result_goes_elsewhere(strew, red, tmp_path):
    outcome = strew("check", red, "--fail-on", "red", "-o", tmp_path / "result.txt")
    assert (outcome.code, outcome.out) == (1, "")
    assert "To pass: Add 14 test cases." in outcome.err  # 0.0319 × 500 lines is 15.95.


def test_the_red_gate_is_absolute_and_ignores_r6_and_r7(strew, red, green):
    report = strew("check", red, "--staged", "--fail-on", "red", "--format", "json").json
    assert rules(report) == [("red-ratio", name) for name in ("R1", "R3", "R4", "R5")]
    outcome = strew("check", green, "--fail-on", "red", "--format", "json")
    assert (outcome.code, outcome.json["ratios"]["R6"]["color"]) == (0, "red")
    assert "change" not in outcome.json


def test_tests_that_share_a_name_are_told_apart():
    old = [CaseOutline("works", 5, 1)]
    assert count_new_tests(old, old * 2) == (1, 1)
    assert count_new_tests(old * 2, old) == (0, 0)
    assert count_new_tests(old, [CaseOutline("works", 9, 4)]) == (0, 3)


def test_a_test_of_another_class_is_no_rename():
    old = [CaseOutline("adds", 5, 1, ("Till",))]
    assert count_new_tests(old, [CaseOutline("sums", 5, 1, ("Till",))]) == (0, 0)
    assert count_new_tests(old, [CaseOutline("refunds", 5, 1, ("Refunds",))]) == (1, 1)


def test_the_fault_prone_gate_says_what_clears_the_flag(strew, red, tmp_path, validate):
    # Log odds of 0.99 - 100 × R1 fall below 0 at 5 test cases for 500 lines.
    predictors = {
        "R1": {"coefficient": -100, "mean": 0, "deviation": 1},
        "R3": {"coefficient": 1e-9, "mean": 0, "deviation": 1},
    }
    discriminant = {"intercept": 0.99, "predictors": predictors}
    baseline = tmp_path / "own.json"
    baseline.write_text(
        json.dumps({"version": 1, "name": "own", "limits": {}, "discriminant": discriminant})
    )
    arguments = ("check", red, "--fail-on", "fault-prone", "--baseline")
    outcome = strew(*arguments, baseline, "--format", "json")
    validate(outcome.json, "gate")
    assert (outcome.code, outcome.json["gate"]["failures"][0]["remedy"]) == (1, "Add 3 test cases.")
    write_files(red, suite("BigTest", "abcd"))
    assert strew(*arguments, baseline).code == 1
    write_files(red, suite("BigTest", "abcde"))
    assert strew(*arguments, baseline).code == 0
    assert "cannot flag" in strew(*arguments, "ncsu-inventory").error
