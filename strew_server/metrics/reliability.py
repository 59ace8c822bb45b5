"""The regression estimate of Nelson reliability, with its interval and its warnings."""

import math
from dataclasses import dataclass

from strew_server.metrics.baseline import Baseline, Predictor, Regression
from strew_server.metrics.ratios import RatioValues
from strew_server.metrics.suites import METRICS

Z_95 = 1.959963984540054
_LEAST_USEFUL_R3 = 0.4  # The paper's section 6.2.1.
_FAR_DEVIATIONS = 3


@dataclass(frozen=True, slots=True)
class Reliability:
    """The numbers are None where the data cannot answer, and a warning says why."""

    estimate: float | None = None
    low: float | None = None
    high: float | None = None
    warnings: tuple[str, ...] = ()
    caveat: str = ""
    prediction: tuple[float, float] | None = None
    """Where 95% of projects with these ratios lie. Unlike Eq. 2, it counts the model's error."""


def wilson_interval(reliability: float, cases: int) -> tuple[float, float]:
    """The paper's Eq. 2, at 95%."""
    shift = Z_95**2 / (2 * cases)
    spread = Z_95 * math.sqrt(reliability * (1 - reliability) / cases + shift / (2 * cases))
    low, high = ((reliability + shift + sign * spread) / (1 + 2 * shift) for sign in (-1, 1))
    # Rounding must not put an end past the estimate, or outside [0, 1].
    return max(0.0, min(low, reliability)), min(1.0, max(high, reliability))


def estimate_reliability(values: RatioValues, baseline: Baseline) -> Reliability:
    regression = baseline.regression
    if regression is None:
        reason = f"The baseline {baseline.name} has no regression: calibrate one with outcomes."
        return Reliability(warnings=(reason,))
    if not has_source(values):
        return Reliability(warnings=("There is no source code to estimate from.",))
    unbounded = linear_value(values, regression.intercept, regression.predictors)
    estimate = _clamped(unbounded)
    warnings = []
    if estimate != unbounded:
        warnings.append(f"The regression gave {unbounded:.3f}, which is clamped to {estimate:.0f}.")
    if "R3" in values and (values["R3"] or 0) < _LEAST_USEFUL_R3:
        warnings.append(
            f"With under {_LEAST_USEFUL_R3} test lines per source line (R3), "
            "the paper found the estimate too high."
        )
    warnings += input_warnings(values, regression.predictors)
    caveat = regression.caveat
    if baseline.regression_from:
        caveat = f"The regression is borrowed from {baseline.regression_from}. {caveat}".strip()
    low, high = wilson_interval(estimate, regression.cases)
    margin = prediction_margin(values, regression)
    prediction = None
    if margin is not None:
        prediction = _clamped(unbounded - margin), _clamped(unbounded + margin)
    return Reliability(estimate, low, high, tuple(warnings), caveat, prediction)


def prediction_margin(values: RatioValues, regression: Regression) -> float | None:
    """Half the width of the 95% prediction interval, which only a calibrated baseline has."""
    scatter = regression.scatter
    if scatter is None:
        return None
    offsets = {
        name: value_or_mean(values, name, predictor) - predictor.mean
        for name, predictor in regression.predictors.items()
    }
    leverage = sum(
        offsets[row] * weight * offsets[column]
        for row, weights in scatter.leverage.items()
        for column, weight in weights.items()
    )
    return scatter.margin * math.sqrt(1 + 1 / scatter.rows + max(0.0, leverage))


def has_source(values: RatioValues) -> bool:
    """Test cases per source line, in either suite, is undefined only without source lines."""
    return values.get("R1", values.get("SM2")) is not None


def linear_value(values: RatioValues, intercept: float, predictors: dict[str, Predictor]) -> float:
    return intercept + sum(
        predictor.coefficient * value_or_mean(values, name, predictor)
        for name, predictor in predictors.items()
    )


def value_or_mean(values: RatioValues, name: str, predictor: Predictor) -> float:
    value = values.get(name)
    return predictor.mean if value is None else value


def input_warnings(values: RatioValues, predictors: dict[str, Predictor]) -> list[str]:
    """Where a model had to guess an input, or to reach beyond the data that it was fitted on."""
    warnings = []
    far = [
        name
        for name, predictor in predictors.items()
        if abs(value_or_mean(values, name, predictor) - predictor.mean)
        > _FAR_DEVIATIONS * predictor.deviation
    ]
    if far:
        verb = "lies" if len(far) == 1 else "lie"
        warnings.append(f"{', '.join(far)} {verb} far outside the data that it was fitted on.")
    for name in predictors:
        if values.get(name) is None:
            title = METRICS[name].title.lower()
            warnings.append(f"{name} ({title}) is unknown, so the baseline's mean stands in.")
    return warnings


def _clamped(reliability: float) -> float:
    return min(1.0, max(0.0, reliability))
