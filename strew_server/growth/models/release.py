"""When to release: the time at which a target is met, and the time that costs least."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from strew_server.errors import InputError
from strew_server.growth.models.forecast import Forecaster
from strew_server.growth.models.history import Array

Measure = Literal["remaining", "new-faults", "intensity", "reliability", "open"]

FARTHEST = 10
"""Nothing is forecast beyond this many times the length of the history."""
_STEPS = 400


@dataclass(frozen=True)
class Target:
    """At most so many faults remaining, open or per unit of time; at least so many new faults
    found, or so high a chance of no failure in a period."""

    measure: Measure
    value: float

    def __post_init__(self) -> None:
        if (self.measure, self.value) == ("open", 0):
            return
        if not 0 < self.value < (1 if self.measure == "reliability" else np.inf):
            limits = "between 0 and 1" if self.measure == "reliability" else "above 0"
            raise InputError(f"The target {self.measure} is {self.value:g}. Give a value {limits}.")

    def faults_to_find(self, remaining: float) -> float | None:
        """None for a target that is no number of faults."""
        return {"new-faults": self.value, "remaining": remaining - self.value}.get(self.measure)


@dataclass(frozen=True)
class SeverityTarget(Target):
    """At most so many open bugs of this severity or worse."""

    severity: str


@dataclass(frozen=True)
class Costs:
    fix_in_test: float
    fix_in_field: float
    testing: float
    """Per unit of time."""

    def __post_init__(self) -> None:
        if not (0 <= self.fix_in_test < self.fix_in_field < np.inf and 0 < self.testing < np.inf):
            raise InputError(
                "A fix after release must cost more than one in testing, and testing more than 0. "
                "Give costs such as 1,10,5."
            )


@dataclass(frozen=True)
class Wait:
    """Time from the end of the history. 0 is now, and None is not in sight."""

    time: float | None
    earliest: float | None
    latest: float | None
    """With `earliest`, the middle half of the answers of the models that the data support."""


def time_to_target(forecaster: Forecaster, target: Target, period: float) -> Wait:
    def solve(each: Forecaster) -> float:
        def is_met(horizons: Array) -> Array:
            if target.measure == "intensity":
                return target.value - each.intensity(horizons)
            if target.measure == "reliability":
                new = each.expected(horizons + period) - each.expected(horizons)
                return np.exp(-new) - target.value
            needed = target.faults_to_find(each.remaining.value if each.remaining else np.inf)
            return each.found(horizons) - (needed or 0)

        if target.measure == "reliability" and each.chance_of_none(period) >= target.value:
            return 0.0
        return met_from(is_met, horizons_of(each))

    return _with_range(forecaster, solve)


def cheapest_release(forecaster: Forecaster, costs: Costs) -> Wait:
    """Okumoto and Goel's policy. Each fault found saves the gap between the two costs of a fix."""

    def solve(each: Forecaster) -> float:
        horizons = horizons_of(each)
        for is_first in (True, False):
            saved = (costs.fix_in_field - costs.fix_in_test) * each.expected(horizons)
            best = int(np.argmax(saved - costs.testing * horizons))
            if is_first and best == len(horizons) - 1:
                return np.inf
            answer = float(horizons[best])
            horizons = np.linspace(
                horizons[max(best - 1, 0)], horizons[min(best + 1, _STEPS - 1)], _STEPS
            )
        return answer

    return _with_range(forecaster, solve)


def horizons_of(forecaster: Forecaster) -> Array:
    return np.linspace(0, 1, _STEPS) ** 2 * FARTHEST * forecaster.history.end


def met_from(margin: Callable[[Array], Array], horizons: Array) -> float:
    """The time from which the margin stays at or above 0."""
    for _ in range(2):
        unmet = np.flatnonzero(margin(horizons) < 0)
        if not len(unmet):
            return float(horizons[0])
        if unmet[-1] == len(horizons) - 1:
            return np.inf
        horizons = np.linspace(horizons[unmet[-1]], horizons[unmet[-1] + 1], _STEPS)
    return float(horizons[-1])


def _with_range(forecaster: Forecaster, solve: Callable[[Forecaster], float]) -> Wait:
    time, is_falling = solve(forecaster), forecaster.remaining is not None
    each = [solve(Forecaster([fit], is_falling)) for fit in forecaster.plausible_fits]
    earliest, latest = np.quantile(each, [0.25, 0.75], method="nearest")
    times = (time, min(earliest, time), max(latest, time))
    return Wait(*(float(value) if value < np.inf else None for value in times))
