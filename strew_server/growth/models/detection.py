"""Growth models in which the chance of finding a fault depends on each period's test activity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import betaln, gammaln

from strew_server.growth.models.covariates import activity, continued, matrix, redundancy, separator
from strew_server.growth.models.fits import UNBOUNDED, FailedFit, Fit, bounded
from strew_server.growth.models.fitting import NOT_CONVERGED, CurveLikelihood
from strew_server.growth.models.hazards import HAZARDS, Hazard
from strew_server.growth.models.history import Array, History
from strew_server.growth.models.logs import log_exponential_cdf
from strew_server.growth.models.newton import (
    Axis,
    Objective,
    Optimum,
    covariance,
    derivatives,
    maximize,
    neighbours,
)

_COEFFICIENT: Axis = ((0,), -500, 500)
_CANDIDATES_AT_ONCE = 40
# Separation: a standardised coefficient that the data do not hold, and that has run far.
_LOOSE_ERROR = 30
_WIDE_EFFECT = 4


@dataclass(frozen=True, slots=True)
class Separation:
    """A covariate whose effect has no finite estimate."""

    covariate: str

    @property
    def cause(self) -> str:
        return f"'{self.covariate}' separates the periods with faults from those without"

    def __str__(self) -> str:
        return (
            f"{self.cause}, so its effect has no finite estimate. "
            "Leave it out, or use longer periods"
        )


def fit_detection(
    history: History,
    name: str,
    covariates: Sequence[str] = (),
    fault_range: tuple[int, int] | None = None,
) -> Fit | FailedFit:
    """A binomial model's fault count is rounded, or sought among the integers of `fault_range`."""
    hazard = HAZARDS[name]
    if problem := unfit(history, hazard, covariates):
        return FailedFit(name, str(problem))
    likelihood = DetectionLikelihood(hazard, history, covariates)
    optimum = likelihood.maximize()
    with np.errstate(all="ignore"):
        total = history.faults / np.exp(likelihood.terms(optimum.point[None])[1][0])
        if hazard.is_binomial and optimum.converged:
            optimum, total = _fit_binomial(likelihood, optimum.point, total, fault_range)
    spread = covariance(likelihood.profile, optimum.point)
    if problem := likelihood.separation(optimum.point, spread):
        return FailedFit(name, str(problem))
    curve = DetectionCurve(likelihood, optimum.point, float(total))
    llf = curve.log_likelihood(history)
    if not (optimum.converged and math.isfinite(llf)):
        return FailedFit(name, NOT_CONVERGED)
    parameters, errors = likelihood.estimates(optimum.point, spread)
    finite_total = bounded(curve.total, history.faults)
    if finite_total is None or hazard.is_binomial:
        errors = {}
    parameters = {"total": curve.total, **parameters}
    return Fit(name, "ml", history, curve, parameters, llf, finite_total, tuple(covariates), errors)


def unfit(history: History, hazard: Hazard, covariates: Sequence[str]) -> Separation | str | None:
    """Why this model cannot be fitted to these data, if that shows beforehand."""
    if len(history.times) <= 1 + len(hazard.axes) + len(covariates):
        return "it has as many parameters as there are periods. Use fewer covariates, or add data"
    columns = activity(history)
    if problem := redundancy(columns, covariates):
        return problem
    name = separator(columns, covariates, history.counts)
    return Separation(name) if name else None


def completed(likelihood: "DetectionLikelihood | CurveLikelihood", unseen: float) -> Objective:
    """Eq. 20 of the GLM paper: the log-likelihood were it known how many faults are unseen."""

    def objective(points: Array) -> Array:
        found, log_share = likelihood.terms(points)
        missed = np.maximum(log_exponential_cdf(-log_share), -700)
        return found + unseen * missed - likelihood.penalty(points)

    return objective


class DetectionLikelihood:
    """Points hold the baseline's coordinates, then the coefficients of standardised covariates."""

    def __init__(
        self, hazard: Hazard, history: History, covariates: Sequence[str], ridge: float = 0
    ) -> None:
        self.hazard, self.history, self.covariates = hazard, history, tuple(covariates)
        self.axes = (*hazard.axes, *[_COEFFICIENT] * len(covariates))
        self.ridges = np.repeat([0.0, ridge], [len(hazard.axes), len(covariates)])
        self._ridge = ridge
        self.values = matrix(activity(history), covariates, len(history.times))
        self._centres = self.values.mean(axis=1, keepdims=True) * hazard.has_intercept
        self._scales = np.sqrt(((self.values - self._centres) ** 2).mean(axis=1, keepdims=True))
        self._observed = self._inputs(self.values)
        self._busy = np.flatnonzero(history.counts)
        self._counts, self._faults = history.counts[self._busy], history.faults

    def maximize(self) -> Optimum:
        if not self.covariates:
            return maximize(self.profile, self.axes)
        # A covariate that rises with time gives two optima: nearly all faults found, or few. With
        # the total held fixed there is one, so each is reached from a total on its side.
        starts = [self._start(share * self._faults) for share in (0.001, 10)]
        return maximize(self.profile, self.axes, np.array(starts), tries=2)

    def profile(self, points: Array) -> Array:
        """The penalised log-likelihood, up to a constant, with the total at its best."""
        found, log_share = self.terms(points)
        return found - self._faults * log_share - self.penalty(points)

    def terms(self, points: Array) -> tuple[Array, Array]:
        """Σ n log ΔF, and log F at the end of observation, where F rises to 1."""
        found, outlasts = self.log_chances(points, self.values)
        weighted = found[:, self._busy] @ self._counts
        return weighted, log_exponential_cdf(-outlasts[:, -1])

    def penalty(self, points: Array) -> Array | float:
        return points**2 @ self.ridges / 2 if self._ridge else 0.0

    def curve(self, point: Array, total: float) -> "DetectionCurve":
        return DetectionCurve(self, point, total)

    def log_chances(self, points: Array, values: Array) -> tuple[Array, Array]:
        size = len(self.hazard.axes)
        periods, scaled = self._observed if values is self.values else self._inputs(values)
        baseline = self.hazard.baseline(periods, len(self.history.times), *points.T[:size, :, None])
        effects = points[:, size:] @ scaled
        return self.hazard.log_chances(baseline + effects)

    def estimates(self, point: Array, spread: Array) -> tuple[dict[str, float], dict[str, float]]:
        """The parameters in the data's own units, and their standard errors."""
        size = len(self.hazard.axes)
        points = neighbours(point)
        slopes = points[:, size:] / self._scales.T
        points[:, 0] -= slopes @ self._centres[:, 0]
        with np.errstate(all="ignore"):
            named = self.hazard.parameters(len(self.history.times), *points.T[:size])
        for name, values in zip(self.covariates, slopes.T, strict=True):
            named[f"beta_{name}" if name in (*named, "total") else name] = values
        gradients = {name: derivatives(values, len(point))[0] for name, values in named.items()}
        errors = {name: math.sqrt(each @ spread @ each) for name, each in gradients.items()}
        return {name: float(values[0]) for name, values in named.items()}, errors

    def separation(self, point: Array, spread: Array) -> Separation | None:
        size = len(self.hazard.axes)
        effects = np.abs(point[size:]) * np.ptp(self.values, axis=1) / self._scales[:, 0]
        loose = (np.sqrt(np.diag(spread))[size:] > _LOOSE_ERROR) & (effects > _WIDE_EFFECT)
        if not loose.any():
            return None
        return Separation(self.covariates[int(np.argmax(effects * loose))])

    def _start(self, unseen: float) -> Array:
        if self.hazard.predictor is None:
            return maximize(completed(self, unseen), self.axes, gain=0.1).point
        # As any binomial regression starts: weighted least squares on the shares found.
        counts = self.history.counts
        at_risk = unseen + counts[::-1].cumsum()[::-1]
        periods, scaled = self._observed
        predictors = self.hazard.predictor((counts + 0.25) / (at_risk + 0.5))
        predictors -= self.hazard.baseline(periods, len(periods), 0)
        rows = np.vstack([np.ones(len(periods)), scaled])
        weighted = rows * (counts + 0.25) * np.minimum(at_risk, 1)
        information = weighted @ rows.T + np.diag(self.ridges + 1e-9)
        return np.asarray(np.linalg.solve(information, weighted @ predictors))

    def _inputs(self, values: Array) -> tuple[Array, Array]:
        return np.arange(1.0, values.shape[1] + 1), (values - self._centres) / self._scales


@dataclass(frozen=True, eq=False)
class DetectionCurve:
    likelihood: DetectionLikelihood
    point: Array
    total: float
    plan: Mapping[str, Array] = field(default_factory=dict)
    """The covariates in the periods to come. Beyond the plan, testing goes on as before."""

    def planned(self, plan: Mapping[str, Array]) -> "DetectionCurve":
        return replace(self, plan=plan)

    def mean(self, times: Array) -> Array:
        ends, _, outlasts = self._periods(times.max())
        # Between the ends of periods the hazard is taken as constant.
        logs = np.interp(times, np.append(0, ends), np.append(0, np.maximum(outlasts, -700)))
        return np.asarray(-self.total * np.expm1(logs))

    def intensity(self, times: Array) -> Array:
        ends, found, _ = self._periods(times.max())
        rates = self.total * np.exp(found) / np.diff(ends, prepend=0)
        return np.asarray(rates[np.searchsorted(ends, times * (1 - 1e-12))])

    def log_likelihood(self, history: History, after: float = 0) -> float:
        values = matrix(activity(history), self.likelihood.covariates, len(history.times))
        found, outlasts = self._chances(values)
        first = int((history.times <= after).sum())
        counts, found = history.counts[first:], found[first:]
        before = outlasts[first - 1] if first else 0.0
        logs = counts[counts > 0] @ found[counts > 0] - gammaln(counts + 1).sum()
        if not self.likelihood.hazard.is_binomial:
            expected = -self.total * math.exp(before) * math.expm1(outlasts[-1] - before)
            return float(logs + counts.sum() * math.log(self.total) - expected)
        unseen, seen = self.total - history.counts[:first].sum(), counts.sum()
        if unseen < seen:
            return -math.inf
        missed = (unseen - seen) * (outlasts[-1] - before) if unseen > seen else 0
        return float(_log_arrangements(np.array(unseen), seen) + logs - seen * before + missed)

    def _periods(self, until: float) -> tuple[Array, Array, Array]:
        history = self.likelihood.history
        columns, none = activity(history), np.empty(0)
        step = history.period
        times = np.append(history.times, self.plan.get("time", none))
        ends = np.append(times, times[-1] + step * np.arange(1, (until - times[-1]) / step + 2))
        clock = {"T": np.diff(ends, prepend=0), "CT": ends, "time": ends}
        future = {
            name: continued(columns[name], self.plan.get(name, none), len(ends))
            if name in history.covariates
            else clock[name]
            for name in self.likelihood.covariates
        }
        return ends, *self._chances(matrix(future, self.likelihood.covariates, len(ends)))

    def _chances(self, values: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            found, outlasts = self.likelihood.log_chances(self.point[None], values)
        return found[0], outlasts[0]


def _fit_binomial(
    likelihood: DetectionLikelihood, start: Array, total: float, span: tuple[int, int] | None
) -> tuple[Optimum, float]:
    found = likelihood.history.faults

    def llf(points: Array, totals: Array) -> Array:
        logs, log_share = likelihood.terms(points)
        missed = (totals - found) * np.maximum(log_exponential_cdf(-log_share), -700)
        return _log_arrangements(totals, found) + logs + missed

    def at(count: int) -> Optimum:
        return maximize(lambda points: llf(points, np.array(count)), likelihood.axes, start[None])

    if span is None:
        # The extra coordinate is log(1 + the faults not yet found).
        farthest = math.log(UNBOUNDED**3 * found)
        real = maximize(
            lambda points: llf(points[:, :-1], found + np.expm1(points[:, -1])),
            (*likelihood.axes, ((), 0, farthest)),
            np.append(start, math.log1p(max(total - found, 0)))[None],
        )
        start, count = real.point[:-1], round(found + math.expm1(real.point[-1]))
        return replace(at(count), converged=real.converged), count
    low, high = max(span[0], found), span[1]
    while True:  # A wide range is narrowed around its best candidate.
        counts = np.unique(np.geomspace(low, high, _CANDIDATES_AT_ONCE).round().astype(int))
        is_last = high - low <= _CANDIDATES_AT_ONCE
        counts = np.arange(low, high + 1) if is_last else counts
        optima = [at(int(count)) for count in counts]
        best = int(np.argmax([optimum.value for optimum in optima]))
        if is_last:
            return optima[best], float(counts[best])
        low, high = counts[max(best - 1, 0)], counts[min(best + 1, len(counts) - 1)]


def _log_arrangements(total: Array, found: float) -> Array:
    """log(total! / (total − found)!), without the cancellation of two huge factorials."""
    return np.asarray(gammaln(found + 1) - betaln(total - found + 1, found + 1) - np.log1p(total))
