"""The faults that remain, from the curves that the data support.

The total lies in a curve's tail, where curves differ most. So unlike the forecast, it leans hard on
the likelihood. The constants were chosen on simulated histories of eight families.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strew_server.growth.models.fits import Fit
from strew_server.growth.models.history import Array
from strew_server.growth.models.spans import Spans

SHARPNESS = 6
"""The power of the likelihood in a curve's weight."""
LOG_PRIORS = {
    "inflection-s": 2.0,
    "weibull": 1.6,
    "log-logistic": 0.8,
    **dict.fromkeys(("goel-okumoto", "pareto", "yamada-exponential"), 0.3),
    "musa-okumoto": -0.3,
    **dict.fromkeys(("gompertz", "truncated-normal", "truncated-extreme-min"), -0.7),
    **dict.fromkeys(("gamma", "log-normal", "log-extreme-max"), -0.8),
}
"""Several curves have much the same tail, and would outvote the others."""
LOG_LIFTS = {"log-logistic": 0.17, "pareto": 0.5}
"""A long tail wins the fit mostly where it happens to look short, and then leaves too few.

That bias grows with the noise, so these are multiplied by the root of the dispersion.
"""
_MOST_DISPERSION = 4
"""The lifts are untried beyond it."""
BURST_POWER = 0.07
"""A bursty history passes the trend test most often in a lull, when the curves see too few."""
_NO_END = 3
"""A curve that sees no end, or a far one, counts as this many times the faults found."""
_NEARLY_NONE = 0.1


@dataclass(frozen=True, eq=False)
class Tail:
    fits: Sequence[Fit]

    @cached_property
    def dispersion(self) -> float:
        """About the likeliest curve."""
        best = max(self.fits, key=lambda fit: fit.llf)
        spans = Spans.of(best.history)
        return spans.dispersion_about(np.diff(best.curve.mean(spans.edges)), 3)

    @cached_property
    def lags(self) -> Array:
        """How far each curve's log-likelihood is behind the best, with allowance for bursts."""
        llf = np.array([fit.llf for fit in self.fits])
        return np.asarray((llf.max() - llf) / self.dispersion)

    def after(self, horizons: Array) -> Array:
        """The weighted geometric mean of what the curves leave at each horizon."""
        history = self.fits[0].history
        priors = np.array([LOG_PRIORS.get(fit.model, 0) for fit in self.fits])
        weights = np.exp(priors - SHARPNESS * self.lags)
        each = np.array([_left(fit, history.end + horizons) for fit in self.fits])
        noise = np.sqrt(min(self.dispersion, _MOST_DISPERSION))
        lifts = np.exp([noise * LOG_LIFTS.get(fit.model, 0) for fit in self.fits])[:, None]
        logs = np.log(lifts * np.minimum(each, _NO_END * history.faults) + _NEARLY_NONE)
        mean = np.maximum(np.exp(weights @ logs / weights.sum()) - _NEARLY_NONE, 0)
        return np.asarray(mean * self.dispersion**BURST_POWER)

    def upper(self) -> float:
        """What nine tenths of the curves stay below, each weighted by its likelihood."""
        each = np.array([_left(fit, np.array([fit.history.end]))[0] for fit in self.fits])
        order = np.argsort(each)
        shares = np.exp(-self.lags[order]).cumsum()
        return float(each[order][np.searchsorted(shares, 0.9 * shares[-1])])


def _left(fit: Fit, times: Array) -> Array:
    if fit.total_faults is None:
        return np.full(len(times), np.inf)
    return np.maximum(np.nan_to_num(fit.total_faults - fit.curve.mean(times)), 0)
