"""The paper's discriminant between fault-prone projects and the rest (section 6.4)."""

from contextlib import suppress

import numpy as np
from scipy import stats

from strew_server.calibration.models.fisher import Flags, fit_fisher
from strew_server.calibration.models.flag_scores import balanced_accuracy, balanced_standing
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
    log_sizes,
)
from strew_server.metrics.baseline import Discriminant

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
    model = fit_fisher(x, y)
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
            if (trial := _trial(sample, y, folds))
        },
    )
    return Discriminant(fit.intercept, sample.predictors(fit.coefficients)), fit


def _confusion(actual: Flags, flagged: Flags) -> Confusion:
    return Confusion(*np.bincount(2 * actual + flagged, minlength=4).tolist())


def _held_out_log_odds(x: Array, y: Flags, folds: list[Fold], equal_priors: bool) -> Array:
    log_odds = np.full(len(y), np.nan)
    for fold in folds:
        with suppress(CannotFitError):
            model = fit_fisher(x[fold.train], y[fold.train], equal_priors=equal_priors)
            log_odds[fold.test] = model.log_odds(x[fold.test])
    return log_odds


def _trial(sample: Sample, y: Flags, folds: list[Fold]) -> DiscriminantTrial | None:
    log_odds = _held_out_log_odds(sample.x, y, folds, equal_priors=False)
    places = np.flatnonzero(~np.isnan(log_odds))
    if not len(places):
        return None
    all_groups = groups_of(sample.rows)
    actual, scores, groups = y[places], log_odds[places], [all_groups[at] for at in places]
    flagged, by_size = scores > 0, None
    if (sizes := log_sizes(sample.rows)) is not None:
        # Equal priors give size its best chance at a balanced accuracy.
        by_size = _held_out_log_odds(sizes[:, None], y, folds, equal_priors=True)[places] > 0
    auc = None
    if pairs := actual.sum() * (~actual).sum():
        auc = float(stats.mannwhitneyu(scores[actual], scores[~actual]).statistic / pairs)
    return DiscriminantTrial(
        rows=len(places),
        groups=len(set(groups)),
        accuracy=float(np.mean(flagged == actual)),
        # The training rows' majority would be a straw man: holding a row out tips it the wrong way.
        constant_accuracy=float(np.mean(actual == (actual.mean() > 0.5))),
        standing=balanced_standing(actual, flagged, None, groups),
        auc=auc,
        confusion=_confusion(actual, flagged),
        balanced_accuracy=balanced_accuracy(actual, flagged),
        size_balanced_accuracy=None if by_size is None else balanced_accuracy(actual, by_size),
        size_standing=(
            None if by_size is None else balanced_standing(actual, flagged, by_size, groups)
        ),
    )
