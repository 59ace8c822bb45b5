"""Are faults being found less and less often? The Laplace test, with allowance for bursts."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from strew_server.growth.models.history import Array, History
from strew_server.growth.models.spans import Spans

CRITICAL = 1.96
LEVEL = 0.02
"""Of each one-sided test: that of the whole history, and that of its second half."""
RISE = 1.28
"""A lenient limit, since a false "converging" costs more than a late one."""
_TELLING_FAULTS = 30
_FEWEST_SPANS = 3

Reason = Literal["falling", "steady", "bursts", "rising", "rebound", "plateau", "incomplete"]


@dataclass(frozen=True)
class Trend:
    laplace: float
    """Over the whole history, as in the textbook: it takes faults to come one at a time."""
    recent_laplace: float
    """Over its second half, which shows the growth that follows a late peak."""
    dispersion: float = 1.0
    reason: Reason = "steady"

    @property
    def p_value(self) -> float:
        """Two-sided, of `laplace` with allowance for the dispersion."""
        return math.erfc(abs(self.laplace) / math.sqrt(2 * self.dispersion))

    @property
    def verdict(self) -> Literal["growth", "stable", "decay"]:
        if self.reason == "falling":
            return "growth"
        return "decay" if self.reason == "rising" else "stable"


def laplace_test(history: History) -> Trend:
    factors = (laplace_factors(history, start)[1] for start in (0, history.end / 2))
    whole, recent = (float(each[-1]) if len(each) else 0.0 for each in factors)
    spans = Spans.of(history)
    return Trend(whole, recent, spans.dispersion, _reason(spans, whole, recent))


def _reason(spans: Spans, whole: float, recent: float) -> Reason:
    size, half = len(spans), spans.last(math.ceil(len(spans) / 2))
    # One spike, such as an import, is no evidence of a trend.
    calm = spans.without_peak()
    if not (_moves(calm, -1) or _moves(calm.last(len(half)), -1)):
        if _moves(spans, 1):
            return "rising"
        return "bursts" if min(whole, recent) < -CRITICAL and spans.dispersion > 2 else "steady"
    # Observation often ends with the latest fault, which then had to fall there.
    lengths = (max(_FEWEST_SPANS, math.ceil(size / part)) for part in (2, 3, 5))
    ends = [spans.without_last_fault().last(length) for length in lengths]
    if recent > CRITICAL or max(each.laplace for each in ends) > RISE * math.sqrt(half.dispersion):
        return "rebound"
    if half.laplace > 0 and half.counts.sum() >= _TELLING_FAULTS * half.dispersion:
        return "plateau"
    return "falling"


def _moves(spans: Spans, direction: int) -> bool:
    """Student's limit, since the dispersion is itself an estimate."""
    if len(spans) < _FEWEST_SPANS:
        return False
    limit = float(stdtrit(len(spans), 1 - LEVEL)) * math.sqrt(spans.dispersion)
    return direction * spans.laplace > limit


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
