"""Fisher's linear discriminant between two kinds of row."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from strew_server.calibration.models.results import CannotFitError
from strew_server.calibration.models.samples import Array, independent_columns, standardized

Flags = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class Fisher:
    intercept: float
    coefficients: Array
    eigenvalue: float
    """Between-class over within-class variation, along the discriminant."""

    def log_odds(self, x: Array) -> Array:
        return self.intercept + x @ self.coefficients


def fit_fisher(x: Array, y: Flags, *, equal_priors: bool = False) -> Fisher:
    """The priors are otherwise the classes' shares."""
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
    prior = 0 if equal_priors else np.log(y.sum() / (~y).sum())
    return Fisher(float(prior - midpoint @ coefficients), coefficients, float(eigenvalue))
