"""The fifteen curves, against reference optima and against their textbook forms."""

import numpy as np
import pytest
from numpy import exp, log
from scipy import optimize, stats

from benchmarks import growth_data as data
from strew_server.growth import History, Options, analyse
from strew_server.growth.models import fitting
from strew_server.growth.models.curves import MODELS
from strew_server.growth.models.fitting import fit_curve
from strew_server.growth.models.newton import Optimum

COUNTS = History.from_counts([3, 7, 12, 14, 11, 9, 9, 5, 4, 4, 1, 2, 0, 1])
CONCAVE = History.from_counts([40, 22, 15, 11, 7, 6, 4, 4, 2, 2, 2, 1])


def truncated(distribution):
    return lambda t, location, scale: (
        1 - (distribution.sf(t, location, scale) / distribution.sf(0, location, scale))
    )


def on_log_time(distribution):
    return lambda t, location, scale: distribution.cdf(log(t), location, scale)


SHARES = {
    "goel-okumoto": lambda t, rate: 1 - exp(-rate * t),
    "delayed-s": lambda t, rate: 1 - (1 + rate * t) * exp(-rate * t),
    "gamma": lambda t, shape, rate: stats.gamma.cdf(t * rate, shape),
    "pareto": lambda t, shape, scale: stats.lomax.cdf(t, shape, scale=scale),
    "truncated-normal": truncated(stats.norm),
    "log-normal": on_log_time(stats.norm),
    "inflection-s": truncated(stats.logistic),
    "log-logistic": on_log_time(stats.logistic),
    "gompertz": truncated(stats.gumbel_r),
    "log-extreme-max": on_log_time(stats.gumbel_r),
    "truncated-extreme-min": truncated(stats.gumbel_l),
    "weibull": lambda t, shape, scale: 1 - exp(-((t / scale) ** shape)),
    "musa-okumoto": lambda t, rate: log(1 + rate * t),
    "yamada-exponential": lambda t, r, rate: (1 - exp(-r * (1 - exp(-rate * t)))) / (1 - exp(-r)),
    "logistic": truncated(stats.logistic),
}
PAPER = {
    "musa-okumoto": lambda t, a, b: a * log(1 + b * t),
    "goel-okumoto": lambda t, a, b: a * (1 - exp(-b * t)),
    "delayed-s": lambda t, a, b: a * (1 - (1 + b * t) * exp(-b * t)),
    "inflection-s": lambda t, a, b, psi: a * (1 - exp(-b * t)) / (1 + psi * exp(-b * t)),
    "weibull": lambda t, a, b, c: a * (1 - exp(-b * t**c)),
    "gompertz": lambda t, a, b, k: a * exp(-k) ** (exp(-b) ** t),
    "logistic": lambda t, a, b, k: a / (1 + k * exp(-b * t)),
    "yamada-exponential": lambda t, a, b, r: a * (1 - exp(-r * (1 - exp(-b * t)))),
}


@pytest.mark.parametrize("unit", [1, 1e-6, 86_400])
def test_every_fit_reaches_the_best_known_likelihood_in_any_unit(shared, unit):
    rows = data.reference("growth-best-known")
    assert len(rows) == 473
    for row in rows:
        history = data.series(row["dataset"], unit)
        fit = fit_curve(history, row["model"])
        rescaling = history.faults * log(unit) if history.kind == "times" else 0
        assert fit.llf + rescaling == pytest.approx(float(row["llf"]), abs=0.01), row
        assert (fit.total_faults is None) == (row["optimum"] == "omega_unbounded"), row


@pytest.mark.parametrize("name", MODELS)
def test_the_parameters_give_the_textbook_curve_and_likelihood(name):
    history = CONCAVE if name in ("pareto", "musa-okumoto", "yamada-exponential") else COUNTS
    fit = fit_curve(history, name)
    size, *shape = fit.parameters.values()
    means = size * SHARES[name](history.times, *shape)
    assert fit.curve.mean(history.times) == pytest.approx(means, rel=1e-6)
    expected = stats.poisson.logpmf(history.counts, np.diff(means, prepend=0)).sum()
    assert fit.llf == pytest.approx(expected)
    assert fit.bic - fit.aic == pytest.approx((1 + len(shape)) * (log(len(means)) - 2))
    slopes = (size * SHARES[name](history.times + 1e-6, *shape) - means) / 1e-6
    assert fit.curve.intensity(history.times) == pytest.approx(slopes, rel=1e-3)


@pytest.mark.parametrize("series", ["grouped/tohma", "times/musa_sys1", "covariate/ds2"])
@pytest.mark.parametrize("name", PAPER)
def test_least_squares_agrees_with_a_multi_start_fit_of_the_papers_formula(shared, name, series):
    history, formula = data.series(series), PAPER[name]
    times, found = history.times / history.end, history.cumulative
    starts = np.random.default_rng(0).normal(0.5, 1.2, (6, formula.__code__.co_argcount - 1))
    with np.errstate(all="ignore"):
        costs = [
            optimize.least_squares(
                lambda logs: formula(times, *exp(logs)) * found[-1] - found, start, bounds=(-15, 15)
            ).cost
            for start in starts
        ]
    assert fit_curve(history, name, "ls").mse == pytest.approx(
        2 * min(costs) / len(found), rel=1e-3
    )


def test_the_kolmogorov_smirnov_distance_is_scipys_for_failure_times():
    times = np.sort(np.random.default_rng(1).exponential(6, 40))
    fit = fit_curve(History.from_times(times, 60), "goel-okumoto")
    rate = fit.parameters["rate"]
    test = fit.kolmogorov_smirnov()
    expected = stats.kstest(times, stats.truncexpon(60 * rate, scale=1 / rate).cdf)
    assert test.distance == pytest.approx(expected.statistic)
    assert [test.critical_5, test.critical_1] == pytest.approx(
        stats.kstwo.isf([0.05, 0.01], 40), abs=1e-5
    )


def test_holdout_scores_follow_their_definitions():
    analysis = analyse(COUNTS, Options(models=["delayed-s"], holdout=4 / 14))
    total, rate = fit_curve(COUNTS.until(10), "delayed-s").parameters.values()
    means = total * SHARES["delayed-s"](np.arange(10, 15), rate)
    actual = COUNTS.cumulative[10:]
    errors = (means[1:] - actual) ** 2
    [scores] = analysis.holdout.predictions
    assert scores.theil == pytest.approx(100 * (errors.sum() / (actual**2).sum()) ** 0.5)
    assert scores.pre == pytest.approx((means[-1] - 82) / means[-1])
    assert scores.pse == pytest.approx(errors.mean())
    assert scores.pll == pytest.approx(stats.poisson.logpmf([1, 2, 0, 1], np.diff(means)).sum())


def test_a_model_that_does_not_converge_is_reported_and_the_rest_go_on(monkeypatch):
    real = fitting.CurveLikelihood.maximize

    def stalls_for_gamma(self):
        optimum = real(self)
        return Optimum(optimum.point, optimum.value, self.family is not MODELS["gamma"])

    monkeypatch.setattr(fitting.CurveLikelihood, "maximize", stalls_for_gamma)
    analysis = analyse(COUNTS)
    assert [each.model for each in analysis.failed] == ["gamma"]
    assert len(analysis.fits) == 14
    assert len(analysis.forecaster.fits) == 13  # Logistic is inflection-s again.
