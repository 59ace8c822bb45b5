"""Observations as the matrix that a model is fitted on, and how a model compares to a rival."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from strew_server.calibration.models.limits import SIGNIFICANCE
from strew_server.calibration.models.observations import Observation
from strew_server.calibration.models.results import CannotFitError, Standing
from strew_server.metrics.baseline import Predictor

Array = NDArray[np.float64]

_LEAST_SHARE_KNOWN = 0.8
_SPARE_ROWS = 3  # For the intercept, the error, and one to hold out.
_DEPENDENT = 1e-6
_MOST_PERMUTED = 8


@dataclass(frozen=True, slots=True)
class Sample:
    rows: list[Observation]
    names: list[str]
    x: Array
    notes: list[str]
    """Each row or metric that was left out, with the reason."""

    def predictors(self, coefficients: dict[str, float]) -> dict[str, Predictor]:
        columns = dict(zip(self.names, self.x.T, strict=True))
        return {
            name: Predictor(value, float(columns[name].mean()), float(columns[name].std(ddof=1)))
            for name, value in coefficients.items()
        }


def make_sample(rows: Sequence[Observation], metrics: Iterable[str]) -> Sample:
    """The complete rows of the metrics that are known and that vary."""
    notes, names = [], []
    for name in metrics:
        known = [value for row in rows if (value := row.values.get(name)) is not None]
        if len(known) < _LEAST_SHARE_KNOWN * len(rows):
            if known:
                notes.append(f"{name} is left out of the models: only {len(known)} rows have it.")
        elif min(known) == max(known):
            notes.append(f"{name} is left out of the models: it is constant.")
        else:
            names.append(name)
    if not names:
        raise CannotFitError("no metric varies between the projects")
    complete = [row for row in rows if all(row.values.get(name) is not None for name in names)]
    notes += [
        f"{row.name} is left out of the models: it has no {gap}."
        for row in rows
        if (gap := next((name for name in names if row.values.get(name) is None), None))
    ]
    x = np.array([[row.values[name] for name in names] for row in complete], dtype=float)
    # Among fewer rows than metrics, some metric always follows from the others.
    kept = independent_columns(x) if len(complete) > len(names) else list(range(len(names)))
    if not kept or len(complete) < len(kept) + _SPARE_ROWS:
        raise CannotFitError(
            f"{len(names)} metrics need at least {len(names) + _SPARE_ROWS} projects with "
            f"outcomes, and there are {len(complete)}"
        )
    notes += [
        f"{name} is left out of the models: it follows from the other metrics."
        for at, name in enumerate(names)
        if at not in kept
    ]
    return Sample(complete, [names[at] for at in kept], x[:, kept], notes)


def independent_columns(x: Array) -> list[int]:
    """Those that vary, and that are not a linear function of the ones before them."""
    kept: list[int] = []
    for at in map(int, np.flatnonzero(np.ptp(x, axis=0))):
        trial = standardized(x[:, [*kept, at]])
        if np.linalg.matrix_rank(trial, rtol=_DEPENDENT) > len(kept):
            kept.append(at)
    return kept


def with_intercept(x: Array) -> Array:
    return np.column_stack([np.ones(len(x)), x])


def log_sizes(rows: Sequence[Observation]) -> Array | None:
    """The rival that any model must beat, where every row has it."""
    sizes = [row.sloc or 0 for row in rows]
    return np.log(np.array(sizes, dtype=float)) if all(sizes) else None


def standardized(x: Array) -> Array:
    result: Array = (x - x.mean(axis=0)) / x.std(axis=0, ddof=1)
    return result


def standing(gains: Array, groups: Sequence[str]) -> Standing:
    """Whether held-out gains over a rival are real: a one-sided t test across the projects."""
    if gains.mean() <= 1e-12:
        return "no better"
    _, members = np.unique(groups, return_inverse=True)
    by_group = np.bincount(members, gains) / np.bincount(members)
    if len(by_group) < 2 or np.ptp(by_group) < 1e-12:
        return "unclear"
    p = stats.ttest_1samp(by_group, 0, alternative="greater").pvalue
    return "better" if p < SIGNIFICANCE else "unclear"


def spearman(first: Sequence[float], second: Sequence[float]) -> tuple[float, float] | None:
    """Rho and its p, where they exist."""
    if len(first) < 3 or min(first) == max(first) or min(second) == max(second):
        return None
    result = stats.spearmanr(first, second)
    if len(first) > _MOST_PERMUTED:
        return float(result.statistic), float(result.pvalue)
    # The t approximation calls four projects in order significant, which no four can be.
    one, other = (stats.rankdata(each) - (len(first) + 1) / 2 for each in (first, second))
    products = np.abs(other[_orders(len(first))] @ one)
    return float(result.statistic), float(np.mean(products >= abs(one @ other)))


@cache
def _orders(rows: int) -> NDArray[np.int_]:
    return np.array(list(permutations(range(rows))))
