"""Where to spend test effort: over activities, or over modules."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from strew_server.errors import InputError
from strew_server.growth.models.covariates import is_running_total
from strew_server.growth.models.detection import DetectionCurve
from strew_server.growth.models.fits import Curve, Fit
from strew_server.growth.models.history import Array, History

_SLICES = 240
_DOUBLINGS = 10


@dataclass(frozen=True)
class Allocation:
    effort: Mapping[str, float]
    faults: Mapping[str, float]
    """Expected in each module; empty for activities, whose faults cannot be told apart."""
    new_faults: float
    beyond_data: bool = False
    """Some activity gets more than it ever had in one period, so the model is extrapolating."""

    @property
    def budget(self) -> float:
        return sum(self.effort.values())


Allocator = Callable[[float], Allocation]
"""From a budget to its best split."""


def over_activities(fit: Fit, within_data: bool = False) -> Allocator:
    """For the next period. Effects add up, so the best split favours the largest coefficient."""
    history, curve = fit.history, fit.curve
    columns = history.covariates
    slopes = {
        name: fit.parameters.get(f"beta_{name}", fit.parameters.get(name, 0))
        for name in fit.covariates
        if name in columns and name not in ("T", "CT") and not is_running_total(columns[name])
    }
    if not isinstance(curve, DetectionCurve) or max(slopes.values(), default=0) <= 0:
        raise InputError(
            "No test activity in the model raises the faults found, so there is no effort to "
            "split. Name activities with --covariates."
        )

    def allocate(budget: float) -> Allocation:
        effort = dict.fromkeys(slopes, 0.0)
        for name in sorted(slopes, key=lambda name: -slopes[name]):
            most = float(columns[name].max()) if within_data else budget
            effort[name] = min(budget - sum(effort.values()), most) if slopes[name] > 0 else 0.0
        planned = curve.planned({name: np.array([value]) for name, value in effort.items()})
        beyond = any(value > columns[name].max() for name, value in effort.items())
        return Allocation(effort, {}, float(_gains(planned, history, np.ones(1))[0]), beyond)

    return allocate


def over_modules(modules: Mapping[str, tuple[Curve, History]]) -> Allocator:
    """Effort is in periods of testing, each like that module's recent ones.

    Returns need not diminish, so this is dynamic programming over slices of the budget.
    """
    spent = np.arange(_SLICES + 1)
    left = spent[:, None] - spent

    def allocate(budget: float) -> Allocation:
        efforts = spent * budget / _SLICES
        gains = {name: _gains(*module, efforts) for name, module in modules.items()}
        best, choices = np.zeros(len(spent)), {}
        for name, gain in gains.items():
            options = np.where(left >= 0, best[left] + gain, -np.inf)
            best, choices[name] = options.max(axis=1), options.argmax(axis=1)
        slices: dict[str, int] = {}
        for name in reversed(gains):
            slices[name] = choices[name][_SLICES - sum(slices.values())]
        return Allocation(
            {name: float(efforts[slices[name]]) for name in modules},
            {name: float(gains[name][slices[name]]) for name in modules},
            float(best[-1]),
        )

    return allocate


def least_effort(allocate: Allocator, new_faults: float, most: float) -> Allocation | None:
    """The smallest budget that finds so many faults, if any up to `most` does."""
    if (nothing := allocate(0)).new_faults >= new_faults:
        return nothing
    budgets = most * 2.0 ** np.arange(-_DOUBLINGS, 1)
    high = next((each for each in budgets if allocate(each).new_faults >= new_faults), None)
    if high is None:
        return None
    low = 0.0
    while high - low > 1e-4 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if allocate(middle).new_faults >= new_faults else (middle, high)
    return allocate(float(high))


def _gains(curve: Curve, history: History, periods: Array) -> Array:
    means = curve.mean(history.end + np.append(0, periods) * history.period)
    return np.asarray(means[1:] - means[0])
