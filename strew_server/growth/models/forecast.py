"""One forecast from many models, with intervals that allow for how real histories stray.

Counts are averaged as square roots. On that scale Poisson noise is the same at every level, so
one model that sees far more faults than the rest cannot drag the average far.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strew_server.growth.models.fits import Fit
from strew_server.growth.models.history import Array, History
from strew_server.growth.models.trend import CRITICAL, laplace_test

DRIFT = 0.2
"""The standard deviation of the root of the future rate, over the root of the recent rate.

It stands for what no model foresees, such as a change of testers. It is the one tuned constant.
"""
FARTHEST_LIMIT = 10
"""An upper limit above this many times the faults seen is no limit."""
_DISPERSION_PERIODS = 20


@dataclass(frozen=True)
class Estimate:
    """A number of faults, with its 95% interval."""

    value: float
    low: float
    high: float | None
    """None where the data set no upper limit."""


@dataclass(frozen=True, eq=False)
class Forecaster:
    """Combines fits to one history. Horizons count from its end."""

    fits: Sequence[Fit]

    @property
    def history(self) -> History:
        return self.fits[0].history

    def new_faults(self, horizon: float) -> Estimate:
        value, low, high = (float(each[0]) for each in self.band(np.array([horizon])))
        return Estimate(value, low, high)

    def band(self, horizons: Array) -> tuple[Array, Array, Array]:
        """The new faults expected by each horizon, and the limits of the prediction interval."""
        roots = np.sqrt(self._each_model(horizons))
        expected = roots.mean(axis=0) ** 2
        if self.remaining:
            expected = np.minimum(expected, self.remaining.value)
        low, high = self._interval(expected, roots.var(axis=0), horizons)
        if self.remaining and self.remaining.high is not None:
            high = np.minimum(high, self.remaining.high)
        return expected, low, high

    def expected(self, horizons: Array) -> Array:
        """The models' average, which unlike `band` may pass the faults remaining."""
        return np.asarray(np.sqrt(self._each_model(horizons)).mean(axis=0) ** 2)

    def intensity(self, horizons: Array) -> Array:
        step = self.history.end * 1e-6
        return (self.expected(horizons + step) - self.expected(horizons)) / step

    @property
    def unbounded_models(self) -> int:
        return sum(fit.total_faults is None for fit in self.fits)

    @cached_property
    def remaining(self) -> Estimate | None:
        """None until there is growth and most of the models see an end."""
        history = self.history
        # More effort can hide growth from the trend test, but not from a model that knows of it.
        explained = all(fit.covariates for fit in self.fits)
        if laplace_test(history).verdict != "growth" and not explained:
            return None
        if 2 * self.unbounded_models >= len(self.fits):
            return None
        each = [np.inf if fit.total_faults is None else fit.remaining_faults for fit in self.fits]
        roots = np.sqrt(np.array(each, float))
        as_long_again = np.array([history.end])
        value = max(float(np.median(roots)) ** 2, float(self.expected(as_long_again)[0]))
        # What remains is no less than what any horizon will bring.
        horizons = history.end * np.array([0.25, 0.5, 1])
        ahead = np.sqrt(self._each_model(horizons))
        lows, highs = self._interval(ahead.mean(axis=0) ** 2, ahead.var(axis=0), horizons)
        upper = np.quantile(roots, 0.75, method="nearest") ** 2
        high = max(float(highs.max()), upper, self._sampling_limit(value))
        is_limited = high < FARTHEST_LIMIT * history.faults
        return Estimate(value, float(lows.max()), math.ceil(high) if is_limited else None)

    @cached_property
    def dispersion(self) -> float:
        """The variance of counts over the Poisson's, from the jumps between neighbouring spans."""
        spans = max(2, min(_DISPERSION_PERIODS, len(self.history.times)))
        counts = np.diff(self.history.found_by(np.linspace(0, self.history.end, spans + 1)))
        return max(1.0, 2 * float(np.mean(np.diff(np.sqrt(counts + 3 / 8)) ** 2)))

    def _each_model(self, horizons: Array) -> Array:
        now = np.array([self.history.end])
        rows = []
        for fit in self.fits:
            new = fit.curve.mean(now + horizons) - fit.curve.mean(now)
            # Before its peak a curve cannot tell how high it will go, so a rise is not extended.
            rows.append(
                new if fit.covariates else np.fmin(new, fit.curve.intensity(now) * horizons)
            )
        return np.asarray(np.maximum(np.nan_to_num(np.array(rows)), 0))

    def _interval(self, expected: Array, between: Array, horizons: Array) -> tuple[Array, Array]:
        history = self.history
        ahead = horizons / history.end
        at_recent_rate = 2 * (history.faults - history.found_by(history.end / 2)) * ahead
        noise = self.dispersion / 4 * (1 + ahead)
        drift = DRIFT**2 * np.maximum(at_recent_rate, expected)
        reach = CRITICAL * np.sqrt(noise + between + drift)
        root = np.sqrt(expected + 1 / 4)
        return np.floor(np.maximum(root - reach, 0) ** 2), np.ceil((root + reach) ** 2)

    def _sampling_limit(self, remaining: float) -> float:
        """The upper 95% limit under an exponential model that has found the same share."""
        found = self.history.faults
        rate = math.log1p(found / max(remaining, 1e-6))
        information = 1 / rate**2 - 1 / (2 * math.sinh(rate / 2)) ** 2
        lowest = rate - CRITICAL * math.sqrt(self.dispersion / (found * information))
        return found / math.expm1(lowest) if lowest > 0 else math.inf
