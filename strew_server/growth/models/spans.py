"""A history as counts in a few spans of time, and how bursty those are."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from strew_server.growth.models.history import Array, History

_FEWEST_SPANS = 6
_FAULTS_IN_A_SPAN = 3


@dataclass(frozen=True, eq=False)
class Spans:
    edges: Array
    counts: Array

    @classmethod
    def of(cls, history: History, most: int = 40) -> Self:
        """Short periods are joined, so that a burst of several days falls into one span."""
        if history.kind == "times":
            size = min(max(history.faults // _FAULTS_IN_A_SPAN, _FEWEST_SPANS), most)
            edges = np.linspace(0, history.end, size + 1)
        else:
            edges, periods = np.append(0, history.times), len(history.times)
            edges = edges[np.linspace(0, periods, min(periods, most) + 1).round().astype(int)]
        return cls(edges, np.diff(history.found_by(edges)))

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def widths(self) -> Array:
        return np.diff(self.edges)

    @property
    def middles(self) -> Array:
        return self.edges[1:] - self.widths / 2

    def last(self, size: int) -> Self:
        return type(self)(self.edges[-size - 1 :], self.counts[-size:])

    def without_peak(self) -> Self:
        """The busiest span is cut down to the rate of the next busiest."""
        rates = self.counts / self.widths
        return type(self)(self.edges, np.minimum(rates, np.sort(rates)[-2:][0]) * self.widths)

    def without_last_fault(self) -> Self:
        return type(self)(self.edges, np.append(self.counts[:-1], max(self.counts[-1] - 1, 0)))

    @property
    def dispersion(self) -> float:
        """The variance over the Poisson's. Each rate is held against its neighbours' mean.

        A smooth trend cancels in that, and so does not pass for burstiness.
        """
        if len(self) < 3:
            return 1.0
        widths, rates = self.widths, self.counts / self.widths
        before, own, after = widths[:-2], widths[1:-1], widths[2:]
        level = np.convolve(self.counts, np.ones(3), "valid") / (before + own + after)
        seen = (rates[1:-1] - (rates[:-2] + rates[2:]) / 2) ** 2 @ own**2
        poisson = level * (1 / own + 1 / (4 * before) + 1 / (4 * after)) @ own**2
        return max(1.0, float(seen / poisson)) if poisson else 1.0

    def dispersion_about(self, means: Array, parameters: int) -> float:
        """Pearson's, about the counts that a fitted curve expects."""
        squares = (self.counts - means) ** 2 / np.maximum(means, 0.5)
        return max(1.0, float(squares.sum()) / max(len(self) - parameters, 1))

    @property
    def laplace(self) -> float:
        """The Laplace factor: standard normal at a constant rate without bursts."""
        shares = self.widths / self.widths.sum()
        places = self.middles - self.middles @ shares
        variance = self.counts.sum() * (places**2 @ shares)
        return (
            float(self.counts @ places / np.sqrt(variance)) if len(self) > 1 and variance else 0.0
        )
