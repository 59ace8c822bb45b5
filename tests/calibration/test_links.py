"""The logit link, its choice, and the rivals of each verdict, against scikit-learn and R."""

import csv
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.special import expit, logit
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LinearRegression
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.labels import fit_labels, is_fault_prone
from strew_server.calibration.models.observations import Method, Observation, Outcome
from strew_server.metrics.reliability import estimate_reliability
from tests.calibration.support import TABLE, observations, synthetic

X, FAILURES = synthetic()
Y = 1 - FAILURES / 40
LOGITS = logit((40.5 - FAILURES) / 41)
SIZES = np.round(np.exp(7 + FAILURES / 8 + np.random.default_rng(0).normal(size=32)))
ROWS = [replace(row, sloc=size) for row, size in zip(observations(X, FAILURES), SIZES, strict=True)]


def held_out(x, link, rows=slice(None)):
    """By scikit-learn, which has no part in strew's fit."""
    y = (LOGITS if link == "logit" else Y)[rows]
    estimates = cross_val_predict(LinearRegression(), x[rows], y, cv=LeaveOneOut())
    return expit(estimates) if link == "logit" else estimates.clip(0, 1)


@pytest.fixture(scope="module")
def by_logit():
    return calibrate(ROWS, Method(link="logit"))


def test_the_logit_fit_its_error_and_that_of_size(by_logit):
    model, fit = LinearRegression().fit(X, LOGITS), by_logit.regression
    assert (fit.link, by_logit.baseline.regression.link) == ("logit", "logit")
    assert [term.coefficient for term in fit.terms.values()] == pytest.approx(model.coef_)
    shown = [estimate_reliability(row.values, by_logit.baseline).estimate for row in ROWS]
    assert shown == pytest.approx(expit(model.predict(X)))
    trial = fit.trials["leave-one-out"]
    assert trial.error == pytest.approx(np.abs(held_out(X, "logit") - Y).mean())
    by_size = held_out(np.log(SIZES)[:, None], "logit")
    assert trial.size_error == pytest.approx(np.abs(by_size - Y).mean())
    assert f"size alone ({trial.size_error:.3f})" in by_logit.verdict.regression


def test_auto_chooses_on_held_out_error_and_again_in_each_fold():
    rows = np.arange(14)
    x = X[:, [3, 5]]

    def better(among):
        return min(("linear", "logit"), key=lambda n: abs(held_out(x, n, among) - Y[among]).mean())

    fit = calibrate(observations(x[rows], FAILURES, names=["R4", "R6"]), Method()).regression
    assert fit.link == better(rows)
    outer = {link: held_out(x, link, rows) for link in ("linear", "logit")}
    choices = [better(np.delete(rows, at)) for at in rows]
    assert len(set(choices)) == 2
    expected = [outer[link][at] for at, link in enumerate(choices)]
    assert [each.held_out for each in fit.estimates] == pytest.approx(expected)


def test_a_logit_interval_can_hold_a_run_with_no_failure():
    failures = [0, 0, 0, 0, 1, 0, 3, 9, 20, 31, 40, 40]
    rows = observations(np.arange(12)[:, None], failures)
    baseline = calibrate(rows, Method(link="logit")).baseline
    best, worst = (estimate_reliability(rows[at].values, baseline) for at in (0, -1))
    assert (best.prediction[1], worst.prediction[0]) == (1, 0)
    assert 0 < worst.estimate < best.estimate < 1
    assert best.usable


def test_the_flag_is_judged_by_balanced_accuracy_beside_size(by_logit):
    prone = np.array([is_fault_prone(row, by_logit.labels) for row in ROWS])

    def score(x, priors):
        model = LinearDiscriminantAnalysis(priors=priors)
        return balanced_accuracy_score(prone, cross_val_predict(model, x, prone, cv=LeaveOneOut()))

    trial = by_logit.discriminant.trials["leave-one-out"]
    assert trial.balanced_accuracy == pytest.approx(score(X, None))
    assert trial.size_balanced_accuracy == pytest.approx(score(np.log(SIZES)[:, None], [0.5, 0.5]))
    assert (
        f"balanced accuracy {trial.balanced_accuracy:.0%} against 50%"
        in by_logit.verdict.discriminant
    )


def test_labels_are_by_rate_where_suites_differ():
    runs = [(10, 1000), (12, 1200), (11, 900), (5, 10), (6, 10), (4, 10), (9, 20)]
    rows = [Observation("", {}, Outcome(*run)) for run in runs]
    labels = fit_labels(rows, "none")
    assert labels.measure == "failures per case"
    assert [is_fault_prone(row, labels) for row in rows] == [False] * 3 + [True] * 4
    assert fit_labels(rows[3:6], "none").measure == "failures"


@pytest.mark.parametrize(("exercise", "linear"), [("bowling", 0.151), ("marsrover", 0.159)])
def test_on_real_black_box_runs_auto_errs_less_than_a_line(
    strew, shared, tmp_path, exercise, linear
):
    header, *rows = (shared / "data/black-box/exercises.csv").read_text().splitlines()
    own = [row for row, cells in zip(rows, csv.reader(rows), strict=True) if exercise in cells]
    (tmp_path / "t.csv").write_text("\n".join([header, *own]))
    fit = strew("calibrate", tmp_path / "t.csv", "--format", "json").json["regression"]
    trial = fit["trials"]["leave-one-out"]
    assert fit["link_errors"]["linear"] == pytest.approx(linear, abs=0.001)
    assert trial["error"] < linear - 0.003
    actual = [each["actual"] for each in fit["estimates"]]
    misses = [each - np.median(np.delete(actual, at)) for at, each in enumerate(actual)]
    assert trial["constant_error"] == pytest.approx(np.abs(misses).mean())


@pytest.mark.external
def test_the_logit_fit_and_its_interval_agree_with_r(by_logit):
    script = Path(__file__).with_name("reference.R")
    lines = subprocess.check_output(["Rscript", script, TABLE], text=True).splitlines()
    r = {name: list(map(float, values)) for name, *values in map(str.split, lines)}
    fit = by_logit.regression
    ours = [fit.intercept, *(term.coefficient for term in fit.terms.values())]
    assert ours == pytest.approx(r["logit_coefficients"], rel=1e-6)
    assert [term.p for term in fit.terms.values()] == pytest.approx(r["logit_p"], rel=1e-6)
    shown = [estimate_reliability(row.values, by_logit.baseline) for row in ROWS]
    assert [each.estimate for each in shown] == pytest.approx(r["logit_fit"], rel=1e-6)
    assert [each.prediction[0] for each in shown] == pytest.approx(r["logit_low"], rel=1e-6)
    # Within half a case of a perfect run, strew's interval takes that run in.
    highs = [1 if high >= 40.5 / 41 else high for high in r["logit_high"]]
    assert [each.prediction[1] for each in shown] == pytest.approx(highs, rel=1e-6)
