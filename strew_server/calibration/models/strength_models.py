"""Seeded faults in past projects -> a model of test strength, with its fault-prone flag."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from strew_server.calibration.models.fisher import Flags, fit_fisher
from strew_server.calibration.models.logit_shares import LogitFit, fit_logit_shares
from strew_server.calibration.models.results import CannotFitError, Inputs
from strew_server.calibration.models.samples import Array
from strew_server.metrics.baseline import INTERCEPT, Discriminant, Predictor, StrengthModel
from strew_server.metrics.strength_inputs import RATIO_OFFSETS, REACH, SIZE

_Term = tuple[str, ...]
"""Inputs that share one coefficient: a few dozen projects cannot tell their effects apart."""

_RATIO_TERMS: list[_Term] = [tuple(RATIO_OFFSETS), *((name,) for name in RATIO_OFFSETS)]
_CANDIDATES: Mapping[Inputs, list[list[_Term]]] = {
    "ratios and reach": [[(REACH,), term] for term in _RATIO_TERMS],
    "reach": [[(REACH,)]],
    "ratios": [[term] for term in _RATIO_TERMS],
    "size": [[(SIZE,)]],
    "constant": [[]],
}


@dataclass(frozen=True, slots=True)
class Seeded:
    """Past projects, as the inputs that all of them have and the share of faults caught."""

    inputs: dict[str, Array]
    """Scaled."""
    shares: Array

    @property
    def fault_prone(self) -> Flags:
        return self.shares < 0.5

    def only(self, rows: Sequence[int]) -> "Seeded":
        at = list(rows)
        return Seeded({name: each[at] for name, each in self.inputs.items()}, self.shares[at])


def fit_strength_model(seeded: Seeded, inputs: Inputs) -> StrengthModel:
    """The candidate that fits best, of those in which more testing catches more faults."""
    fits = []
    reason = "no project has the ratios R1, R3 or R4"
    for terms in _CANDIDATES[inputs]:
        if all(name in seeded.inputs for term in terms for name in term):
            try:
                fit = fit_logit_shares(_columns(seeded, terms), seeded.shares)
            except CannotFitError as error:
                reason = str(error)
                continue
            reason = "projects with more tests did not catch more faults"
            if inputs == "size" or (fit.coefficients[1:] > 0).all():
                fits.append((fit, terms))
    if not fits:
        raise CannotFitError(reason)
    fit, terms = min(fits, key=lambda each: each[0].deviance)
    return _stored(fit, terms, seeded)


def _columns(seeded: Seeded, terms: list[_Term]) -> Array:
    columns = [np.mean([seeded.inputs[name] for name in term], axis=0) for term in terms]
    return np.array(columns).reshape(len(terms), len(seeded.shares)).T


def _stored(fit: LogitFit, terms: list[_Term], seeded: Seeded) -> StrengthModel:
    """With a coefficient for each input, so that scoring need not know of terms."""
    shared = [(INTERCEPT,), *terms]
    names = [name for term in shared for name in term]
    basis = np.array([[(name in term) / len(term) for term in shared] for name in names])
    coefficients = dict(zip(names, (basis @ fit.coefficients).tolist(), strict=True))
    leverage = {
        name: dict(zip(names, row, strict=True))
        for name, row in zip(names, (basis @ fit.leverage @ basis.T).tolist(), strict=True)
    }
    discriminant = None
    with suppress(CannotFitError):
        discriminant = _discriminant({name: coefficients[name] for name in names[1:]}, seeded)
    return StrengthModel(coefficients, fit.margin, leverage, discriminant=discriminant)


def _discriminant(weights: dict[str, float], seeded: Seeded) -> Discriminant:
    """Along the regression's own score, so that a stronger estimate is never the more suspect.

    The priors are equal: how common weak tests are among past projects says little of the next.
    """
    score = np.zeros(len(seeded.shares))
    for name, weight in weights.items():
        score += weight * seeded.inputs[name]
    fisher = fit_fisher(score[:, None], seeded.fault_prone, equal_priors=True)
    slope = float(fisher.coefficients[0])
    if slope >= 0:
        raise CannotFitError("the fault-prone projects do not have the weaker tests")
    return Discriminant(
        fisher.intercept,
        {
            name: Predictor(slope * weight, float(column.mean()), float(column.std(ddof=1)))
            for name, weight in weights.items()
            for column in [seeded.inputs[name]]
        },
    )
