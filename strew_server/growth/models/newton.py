"""Damped Newton ascent for small problems, on objectives that take many points at once.

With a few parameters the cost of a fit is the number of numpy calls. So all the points of a finite
difference go in one call, and all the trial steps in another; scipy's optimisers take one a call.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from scipy.linalg.lapack import dsyev

from strew_server.growth.models.history import Array

Objective = Callable[[Array], Array]
"""From points, one to a row, to their values."""
Axis = tuple[tuple[float, ...], float, float]
"""For one coordinate: the values to start from, then the lowest and the highest allowed."""

MAX_STEPS = 300
_LEAST_GAIN = 1e-6
_DIFFERENCE = 1e-4
_FLAT = 1e-6
# Long steps reach an optimum at infinity sooner; short ones get round a bend.
_STRETCHES = np.array([1, 2, 5, 0.5, 0.2])[:, None]
_DAMPINGS = np.array([1e-5, 1e-3, 1e-1])[:, None]
_LAST_RESORTS = np.logspace(-9, 0, 19)[:, None]
_LONGEST_STEP = 3.0


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Array
    value: float
    converged: bool


def maximize(
    objective: Objective,
    axes: Sequence[Axis],
    starts: Array | None = None,
    tries: int = 1,
    gain: float = _LEAST_GAIN,
) -> Optimum:
    """Climbs from the `tries` best of `starts`, or of the grid that the axes span.

    A climb ends when a step would add less than `gain`.
    """
    bounds = np.array([axis[1:] for axis in axes], float).T
    starts = np.minimum(np.maximum(grid(axes) if starts is None else starts, bounds[0]), bounds[1])
    with np.errstate(all="ignore"):
        if len(starts) > tries:
            starts = starts[np.argsort(-finite(objective(starts)), kind="stable")[:tries]]
        optima = [_climb(objective, start, bounds, gain) for start in starts]
    return max(optima, key=lambda optimum: optimum.value + 1e-6 * optimum.converged)


def grid(axes: Sequence[Axis]) -> Array:
    return np.array(list(product(*(axis[0] for axis in axes))), float)


def covariance(objective: Objective, point: Array) -> Array:
    """The inverse of the information at a maximum. A flat direction gets a huge variance."""
    with np.errstate(all="ignore"):
        hessian = derivatives(objective(neighbours(point)), len(point))[1]
    curvatures, axes = np.linalg.eigh(-np.nan_to_num(hessian, posinf=0, neginf=0))
    return np.asarray(axes / np.maximum(curvatures, _FLAT) @ axes.T)


def finite(values: Array) -> Array:
    """Overflow and underflow mark points to keep away from."""
    return np.where(np.isfinite(values), values, -np.inf)


def neighbours(point: Array) -> Array:
    """The point itself, then those around it from which `derivatives` works."""
    return point + _stencil(len(point))[0]


def derivatives(values: Array, size: int) -> tuple[Array, Array]:
    """The gradient and the Hessian, from the values at the `neighbours` of a point."""
    _, for_gradient, for_hessian = _stencil(size)
    changes = values - values[0]
    return for_gradient @ changes, for_hessian @ changes


def _climb(objective: Objective, point: Array, bounds: Array, gain: float) -> Optimum:
    lower, upper = bounds
    around = objective(neighbours(point))
    for _ in range(MAX_STEPS):
        value = float(around[0])
        if not math.isfinite(around.sum()):
            return Optimum(point, value if math.isfinite(value) else -math.inf, converged=False)
        gradient, hessian = derivatives(around, len(point))
        if ((point <= lower) | (point >= upper)).any():
            free = np.where(gradient > 0, point < upper, point > lower)
            gradient, hessian = gradient * free, hessian * np.outer(free, free)
        curvatures, axes, _ = dsyev(hessian)
        slopes = gradient @ axes
        curvatures = np.maximum(np.abs(curvatures), np.abs(slopes) / _LONGEST_STEP + 1e-12)
        step = slopes / curvatures
        promised = slopes @ step / 2
        if promised < gain / 2:
            return Optimum(point, value, converged=True)
        # Where the surface is near enough a parabola, the plain step needs no search.
        ahead = np.minimum(np.maximum(point + axes @ step, lower), upper)
        around = objective(neighbours(ahead))
        if not 0.3 < (around[0] - value) / promised < 1.22:
            for trial in (_usual_steps, _careful_steps):
                points = np.minimum(
                    np.maximum(point + trial(slopes, curvatures) @ axes.T, lower), upper
                )
                values = finite(objective(points))
                if values.max() > value + gain / 10:
                    ahead = points[values.argmax()]
                    break
            else:
                return Optimum(point, value, converged=True)
            around = objective(neighbours(ahead))
        point = ahead
    return Optimum(point, float(around[0]), converged=False)


def _usual_steps(slopes: Array, curvatures: Array) -> Array:
    damped = slopes / (curvatures + _DAMPINGS * curvatures.max())
    return np.concatenate([_STRETCHES * (slopes / curvatures), damped])


def _careful_steps(slopes: Array, curvatures: Array) -> Array:
    damped = slopes / (curvatures + 100 * _LAST_RESORTS * curvatures.max())
    return np.concatenate([_LAST_RESORTS[10:] * (slopes / curvatures), damped])


@cache
def _stencil(size: int) -> tuple[Array, Array, Array]:
    unit = np.eye(size)
    pairs = [(i, j) for i in range(size) for j in range(i)]
    moves = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    offsets = np.vstack([np.zeros(size), moves, -moves])
    pick = np.eye(len(offsets))
    ahead, behind = pick[1 : len(moves) + 1], pick[len(moves) + 1 :]
    bends = ahead + behind
    hessian = np.zeros((size, size, len(offsets)))
    hessian[range(size), range(size)] = bends[:size]
    for bend, (i, j) in zip(bends[size:], pairs, strict=True):
        hessian[i, j] = hessian[j, i] = (bend - bends[i] - bends[j]) / 2
    gradient = (ahead - behind)[:size] / 2
    return offsets * _DIFFERENCE, gradient / _DIFFERENCE, hessian / _DIFFERENCE**2
