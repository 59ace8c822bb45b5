"""Each module's own model: the first half of Algorithm 2, and what a fit says about one module."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from strew_server.errors import InputError
from strew_server.growth.models.catalogue import MIN_FAULTS
from strew_server.growth.models.covariates import Selection, activity, redundancy, resolve, select
from strew_server.growth.models.curves import MODELS
from strew_server.growth.models.detection import DetectionLikelihood, Separation, unfit
from strew_server.growth.models.fits import Curve, bounded
from strew_server.growth.models.fitting import CurveLikelihood
from strew_server.growth.models.forecast import FARTHEST_LIMIT, Estimate
from strew_server.growth.models.hazards import LINKS
from strew_server.growth.models.history import Array, History
from strew_server.growth.models.joint import Likelihood
from strew_server.growth.models.newton import Optimum, covariance, derivatives, neighbours
from strew_server.growth.models.trend import CRITICAL

_FINITE_CURVES = [
    name for name, model in MODELS.items() if not model.same_as and name != "musa-okumoto"
]
_WIDEST_ERROR = 1


@dataclass(frozen=True, eq=False)
class ModuleFit:
    model: str
    covariates: tuple[str, ...]
    history: History = field(repr=False)
    curve: Curve = field(repr=False)
    total_faults: float | None
    remaining: Estimate | None
    """The expected number, with an interval that takes the model as true. None is no limit."""
    coefficients: Mapping[str, float]
    standard_errors: Mapping[str, float]
    aic: float | None = None
    """Only where the module was fitted by itself."""

    @property
    def is_informed(self) -> bool:
        """With fewer faults, its estimates rest on the other modules alone."""
        return self.history.faults >= MIN_FAULTS

    @property
    def fault_free_probability(self) -> float:
        """Eq. 23."""
        return math.exp(-self.remaining.value) if self.remaining else 0.0


@dataclass(frozen=True, eq=False)
class Own:
    """A model fitted to one module by itself."""

    model: str
    likelihood: Likelihood
    optimum: Optimum

    @cached_property
    def total(self) -> float:
        with np.errstate(all="ignore"):
            log_share = self.likelihood.terms(self.optimum.point[None])[1][0]
        return self.likelihood.history.faults * math.exp(min(-log_share, 600))

    @cached_property
    def spread(self) -> Array:
        return covariance(self.likelihood.profile, self.optimum.point)

    @cached_property
    def llf(self) -> float:
        history, point = self.likelihood.history, self.optimum.point
        constants = history.faults * (math.log(history.faults) - 1) - history.log_factorials
        return float(self.optimum.value + point**2 @ self.likelihood.ridges / 2 + constants)

    @property
    def aic(self) -> float:
        degrees = 1 + (1 - np.diag(self.spread) * self.likelihood.ridges).clip(0).sum()
        return float(2 * degrees - 2 * self.llf) if self.optimum.converged else math.inf


def own_curve(history: History, names: Sequence[str]) -> Own:
    """The ordinary model with the lowest AIC."""
    names = names or (_FINITE_CURVES if history.faults >= MIN_FAULTS else ["goel-okumoto"])
    likelihoods = {name: CurveLikelihood(MODELS[name], history) for name in names}
    owns = (Own(name, each, each.maximize()) for name, each in likelihoods.items())
    return min(owns, key=lambda own: own.aic)


def own_detection(
    module: str,
    history: History,
    link: str,
    named: Sequence[str] | None,
    how: Selection,
    ridge: float,
    notes: list[str],
    passed_over: Sequence[str] = (),
) -> Own:
    """The link's model with the covariates that are named, or that `how` picks."""
    hazard, columns = LINKS[link], activity(history)
    if named is None:
        offered = [
            e for e in dict.fromkeys(("T", "CT", *history.covariates)) if e not in passed_over
        ]
        names: Sequence[str] = [name for name in offered if not redundancy(columns, [name])]
    else:
        names = resolve(named, columns, f"covariate in module '{module}' called")

    def fit(subset: tuple[str, ...]) -> Own | Separation | str:
        problem: Separation | str | None
        if ridge:
            problem = next(filter(None, (redundancy(columns, [name]) for name in subset)), None)
        else:
            problem = unfit(history, hazard, subset)
        if problem:
            return problem
        likelihood = DetectionLikelihood(hazard, history, subset, ridge)
        own = Own(link, likelihood, likelihood.maximize())
        return likelihood.separation(own.optimum.point, own.spread) or own

    usable = names if history.faults >= MIN_FAULTS else ()
    tried = select(usable, fit, lambda each: each.aic if isinstance(each, Own) else math.inf, how)
    if not isinstance(tried[0], Own):
        raise InputError(f"In module '{module}', {tried[0]}, or add --ridge.")
    if separated := next((each for each in tried if isinstance(each, Separation)), None):
        notes.append(f"In module '{module}', {separated.cause}. It was passed over.")
    return tried[0]


def separate_fit(own: Own) -> ModuleFit:
    point = own.optimum.point
    with np.errstate(all="ignore"):
        log_shares = own.likelihood.terms(neighbours(point))[1]
        slopes = derivatives(np.log(-np.expm1(log_shares)) - log_shares, len(point))[0]
        error = np.sqrt(1 / own.likelihood.history.faults + slopes @ own.spread @ slopes)
    return replace(module_fit(own, point, own.total, own.spread, float(error)), aic=own.aic)


def module_fit(own: Own, point: Array, total: float, spread: Array, error: float) -> ModuleFit:
    """`error` is the standard error of the log of the faults remaining."""
    likelihood = own.likelihood
    history, curve = likelihood.history, likelihood.curve(point, total)
    finite_total, remaining = bounded(total, history.faults), None
    if finite_total is not None:
        value = max(0.0, total - float(curve.mean(np.array([history.end]))[0]))
        expected = np.diff(curve.mean(history.times), prepend=0)
        residuals = np.sqrt(history.counts + 3 / 8) - np.sqrt(expected + 3 / 8)
        error *= math.sqrt(max(1, 4 * np.mean(residuals**2)))  # For overdispersion.
        reach = math.exp(CRITICAL * min(error, 100))
        if error < _WIDEST_ERROR or value * reach < FARTHEST_LIMIT * history.faults:
            remaining = Estimate(value, value / reach, value * reach)
        elif value < 1:
            remaining = Estimate(value, 0, None)
    if isinstance(likelihood, DetectionLikelihood):
        covariates, (values, errors) = likelihood.covariates, likelihood.estimates(point, spread)
    else:
        covariates, values, errors = (), {}, {}
    return ModuleFit(own.model, covariates, history, curve, finite_total, remaining, values, errors)
