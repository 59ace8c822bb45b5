"""Seeded faults in past projects -> a model of test strength, with its fault-prone flag."""

import dataclasses
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from strew_server.calibration.models.fisher import Flags, fit_fisher
from strew_server.calibration.models.logit_shares import LogitFit, fit_logit_shares
from strew_server.calibration.models.results import CannotFitError, Inputs
from strew_server.calibration.models.samples import Array
from strew_server.metrics.baseline import INTERCEPT, StrengthFlag, StrengthModel
from strew_server.metrics.ratios import RatioValues
from strew_server.metrics.strength import expected_share
from strew_server.metrics.strength_inputs import (
    COVERAGE,
    RATIO_OFFSETS,
    REACH,
    SIZE,
    scaled,
    share_logit,
)

_Term = tuple[str, ...]
"""Inputs that share one coefficient."""

# A few dozen projects cannot tell the ratios' effects apart, and any one alone is easily gamed.
_RATIOS = tuple(RATIO_OFFSETS)
_REACH = (COVERAGE, REACH)
"""The first that every project has."""
_LEAST_CONSTANT = 0.001
_TERMS: Mapping[Inputs, list[_Term]] = {
    "ratios and reach": [_RATIOS, _REACH],
    "reach": [_REACH],
    "ratios": [_RATIOS],
    "size": [(SIZE,)],
    "constant": [],
}


@dataclass(frozen=True, slots=True)
class Seeded:
    """Past projects, each with the same inputs, and the share of its faults that was caught."""

    values: list[RatioValues]
    shares: Array

    @property
    def fault_prone(self) -> Flags:
        return self.shares < 0.5

    def only(self, rows: Sequence[int]) -> "Seeded":
        return Seeded([self.values[at] for at in rows], self.shares[list(rows)])


def fit_strength_model(seeded: Seeded, inputs: Inputs) -> StrengthModel:
    known = seeded.values[0].keys() - {REACH if COVERAGE in seeded.values[0] else COVERAGE}
    terms = [tuple(name for name in term if name in known) for term in _TERMS[inputs]]
    if not all(terms):
        raise CannotFitError("it needs R1, R3 or R4 of every project")
    x = [
        [sum(scaled(name, row[name] or 0) for name in term) / len(term) for term in terms]
        for row in seeded.values
    ]
    fit = fit_logit_shares(np.array(x), seeded.shares)
    if inputs != "size" and (fit.coefficients[1:] <= 0).any():
        raise CannotFitError("projects with more tests did not catch more faults")
    if not terms:  # No constant has a smaller absolute error than the median.
        middle = np.clip(np.median(seeded.shares), _LEAST_CONSTANT, 1 - _LEAST_CONSTANT)
        fit = dataclasses.replace(fit, coefficients=np.log([middle / (1 - middle)]))
    model = _stored(fit, terms)
    with suppress(CannotFitError):
        model = replace(model, flag=_flag(model, seeded))
    return model


def _stored(fit: LogitFit, terms: list[_Term]) -> StrengthModel:
    """With a coefficient for each input, so that scoring need not know of terms."""
    shared = [(INTERCEPT,), *terms]
    names = [name for term in shared for name in term]
    basis = np.array([[(name in term) / len(term) for term in shared] for name in names])
    coefficients = dict(zip(names, (basis @ fit.coefficients).tolist(), strict=True))
    leverage = {
        name: dict(zip(names, row, strict=True))
        for name, row in zip(names, (basis @ fit.leverage @ basis.T).tolist(), strict=True)
    }
    return StrengthModel(coefficients, fit.margin, leverage)


def _flag(model: StrengthModel, seeded: Seeded) -> StrengthFlag:
    """On the regression's own estimate, so that the stronger project is never the more suspect.

    The priors are those at which it turns at one half, so that it never contradicts the estimate.
    """
    scores = np.array([[share_logit(expected_share(row, model))] for row in seeded.values])
    fisher = fit_fisher(scores, seeded.fault_prone)
    if fisher.coefficients[0] >= 0:
        raise CannotFitError("the fault-prone projects do not have the weaker tests")
    return StrengthFlag(0.0, float(fisher.coefficients[0]), lenient=False)
