"""Test strength, the flag and `usable`, from a synthetic baseline with closed forms."""

import json
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from strew_server.errors import InputError
from strew_server.files.baseline import load_baseline
from strew_server.metrics.assessment import assess
from strew_server.metrics.counts import Counts
from strew_server.metrics.remedies import applied
from strew_server.metrics.strength import has_methods
from strew_server.metrics.strength_inputs import Lines
from strew_server.output import estimates
from tests.support import ROOT

SAMPLES = ROOT / "tests" / "samples"
TEAM = load_baseline(str(SAMPLES / "baseline-v2.json"))
DEFAULT = load_baseline("open-source")
EARLIER = load_baseline("seeded-faults")
PAPER = load_baseline("ncsu-inventory")
COUNTS = Counts(
    sloc=2000,
    tloc=1800,
    test_cases=90,
    assertions=180,
    source_classes=30,
    test_classes=20,
    conditionals=280,
)
WEAK = replace(COUNTS, tloc=200, test_cases=5, assertions=10)

some_counts = st.builds(
    Counts,
    sloc=st.integers(1, 10**6),
    tloc=st.integers(0, 10**6),
    test_cases=st.integers(0, 10**4),
    assertions=st.integers(0, 10**5),
    source_classes=st.integers(0, 50),
)
some_reach = st.none() | st.builds(Lines, *[st.integers(0, 10**5)] * 3, st.floats(0, 1))


def test_the_estimate_and_its_interval_in_closed_form():
    # R3 is 0.9, whose scaled value is 0: only the intercept, ln 3, is left.
    strength = assess(COUNTS, TEAM).test_strength
    half = 0.4 / 2 * math.sqrt(1 + 0.75 * 0.25 * 0.2)
    ends = [math.sin(math.pi / 3 + sign * half) ** 2 for sign in (-1, 1)]
    assert [strength.estimate, strength.low, strength.high] == pytest.approx([0.75, *ends])
    assert estimates.strength_line(strength) == (
        "These tests would catch about 75% of faults (56 to 90%)"
    )
    assert strength.warnings == ("It is from the ratios alone, without reach.",)


def test_reach_is_used_where_it_is_known():
    strength = assess(COUNTS, TEAM, reach=Lines(400, 400, 200)).test_strength
    assert (strength.estimate, strength.uses_reach, strength.warnings) == (0.5, True, ())
    assert not assess(COUNTS, TEAM, reach=Lines(0, 0, 0)).test_strength.uses_reach


def test_no_amount_of_test_code_catches_what_no_test_reaches():
    lavish = replace(COUNTS, tloc=6000, test_cases=400, assertions=1500)
    result = assess(lavish, EARLIER, reach=Lines(200, 700, 100))
    assert (result.test_strength.estimate, result.fault_prone.flag) == (0.3, True)
    assert [each.name for each in result.fault_prone.drivers] == ["reach"]
    assert list(result.fault_prone.remedies[0]) == ["reached_lines"]


def test_no_tests_catch_nothing_unless_another_modules_reach_the_code():
    bare = Counts(sloc=2000, tloc=300, source_classes=9)
    for reach, high in ((None, 0), (Lines(0, 900, 0), 0), (Lines(0, 900, 100), 0.1)):
        result = assess(bare, DEFAULT, reach=reach)
        assert (result.test_strength.estimate, result.test_strength.high) == (0, high)
        assert result.fault_prone.flag
        assert estimates.strength_line(result.test_strength).startswith("There are no tests")
    served = assess(bare, TEAM, reach=Lines(900, 100, 0))
    assert (served.test_strength.estimate > 0.8, served.fault_prone.flag) == (True, False)
    assert "no tests of its own" in served.test_strength.warnings[0]


def test_a_flag_that_disagrees_with_the_estimate_is_called_borderline():
    results = [assess(COUNTS, EARLIER, reach=Lines(n, 100 - n, 0)) for n in range(100)]
    odd = [each for each in results if each.fault_prone.flag != (each.test_strength.estimate < 0.5)]
    assert odd
    assert all(abs(each.test_strength.estimate - 0.5) < 0.08 for each in odd)
    assert [each for each in results if "borderline" in " ".join(each.fault_prone.warnings)] == odd


def test_an_earlier_flag_never_rests_on_lines_that_strew_cannot_tell_about():
    few = replace(COUNTS, tloc=600, test_cases=20, assertions=40)
    unsure = assess(few, EARLIER, reach=Lines(100, 10, 890))
    assert (unsure.test_strength.estimate < 0.5, unsure.fault_prone.flag) == (True, False)
    assert "cannot tell" in unsure.fault_prone.warnings[-1]
    flag = assess(WEAK, EARLIER, reach=Lines(100, 300, 600)).fault_prone
    assert 0 < flag.remedies[0]["reached_lines"] <= 300


def test_the_default_flag_does_not_take_doubt_for_tests():
    flags = [
        assess(COUNTS, DEFAULT, reach=Lines(100, 10, 890, coverage)).fault_prone
        for coverage in (0.3, 0.85)
    ]
    assert [each.flag for each in flags] == [True, False]
    assert estimates.flag_reason(flags[0]).startswith("Driven by low coverage (30%")


def test_code_with_no_method_is_not_fault_prone():
    interfaces = assess(Counts(sloc=400, source_classes=30), DEFAULT, reach=Lines(0, 0, 0))
    descriptor = assess(Counts(sloc=5), DEFAULT)
    for result in (interfaces, descriptor):
        assert not result.fault_prone.flag
        assert "nowhere to put a fault" in result.test_strength.warnings[0]


def test_there_is_none_for_a_class_without_source_or_without_a_model():
    assert assess(COUNTS, TEAM, "class").test_strength is None
    assert assess(COUNTS, TEAM, "package").test_strength is None
    assert assess(Counts(tloc=9, test_cases=1), TEAM).test_strength is None
    assert assess(COUNTS, load_baseline("ncsu-inventory")).test_strength is None


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"sloc": 900}, "under 1,000 lines"),
        ({"sloc": 500_000, "tloc": 450_000}, "size far higher"),
        ({"tloc": 20_000}, "R3 far higher"),
        ({"assertions": 3}, "no assertion"),
    ],
)
def test_warnings(changes, warning):
    assert warning in " ".join(assess(replace(COUNTS, **changes), TEAM).test_strength.warnings)


def test_the_flag_names_its_drivers_and_the_least_that_clears_it():
    flag = assess(WEAK, TEAM).fault_prone
    # The odds of a catch are 3 (R3 + 0.1): 0.6 here, a share of 0.375, and even at 466.7 lines.
    assert flag.probability == pytest.approx(1 / (1 + (0.395 / 0.645) ** 2))
    assert flag.remedies[0]["tloc"] == pytest.approx(267, abs=2)
    assert estimates.flag_reason(flag) == ("Driven by few test lines (R3 0.100; typical 1.00).")
    assert estimates.flag_remedy(flag).startswith("To clear it, add 26")
    assert assess(COUNTS, TEAM).fault_prone.remedies == ()


@given(some_counts, some_reach)
def test_the_default_flag_can_always_be_cleared_as_it_says(counts, reach):
    result = assess(counts, DEFAULT, reach=reach)
    strength = result.test_strength
    assert 0 <= strength.low <= strength.estimate <= strength.high <= 1
    assert "100% of" not in estimates.strength_line(strength)
    if has_methods(counts, reach):
        shown = int(estimates.strength_brief(strength).strip("~%"))
        assert result.fault_prone.flag == (shown < 50)
    if result.fault_prone.flag:
        (remedy,) = result.fault_prone.remedies
        assert min(remedy.values()) > 0
        assert result.fault_prone.drivers or not strength.has_tests
        counts, reach = applied(remedy, counts, reach)
        assert not assess(counts, DEFAULT, reach=reach).fault_prone.flag


@given(some_counts, some_reach, st.sampled_from(["tloc", "assertions", "test_cases"]))
def test_more_testing_never_lowers_the_default_estimate(counts, reach, name):
    counts += Counts(test_cases=1)
    before, after = (
        assess(each, DEFAULT, reach=reach).test_strength.estimate
        for each in (counts, counts + Counts(**{name: 50}))
    )
    assert after >= before


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"assertions": 600}, "its value would be over 1"),
        ({"source_classes": 12}, "R7 lies far outside"),
        ({"tloc": 700}, "too high where R3 is under 0.4"),
        ({"sloc": 6000, "tloc": 5000, "source_classes": 90, "conditionals": 800}, "at most 562"),
    ],
)
def test_a_reliability_that_is_no_estimate_keeps_its_numbers_and_shows_none(changes, reason):
    reliability = assess(replace(COUNTS, **changes), PAPER).reliability
    assert not reliability.usable
    assert 0 < reliability.low <= reliability.estimate <= reliability.high <= 1
    why = estimates.why_no_reliability(reliability)
    assert "does not apply here" in why
    assert re.search(f"{reason}.*--junit-xml.*calibrate.", why)


def test_a_usable_reliability_keeps_its_figures():
    reliability = assess(COUNTS, PAPER).reliability
    figures = reliability.estimate, reliability.low, reliability.high
    assert [estimates.hundredths(each) for each in figures] == ["0.88", "0.73", "0.96"]


@given(some_counts)
def test_the_default_always_has_a_reliability_that_is_possible(counts):
    reliability = assess(counts, DEFAULT).reliability
    low, high = reliability.prediction
    assert reliability.usable
    assert 0 <= low < reliability.estimate < high <= 1
    assert f"({low:.2f} to {high:.2f})" in estimates.reliability_line(reliability)


def test_a_regression_on_logarithms_in_closed_form():
    # ln(0.9 + 0.1) is 0, which leaves the intercept, ln 9, and no distance from the mean.
    reliability = assess(COUNTS, load_baseline(str(SAMPLES / "baseline-v3.json"))).reliability
    odds = [9 * math.exp(sign * math.sqrt(1 + 1 / 8)) for sign in (-1, 1)]
    assert reliability.estimate == pytest.approx(0.9)
    assert reliability.prediction == pytest.approx([each / (1 + each) for each in odds])


def test_a_baseline_of_version_2_still_borrows_what_the_default_then_had(tmp_path):
    lenders = {"regression_from": "open-source", "strength_from": "open-source"}
    document = {"version": 2, "name": "old", "limits": {}, **lenders}
    (tmp_path / "old.json").write_text(json.dumps(document))
    old = load_baseline("old.json", tmp_path)
    assert (old.regression, old.test_strength) == (PAPER.regression, EARLIER.test_strength)
    assert old.test_strength != DEFAULT.test_strength


def test_a_baseline_of_version_1_gives_the_numbers_of_the_first_release():
    counts = Counts(71, 35, 3, 6, 4, 2, 10)
    result = assess(counts, load_baseline(str(SAMPLES / "baseline-v1.json")), requirements=7)
    reliability = result.reliability
    assert [reliability.estimate, reliability.low, reliability.high] == pytest.approx(
        [0.7595409136188449, 0.6082683989864233, 0.8653306473962868], rel=1e-12
    )
    assert reliability.prediction == pytest.approx((0.6504678337328627, 0.8686139935048272))
    assert result.fault_prone.probability == pytest.approx(0.962118462358341, rel=1e-12)
    assert result.test_strength is None


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda stored: stored["models"].pop(), "a model that does without reach"),
        (lambda stored: stored["models"].clear(), "a model that does without reach"),
        (lambda stored: stored["typical"].clear(), "needs a typical value"),
        (lambda stored: stored["typical"].update(reach=80), "typical reach over 1"),
        (lambda stored: stored["spans"].update(R9={"least": 0, "most": 1}), "unknown input 'R9'"),
        (lambda stored: stored["models"][0]["leverage"].pop("reach"), "a row and a column"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, damage, message):
    document = json.loads((SAMPLES / "baseline-v2.json").read_text())
    damage(document["test_strength"])
    (tmp_path / "b.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        load_baseline("b.json", tmp_path)
