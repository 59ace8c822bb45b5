"""The Laplace test: are faults being found less and less often?"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from strew_server.growth.models.history import Array, History

CRITICAL = 1.96


@dataclass(frozen=True)
class Trend:
    laplace: float
    """Over the whole history. Below −1.96 is growth at the 5% level, and above 1.96 is decay."""
    recent_laplace: float
    """Over its second half, which shows the growth that follows a late peak."""

    @property
    def p_value(self) -> float:
        return math.erfc(abs(self.laplace) / math.sqrt(2))

    @property
    def verdict(self) -> Literal["growth", "stable", "decay"]:
        if min(self.laplace, self.recent_laplace) < -CRITICAL:
            return "growth"
        return "decay" if self.laplace > CRITICAL else "stable"


def laplace_test(history: History) -> Trend:
    factors = (laplace_factors(history, start)[1] for start in (0, history.end / 2))
    return Trend(*(float(each[-1]) if len(each) else 0.0 for each in factors))


def laplace_factors(history: History, start: float = 0) -> tuple[Array, Array]:
    """Times, and the test's statistic on the data from `start` up to each."""
    later = history.times > start
    ends, counts = history.times[later], history.counts[later]
    if history.kind == "counts":
        starts = np.append(0, history.times[:-1])[later]
        origin = starts[0]
        places, widths = (starts + ends) / 2 - origin, ends - starts
        found, moments = counts.cumsum(), (counts * places).cumsum()
        # Of the midpoints under a constant rate: (k² − 1)/12 for k periods of length 1.
        variances = ((ends - origin) ** 2 - (widths**3).cumsum() / (ends - origin)) / 12
    else:
        # A failure that ends the observation is no evidence: it had to fall there.
        origin = start
        if not len(ends) or history.end > ends[-1]:
            ends = np.append(ends, history.end)
        found = np.arange(len(ends), dtype=float)
        moments = np.append(0, (ends[:-1] - origin).cumsum())
        variances = (ends - origin) ** 2 / 12
    usable = (found > 0) & (variances > 1e-12 * (ends - origin) ** 2)
    gaps = (moments - found * (ends - origin) / 2)[usable]
    return ends[usable], gaps / np.sqrt((found * variances)[usable])
