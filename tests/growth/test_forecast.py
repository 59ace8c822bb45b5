"""The answers: trend, forecast, faults remaining and release times."""

import json
from math import exp, log, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import growth_data as data
from benchmarks.growth_accuracy import score_forecasts
from strew_server.growth import Costs, History, InputError, Options, Target, analyse
from strew_server.growth.models.calendar import Reading
from strew_server.growth.models.readiness import Growth
from strew_server.growth.models.trend import laplace_test
from strew_server.growth.views.outline import growth_parts
from strew_server.growth.views.to_json import growth_json

pytestmark = pytest.mark.external

FALLING = History.from_counts([30, 24, 21, 15, 13, 11, 8, 6, 6, 4, 3, 3])


def test_forecasts_of_the_last_third_of_the_public_series(shared):
    scores = score_forecasts(map(data.series, data.series_names()), 1 / 3)
    assert scores.series == 43
    assert scores.pre <= 0.07
    assert scores.coverage >= 0.9
    assert scores.interval_score <= 1.15


def test_the_laplace_statistic_has_its_textbook_forms():
    counts, k = FALLING.counts, 12
    grouped = (np.arange(k) @ counts - (k - 1) / 2 * 144) / sqrt((k * k - 1) / 12 * 144)
    assert laplace_test(FALLING).laplace == pytest.approx(grouped)
    times = [1, 3, 4, 9, 20]
    to_a_time = (37 / 5 - 15) / (30 * sqrt(1 / 60))
    assert laplace_test(History.from_times(times, 30)).laplace == pytest.approx(to_a_time)
    to_a_failure = (17 / 4 - 10) / (20 * sqrt(1 / 48))
    assert laplace_test(History.from_times(times)).laplace == pytest.approx(to_a_failure)


@pytest.mark.parametrize(
    ("counts", "verdict"), [([5, 6, 4, 5, 6, 5, 4, 5], "stable"), ([1, 2, 4, 7, 11, 16], "decay")]
)
def test_without_growth_there_is_a_forecast_but_no_total(counts, verdict):
    analysis = analyse(History.from_counts(counts), Options(horizon=2))
    assert (analysis.trend.verdict, analysis.remaining, analysis.targets) == (verdict, None, [])
    assert analysis.forecast.value == pytest.approx(2 * counts[-1], rel=0.25)


def test_growth_after_a_late_peak_is_seen():
    trend = laplace_test(History.from_counts([0, 1, 1, 3, 8, 15, 30, 22, 12, 5, 2, 1]))
    assert trend.laplace > 0
    assert trend.verdict == "growth"


def test_one_models_answers_have_their_closed_forms():
    targets = [Target("intensity", 0.5), Target("remaining", 2), Target("reliability", 0.9)]
    options = Options(models=["goel-okumoto"], horizon=3, targets=targets, costs=Costs(1, 11, 4))
    analysis = analyse(FALLING, options)
    a, b = analysis.fits[0].parameters.values()
    left = a * exp(-12 * b)
    assert analysis.remaining.value == pytest.approx(left)
    assert analysis.forecast.value == pytest.approx(left * (1 - exp(-3 * b)))
    assert analysis.intensity == pytest.approx(left * b, rel=1e-4)
    assert analysis.reliability == pytest.approx(exp(-left * (1 - exp(-b))))
    assert analysis.fault_free_probability == pytest.approx(exp(-left))
    ratios = [left * b / 0.5, left / 2, left * (1 - exp(-b)) / -log(0.9)]
    waits = [wait.time for _, wait in analysis.targets]
    assert waits == pytest.approx([log(each) / b for each in ratios], rel=1e-3)
    assert analysis.cheapest_release.time == pytest.approx(log(left * b * 10 / 4) / b, rel=1e-3)


def test_a_target_may_be_met_already_or_never():
    analysis = analyse(
        FALLING, Options(targets=[Target("intensity", 50), Target("new-faults", 1e4)])
    )
    assert [wait.time for _, wait in analysis.targets] == [0, None]


@settings(max_examples=40)
@given(st.lists(st.integers(0, 5) | st.integers(0, 10**5), min_size=1, max_size=30), st.booleans())
def test_any_counts_give_answers_that_agree_or_a_message(counts, is_falling):
    history = History.from_counts(sorted(counts, reverse=True) if is_falling else counts)
    try:
        analysis = analyse(history)
    except InputError as error:
        assert "Too little data" in str(error)  # noqa: PT017
        return
    forecast, remaining = analysis.forecast, analysis.remaining
    assert 0 <= forecast.low <= forecast.value <= forecast.high
    if remaining:
        assert remaining.low <= remaining.value <= (remaining.high or np.inf)
        assert forecast.value <= remaining.value
        assert forecast.low <= remaining.low
        assert (remaining.low == 0) == (analysis.fault_free_probability >= 0.025)
        assert analysis.fault_free_probability <= analysis.reliability
    growth = Growth(Reading(history, "counts", "counts per period", len(counts)), analysis)
    json.dumps(growth_json(growth), allow_nan=False)
    assert growth_parts(growth)[0].answers[0][1] == f"{sum(counts):,}"
