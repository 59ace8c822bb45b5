"""M-SRAT's twenty models and the three links, on one history."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from benchmarks import growth_data as data
from strew_server.growth import History, InputError, Options, Target, analyse
from strew_server.growth.models.detection import fit_detection

pytestmark = pytest.mark.external

RANDOM = np.random.default_rng(3)
HOURS, REVIEWS = RANDOM.uniform(0, 10, (2, 25))


def simulated(total, seed=0):
    """Binomial, with a geometric hazard of 0.02 and coefficients of 0.2 and 0.05."""
    random, counts = np.random.default_rng(seed), []
    for chance in 1 - 0.98 ** np.exp(0.2 * HOURS + 0.05 * REVIEWS):
        counts.append(random.binomial(total - sum(counts), chance))
    return History.from_counts(counts, covariates={"hours": HOURS, "reviews": REVIEWS})


@pytest.mark.parametrize("unit", [1, 1e5, 1e-4])
def test_every_reference_fit_is_matched_in_any_unit(shared, unit):
    rows = [row | {"model": row["link"]} for row in data.reference("covariate-glm")]
    rows = [row for row in rows if float(row["omega"]) < 1e4]
    rows += [
        row | {"model": f"cox-{row['hazard']}" + "-b" * (row["form"] == "B_literal")}
        for row in data.reference("covariate-cox")
        if row["form"] != "csfrat"
    ]
    assert len(rows) == 246
    for row in rows:
        history = data.series(row["dataset"], unit)
        fit = fit_detection(history, row["model"], data.covariates_of(row))
        assert fit.llf == pytest.approx(float(row["llf"]), abs=0.01), row
        assert fit.aic == pytest.approx(float(row["aic"]), abs=0.02), row


def test_parameters_are_in_the_papers_terms(shared):
    for row in data.reference("covariate-cox"):
        if (row["dataset"], row["form"], row["covariates"]) == ("covariate/ds1", "A", "E+F"):
            fit = fit_detection(data.series("covariate/ds1"), f"cox-{row['hazard']}", ["E", "F"])
            expected = f"{row['omega']} {row['b']} {row['gamma']} {row['betas']}".split()
            assert list(fit.parameters.values()) == pytest.approx(
                list(map(float, expected)), rel=0.01
            )


def test_the_binomial_fit_recovers_known_parameters():
    fit = fit_detection(simulated(20_000), "cox-geometric-binomial", ["hours", "reviews"])
    assert fit.parameters["total"] == pytest.approx(20_000, rel=0.01)
    assert list(fit.parameters.values())[1:] == pytest.approx([0.02, 0.2, 0.05], rel=0.1)


def test_the_direct_method_finds_the_best_integer_by_eq_1():
    history = simulated(80)
    before = history.cumulative - history.counts

    def llf(total):
        def loss(x):
            chances = 1 - np.exp(-np.exp(x[0] + x[1] * HOURS))
            return -stats.binom.logpmf(history.counts, total - before, chances).sum()

        return -optimize.minimize(loss, [-3, 0.1], method="Nelder-Mead").fun

    best = max(range(history.faults, 100), key=llf)
    direct = fit_detection(history, "cox-geometric-binomial", ["hours"], (1, 5_000))
    assert (direct.total_faults, direct.llf) == (best, pytest.approx(llf(best), abs=1e-3))
    rounded = fit_detection(history, "cox-geometric-binomial", ["hours"])
    assert rounded.total_faults in (best - 1, best, best + 1)
    assert (
        fit_detection(history, "cox-geometric-binomial", ["hours"], (150, 160)).total_faults == 150
    )


def test_standard_errors_match_the_spread_of_estimates():
    fits = [fit_detection(simulated(400, seed), "cloglog", ["hours"]) for seed in range(80)]
    spread = np.std([fit.parameters["hours"] for fit in fits])
    assert np.mean([fit.standard_errors["hours"] for fit in fits]) == pytest.approx(spread, rel=0.2)


def test_m_srat_is_twenty_models():
    analysis = analyse(
        simulated(200), Options(models=["m-srat"], covariates=["hours"], holdout=0.2)
    )
    assert len({round(fit.llf, 5) for fit in analysis.fits}) == 20
    assert len(analysis.holdout.predictions) == 20


@pytest.mark.parametrize("how", ["stepwise", "all"])
def test_the_search_finds_the_published_subset(shared, how):
    names = ["time", "tc", "ctc", "cov", "ccov"]
    options = Options(models=["logit"], covariates=names, select=how)
    [fit] = analyse(data.series("covariate/printer1"), options).fits
    assert (fit.covariates, fit.aic) == (("time", "tc", "ctc"), pytest.approx(79.074, abs=1e-3))


def test_a_plan_sets_the_forecast_and_the_reliability():
    plan = {"hours": [10, 0, 4]}
    analysis = analyse(simulated(500), Options(models=["logit"], covariates=["hours"], plan=plan))
    [fit] = analysis.fits
    chances = special.expit(
        fit.parameters["intercept"] + fit.parameters["hours"] * np.array([10, 0, 4])
    )
    assert analysis.horizon == 3
    assert analysis.forecast.value == pytest.approx(
        fit.remaining_faults * (1 - np.prod(1 - chances))
    )
    assert analysis.reliability == pytest.approx(np.exp(-fit.remaining_faults * chances[0]))


def test_effort_goes_where_it_finds_most():
    options = Options(
        models=["logit"],
        covariates=["hours", "reviews"],
        budget=15,
        targets=[Target("new-faults", 50)],
    )
    analysis = analyse(simulated(5_000), options)
    [fit] = analysis.fits
    _, intercept, hours, reviews = fit.parameters.values()
    best, within = analysis.allocations
    shares = np.linspace(0, 15, 31)
    found = fit.remaining_faults * special.expit(
        intercept + hours * shares + reviews * (15 - shares)
    )
    assert (best.new_faults, best.beyond_data) == (pytest.approx(found.max()), True)
    assert within.effort == pytest.approx({"hours": HOURS.max(), "reviews": 15 - HOURS.max()})
    least = (special.logit(50 / fit.remaining_faults) - intercept) / hours
    assert analysis.least_efforts[0][1].budget == pytest.approx(least, rel=1e-3)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([2] * 10, "'x' is constant"),
        ([3, 5, 7, 9, 3, 5, 7, 9, 3, 5], "'x' is collinear with 'hours'"),
        ([1, 1, 0, 1, 1, 0, 1, 0, 1, 1], "'x' separates the periods"),
    ],
)
def test_a_covariate_that_cannot_be_used_is_named(column, message):
    covariates = {"hours": [1, 2, 3, 4, 1, 2, 3, 4, 1, 2], "x": column}
    history = History.from_counts([9, 12, 0, 8, 4, 0, 5, 0, 1, 2], covariates=covariates)
    with pytest.raises(InputError, match=message):
        analyse(history, Options(covariates=["hours", "x"]))
    searched = analyse(history, Options(covariates=["hours", "x"], select="all"))
    assert ("hours", "x") not in {fit.covariates for fit in searched.subsets}
