"""What every fitted model has, with or without covariates: a curve, and how well it fits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, Protocol

import numpy as np
from scipy.special import kolmogi, smirnovi

from strew_server.growth.models.history import Array, History

Method = Literal["ml", "ls"]

UNBOUNDED = 100
"""A total above this many times the faults seen says only that no end is in sight."""


class Curve(Protocol):
    def mean(self, times: Array) -> Array:
        """The faults expected by each time."""

    def intensity(self, times: Array) -> Array:
        """The faults expected per unit of time, at each time."""

    def log_likelihood(self, history: History, after: float = 0) -> float:
        """Of the part of `history` that follows time `after`."""


@dataclass(frozen=True)
class KolmogorovSmirnov:
    distance: float
    critical_5: float
    critical_1: float

    @property
    def accepted(self) -> bool:
        """At the 5% level."""
        return self.distance <= self.critical_5


@dataclass(frozen=True, eq=False)
class Fit:
    """A model that converged on a history."""

    model: str
    method: Method
    history: History = field(repr=False)
    curve: Curve = field(repr=False)
    parameters: Mapping[str, float]
    llf: float
    """The log-likelihood, with all its constants."""
    total_faults: float | None
    """Those found and those to come; None if the model sees no end."""
    covariates: tuple[str, ...] = ()
    standard_errors: Mapping[str, float] = field(default_factory=dict)

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.llf

    @property
    def bic(self) -> float:
        return len(self.parameters) * math.log(len(self.history.times)) - 2 * self.llf

    @property
    def mse(self) -> float:
        """The mean squared error of the cumulative counts."""
        return float(np.mean((self.curve.mean(self.history.times) - self.history.cumulative) ** 2))

    @property
    def r2(self) -> float | None:
        spread = float(self.history.cumulative.var())
        return 1 - self.mse / spread if spread else None

    @property
    def remaining_faults(self) -> float | None:
        if self.total_faults is None:
            return None
        return max(0.0, self.total_faults - float(self.curve.mean(np.array([self.history.end]))[0]))

    def kolmogorov_smirnov(self) -> KolmogorovSmirnov:
        """M-SRAT's Eq. 10. The critical values are for the periods, or the faults if fewer."""
        history = self.history
        expected = self.curve.mean(np.append(history.times, history.end))
        shares = expected[:-1] / expected[-1]
        found = np.append(0, history.cumulative) / history.faults
        gaps = np.maximum(np.abs(shares - found[1:]), np.abs(shares - found[:-1]))
        distance = gaps[history.times < history.end].max(initial=0)
        return KolmogorovSmirnov(
            float(distance), *_critical_values(min(len(history.times), history.faults))
        )


@dataclass(frozen=True)
class FailedFit:
    model: str
    reason: str


def bounded(total: float, faults: int) -> float | None:
    return total if total <= UNBOUNDED * faults else None


@cache
def _critical_values(points: int) -> tuple[float, float]:
    # At these levels the two tails overlap in the sixth decimal only.
    if points > 1_000:
        five, one = kolmogi([0.05, 0.01]) / (math.sqrt(points) + 0.12)
    else:
        five, one = smirnovi(points, [0.025, 0.005])
    return float(five), float(one)
