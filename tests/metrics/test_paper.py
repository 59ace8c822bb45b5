"""The paper's limits and equations, against values worked out apart from the code."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace
from statsmodels.stats.proportion import proportion_confint

from strew_server.files.baseline import load_baseline
from strew_server.metrics.assessment import assess
from strew_server.metrics.counts import Counts
from strew_server.metrics.reliability import wilson_interval

PAPER = load_baseline("ncsu-inventory")
COUNTS = Counts(
    sloc=1000,
    tloc=800,
    test_cases=40,
    assertions=50,
    source_classes=20,
    test_classes=16,
    conditionals=140,
)


def test_ratios_and_colours_by_table_5():
    scores = assess(COUNTS, PAPER, requirements=100).scores
    assert [each.value for each in scores.values()] == [0.04, 0.4, 0.8, 0.05, 0.8, 0.14, 50]
    colours = "orange red green red orange orange green"
    assert [each.color for each in scores.values()] == colours.split()
    assert (scores["R4"].lift.amount, scores["R4"].lift.color) == (6, "orange")


def test_equation_5():
    expected = 0.859 + 0.09459 * 0.04 + 0.01333 * 0.4 - 0.0404 * 0.8 + 1.674 * 0.05
    expected += 0.01242 * 0.8 - 1.222 * 0.14 + 0.000867 * 50
    reliability = assess(COUNTS, PAPER, requirements=100).reliability
    assert reliability.estimate == pytest.approx(expected)
    assert (reliability.low, reliability.high) == pytest.approx(
        proportion_confint(expected * 31, 31, method="wilson")
    )
    assert reliability.warnings == ()


def test_warnings():
    reliability = assess(replace(COUNTS, assertions=900, tloc=100), PAPER).reliability
    assert reliability.estimate == 1
    for cause in ("clamped", "(R3)", "R4 lies far", "R2 "):
        assert any(cause in warning for warning in reliability.warnings)


def test_the_eclipse_baseline_says_that_it_borrows():
    reliability = assess(COUNTS, load_baseline("ncsu-eclipse")).reliability
    assert "borrowed from ncsu-inventory" in reliability.caveat


@given(st.integers(1, 500), st.floats(0, 1))
def test_equation_2_is_the_wilson_interval(cases, share):
    passed = round(cases * share)
    expected = proportion_confint(passed, cases, method="wilson")
    assert wilson_interval(passed / cases, cases) == pytest.approx(expected, abs=1e-9)


@given(st.integers(1, 100_000), st.floats(0, 0.09))
def test_a_lift_is_exactly_enough(sloc, density):
    def score(assertions):
        return assess(Counts(sloc=sloc, assertions=assertions), PAPER).scores["R4"]

    assertions = int(sloc * density)
    before = score(assertions)
    assert score(assertions + before.lift.amount).color == before.lift.color != before.color
    assert score(assertions + before.lift.amount - 1).color == before.color
