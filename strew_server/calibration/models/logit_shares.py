"""Quasi-binomial regression: a beta regression's mean and variance, with 0 and 1 allowed.

Holding each project out of five models takes hundreds of fits, for which statsmodels is too slow.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from strew_server.calibration.models.results import CannotFitError
from strew_server.calibration.models.samples import Array, independent_columns, with_intercept

_MOST_STEPS = 50
_SETTLED = 1e-9
_FARTHEST_LOGIT = 30


@dataclass(frozen=True, slots=True)
class LogitFit:
    coefficients: Array
    """The intercept first."""
    leverage: Array
    """Their covariance, over the dispersion."""
    margin: float
    """Student's t times the square root of Pearson's dispersion."""


def fit_logit_shares(x: Array, shares: Array) -> LogitFit:
    """Projects weigh the same, since they differ from each other far more than samples of one."""
    design = with_intercept(x)
    spare = len(shares) - design.shape[1]
    if spare < 1 or len(independent_columns(x)) < x.shape[1]:
        raise CannotFitError("too few projects differ")
    coefficients = np.zeros(design.shape[1])
    for _ in range(_MOST_STEPS):
        logits = design @ coefficients
        if np.abs(logits).max() > _FARTHEST_LOGIT:
            break
        means = special.expit(logits)
        variances = means * (1 - means)
        leverage = np.linalg.pinv(design.T @ (design * variances[:, None]), hermitian=True)
        step = leverage @ design.T @ (shares - means)
        if np.abs(step).max() < _SETTLED:
            dispersion = np.sum((shares - means) ** 2 / variances) / spare
            margin = special.stdtrit(spare, 0.975) * np.sqrt(dispersion)
            return LogitFit(coefficients, leverage, float(margin))
        coefficients = coefficients + step
    raise CannotFitError("the tests caught either all faults or none")
