"""The recent pace of a history, which no curve through the whole of it follows closely."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import exprel

from strew_server.growth.models.history import Array, History
from strew_server.growth.models.spans import Spans

HALF_LIFE = 0.125
"""Of a count's weight, as a share of the history's length."""
USUAL_DECAY = 1.75
"""The prior mean of the fall in the log rate over the history's length. Its deviation is 1."""
_DECAYS = np.linspace(-10, 30, 2001)


@dataclass(frozen=True)
class Pace:
    """A rate that falls exponentially from the end of a history."""

    rate: float
    decay: float

    @classmethod
    def of(cls, history: History) -> Self:
        """By discounted quasi-likelihood. A rising rate is held level."""
        spans = Spans.of(history, most=60)
        ages = 1 - spans.middles / history.end
        weights = 0.5 ** (ages / HALF_LIFE)
        found = weights @ spans.counts
        rates = (found + 1 / 4) / (np.exp(np.outer(_DECAYS, ages)) @ (weights * spans.widths))
        likelihood = _DECAYS * (weights * ages @ spans.counts) + found * np.log(rates)
        best = np.argmax(likelihood / spans.dispersion - (_DECAYS - USUAL_DECAY) ** 2 / 2)
        return cls(float(rates[best]), max(float(_DECAYS[best]), 0) / history.end)

    def new_faults(self, horizons: Array) -> Array:
        return np.asarray(self.rate * horizons * exprel(-self.decay * horizons))
