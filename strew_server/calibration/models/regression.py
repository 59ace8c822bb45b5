"""Multiple regression of Nelson reliability, with Mallows' Cp and principal components.

Nagappan, Williams, Vouk and Osborne, sections 2.3, 6.1.1 and 6.3.1.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from statistics import median_low
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.regression.linear_model import OLS

from strew_server.calibration.models.folds import Fold, groups_of, make_folds
from strew_server.calibration.models.observations import Method, Selection
from strew_server.calibration.models.results import (
    CannotFitError,
    Components,
    Estimate,
    RegressionFit,
    RegressionTrial,
    Subset,
    Term,
)
from strew_server.calibration.models.samples import (
    Array,
    Sample,
    independent_columns,
    spearman,
    standardized,
    standing,
)
from strew_server.metrics.baseline import Regression, Scatter

_VARIANCE_KEPT = 0.95
# An exact fit has an infinite F, which strict JSON cannot hold.
_LEAST_UNEXPLAINED = 1e-15


def fit_stored_regression(sample: Sample, select: Selection) -> Regression:
    """What a baseline keeps, so that scoring a project is plain arithmetic."""
    y = _reliabilities(sample)
    model = _fit(sample.x, y, select)
    names = {at: sample.names[at] for at in model.used}
    leverage = {
        name: dict(zip(names.values(), model.leverage[at, model.used].tolist(), strict=True))
        for at, name in names.items()
    }
    return Regression(
        intercept=model.intercept,
        predictors=sample.predictors({n: float(model.coefficients[at]) for at, n in names.items()}),
        cases=median_low(row.outcome.cases or 1 for row in sample.rows),
        scatter=Scatter(len(y), model.margin, leverage),
    )


def study_regression(sample: Sample, method: Method) -> RegressionFit:
    """The statistics of that regression and of its rivals, and its error on held-out projects."""
    y = _reliabilities(sample)
    model = _fit(sample.x, y, method.select)
    groups = groups_of(sample.rows)
    held_out = {
        scheme: _predict_held_out(sample.x, y, folds, method.select)
        for scheme, folds in make_folds(groups, method.seed).items()
    }
    left_out = {int(row[0]): float(row[1]) for row in held_out["leave-one-out"]}
    residuals = model.ols.resid / (np.sqrt(model.ols.scale) or 1)
    return RegressionFit(
        len(y),
        method.select,
        model.intercept,
        _terms(model, sample),
        *_overall_test(model),
        subsets=_subsets(sample, y),
        components=_components(sample.x, y),
        trials={scheme: _trial(rows, y, groups) for scheme, rows in held_out.items() if len(rows)},
        estimates=[
            Estimate(row.name, float(y[at]), left_out.get(at), float(residuals[at]))
            for at, row in enumerate(sample.rows)
        ],
    )


@dataclass(frozen=True, slots=True)
class _Model:
    """Least squares on `(x - center) @ basis`. A subset and components differ only in basis."""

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

    def design(self, x: Array) -> Array:
        return _with_intercept((x - self.center) @ self.basis)


def _reliabilities(sample: Sample) -> Array:
    y = np.array([row.outcome.reliability for row in sample.rows], dtype=float)
    if not np.ptp(y):
        raise CannotFitError(f"every project has the same reliability, {y[0]:.3g}")
    return y


def _with_intercept(x: Array) -> Array:
    return np.column_stack([np.ones(len(x)), x])


def _fit(x: Array, y: Array, select: Selection) -> _Model:
    columns = independent_columns(x)
    if not columns or len(y) < len(columns) + 2 or not np.ptp(y):
        raise CannotFitError("too few projects are left")
    basis = np.eye(x.shape[1])[:, columns] / x[:, columns].std(axis=0, ddof=1)
    center = x.mean(axis=0)
    full = OLS(y, _with_intercept((x - center) @ basis)).fit() if select == "cp" else None
    if select == "cp":
        basis = basis[:, _ranked_by_cp(x[:, columns], y)[0][1]]
    elif select == "pca":
        shares, axes = _principal_axes(x[:, columns])
        basis = basis @ axes[:, : _components_kept(shares)]
    ols = OLS(y, _with_intercept((x - center) @ basis)).fit()
    return _Model(center, basis, ols, _margin(ols, full or ols))


def _margin(chosen: Any, full: Any) -> float:
    """A subset is chosen for its small residuals, so its own would give too narrow an interval.

    The variance is the full model's instead, with the error of every coefficient that was in the
    running: on average the interval is as wide as the full model's.
    """
    rows = chosen.nobs
    searched = (rows + full.df_model + 1) / (rows + chosen.df_model + 1)
    return float(stats.t.ppf(0.975, full.df_resid) * np.sqrt(full.scale * searched))


def _ranked_by_cp(x: Array, y: Array) -> list[tuple[float, list[int], float]]:
    """Each subset's Cp, columns and R². Correlations are enough, which spares a fit for each."""
    rows, width = x.shape
    correlations = np.corrcoef(x, y, rowvar=False)
    among, with_y = correlations[:-1, :-1], correlations[:-1, -1]

    def unexplained(subset: list[int]) -> float:
        explained = with_y[subset] @ np.linalg.solve(among[subset][:, subset], with_y[subset])
        return max(1 - float(explained), _LEAST_UNEXPLAINED)

    variance = unexplained(list(range(width))) / (rows - width - 1)
    ranked = []
    for size in range(1, width + 1):
        for subset in map(list, combinations(range(width), size)):
            share = unexplained(subset)
            ranked.append((share / variance - rows + 2 * (size + 1), subset, 1 - share))
    return sorted(ranked)


def _f_test(r_squared: float, rows: int, terms: int) -> tuple[float, float, float]:
    """R², F and p."""
    spare = rows - terms - 1
    f = r_squared / terms / (max(1 - r_squared, _LEAST_UNEXPLAINED) / spare)
    return float(r_squared), float(f), float(stats.f.sf(f, terms, spare))


def _overall_test(model: _Model) -> tuple[float, float, float]:
    return _f_test(model.ols.rsquared, int(model.ols.nobs), model.basis.shape[1])


def _subsets(sample: Sample, y: Array) -> list[Subset]:
    return [
        Subset([sample.names[at] for at in columns], float(cp), *_f_test(r2, len(y), len(columns)))
        for cp, columns, r2 in _ranked_by_cp(sample.x, y)
    ]


def _principal_axes(x: Array) -> tuple[Array, Array]:
    """Each component's share of the variance, and its direction, largest first."""
    _, singular_values, axes = np.linalg.svd(standardized(x), full_matrices=False)
    return singular_values**2 / np.sum(singular_values**2), axes.T


def _components_kept(shares: Array) -> int:
    return int(np.searchsorted(np.cumsum(shares), _VARIANCE_KEPT)) + 1


def _components(x: Array, y: Array) -> Components:
    shares, _ = _principal_axes(x)
    return Components(shares.tolist(), _components_kept(shares), *_overall_test(_fit(x, y, "pca")))


def _terms(model: _Model, sample: Sample) -> dict[str, Term]:
    correlations = np.atleast_2d(np.corrcoef(sample.x[:, model.used], rowvar=False))
    terms = {}
    for at, inflation in zip(model.used, np.diag(np.linalg.inv(correlations)), strict=True):
        coefficient = float(model.coefficients[at])
        error = float(np.sqrt(model.ols.scale * model.leverage[at, at]))
        p = 2 * stats.t.sf(abs(coefficient) / error, model.ols.df_resid) if error else 0
        terms[sample.names[at]] = Term(coefficient, error, float(p), float(inflation))
    return terms


def _predict_held_out(x: Array, y: Array, folds: list[Fold], select: Selection) -> Array:
    """For each held-out row: its place, estimate, interval and constant guess.

    The metrics are chosen again in each fold, or the held-out rows would have had a say.
    """
    results = [np.empty((0, 5))]
    for fold in folds:
        with suppress(CannotFitError):
            model = _fit(x[fold.train], y[fold.train], select)
            design = model.design(x[fold.test])
            leverage = np.sum(design @ model.ols.normalized_cov_params * design, axis=1)
            reach = np.outer(model.margin * np.sqrt(1 + leverage), [0, -1, 1])
            shown = model.ols.predict(design)[:, None] + reach
            constant = np.full(len(fold.test), y[fold.train].mean())
            results.append(np.column_stack([fold.test, shown.clip(0, 1), constant]))
    return np.vstack(results)


def _trial(held_out: Array, y: Array, groups: list[str]) -> RegressionTrial:
    places, estimates, low, high, constants = held_out.T
    actual = y[places.astype(int)]
    errors, constant_errors = np.abs(estimates - actual), np.abs(constants - actual)
    correlation = spearman(estimates.tolist(), actual.tolist())
    return RegressionTrial(
        rows=len(actual),
        error=float(errors.mean()),
        constant_error=float(constant_errors.mean()),
        standing=standing(constant_errors - errors, [groups[int(at)] for at in places]),
        spearman=correlation[0] if correlation else None,
        interval_coverage=float(np.mean((low <= actual) & (actual <= high))),
    )
