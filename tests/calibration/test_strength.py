"""The fit of test strength against statsmodels, R and simulation, and the shipped one."""

import csv
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit

from benchmarks.rebuild_strength import TABLE, refit
from strew_server.calibration.inputs.plan import Sources, make_plan
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.logit_shares import fit_logit_shares
from strew_server.calibration.models.observations import Method, Observation, Outcome
from strew_server.calibration.views.files import baseline_text
from strew_server.files.baseline import load_baseline
from strew_server.metrics.assessment import assess
from strew_server.metrics.counts import Counts
from strew_server.metrics.strength_inputs import Lines


def projects(r3, shares, **values):
    return [
        Observation(
            f"p{at}",
            {"R3": float(ratio), **{name: each[at] for name, each in values.items()}},
            Outcome(faults_seeded=200, faults_caught=round(200 * share)),
        )
        for at, (ratio, share) in enumerate(zip(r3, shares, strict=True))
    ]


LIBRARIES = TABLE.with_stem("seeded-faults")


@pytest.fixture(scope="module")
def shipped():
    """Of the model that older baselines borrow."""
    return calibrate(make_plan(Sources((LIBRARIES,))).rows, Method())


def test_the_quasi_binomial_fit():
    random = np.random.default_rng(0)
    x = random.normal(size=(20, 2))
    shares = np.round(expit(2 * x[:, 0] + x[:, 1] + random.normal(size=20)), 1)
    assert {0, 1} <= set(shares)
    expected = sm.GLM(shares, sm.add_constant(x), sm.families.Binomial()).fit(tol=1e-13)
    fit = fit_logit_shares(x, shares)
    assert fit.coefficients == pytest.approx(expected.params)
    assert fit.leverage == pytest.approx(expected.cov_params(), rel=1e-5)
    t_17 = 2.109816
    assert fit.margin == pytest.approx(t_17 * np.sqrt(expected.pearson_chi2 / 17))


def test_the_interval_holds_beta_distributed_shares():
    random = np.random.default_rng(1)
    r3 = random.lognormal(-0.5, 0.8, 200)
    means = expit(0.8 + 1.2 * np.log(r3 + 0.1))
    fit = calibrate(projects(r3, random.beta(12 * means, 12 * (1 - means))), Method()).test_strength
    assert 0.91 <= fit.trials["ratios"].interval_coverage <= 0.98


def test_the_default_is_the_fit_of_its_table():
    stored, fitted = (
        json.loads(text, parse_float=lambda each: round(float(each), 6))
        for text in (TABLE.with_suffix(".json").read_text(), baseline_text(refit().baseline))
    )
    assert stored == fitted
    assert (
        load_baseline("open-source").test_strength == load_baseline("mutation-runs").test_strength
    )


def test_the_fit_on_held_out_libraries(shipped):
    best, *others = shipped.test_strength.trials.values()
    assert best.error <= 0.10
    assert best.interval_coverage >= 0.9
    assert best.interval_width <= 0.6
    assert best.balanced_accuracy >= 0.85
    assert len(others) == 4
    assert all(best.error < each.error for each in others)


@pytest.mark.parametrize(
    ("shares", "reason"),
    [
        ([0.9, 0.8, 0.7, 0.5, 0.4, 0.2], "more tests did not catch more faults"),
        ([0.7] * 6, "every project's tests caught 70%"),
        ([0, 0, 0, 1, 1, 1], "either all faults or none"),
        ([0.2, 0.4, 0.6, 0.8], "needs 5 projects"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_what_cannot_be_fitted_is_explained(shares, reason):
    result = calibrate(projects(range(len(shares)), shares), Method())
    assert result.baseline.test_strength is None
    assert reason in result.verdict.test_strength


def test_a_team_whose_tests_are_all_strong_gets_an_estimate_but_no_flag():
    result = calibrate(projects(range(6), [0.6, 0.7, 0.72, 0.8, 0.88, 0.9]), Method())
    assert "0 of 6 projects let over half" in result.verdict.discriminant
    checked = assess(Counts(sloc=1000, tloc=2000, test_cases=9), result.baseline)
    assert checked.test_strength.estimate == pytest.approx(0.78, abs=0.03)
    assert checked.fault_prone is None


def test_where_only_reach_tells_there_is_still_an_answer_without_it():
    shares = [0.9, 0.8, 0.7, 0.5, 0.4, 0.2]
    result = calibrate(projects(range(6), shares, reach=[0.9, 0.9, 0.7, 0.6, 0.4, 0.3]), Method())
    strength = assess(Counts(sloc=1000, tloc=2000, test_cases=9), result.baseline).test_strength
    assert strength.estimate == pytest.approx(np.median(shares))
    assert "does not beat a constant guess" in strength.caveat


@pytest.mark.external
def test_the_fit_agrees_with_r(shipped):
    script = Path(__file__).with_name("strength.R")
    lines = subprocess.check_output(["Rscript", script, LIBRARIES], text=True).splitlines()
    r = {name: list(map(float, values)) for name, *values in map(str.split, lines)}
    checks = [
        assess(
            Counts(*(int(row[name]) for name in ("sloc", "tloc", "test_cases", "assertions"))),
            load_baseline("seeded-faults"),
            reach=Lines(
                *(int(row[f"{kind}_lines"]) for kind in ("reached", "unreached", "unknown"))
            ),
        )
        for row in csv.DictReader(LIBRARIES.read_text().splitlines())
    ]
    held_out = shipped.test_strength.estimates
    ours = {
        "p": [each.test_strength.estimate for each in checks],
        "low": [each.test_strength.low for each in checks],
        "high": [each.test_strength.high for each in checks],
        "prone": [each.fault_prone.probability for each in checks],
        "held_out_p": [each.held_out for each in held_out],
        "held_out_low": [each.low for each in held_out],
        "held_out_high": [each.high for each in held_out],
    }
    for name, values in ours.items():
        assert values == pytest.approx(r[name], abs=1e-6), name
    assert [each.flagged for each in held_out] == [each < 0.5 for each in r["held_out_p"]]
    # R vouches for the stored flag's slope above. Only its priors differ from a new fit's.
    stored, fitted = (
        each.test_strength.models[0].flag
        for each in (load_baseline("seeded-faults"), shipped.baseline)
    )
    assert fitted.slope == pytest.approx(stored.slope)
