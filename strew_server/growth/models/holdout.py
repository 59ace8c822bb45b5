"""How well a fit to the first part of a history foretold the rest."""

import math
from dataclasses import dataclass

import numpy as np

from strew_server.errors import InputError
from strew_server.growth.models.fits import Fit
from strew_server.growth.models.history import History


@dataclass(frozen=True)
class Prediction:
    model: str
    theil: float
    """Theil's statistic on the held-out cumulative counts, in percent."""
    pre: float
    """The predicted relative error at the end: (predicted − actual) / predicted."""
    pll: float
    """The log-likelihood of the held-out part."""
    pse: float
    """The mean squared error of the held-out cumulative counts."""


def first_part(history: History, held_out: float) -> History:
    """All but the last share of the periods or, for failure times, of the time."""
    if not 0 < held_out < 1:
        raise InputError(f"The share to hold out is {held_out:g}. Give one between 0 and 1.")
    if history.kind == "times":
        return history.until(history.end * (1 - held_out))
    periods = len(history.times)
    return history.until(
        history.times[min(max(round(periods * (1 - held_out)), 1), periods - 1) - 1]
    )


def score_prediction(fit: Fit, whole: History) -> Prediction:
    times = np.union1d(whole.times[whole.times > fit.history.end], whole.end)
    actual, predicted = whole.found_by(times), fit.curve.mean(times)
    with np.errstate(all="ignore"):
        errors = (predicted - actual) ** 2
        return Prediction(
            fit.model,
            theil=100 * math.sqrt(errors.sum() / (actual @ actual)),
            pre=float(1 - actual[-1] / predicted[-1]),
            pll=fit.curve.log_likelihood(whole, after=fit.history.end),
            pse=float(errors.mean()),
        )
