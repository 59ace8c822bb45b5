"""One forecast from many models, with intervals that allow for how real histories stray.

Counts are averaged as square roots. On that scale Poisson noise is the same at every level, so
one model that sees far more faults than the rest cannot drag the average far.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import ndtr

from strew_server.growth.models.fits import Fit
from strew_server.growth.models.history import Array, History
from strew_server.growth.models.pace import Pace
from strew_server.growth.models.tail import Tail
from strew_server.growth.models.trend import CRITICAL

DRIFT = 0.2
"""The standard deviation of the root of the future rate, over the root of the recent rate.

It stands for what no model foresees, such as a change of testers.
"""
PACE_SHARE = 1 / 3
"""The weight of the recent pace in the forecast. The fits share the rest."""
FARTHEST_LIMIT = 10
"""An upper limit above this many times the faults seen is no limit."""
FEWEST_FAULTS = 20
"""Over the dispersion: with fewer, the data cannot choose among the curves' tails."""
_TEMPERATURE = 20
"""A curve's weight falls by e for each 20 in log-likelihood: fit says little of the forecast."""
_LEAST_OF_FORECAST = 0.6
_QUICKEST_END = 0.05
"""The least time in which the rate now finds the faults remaining, as a share of the history."""
_STRAGGLERS = 2
_REFUTED = 5
_ONE_SIDE = 0.025
_SUREST = 0.95
"""No history shows beyond doubt that the last fault is found."""
_DISPERSION_PERIODS = 20

Unknown = Literal["no-growth", "few-faults", "no-end", "pace"]
"""Why the faults remaining are not given."""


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
    is_falling: bool
    pace: Pace | None = None

    @property
    def history(self) -> History:
        return self.fits[0].history

    @property
    def plausible_fits(self) -> list[Fit]:
        if self._tail is None:
            return list(self.fits)
        return [fit for fit, lag in zip(self.fits, self._tail.lags, strict=True) if lag <= _REFUTED]

    def new_faults(self, horizon: float) -> Estimate:
        value, low, high = (float(each[0]) for each in self.band(np.array([horizon])))
        return Estimate(value, low, high)

    def band(self, horizons: Array) -> tuple[Array, Array, Array]:
        """The new faults expected by each horizon, and the limits of the prediction interval."""
        found = self.found(horizons)
        low, high, chance = self._interval(found, horizons)
        high = np.where(chance > 1 - _ONE_SIDE, found, high)
        if remaining := self.remaining:
            low = np.minimum(low, remaining.low)
            high = np.minimum(high, np.inf if remaining.high is None else remaining.high)
        return found, low, high

    def chance_of_none(self, horizon: float) -> float:
        """From the same distribution as the interval, so that the two agree."""
        horizons = np.array([horizon])
        chance = float(self._interval(self.found(horizons), horizons)[2][0])
        return max(chance, self.chance_none_remain or 0)

    def expected(self, horizons: Array) -> Array:
        """The average forecast, which unlike `found` may pass the faults remaining."""
        return np.asarray((self._weights @ self._roots(horizons)) ** 2)

    def found(self, horizons: Array) -> Array:
        """The forecast within the faults remaining, to which it tends along the curves' tail."""
        if self.remaining is None:
            return self.expected(horizons)
        return self._within(self.remaining.value, horizons)

    def intensity(self, horizons: Array) -> Array:
        step = self.history.end * 1e-6
        rates = (self.expected(horizons + step) - self.expected(horizons)) / step
        if self._tail is None or self.remaining is None:
            return np.asarray(rates)
        # After a steep fall the pace lags, and would find all that remain almost at once.
        return np.minimum(rates, self.remaining.value / (_QUICKEST_END * self.history.end))

    @property
    def remaining(self) -> Estimate | None:
        return None if isinstance(self._remaining, str) else self._remaining[0]

    @property
    def chance_none_remain(self) -> float | None:
        return None if isinstance(self._remaining, str) else self._remaining[1]

    @property
    def why_unknown(self) -> Unknown | None:
        return self._remaining if isinstance(self._remaining, str) else None

    @cached_property
    def dispersion(self) -> float:
        """The variance of counts over the Poisson's, from the jumps between neighbouring spans."""
        return _dispersion(self.history, min(_DISPERSION_PERIODS, len(self.history.times)))

    @cached_property
    def _period_dispersion(self) -> float:
        return _dispersion(self.history, len(self.history.times))

    def _dispersion_over(self, horizons: Array) -> Array:
        """Slow swings add to the variance of a long span, but hardly to that of one period."""
        share = np.minimum(horizons / self.history.end * _DISPERSION_PERIODS, 1)
        least = min(self._period_dispersion, self.dispersion)
        return np.asarray(least + share * (self.dispersion - least))

    @cached_property
    def _tail(self) -> Tail | None:
        """With covariates, the fits were already chosen by AIC."""
        is_plain = len(self.fits) > 1 and not any(fit.covariates for fit in self.fits)
        return Tail(self.fits) if is_plain else None

    @cached_property
    def _weights(self) -> Array:
        weights = np.exp(-self._tail.lags / _TEMPERATURE) if self._tail else np.ones(len(self.fits))
        weights = weights / weights.sum()
        return np.append((1 - PACE_SHARE) * weights, PACE_SHARE) if self.pace else weights

    @cached_property
    def _remaining(self) -> tuple[Estimate, float] | Unknown:
        """The estimate, and the chance that it is 0."""
        if not self.is_falling:
            return "no-growth"
        centre = self._from_tail(self._tail) if self._tail else self._from_median()
        if isinstance(centre, str):
            return centre
        value, upper = centre
        # What remains is no less than what any horizon will bring.
        horizons = self.history.end * np.array([0.25, 0.5, 1])
        lows, _, chances = self._interval(self._within(value, horizons), horizons)
        highs = self._interval(self.expected(horizons), horizons)[1]
        high = max(float(highs.max()), upper, self._sampling_limit(value))
        chance = math.exp(-value)
        if len(self.fits) > 1:
            in_the_end = self._interval(np.full(1, value), horizons[-1:])[2]
            chance = min(max(chance, float(np.append(chances, in_the_end).min())), _SUREST)
        low = 0.0 if chance >= _ONE_SIDE else max(float(lows.max()), 1.0)
        if chance > 1 - _ONE_SIDE:
            return Estimate(value, 0.0, value), chance
        is_limited = high < FARTHEST_LIMIT * self.history.faults
        return Estimate(value, low, math.ceil(high) if is_limited else None), chance

    def _from_tail(self, tail: Tail) -> tuple[float, float] | Unknown:
        history = self.history
        value = float(tail.after(np.zeros(1))[0])
        if value > history.faults:
            return "no-end"
        if history.faults < FEWEST_FAULTS * tail.dispersion:
            return "few-faults"
        soon, as_long_again = self.expected(history.end * np.array([0.25, 1]))
        if value < _LEAST_OF_FORECAST * soon and soon > max(1, history.faults / 100):
            lately = history.faults - history.found_by(np.array([0.75 * history.end]))[0]
            if lately > max(_STRAGGLERS, history.faults / 100):
                return "pace"
            # The history has all but died out. Of two small numbers, the larger is the safer.
            value = float(as_long_again)
        return max(value, min(float(as_long_again), 0.5)), tail.upper()

    def _from_median(self) -> tuple[float, float] | Unknown:
        each = [np.inf if fit.total_faults is None else fit.remaining_faults for fit in self.fits]
        if 2 * each.count(np.inf) >= len(each):
            return "no-end"
        roots = np.sqrt(np.array(each, float))
        as_long_again = float(self.expected(np.array([self.history.end]))[0])
        upper = float(np.quantile(roots, 0.75, method="nearest")) ** 2
        return max(float(np.median(roots)) ** 2, as_long_again), upper

    def _within(self, remaining: float, horizons: Array) -> Array:
        if self._tail is None:
            return np.minimum(self.expected(horizons), remaining)
        turn = self.history.end / 2
        left = np.maximum(remaining - self.expected(np.minimum(horizons, turn)), 0)
        tail = self._tail.after(np.append(turn, np.maximum(horizons, turn))) + 1e-12
        return np.asarray(np.maximum(remaining - left * tail[1:] / tail[0], 0))

    def _roots(self, horizons: Array) -> Array:
        now = np.array([self.history.end])
        rows = []
        for fit in self.fits:
            new = fit.curve.mean(now + horizons) - fit.curve.mean(now)
            # Before its peak a curve cannot tell how high it will go, so a rise is not extended.
            rows.append(
                new if fit.covariates else np.fmin(new, fit.curve.intensity(now) * horizons)
            )
        if self.pace:
            rows.append(self.pace.new_faults(horizons))
        return np.asarray(np.sqrt(np.maximum(np.nan_to_num(np.array(rows)), 0)))

    def _interval(self, expected: Array, horizons: Array) -> tuple[Array, Array, Array]:
        """Its limits and the chance of no fault. It starts at 0 if that is 2.5% or more."""
        history, roots = self.history, self._roots(horizons)[: len(self.fits)]
        ahead = horizons / history.end
        half, quarter = history.faults - history.found_by(history.end * np.array([0.5, 0.75]))
        # The second half's rate, but at most twice that of the last quarter.
        at_recent_rate = min(2 * half, 8 * (quarter + 1)) * ahead
        noise = self._dispersion_over(horizons) / 4 * (1 + ahead)
        drift = DRIFT**2 * np.maximum(at_recent_rate, expected)
        weights = self._weights[: len(self.fits)] / self._weights[: len(self.fits)].sum()
        between = weights @ (roots - weights @ roots) ** 2
        deviation = np.sqrt(noise + between + drift)
        root, chance = np.sqrt(expected + 1 / 4), np.exp(-expected)
        if len(self.fits) > 1:  # One model's own chance is the paper's.
            chance = np.maximum(chance, ndtr((math.sqrt(1 / 2 + 1 / 4) - root) / deviation))
        low = np.floor(np.maximum(root - CRITICAL * deviation, 1) ** 2) * (chance < _ONE_SIDE)
        return low, np.ceil((root + CRITICAL * deviation) ** 2), chance

    def _sampling_limit(self, remaining: float) -> float:
        """The upper 95% limit under an exponential model that has found the same share."""
        found = self.history.faults
        rate = math.log1p(found / max(remaining, 1e-6))
        information = 1 / rate**2 - 1 / (2 * math.sinh(rate / 2)) ** 2
        lowest = rate - CRITICAL * math.sqrt(self.dispersion / (found * information))
        return found / math.expm1(lowest) if lowest > 0 else math.inf


def _dispersion(history: History, spans: int) -> float:
    counts = np.diff(history.found_by(np.linspace(0, history.end, max(spans, 2) + 1)))
    return max(1.0, 2 * float(np.mean(np.diff(np.sqrt(counts + 3 / 8)) ** 2)))
