"""Fisher's linear discriminant between fault-prone projects and the rest (section 6.4)."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from strew_server.calibration.models.folds import Fold, groups_of, make_folds
from strew_server.calibration.models.labels import is_fault_prone
from strew_server.calibration.models.results import (
    Anova,
    CannotFitError,
    Confusion,
    DiscriminantFit,
    DiscriminantTrial,
    Labels,
)
from strew_server.calibration.models.samples import (
    Array,
    Sample,
    independent_columns,
    standardized,
    standing,
)
from strew_server.metrics.baseline import Discriminant

Flags = NDArray[np.bool_]

_LEAST_PER_CLASS = 2


def fit_discriminant(
    sample: Sample, labels: Labels, seed: int
) -> tuple[Discriminant, DiscriminantFit]:
    x = sample.x
    y = np.array([is_fault_prone(row, labels) for row in sample.rows], dtype=bool)
    if min(y.sum(), (~y).sum()) < _LEAST_PER_CLASS:
        raise CannotFitError(
            f"{y.sum()} of {len(y)} projects are fault-prone, "
            f"and it needs {_LEAST_PER_CLASS} of each kind"
        )
    model = _fit(x, y)
    groups = groups_of(sample.rows)
    anova = stats.f_oneway(x[y], x[~y])
    fit = DiscriminantFit(
        rows=len(y),
        eigenvalue=model.eigenvalue,
        intercept=model.intercept,
        coefficients=dict(zip(sample.names, model.coefficients.tolist(), strict=True)),
        anova={
            name: Anova(float(f), float(p))
            for name, f, p in zip(sample.names, anova.statistic, anova.pvalue, strict=True)
        },
        confusion=_confusion(y, model.log_odds(x) > 0),
        trials={
            scheme: trial
            for scheme, folds in make_folds(groups, seed).items()
            if (trial := _trial(x, y, folds, groups))
        },
    )
    return Discriminant(fit.intercept, sample.predictors(fit.coefficients)), fit


@dataclass(frozen=True, slots=True)
class _Model:
    intercept: float
    coefficients: Array
    eigenvalue: float
    """Between-class over within-class variation, along the discriminant."""

    def log_odds(self, x: Array) -> Array:
        return self.intercept + x @ self.coefficients


def _fit(x: Array, y: Flags) -> _Model:
    columns = independent_columns(x)
    if y.all() or not y.any() or not columns:
        raise CannotFitError("too few projects are left")
    z = standardized(x[:, columns])
    prone, sound = z[y].mean(axis=0), z[~y].mean(axis=0)
    within = z - np.where(y[:, None], prone, sound)
    if np.linalg.matrix_rank(within, tol=1e-7) < len(columns):
        raise CannotFitError("the metrics do not vary within the two kinds of project")
    direction = np.linalg.solve(within.T @ within, prone - sound)
    eigenvalue = y.sum() * (~y).sum() / len(y) * (prone - sound) @ direction
    coefficients = np.zeros(x.shape[1])
    coefficients[columns] = direction * (len(y) - 2) / x[:, columns].std(axis=0, ddof=1)
    midpoint = (x[y].mean(axis=0) + x[~y].mean(axis=0)) / 2
    intercept = np.log(y.sum() / (~y).sum()) - midpoint @ coefficients
    return _Model(float(intercept), coefficients, float(eigenvalue))


def _confusion(actual: Flags, flagged: Flags) -> Confusion:
    return Confusion(*np.bincount(2 * actual + flagged, minlength=4).tolist())


def _trial(x: Array, y: Flags, folds: list[Fold], groups: list[str]) -> DiscriminantTrial | None:
    log_odds = np.full(len(y), np.nan)
    for fold in folds:
        with suppress(CannotFitError):
            log_odds[fold.test] = _fit(x[fold.train], y[fold.train]).log_odds(x[fold.test])
    places = np.flatnonzero(~np.isnan(log_odds))
    if not len(places):
        return None
    actual, scores, held_groups = y[places], log_odds[places], [groups[at] for at in places]
    right = (scores > 0) == actual
    # The training rows' majority would be a straw man: holding a row out tips it the wrong way.
    constant_right = actual == (actual.mean() > 0.5)
    auc = None
    if pairs := actual.sum() * (~actual).sum():
        auc = float(stats.mannwhitneyu(scores[actual], scores[~actual]).statistic / pairs)
    return DiscriminantTrial(
        rows=len(places),
        groups=len(set(held_groups)),
        accuracy=float(right.mean()),
        constant_accuracy=float(constant_right.mean()),
        standing=standing(right.astype(float) - constant_right, held_groups),
        auc=auc,
        confusion=_confusion(actual, scores > 0),
    )
