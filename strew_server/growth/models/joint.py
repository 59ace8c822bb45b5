"""One likelihood for many modules, whose totals depend on their design metrics.

This is Okamura and Dohi's GLM-based model. Their Algorithm 1 is `JointModel.em_step`. A fit takes
one such step and then Newton steps on the design coefficients, with each module's own parameters
at their best for its total, so that its cost grows in line with the number of modules.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from strew_server.growth.models.detection import DetectionLikelihood, completed
from strew_server.growth.models.fitting import CurveLikelihood
from strew_server.growth.models.history import Array
from strew_server.growth.models.newton import (
    Axis,
    Objective,
    covariance,
    derivatives,
    grid,
    maximize,
    neighbours,
)

Likelihood = DetectionLikelihood | CurveLikelihood
TotalLink = Literal["log", "identity"]

_MAX_STEPS = 100
_LEAST_GAIN = 1e-6
_COEFFICIENT: Axis = ((0,), -1e6, 1e6)


@dataclass(frozen=True, eq=False)
class State:
    coefficients: Array
    """The intercept, then those of the standardised design metrics."""
    points: list[Array]
    """Each module's own parameters."""


@dataclass(frozen=True, eq=False)
class JointFit:
    state: State
    totals: Array
    llf: float
    degrees: float
    """The number of parameters; under ridge, their effective number."""
    converged: bool
    covariance: Array
    """Of the coefficients."""
    point_covariances: list[Array]
    log_remaining_errors: Array

    @property
    def aic(self) -> float:
        return 2 * self.degrees - 2 * self.llf


class JointModel:
    def __init__(
        self, modules: Sequence[Likelihood], design: Array, link: TotalLink, ridge: float = 0
    ) -> None:
        """`design` has a row for each metric and a column for each module."""
        self.modules, self.link = modules, link
        self.found = np.array([module.history.faults for module in modules], float)
        self._centres, self._scales = design.mean(axis=1), design.std(axis=1)
        self._rows = np.vstack(
            [np.ones(len(modules)), (design - self._centres[:, None]) / self._scales[:, None]]
        )
        self._ridges = np.append(0, np.full(len(design), ridge))

    def start(self, points: Sequence[Array]) -> State:
        """From the modules' own optima, taking none to hide more faults than it has shown."""
        with np.errstate(all="ignore"):
            shares = np.maximum(np.exp(self._terms(points)[1]), 0.5)
        flat = np.zeros(len(self._rows))
        flat[0] = np.log(self.found.mean()) if self.link == "log" else 1
        return State(self._poisson_regression(self.found / shares, flat), list(points))

    def fit(self, points: Sequence[Array]) -> JointFit:
        """`points` are the modules' own optima."""
        first = self._climb(self.start(points))
        if (first.totals > self.found - 3 * np.sqrt(self.found)).all():
            return first
        # Some module has shown far more faults than its total. There may be a better optimum in
        # which none has, and the others hide many.
        covering = np.maximum(first.totals, self.found) * (self.found / first.totals).max()
        second = self._climb(
            State(self._poisson_regression(covering, first.state.coefficients), list(points))
        )
        return max(
            first,
            second,
            key=lambda fit: (fit.converged, self._penalised(fit.state) + 1e-4 * (fit is first)),
        )

    def em_step(self, state: State) -> State:
        unseen = -self.totals(state.coefficients) * np.expm1(self._terms(state.points)[1])
        points = [
            maximize(completed(module, hidden), module.axes, point[None]).point
            for module, hidden, point in zip(self.modules, unseen, state.points, strict=True)
        ]
        return State(self._poisson_regression(self.found + unseen, state.coefficients), points)

    def totals(self, coefficients: Array) -> Array:
        predictor = coefficients @ self._rows
        return np.asarray(
            np.exp(predictor) if self.link == "log" else predictor * self.found.mean()
        )

    def log_likelihood(self, state: State) -> float:
        totals = self.totals(state.coefficients)
        logs, log_shares = self._terms(state.points)
        constant = sum(module.history.log_factorials for module in self.modules)
        return float(
            (self.found * np.log(totals) + logs - totals * np.exp(log_shares)).sum() - constant
        )

    def estimates(self, fit: JointFit) -> tuple[Array, Array]:
        """The intercept and the coefficients in the metrics' own units, and their errors."""
        change = np.diag(np.append(1, 1 / self._scales))
        change[0, 1:] = -self._centres / self._scales
        change *= 1 if self.link == "log" else self.found.mean()
        return change @ fit.state.coefficients, np.sqrt(np.diag(change @ fit.covariance @ change.T))

    def _climb(self, start: State) -> JointFit:
        with np.errstate(all="ignore"):
            state = self._profiled(self.em_step(start), search=True)
            value, converged = self._penalised(state), False
            for _ in range(_MAX_STEPS):
                slopes, information, _ = self._curvature(state)
                step = np.asarray(np.linalg.solve(information, slopes), float)
                better = (
                    self._line_search(state, value, step) if slopes @ step > _LEAST_GAIN else None
                )
                if better is None:
                    converged = bool(slopes @ step < 1e-2)
                    break
                state, value = better
            return self._summary(state, converged)

    def _terms(self, points: Sequence[Array]) -> Array:
        pairs = zip(self.modules, points, strict=True)
        with np.errstate(all="ignore"):
            return np.hstack([np.array(module.terms(point[None])) for module, point in pairs])

    def _poisson_regression(self, counts: Array, start: Array) -> Array:
        def objective(coefficients: Array) -> Array:
            totals = self.totals(coefficients)
            logs = np.log(totals / counts) @ counts - (totals - counts).sum(axis=1)
            return np.asarray(logs - coefficients**2 @ self._ridges / 2)

        return maximize(objective, [_COEFFICIENT] * len(start), start[None]).point

    def _penalised(self, state: State) -> float:
        pairs = zip(self.modules, state.points, strict=True)
        penalty = sum(point**2 @ module.ridges for module, point in pairs)
        return float(
            self.log_likelihood(state) - (penalty + state.coefficients**2 @ self._ridges) / 2
        )

    def _profiled(self, state: State, search: bool = False) -> State:
        points = []
        totals = self.totals(state.coefficients)
        for module, total, point in zip(self.modules, totals, state.points, strict=True):
            starts = np.vstack([point, grid(module.axes)]) if search else point[None]
            points.append(
                maximize(_given_total(module, total), module.axes, starts, gain=1e-8).point
            )
        return State(state.coefficients, points)

    def _line_search(self, state: State, value: float, step: Array) -> tuple[State, float] | None:
        step = step / max(1, np.abs(step @ self._rows).max() / 2)
        for share in 0.4 ** np.arange(10):
            coefficients = state.coefficients + share * step
            if (self.totals(coefficients) > 0).all():
                trial = self._profiled(State(coefficients, state.points))
                if (reached := self._penalised(trial)) > value:
                    return trial, reached
        return None

    def _curvature(self, state: State) -> tuple[Array, Array, list[tuple[Array, Array, Array]]]:
        """The gradient and the information in the coefficients, through each module's log total.

        Also, for each module: its covariance given its total, how its parameters move with its log
        total, and the gradient of its share found.
        """
        totals = self.totals(state.coefficients)
        slopes, weights, blocks = np.zeros(len(totals)), np.zeros(len(totals)), []
        for at, (module, point) in enumerate(zip(self.modules, state.points, strict=True)):
            shares = np.exp(module.terms(neighbours(point))[1])
            gradient = np.nan_to_num(derivatives(shares, len(point))[0])
            spread = covariance(_given_total(module, totals[at]), point)
            follows = -totals[at] * spread @ gradient
            slopes[at] = self.found[at] - totals[at] * shares[0]
            weights[at] = totals[at] * (shares[0] + gradient @ follows)
            blocks.append((spread, follows, gradient))
        rows = self._rows
        if self.link == "identity":
            rows, weights = rows * self.found.mean() / totals, weights + slopes
        information = rows * weights @ rows.T + np.diag(self._ridges)
        sizes, axes = np.linalg.eigh(information)
        information = axes * np.maximum(np.abs(sizes), 1e-9) @ axes.T
        return rows @ slopes - self._ridges * state.coefficients, information, blocks

    def _summary(self, state: State, converged: bool) -> JointFit:
        _, information, blocks = self._curvature(state)
        spread = np.asarray(np.linalg.inv(information), float)
        totals = self.totals(state.coefficients)
        rows = self._rows if self.link == "log" else self._rows * self.found.mean() / totals
        variances = ((spread @ rows) * rows).sum(axis=0)
        unseen = -np.expm1(self._terms(state.points)[1])
        covariances, errors = [], []
        degrees = (1 - np.diag(spread) * self._ridges).sum()
        for at, (given, follows, gradient) in enumerate(blocks):
            covariances.append(given + variances[at] * np.outer(follows, follows))
            degrees += (1 - np.diag(covariances[-1]) * self.modules[at].ridges).clip(0).sum()
            fall = gradient / unseen[at]
            errors.append(np.sqrt(fall @ given @ fall + variances[at] * (1 - fall @ follows) ** 2))
        llf = self.log_likelihood(state)
        converged = converged and np.isfinite(llf)
        return JointFit(
            state, totals, llf, float(degrees), converged, spread, covariances, np.array(errors)
        )


def _given_total(module: Likelihood, total: float) -> Objective:
    def objective(points: Array) -> Array:
        logs, log_share = module.terms(points)
        return logs - total * np.exp(log_share) - module.penalty(points)

    return objective
