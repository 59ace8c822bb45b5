"""Fits a growth curve by maximum likelihood or by least squares."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from strew_server.growth.models.curves import MODELS, Model
from strew_server.growth.models.fits import FailedFit, Fit, Method, bounded
from strew_server.growth.models.history import Array, History
from strew_server.growth.models.logs import log_difference
from strew_server.growth.models.newton import Optimum, maximize

NOT_CONVERGED = "it did not converge. Use another model, or more data"


def fit_curve(history: History, name: str, method: Method = "ml") -> Fit | FailedFit:
    family = MODELS[name]
    if len(history.times) <= len(family.axes):
        return FailedFit(name, "it has more parameters than there are periods. Add data")
    likelihood = CurveLikelihood(family, history)
    with np.errstate(all="ignore"):
        if method == "ml":
            optimum = likelihood.maximize()
            model = _at(family, optimum.point[None])
            log_size = np.log(history.faults) - model.log_mean(likelihood.end).item()
        else:
            optimum, log_size = _least_squares(family, history, likelihood.unit)
            model = _at(family, optimum.point[None])
        curve = GrowthCurve(model, likelihood.unit, log_size, as_printed=method == "ls")
        llf = curve.log_likelihood(history)
        total = float(curve.mean(np.array([np.inf]))[0])
        shape = {key: value.item() for key, value in model.parameters(curve.unit).items()}
        size = {"a": float(np.exp(log_size))} if name == "musa-okumoto" else {"total": total}
    if not (optimum.converged and np.isfinite(llf)):
        return FailedFit(name, NOT_CONVERGED)
    return Fit(name, method, history, curve, size | shape, llf, bounded(total, history.faults))


@dataclass(frozen=True, eq=False)
class GrowthCurve:
    model: Model
    unit: float
    log_size: float
    as_printed: bool = False

    def mean(self, times: Array) -> Array:
        log_mean = self.model.log_printed_mean if self.as_printed else self.model.log_mean
        with np.errstate(all="ignore"):
            return np.asarray(np.exp(self.log_size + log_mean(times / self.unit)[0]))

    def intensity(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            rates = np.exp(self.log_size + self.model.log_rate(times / self.unit)[0])
        return np.asarray(rates / self.unit)

    def log_likelihood(self, history: History, after: float = 0) -> float:
        later = (history.times > after) & (history.counts > 0)
        counts, ends = history.counts[later], history.times[later] / self.unit
        with np.errstate(all="ignore"):
            if history.kind == "times":
                logs = self.model.log_rate(ends) - np.log(self.unit)
            else:
                starts = np.append(0, history.times[:-1])[later] / self.unit
                logs = log_difference(self.model.log_mean(ends), self.model.log_mean(starts))
            before, in_all = self.mean(np.array([after, history.end]))
            found = counts @ (logs[0] + self.log_size) - gammaln(counts + 1).sum()
            return float(found - (in_all - before))


class CurveLikelihood:
    """The parts of the likelihood that depend on a curve's shape, for many shapes at once."""

    def __init__(self, family: type[Model], history: History) -> None:
        self.family, self.history, self.axes = family, history, family.axes
        self.ridges = np.zeros(len(family.axes))
        # Periods without faults enter through the mean at the end alone.
        busy = np.flatnonzero(history.counts)
        self.unit = float(history.times[busy[-1]])
        self.end = np.array([history.end / self.unit])
        self._counts = history.counts[busy]
        if history.kind == "times":
            self._times = history.times / self.unit
        else:
            edges = np.union1d(busy, busy + 1)
            self._times = np.append(np.append(0, history.times)[edges] / self.unit, self.end)
            self._starts = np.searchsorted(edges, busy)

    def maximize(self) -> Optimum:
        return maximize(self.profile, self.axes)

    def terms(self, points: Array) -> tuple[Array, Array]:
        """Σ n log ΔF, and log F at the end of observation, where F rises to 1."""
        model = _at(self.family, points)
        relative, at_end = self._relative_terms(model)
        log_share = at_end - model.log_mean(np.array([np.inf]))[:, 0]
        return relative + self.history.faults * log_share, log_share

    def penalty(self, points: Array) -> float:
        return 0.0

    def curve(self, point: Array, total: float) -> GrowthCurve:
        model = _at(self.family, point[None])
        with np.errstate(all="ignore"):
            log_size = np.log(total) - model.log_mean(np.array([np.inf])).item()
        return GrowthCurve(model, self.unit, log_size)

    def profile(self, points: Array) -> Array:
        return self._relative_terms(_at(self.family, points))[0]

    def _relative_terms(self, model: Model) -> tuple[Array, Array]:
        if self.history.kind == "times":
            at_end = model.log_mean(self.end)
            logs = model.log_rate(self._times) - at_end
        else:
            means = model.log_mean(self._times)
            at_end = means[:, -1:]
            starts, ends = means[:, self._starts], means[:, self._starts + 1]
            logs = ends - at_end + np.log(-np.expm1(starts - ends))
        return logs @ self._counts, at_end[:, 0]


def _least_squares(family: type[Model], history: History, unit: float) -> tuple[Optimum, float]:
    times, found = history.times / unit, history.cumulative
    floor = 1e-14 * (found @ found)

    def project(points: Array) -> tuple[Array, Array]:
        logs = _at(family, points).log_printed_mean(times)
        shapes = np.exp(logs - logs[:, -1:])
        sizes = shapes @ found / (shapes * shapes).sum(axis=1)
        errors = ((sizes[:, None] * shapes - found) ** 2).sum(axis=1)
        # As a normal log-likelihood, so that the optimiser's tolerance means the same.
        return -len(times) / 2 * np.log(errors + floor), np.log(sizes) - logs[:, -1]

    optimum = maximize(lambda points: project(points)[0], family.axes, tries=3)
    return optimum, float(project(optimum.point[None])[1][0])


def _at(family: type[Model], points: Array) -> Model:
    return family(*points.T[:, :, None])
