"""When faults were found: the input of every growth model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln

from strew_server.errors import InputError

Array = NDArray[np.float64]

MAX_POINTS = 200_000
MAX_FAULTS = 10**9


@dataclass(frozen=True, eq=False)
class History:
    """Faults found between time 0 and `end`. Make one with `from_counts` or `from_times`."""

    kind: Literal["counts", "times"]
    times: Array
    """The end of each period, or the time of each failure."""
    counts: Array
    """The faults at each of `times`."""
    end: float
    covariates: Mapping[str, Array] = field(default_factory=dict)
    """Measures of test activity, with one value for each period."""

    @classmethod
    def from_counts(
        cls,
        counts: ArrayLike,
        times: ArrayLike | None = None,
        covariates: Mapping[str, ArrayLike] | None = None,
    ) -> Self:
        """Faults per period. The periods end at `times`, or else at 1, 2, 3 and so on."""
        found = _vector(counts, "counts")
        ends = np.arange(1.0, len(found) + 1) if times is None else _vector(times, "times")
        columns = {name: _vector(values, name) for name, values in (covariates or {}).items()}
        for name, values in {"times": ends, **columns}.items():
            if len(values) != len(found):
                raise InputError(f"There are {len(found)} counts and {len(values)} {name}.")
        _refuse(found < 0, "Count {} is negative. Give the faults found in each period.")
        _refuse(found % 1 != 0, "Count {} is not a whole number. Give numbers of faults.")
        _refuse(found.cumsum() > MAX_FAULTS, "Count {} is too large. Give numbers of faults.")
        _refuse(np.diff(ends, prepend=0) <= 0, "Period {} has no length. Give rising times.")
        return cls("counts", ends, found, float(ends[-1]), columns)

    @classmethod
    def from_times(cls, times: ArrayLike, end: float | None = None) -> Self:
        """Failure times since the start of testing, observed up to `end` or the last of them."""
        failures = np.sort(_vector(times, "times"))
        _refuse(failures <= 0, "Time {} is not above 0. Count from the start of testing.")
        if end is not None and not failures[-1] <= end < np.inf:
            raise InputError(f"Observation ends at {end:g}, before the last failure. End it later.")
        return cls("times", failures, np.ones_like(failures), float(end or failures[-1]))

    @property
    def faults(self) -> int:
        return int(self.counts.sum())

    @property
    def cumulative(self) -> Array:
        return self.counts.cumsum()

    @property
    def log_factorials(self) -> float:
        return float(gammaln(self.counts + 1).sum())

    @property
    def period(self) -> float:
        """The usual length of the latest periods; for failure times, about 1% of the history."""
        if self.kind == "times":
            return float(f"{self.end / 100:.0e}")
        lengths = np.diff(self.times, prepend=0)[-max(3, len(self.times) // 4) :]
        return float(f"{max(np.median(lengths), self.end / len(self.times) / 100):.12g}")

    def until(self, time: float) -> Self:
        """What was known at `time`. Of counts, that is the periods which had ended by then."""
        known = self.times <= time * (1 + 1e-12)
        times = self.times[known]
        end = time if self.kind == "times" or not len(times) else float(times[-1])
        covariates = {name: values[known] for name, values in self.covariates.items()}
        return type(self)(self.kind, times, self.counts[known], end, covariates)

    def found_by(self, times: ArrayLike) -> Array:
        """The faults found by each time, taking a period's faults as spread evenly over it."""
        totals = np.append(0.0, self.cumulative)
        if self.kind == "times":
            return np.asarray(totals[np.searchsorted(self.times, times, side="right")])
        return np.asarray(np.interp(np.asarray(times, float), np.append(0, self.times), totals))


def _vector(values: ArrayLike, name: str) -> Array:
    vector = np.array(values, dtype=float)
    if vector.ndim != 1 or not len(vector):
        raise InputError(f"There are no {name}. Give a list of numbers.")
    if len(vector) > MAX_POINTS:
        raise InputError(f"There are more than {MAX_POINTS:,} {name}. Count in longer periods.")
    if not np.isfinite(vector).all():
        raise InputError(f"Some of the {name} are not finite numbers. Correct them.")
    return vector


def _refuse(wrong: NDArray[np.bool_], message: str) -> None:
    if wrong.any():
        raise InputError(message.format(int(wrong.argmax()) + 1))
