"""Can we ship? The verdict, the open bugs and the gate. All histories here are synthetic."""

from datetime import timedelta

import numpy as np
import pytest

from benchmarks import growth_data as data
from benchmarks.growth_verdicts import converging_share, shuffled
from strew_server.growth import History, analyse
from strew_server.growth.models.fitting import fit_curve
from strew_server.growth.models.tail import BURST_POWER, Tail
from strew_server.growth.models.trend import laplace_test
from tests.growth.conftest import FALLING, START


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        (FALLING, "falling"),
        ([30, 18, 11, 6, 4, 2, 1, 1, 0, 0, 0, 0, 0, 1], "falling"),
        ([60, 44, 30, 19, 10, 5, 2, 1, 1, 3, 7, 12], "rebound"),
        ([90, 70, 55, 40, 30, 22, 16, 12, 9, 7, 5, 4, 3, 2, 2, 1, 1, 4, 9], "rebound"),
        ([80, 50, 30, 15, 10, 9, 10, 10, 11, 10, 10, 11], "plateau"),
        ([200, 5, 6, 4, 5, 7, 5, 4, 6, 5], "bursts"),
        ([31, 2, 40, 3, 5, 22, 1, 4, 19, 2, 6, 12], "bursts"),
        ([9, 11, 10, 8, 12, 10, 9, 10], "steady"),
        ([2, 4, 5, 9, 12, 17, 20], "rising"),
    ],
)
def test_the_trend_names_its_reason(counts, reason):
    assert laplace_test(History.from_counts(counts)).reason == reason


def test_shuffled_real_histories_seldom_converge(shared):
    random = np.random.default_rng(3)
    histories = [each for each in map(data.series, data.series_names()) if each.faults >= 5]
    assert converging_share(shuffled(each, random) for each in histories * 20) <= 0.05


def test_curves_that_the_data_refute_have_no_say_in_what_remains():
    means = 2000 * np.diff(1 - np.exp(-((np.arange(31) / 11) ** 2)))
    remaining = analyse(History.from_counts(np.diff(means.cumsum().round(), prepend=0))).remaining
    assert remaining.value == pytest.approx(2000 * np.exp(-((30 / 11) ** 2)), abs=1)


def test_a_long_tail_is_lifted_more_where_the_counts_are_noisier():
    means = 600 * np.diff(1 - 1 / (1 + (np.arange(31) / 10) ** 2))

    def lift(counts):
        fit = fit_curve(History.from_counts(counts.round()), "log-logistic")
        tail = Tail([fit])
        return tail.after(np.zeros(1))[0] / fit.remaining_faults / tail.dispersion**BURST_POWER

    assert lift(means) == pytest.approx(1.19, abs=0.01)
    assert lift(means * np.tile([0.2, 1.8], 15)) == pytest.approx(1.19**2, abs=0.02)


@pytest.mark.parametrize(
    ("counts", "why"),
    [
        ([9, 5, 2, 1, 0, 0], "few-faults"),
        (list(range(100, 76, -1)), "no-end"),
        ([5] * 9, "no-growth"),
    ],
)
def test_where_the_data_cannot_tell_there_is_still_a_forecast(growth, file, counts, why):
    report = growth(file("faults|" + "|".join(map(str, counts))))
    assert (report["remaining"], report["remaining_unknown"]) == (None, why)
    assert report["forecast"]["high"] > report["forecast"]["new_faults"] > 0


def test_a_bulk_import_is_named_and_left_out(growth, export):
    path = export([5] * 16, extra=[START - timedelta(3)] * 90)
    report = growth(path)
    assert (report["trend"]["reason"], report["data"]["faults"]) == ("steady", 80)
    assert "90 bugs are dated 2023-12-29" in " ".join(report["data"]["notes"])
    kept = growth(path, "--keep-imports")
    assert (kept["trend"]["verdict"], kept["data"]["faults"]) == ("stable", 170)


def test_open_bugs_count_against_a_target_whose_date_stays_the_models(strew, growth, export):
    path = export(FALLING, lag=lambda number: 999 if number < 18 else 1)
    flags = ("--target", "remaining=6", "--target", "remaining=30", "--target", "open=4")
    report = growth(path, *flags)
    assert [(each["wait"] == 0, each["met"]) for each in report["targets"]] == [
        *((True, False), (True, True), (False, False))
    ]
    backlog = report["open_bugs"]
    assert [tuple(each.values()) for each in backlog["by_severity"]] == [
        *(("Blocker", 6), ("Major", 6), ("Minor", 6))
    ]
    # Three were closed in the four weeks to 9 April, so 18 take 168 days.
    assert (backlog["as_of"], backlog["closed_per_day"]) == ("2024-04-09", 3 / 28)
    assert backlog["clear_date"] == "2024-09-24" < backlog["clear_date_with_new"]
    assert "not met 18 bugs still open" in " ".join(strew("growth", path, *flags).out.split())
    assert growth(path, "--severity", "blocker")["open_bugs"]["count"] == 6


def test_the_backlog_is_that_of_the_day_that_observation_ends(growth, export):
    path = export([7] * 10, lag=lambda _: 10)
    report = growth(path, "--since", "2024-01-15", "--until", "2024-02-15")
    assert (report["open_bugs"]["count"], report["open_bugs"]["as_of"]) == (10, "2024-02-15")


def slow(number):
    return number * 37 % 120


@pytest.mark.parametrize(
    ("only", "flags", "note"),
    [
        (["Done"], (), "Every issue in the export is closed"),
        (["Open"], (), "Every issue in the export is still open"),
        (["Open", "Done"], ("--resolution", "fixed"), "of the bugs that are still open"),
        (["Open", "Done"], ("--resolution", "unresolved"), "Only open bugs are counted"),
    ],
)
def test_a_steady_history_with_one_end_thinned_gets_no_verdict(growth, export, only, flags, note):
    report = growth(export([14] * 20, slow, only), *flags, "--target", "intensity=99")
    assert (report["trend"]["verdict"], report["trend"]["reason"]) == ("stable", "incomplete")
    assert (report["remaining"], report["targets"][0]["met"]) == (None, False)
    assert note in report["data"]["notes"][-1]


def test_a_verdict_stands_where_the_thinning_cannot_explain_it(growth, export):
    assert growth(export(FALLING))["trend"]["verdict"] == "growth"
    assert growth(export(FALLING, slow), "--resolution", "fixed")["trend"]["verdict"] == "growth"
    closed = export(FALLING, slow, ["Done"])
    assert growth(closed)["trend"]["verdict"] == "stable"
    assert growth(closed, "--whole")["trend"]["verdict"] == "growth"


@pytest.mark.parametrize(
    ("counts", "flags", "failures"),
    [
        (FALLING, ["not-converging"], []),
        (FALLING, ["any", "--target", "remaining=20", "--target", "open=0", "--whole"], []),
        (FALLING, ["any", "--target", "open=0"], ["unmet-target"]),
        (FALLING, ["not-converging", "--target", "intensity=0.01"], []),
        (FALLING, ["any", "--target", "intensity=0.01"], ["unmet-target"]),
        ([8] * 12, ["any"], ["not-converging"]),
        ([8] * 12, ["unmet-target", "--target", "remaining=999"], ["unmet-target"]),
    ],
)
def test_the_gate(strew, export, counts, flags, failures):
    done = strew("growth", export(counts), "--format", "json", "--fail-on", *flags)
    assert (done.code, done.json["gate"]["failures"]) == (len(failures), failures)
    assert ("The release gate failed" in done.err) == bool(failures)


def test_a_gate_that_cannot_fail_is_refused(strew, export, file):
    assert "Add a --target" in strew("growth", export(FALLING), "--fail-on", "unmet-target").error
    assert "Give not-converging" in strew("growth", export(FALLING), "--fail-on", "red").error
    counts = file("faults|9|5|2|1")
    assert "which bugs are open" in strew("growth", counts, "--target", "open=0").error


def test_markdown_for_a_summary_keeps_users_text_as_text(strew, export):
    path = export([8] * 12, slow)
    path.write_text(path.read_text().replace("Blocker", "@team|<b>"))
    done = strew("growth", path, "--fail-on", "any", "--format", "markdown")
    assert done.code == 1
    assert "### Release gate\n\nFailed." in done.out
    assert r"`@team\|<b>" in done.out
