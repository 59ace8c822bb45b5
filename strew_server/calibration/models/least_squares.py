"""Least squares of a reliability or its logit, on all metrics, a subset or their components."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.regression.linear_model import OLS

from strew_server.calibration.models.observations import Selection
from strew_server.calibration.models.results import CannotFitError
from strew_server.calibration.models.samples import (
    Array,
    independent_columns,
    standardized,
    with_intercept,
)

_VARIANCE_KEPT = 0.95
# An exact fit has an infinite F, which strict JSON cannot hold.
LEAST_UNEXPLAINED = 1e-15


@dataclass(frozen=True, slots=True)
class LeastSquares:
    """On `(x - center) @ basis`. A subset and components differ only in basis."""

    center: Array
    basis: Array
    ols: Any
    margin: float
    """Student's t times the deviation of a new project about the fit."""

    @property
    def used(self) -> list[int]:
        return list(map(int, np.flatnonzero(self.basis.any(axis=1))))

    @property
    def coefficients(self) -> Array:
        result: Array = self.basis @ self.ols.params[1:]
        return result

    @property
    def intercept(self) -> float:
        return float(self.ols.params[0] - self.center @ self.coefficients)

    @property
    def leverage(self) -> Array:
        result: Array = self.basis @ self.ols.normalized_cov_params[1:, 1:] @ self.basis.T
        return result

    def predict(self, x: Array) -> Array:
        """For each row, its estimate and the two ends of its 95% prediction interval."""
        design = with_intercept((x - self.center) @ self.basis)
        leverage = np.sum(design @ self.ols.normalized_cov_params * design, axis=1)
        margins = np.outer(self.margin * np.sqrt(1 + leverage), [0, -1, 1])
        result: Array = (design @ self.ols.params)[:, None] + margins
        return result

    def held_out(self, folds: Array) -> Array:
        """Each of its own rows' estimates from the other folds, on the same basis."""
        design, y = self.ols.model.exog, self.ols.model.endog
        products, moments = design.T @ design, design.T @ y
        members = [folds == fold for fold in np.unique(folds)]
        inverses = np.linalg.pinv(
            [products - design[rows].T @ design[rows] for rows in members], hermitian=True
        )
        estimates = np.empty(len(y))
        for rows, inverse in zip(members, inverses, strict=True):
            estimates[rows] = design[rows] @ inverse @ (moments - design[rows].T @ y[rows])
        return estimates


def fit_least_squares(x: Array, y: Array, select: Selection) -> LeastSquares:
    columns = independent_columns(x)
    if not columns or len(y) < len(columns) + 2 or not np.ptp(y):
        raise CannotFitError("too few projects are left")
    basis = np.eye(x.shape[1])[:, columns] / x[:, columns].std(axis=0, ddof=1)
    center = x.mean(axis=0)
    full = OLS(y, with_intercept((x - center) @ basis)).fit() if select == "cp" else None
    if select == "cp":
        basis = basis[:, ranked_by_cp(x[:, columns], y)[0][1]]
    elif select == "pca":
        shares, axes = principal_axes(x[:, columns])
        basis = basis @ axes[:, : components_kept(shares)]
    ols = OLS(y, with_intercept((x - center) @ basis)).fit()
    return LeastSquares(center, basis, ols, _margin(ols, full or ols))


def ranked_by_cp(x: Array, y: Array) -> list[tuple[float, list[int], float]]:
    """Each subset's Cp, columns and R². Correlations are enough, which spares a fit for each."""
    rows, width = x.shape
    correlations = np.corrcoef(x, y, rowvar=False)
    among, with_y = correlations[:-1, :-1], correlations[:-1, -1]

    def unexplained(subset: list[int]) -> float:
        explained = with_y[subset] @ np.linalg.solve(among[subset][:, subset], with_y[subset])
        return max(1 - float(explained), LEAST_UNEXPLAINED)

    variance = unexplained(list(range(width))) / (rows - width - 1)
    ranked = []
    for size in range(1, width + 1):
        for subset in map(list, combinations(range(width), size)):
            share = unexplained(subset)
            ranked.append((share / variance - rows + 2 * (size + 1), subset, 1 - share))
    return sorted(ranked)


def principal_axes(x: Array) -> tuple[Array, Array]:
    """Each component's share of the variance, and its direction, largest first."""
    _, singular_values, axes = np.linalg.svd(standardized(x), full_matrices=False)
    return singular_values**2 / np.sum(singular_values**2), axes.T


def components_kept(shares: Array) -> int:
    return int(np.searchsorted(np.cumsum(shares), _VARIANCE_KEPT)) + 1


def _margin(chosen: Any, full: Any) -> float:
    """A subset is chosen for its small residuals, so its own would give too narrow an interval.

    The variance is the full model's instead, with the error of every coefficient that was in the
    running: on average the interval is as wide as the full model's.
    """
    rows = chosen.nobs
    searched = (rows + full.df_model + 1) / (rows + chosen.df_model + 1)
    return float(stats.t.ppf(0.975, full.df_resid) * np.sqrt(full.scale * searched))
