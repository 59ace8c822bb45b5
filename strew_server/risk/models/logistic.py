"""The ranking's model: logistic regression on signals that are standardised within a release."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct
from numpy.typing import NDArray

from strew_server.risk.models.networks import Weight
from strew_server.risk.models.scaling import Array, sigmoid, standardised
from strew_server.risk.models.signals import (
    CODE_SIGNALS,
    HISTORY_SIGNALS,
    PACKAGE_CODE_SIGNALS,
    PACKAGE_HISTORY_SIGNALS,
    Signals,
)

FORMAT_VERSION = 2
LINES_TO_OPEN_A_FILE = 20
"""Added to each file's effort, or the tiniest files would always come first."""
_RIDGE = 0.2
# In a quiet project, one fix would otherwise outweigh all else.
_MOST_DEVIATIONS = 3
# A team's own labels count as much as the shipped weights once this many files are faulty.
_FAULTS_WORTH_THE_PRIOR = 100
_NEWTON_STEPS = 25
_Share = Annotated[float, Meta(ge=0, le=1)]


class Formula(Struct, frozen=True, forbid_unknown_fields=True):
    intercept: Weight
    weights: dict[str, Weight]

    def contributions(self, signals: Signals) -> Array:
        """By file and signal, in log odds."""
        weights: Array = np.array(list(self.weights.values()))
        return matrix(signals, list(self.weights)) * weights

    def scores(self, signals: Signals) -> Array:
        return sigmoid(self.contributions(signals).sum(axis=1) + self.intercept)


class Record(Struct, frozen=True, forbid_unknown_fields=True):
    """How a discriminant did on releases that it was not fitted to."""

    tried_on: str
    auc: _Share
    size_auc: _Share
    balanced_accuracy: _Share
    size_balanced_accuracy: _Share
    faulty_if_flagged: _Share
    faulty_if_not: _Share


class Discriminant(Formula, frozen=True):
    record: Record | None = None


class PackageModel(Struct, frozen=True, forbid_unknown_fields=True):
    with_history: Discriminant
    code_only: Discriminant

    def __post_init__(self) -> None:
        _check_weights(self.with_history, PACKAGE_CODE_SIGNALS + PACKAGE_HISTORY_SIGNALS)
        _check_weights(self.code_only, PACKAGE_CODE_SIGNALS)


class RankingModel(Struct, frozen=True, forbid_unknown_fields=True):
    version: int
    method: Literal["ranking"]
    trained_on: str
    with_history: Formula
    code_only: Formula
    packages: PackageModel | None = None
    """Version 1 has none."""

    def __post_init__(self) -> None:
        _check_weights(self.with_history, CODE_SIGNALS + HISTORY_SIGNALS)
        _check_weights(self.code_only, CODE_SIGNALS)


@dataclass(frozen=True, slots=True)
class LabelledRelease:
    project: str
    name: str
    signals: Signals
    bugs: Array
    """For each file, the number found after the release, or NaN if that is not known."""
    packages: Sequence[str] = ()
    """Each file's."""

    @property
    def known(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.bugs)

    @property
    def faulty(self) -> Array:
        """0 or 1 for each `known` file."""
        return (self.bugs[self.known] > 0).astype(float)

    @property
    def has_both_kinds(self) -> bool:
        return bool(0 < self.faulty.sum() < len(self.faulty))


def per_line(scores: Array, lines: Sequence[float]) -> Array:
    efforts: Array = np.array(lines) + LINES_TO_OPEN_A_FILE
    return scores / efforts


def fit_ranking(
    releases: Sequence[LabelledRelease], trained_on: str, prior: RankingModel | None = None
) -> RankingModel:
    """Each release needs faulty and clean files. With few faults the fit stays near `prior`."""
    with_history = fit_formula(
        releases, CODE_SIGNALS + HISTORY_SIGNALS, prior.with_history if prior else None
    )
    code_only = fit_formula(releases, CODE_SIGNALS, prior.code_only if prior else None)
    return RankingModel(FORMAT_VERSION, "ranking", trained_on, with_history, code_only)


def fit_formula(
    releases: Sequence[LabelledRelease], names: Sequence[str], prior: Formula | None = None
) -> Formula:
    """A strong ridge finds the direction, since the signals overlap; then its scale is fitted."""
    values = np.vstack([matrix(each.signals, names)[each.known] for each in releases])
    faulty = np.concatenate([each.faulty for each in releases])
    place = np.repeat(np.arange(len(releases)), [len(each.faulty) for each in releases])
    projects = [each.project for each in releases]
    shares = np.array([projects.count(project) ** -0.5 for project in projects])[place]
    sizes, faults = np.bincount(place)[place], np.bincount(place, faulty)[place]
    # Faulty and clean files weigh the same, and each release has an intercept of its own.
    direction = _logistic(
        np.hstack([values, np.eye(len(releases))[place]]),
        faulty,
        shares / np.where(faulty, faults, sizes - faults),
        np.array([_RIDGE] * len(names) + [1e-6] * len(releases)),
    )[: len(names)]
    if prior:
        earlier = np.array([prior.weights.get(name, 0) for name in names])
        direction = faulty.sum() * _unit(direction) + _FAULTS_WORTH_THE_PRIOR * _unit(earlier)
    direction = _unit(direction)
    line = np.column_stack([values @ direction, np.ones(len(faulty))])
    slope, intercept = _logistic(line, faulty, shares / sizes, np.array([1e-3, 1e-6]))
    weights = (max(slope, 0.01) * direction).tolist()
    return Formula(float(intercept), dict(zip(names, weights, strict=True)))


def _logistic(values: Array, labels: Array, weights: Array, ridge: Array) -> Array:
    weights = weights / weights.sum()
    fitted = np.zeros(values.shape[1])
    for _ in range(_NEWTON_STEPS):
        chances = sigmoid(values @ fitted)
        curvature = (values.T * (weights * chances * (1 - chances))) @ values + np.diag(ridge)
        slope = values.T @ (weights * (chances - labels)) + ridge * fitted
        fitted -= np.linalg.solve(curvature, slope)
    return fitted


def _unit(vector: Array) -> Array:
    return vector / (float(np.linalg.norm(vector)) or 1)


def matrix(signals: Signals, names: Sequence[str]) -> Array:
    """By row and signal, as a formula weighs them."""
    values = standardised(np.array([signals[name] for name in names], dtype=float).T)
    return np.clip(values, -_MOST_DEVIATIONS, _MOST_DEVIATIONS)


def _check_weights(formula: Formula, known: Sequence[str]) -> None:
    if not formula.weights or not set(formula.weights) <= set(known):
        raise ValueError(f"the weights must be some of {', '.join(known)}")
