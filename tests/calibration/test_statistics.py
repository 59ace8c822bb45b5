"""The paper's statistics against scikit-learn, R, closed forms and simulation."""

import math
import subprocess
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.metrics import confusion_matrix, roc_auc_score
from sklearn.model_selection import LeaveOneGroupOut, LeaveOneOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from benchmarks.prediction_interval import coverage
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.limits import equation_3
from strew_server.calibration.models.observations import Method
from strew_server.calibration.models.quantile_limits import own_part_limits
from strew_server.calibration.views.files import calibration_json
from strew_server.metrics.counts import Counts
from strew_server.metrics.fault_proneness import classify
from strew_server.metrics.reliability import estimate_reliability
from strew_server.output.json_text import json_text
from tests.calibration.support import RATIOS, TABLE, observations, synthetic

X, FAILURES = synthetic()
Y = 1 - FAILURES / 40
PRONE = FAILURES.mean() - stats.norm.ppf(0.975) * stats.sem(FAILURES) <= FAILURES
ROWS = observations(X, FAILURES)
PAPER = Method(limits="mean", transform="none", link="linear")


def close(expected):
    return pytest.approx(np.array(expected).tolist(), rel=1e-6, abs=1e-12)


@pytest.fixture(scope="module")
def paper():
    return calibrate(ROWS, PAPER)


def test_equation_3_limits(paper):
    limits = paper.baseline.limits.values()
    lower = stats.norm.interval(0.95, X.mean(axis=0), stats.sem(X))[0]
    assert [each.lower_limit for each in limits] == close(lower)
    assert [each.mean for each in limits] == close(X.mean(axis=0))
    assert [each.better for each in limits] == ["higher"] * 5 + ["lower"] * 2


def test_quantile_limits_are_mirrored_where_lower_is_better():
    result = calibrate(ROWS, Method())
    r1, r7 = (result.baseline.limits[name] for name in ("R1", "R7"))
    assert [r1.lower_limit, r1.mean] == close(np.quantile(X[:, 0], [0.25, 0.5]))
    assert [r7.lower_limit, r7.mean] == close(np.quantile(X[:, 6], [0.5, 0.75]))
    assert "and 8 on any one ratio" in result.verdict.limits


def test_class_limits_leave_out_classes_with_no_test_or_no_logic():
    tested = [Counts(sloc=100, test_cases=n, conditionals=1) for n in range(1, 12)]
    others = [Counts(sloc=100, conditionals=5), Counts(sloc=1, test_cases=9)] * 20
    limits = own_part_limits(tested + others, "class")["R1"]
    assert [limits.lower_limit, limits.mean] == close([0.02, 0.035])


def test_box_cox_is_used_on_skewed_counts_with_zeros():
    values = np.floor(np.random.default_rng(1).lognormal(2, 1.3, 80))
    assert 0 in values
    scaled, power = stats.boxcox(values + 1)
    edges = np.array([scaled.mean() - stats.norm.ppf(0.975) * stats.sem(scaled), scaled.mean()])
    *limits, box_cox = equation_3(values.tolist(), "auto")
    assert limits == close((edges * power + 1) ** (1 / power) - 1)
    assert (box_cox.power, box_cox.shift) == (pytest.approx(power, abs=1e-6), 1)
    assert equation_3(X[:, 5].tolist(), "auto")[2] is None
    assert equation_3([0.0] * 60 + values[:20].tolist(), "auto")[2] is None


def test_regression_and_its_held_out_error(paper):
    model = LinearRegression().fit(X, Y)
    fit = paper.regression
    assert [term.coefficient for term in fit.terms.values()] == close(model.coef_)
    assert [fit.intercept, fit.r_squared] == close([model.intercept_, model.score(X, Y)])
    held_out = cross_val_predict(model, X, Y, cv=LeaveOneOut()).clip(0, 1)
    trial = fit.trials["leave-one-out"]
    assert trial.error == close(np.abs(held_out - Y).mean())
    medians = cross_val_predict(DummyRegressor(strategy="median"), X, Y, cv=LeaveOneOut())
    assert trial.constant_error == close(np.abs(medians - Y).mean())
    assert "beats a constant guess" in paper.baseline.regression.caveat


def test_cp_of_every_subset_and_the_choice_by_it(paper):
    def error(columns):
        x = X[:, columns]
        return np.sum((LinearRegression().fit(x, Y).predict(x) - Y) ** 2)

    variance = error(range(7)) / (32 - 8)
    expected = {
        tuple(RATIOS[at] for at in columns): error(columns) / variance - 32 + 2 * (size + 1)
        for size in range(1, 8)
        for columns in combinations(range(7), size)
    }
    found = {tuple(each.metrics): each.cp for each in paper.regression.subsets}
    assert found == pytest.approx(expected, rel=1e-6)
    chosen = calibrate(ROWS, Method(select="cp", link="linear")).baseline.regression
    assert tuple(chosen.predictors) == min(expected, key=expected.get)


def test_principal_component_regression():
    baseline = calibrate(ROWS, Method(select="pca", link="linear")).baseline
    expected = make_pipeline(StandardScaler(), PCA(0.95), LinearRegression()).fit(X, Y).predict(X)
    found = [estimate_reliability(row.values, baseline).estimate for row in ROWS]
    assert found == close(expected.clip(0, 1))


def test_discriminant(paper):
    model = LinearDiscriminantAnalysis().fit(X, PRONE)
    # scikit-learn divides the pooled scatter by n, and R, SPSS and strew by n - 2.
    scale = paper.discriminant.coefficients["R1"] / model.coef_[0, 0]
    assert scale in (pytest.approx(1), pytest.approx(30 / 32))
    prior = math.log(PRONE.sum() / (~PRONE).sum())
    log_odds = (model.decision_function(X) - prior) * scale + prior
    found = [classify(row.values, paper.baseline) for row in ROWS]
    assert [each.probability for each in found] == close(1 / (1 + np.exp(-log_odds)))
    table = confusion_matrix(PRONE, [each.flag for each in found]).ravel().tolist()
    assert list(calibration_json(paper, [])["discriminant"]["confusion"].values()) == table


def test_whole_projects_are_held_out_together():
    groups = [f"g{at % 4}" for at in range(32)]
    result = calibrate(observations(X, FAILURES, groups=groups), PAPER)
    held_out = cross_val_predict(LinearRegression(), X, Y, groups=groups, cv=LeaveOneGroupOut())
    assert [each.held_out for each in result.regression.estimates] == close(held_out.clip(0, 1))
    scores = cross_val_predict(
        LinearDiscriminantAnalysis(),
        X,
        PRONE,
        groups=groups,
        cv=LeaveOneGroupOut(),
        method="decision_function",
    )
    trial = result.discriminant.trials["leave-one-out"]
    assert (trial.groups, trial.accuracy) == (4, np.mean((scores > 0) == PRONE))
    assert trial.auc == pytest.approx(roc_auc_score(PRONE, scores), abs=0.01)


def test_the_split_follows_the_seed():
    first, again, other = (
        calibrate(ROWS, Method(seed=n)).regression.trials["split"] for n in (1, 1, 2)
    )
    assert first == again != other
    assert first.rows == 11


def test_noise_is_not_said_to_beat_a_constant():
    random = np.random.default_rng(0)
    shuffled = (observations(X, random.permutation(FAILURES)) for _ in range(8))
    verdicts = [calibrate(rows, Method()).verdict for rows in shuffled]
    said = [text for each in verdicts for text in (each.regression, each.discriminant)]
    assert sum("beats a constant" in text for text in said) <= 1  # The test is at 5%.
    assert any(each.regression.endswith("Do not rely on it.") for each in verdicts)


def test_the_prediction_interval_covers_95_percent():
    assert 0.93 <= coverage(rows=15, baselines=150) <= 0.97


def test_choosing_a_subset_does_not_narrow_the_prediction_interval():
    assert 0.93 <= coverage(rows=20, baselines=100, select="cp") <= 0.97


def test_what_cannot_be_fitted_is_explained_and_the_rest_is_kept():
    few = calibrate(ROWS[:6], Method())
    assert len(few.baseline.limits) == 7
    assert few.baseline.regression is few.baseline.discriminant is None
    assert (
        "7 metrics need at least 10 projects with outcomes, and there are 6"
        in few.verdict.regression
    )

    x = X.copy()
    x[:, 1], x[:, 4] = 2, x[:, 0] + x[:, 2]
    odd = calibrate(observations(x, FAILURES), Method())
    assert list(odd.baseline.regression.predictors) == ["R1", "R3", "R4", "R6", "R7"]
    assert "R2 is left out of the models: it is constant." in odd.notes
    assert "R5 is left out of the models: it follows from the other metrics." in odd.notes

    one_class = calibrate(observations(X, [0] * 31 + [5]), Method())
    assert one_class.baseline.regression is not None
    assert "1 of 32 projects are fault-prone" in one_class.verdict.discriminant
    assert "same reliability" in calibrate(observations(X, [0] * 32), Method()).verdict.regression


@given(
    st.lists(
        st.lists(st.sampled_from([0, 0.1, 1, 3, 1e6]), min_size=3, max_size=3),
        min_size=2,
        max_size=8,
    ),
    st.builds(
        Method,
        limits=st.sampled_from(["mean", "quantile"]),
        suite=st.just("seven"),
        transform=st.sampled_from(["auto", "none"]),
        select=st.sampled_from(["none", "cp", "pca"]),
        successful_only=st.just(False),
    ),
)
@pytest.mark.filterwarnings("error")
def test_degenerate_tables_give_strict_json(rows, method):
    table = np.array(rows)
    result = calibrate(observations(table[:, :2], table[:, 2].clip(0, 40)), method)
    assert '"R1"' in json_text(calibration_json(result, []))


@pytest.mark.external
def test_everything_agrees_with_r(paper):
    script = Path(__file__).with_name("reference.R")
    lines = subprocess.check_output(["Rscript", script, TABLE], text=True).splitlines()
    r = {name: list(map(float, values)) for name, *values in map(str.split, lines)}
    fit, terms = paper.regression, paper.regression.terms.values()
    first = estimate_reliability(ROWS[0].values, paper.baseline)
    ours = {
        "lower": [each.limits.lower_limit for each in paper.limits.values()],
        "quartile": [e.lower_limit for e in calibrate(ROWS, Method()).baseline.limits.values()][:5],
        "coefficients": [fit.intercept, *(term.coefficient for term in terms)],
        "term_p": [term.p for term in terms],
        "overall": [fit.r_squared, fit.f, fit.p],
        "prediction": [first.estimate, *first.prediction],
        "inflation": [term.variance_inflation for term in terms],
        "cp": [each.cp for each in fit.subsets],
        "components": [fit.components.kept, fit.components.r_squared],
        "spearman": [each.rho for each in paper.correlations if each.second != "reliability"],
        "posterior": [classify(row.values, paper.baseline).probability for row in ROWS],
        "eigenvalue": [paper.discriminant.eigenvalue],
        "anova": [each.f for each in paper.discriminant.anova.values()],
    }
    r["quartile"], r["prediction"] = r["quartile"][:5], np.clip(r["prediction"], 0, 1)
    for name, values in ours.items():
        assert values == close(r[name]), name
    # R sums the Kolmogorov series only to 1e-6, or to its first term where Z is under 1.
    assert [each.normality.p for each in paper.limits.values()] == pytest.approx(r["ks"], abs=1e-4)
    powers = [equation_3(column.tolist(), "box-cox")[2].power for column in X.T]
    assert powers == pytest.approx(r["power"], abs=1e-6)
