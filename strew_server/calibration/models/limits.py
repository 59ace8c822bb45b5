"""Colour limits: Eq. 3 with its normality check and Box-Cox (section 3), or quartiles."""

import math
from statistics import fmean, median

import numpy as np
from scipy import optimize, special, stats

from strew_server.calibration.models.observations import Method, Transform
from strew_server.calibration.models.quantile_limits import quantile_limits
from strew_server.calibration.models.results import BoxCox, Normality
from strew_server.metrics.baseline import Limits
from strew_server.metrics.reliability import Z_95
from strew_server.metrics.suites import Direction

SIGNIFICANCE = 0.05
_POWER_BOUNDS = (-5.0, 5.0)


def fit_limits(
    values: list[float], better: Direction, method: Method
) -> tuple[Limits, BoxCox | None]:
    if method.limits == "quantile":
        return quantile_limits(values, better), None
    lower_limit, mean, box_cox = equation_3(values, method.transform)
    return Limits(lower_limit, mean, better), box_cox


def equation_3(values: list[float], transform: Transform) -> tuple[float, float, BoxCox | None]:
    """The lower limit and the mean, on the values' own scale, and the transform that was used."""
    if min(values) == max(values):
        return values[0], values[0], None
    box_cox = _choose_box_cox(values, transform)
    scaled = _transformed(values, box_cox) if box_cox else values
    mean = fmean(scaled)
    lower_limit = mean - Z_95 * float(np.std(scaled, ddof=1)) / math.sqrt(len(scaled))
    if box_cox is None:
        return lower_limit, mean, None
    return _restored(lower_limit, values, box_cox), _restored(mean, values, box_cox), box_cox


def normality(values: list[float]) -> Normality | None:
    """Against the normal with the sample's own mean and deviation. None for a constant."""
    if min(values) == max(values):
        return None
    scores = (np.array(values) - fmean(values)) / np.std(values, ddof=1)
    z = float(stats.ks_1samp(scores, special.ndtr, method="asymp").statistic) * len(values) ** 0.5
    return Normality(z, float(special.kolmogorov(z)))


def _is_normal(values: list[float]) -> bool:
    test = normality(values)
    return test is None or test.p >= SIGNIFICANCE


def _choose_box_cox(values: list[float], transform: Transform) -> BoxCox | None:
    """`auto` transforms values that fail the check, unless they would fail it afterwards too."""
    if transform == "none" or (transform == "auto" and _is_normal(values)):
        return None
    shift = 0.0
    if min(values) == 0:
        are_counts = all(float(value).is_integer() for value in values)
        shift = 1.0 if are_counts else min(value for value in values if value) / 2
    # Over their geometric mean, the likeliest power is the one that leaves the least variance.
    logs = np.log(np.array(values) + shift)
    scaled = np.exp(logs - logs.mean())
    best = optimize.minimize_scalar(
        lambda power: np.var(special.boxcox(scaled, power)),
        bounds=_POWER_BOUNDS,
        options={"xatol": 1e-10},
    )
    box_cox = BoxCox(float(best.x), shift)
    return box_cox if transform == "box-cox" or _is_normal(_transformed(values, box_cox)) else None


def _unit(values: list[float], box_cox: BoxCox) -> float:
    """Dividing by this changes no limit, and keeps a high power from losing every digit."""
    return median(values) + box_cox.shift


def _transformed(values: list[float], box_cox: BoxCox) -> list[float]:
    unit = _unit(values, box_cox)
    scaled = [(value + box_cox.shift) / unit for value in values]
    return list(map(float, special.boxcox(scaled, box_cox.power)))


def _restored(value: float, values: list[float], box_cox: BoxCox) -> float:
    restored = float(special.inv_boxcox(value, box_cox.power)) * _unit(values, box_cox)
    # A limit below the transform's range has no inverse.
    return 0.0 if math.isnan(restored) else max(0.0, restored - box_cox.shift)
