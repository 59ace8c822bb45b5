"""The GLM-based model of many modules."""

from itertools import product

import numpy as np
import pytest
from scipy import optimize, special, stats

from benchmarks import growth_data as data
from strew_server.growth import History, InputError, ModuleOptions, Target, analyse_modules
from strew_server.growth.models import joint
from strew_server.growth.models.detection import DetectionLikelihood
from strew_server.growth.models.hazards import LINKS
from strew_server.growth.models.joint import JointModel, State

pytestmark = pytest.mark.external

INVERSE_LINKS = {
    "logit": special.expit,
    "probit": special.ndtr,
    "cloglog": lambda z: -np.expm1(-np.exp(z)),
}
FIXED = {"models": ["goel-okumoto"], "covariates": ["effort"], "metrics": ["size"]}


def analysed(histories, columns, **options):
    design = {
        name: {metric: values[at] for metric, values in columns.items()}
        for at, name in enumerate(histories)
    }
    return analyse_modules(histories, design, ModuleOptions(**options))


def eq_17(history, total, predictor, link="logit"):
    missed = np.cumprod(1 - INVERSE_LINKS[link](predictor))
    return stats.poisson.logpmf(history.counts, total * -np.diff(missed, prepend=1)).sum()


def test_every_tomcat_reference_is_matched_or_truly_bettered(shared):
    for row in data.reference("modules-tomcat5"):
        histories, design = data.tomcat(row)
        is_glm = row["module_model"] == "logit_CT"
        curve = "log-normal" if row["module_model"] == "lnorm" else "gamma"
        scaled = {name: values * 1e3 for name, values in design.items()}
        analysis = analysed(
            histories, scaled, models=[curve], covariates=["CT"], metrics=list(design)
        )
        variant = analysis.variants["glm" if is_glm else "poisson"]
        assert variant.aic + 2 * variant.llf == pytest.approx(2 * int(row["k"]))
        if (is_glm, row["design_metrics"]) != (True, "LOC"):
            assert variant.llf == pytest.approx(float(row["llf"]), abs=0.01), row
            continue
        # The reference stops at a local optimum.
        totals = np.exp(
            variant.coefficients["intercept"] + variant.coefficients["LOC"] * scaled["LOC"]
        )
        llf = sum(
            eq_17(
                fit.history,
                total,
                fit.coefficients["intercept"] + fit.coefficients["CT"] * fit.history.times,
            )
            for fit, total in zip(variant.modules.values(), totals, strict=True)
        )
        assert variant.llf == pytest.approx(llf)
        assert llf > float(row["llf"]) + 60


def test_known_parameters_are_recovered_and_the_true_columns_chosen():
    histories, design = data.synthetic_modules(20)
    design["noise"] = np.random.default_rng(5).normal(size=20)
    analysis = analysed(
        histories, design, models=["goel-okumoto"], covariates=["effort"], select="stepwise"
    )
    glm = analysis.chosen
    assert glm.name == "glm"
    assert glm.coefficients == pytest.approx({"intercept": 3.5, "size": 0.02}, rel=0.06)
    slopes = [fit.coefficients["effort"] for fit in glm.modules.values()]
    assert np.mean(slopes) == pytest.approx(0.1, rel=0.1)
    for fit in glm.modules.values():
        assert fit.fault_free_probability == pytest.approx(np.exp(-fit.remaining.value))


@pytest.mark.parametrize(("link", "total_link"), list(product(LINKS, ["log", "identity"])))
def test_the_optimum_and_its_errors_agree_with_a_general_optimiser(link, total_link):
    histories, design = data.synthetic_modules(3)
    options = FIXED | {"models": [link, "goel-okumoto"], "total_link": total_link}
    glm = analysed(histories, design, **options).variants["glm"]
    parts = [glm, *glm.modules.values()]
    found = np.array([value for each in parts for value in each.coefficients.values()])
    errors = np.array([value for each in parts for value in each.standard_errors.values()])

    def loss(steps):
        beta, *alphas = (found + steps * errors).reshape(-1, 2)
        totals = beta[0] + beta[1] * design["size"]
        totals = np.exp(totals) if total_link == "log" else totals
        return -sum(
            eq_17(history, total, alpha[0] + alpha[1] * history.covariates["effort"], link)
            for history, total, alpha in zip(histories.values(), totals, alphas, strict=True)
        )

    assert -optimize.minimize(loss, np.full(8, 0.3)).fun == pytest.approx(glm.llf, abs=1e-4)
    steps = np.eye(8) * 1e-3
    hessian = [[loss(a + b) - loss(a) - loss(b) + loss(0) for a in steps] for b in steps]
    assert np.diag(np.linalg.inv(np.array(hessian) / 1e-6)) == pytest.approx(1, rel=0.03)


@pytest.mark.parametrize("total_link", ["log", "identity"])
def test_plain_em_never_lowers_the_likelihood_and_ends_at_the_optimum(total_link):
    histories, design = data.synthetic_modules(4)
    modules = [DetectionLikelihood(LINKS["logit"], each, ["effort"]) for each in histories.values()]
    model = JointModel(modules, design["size"][None], total_link)
    state = State(np.array([4.0, 0]), [np.zeros(2)] * 4)
    llfs = [model.log_likelihood(state)]
    for _ in range(60):
        state = model.em_step(state)
        llfs.append(model.log_likelihood(state))
    assert np.diff(llfs).min() > -1e-9
    assert llfs[-1] == pytest.approx(model.fit(state.points).llf, abs=1e-3)


def test_ridge_shrinks_and_allows_more_metrics_than_modules():
    histories, design = data.synthetic_modules(3)
    design |= {"twice": 2 * design["size"], "other": np.array([1.0, 5, 2])}
    with pytest.raises(
        InputError, match=r"4 coefficients \(the intercept, size, twice, other\).*--ridge"
    ):
        analysed(histories, design, select="none")
    with pytest.raises(InputError, match="'twice' is collinear with 'size'"):
        analysed(histories, design, metrics=["size", "twice"])
    weak, strong = (
        analysed(histories, design, models=["goel-okumoto"], ridge=ridge).variants["glm"]
        for ridge in (0.1, 1_000)
    )
    assert 0 < strong.coefficients["size"] < weak.coefficients["size"] / 2
    assert weak.coefficients["size"] == pytest.approx(2 * weak.coefficients["twice"], rel=1e-3)
    assert strong.aic + 2 * strong.llf < weak.aic + 2 * weak.llf


def test_no_split_of_the_budget_beats_the_one_given():
    histories, design = data.synthetic_modules(3)
    analysis = analysed(histories, design, **FIXED, budget=12, targets=[Target("new-faults", 5)])
    curves = [fit.curve for fit in analysis.chosen.modules.values()]
    gains = [curve.mean(30 + np.arange(13.0)) - curve.mean(np.array([30.0])) for curve in curves]
    splits = [(a, b, 12 - a - b) for a in range(13) for b in range(13 - a)]
    best = max(sum(gain[each] for gain, each in zip(gains, split, strict=True)) for split in splits)
    assert best <= analysis.allocation.new_faults + 1e-9 < 1.02 * best
    assert analysis.allocation.budget == pytest.approx(12)
    assert analysis.least_efforts[0][1].new_faults == pytest.approx(5, rel=1e-3)


def test_modules_with_one_fault_or_none_are_named():
    histories, design = data.synthetic_modules(5)
    for name, counts in (("module0", [0] * 30), ("module1", [0, 1] + [0] * 28)):
        histories[name] = History.from_counts(counts, covariates=histories[name].covariates)
    analysis = analysed(histories, design, **FIXED)
    assert "Module 'module0' has no faults, so it is left out" in analysis.notes[0]
    assert "Module 'module1' has one fault" in analysis.notes[1]
    assert list(analysis.histories) == ["module1", "module2", "module3", "module4"]


def test_a_fit_that_did_not_converge_is_not_shown(monkeypatch):
    monkeypatch.setattr(joint, "_MAX_STEPS", 0)
    analysis = analysed(*data.synthetic_modules(3), **FIXED)
    assert list(analysis.variants) == ["ordinary", "logistic"]
    assert "The glm model did not converge, so it is not shown." in analysis.notes
