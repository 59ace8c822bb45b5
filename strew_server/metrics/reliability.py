"""The regression estimate of Nelson reliability, with its interval and its warnings."""

import math

from msgspec import Struct

from strew_server.metrics.baseline import Baseline, Predictor, Regression
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RatioValues
from strew_server.metrics.suites import METRICS

Z_95 = 1.959963984540054
GENERIC = "conformance"
"""The shipped baseline whose regression the default borrows."""
_LEAST_USEFUL_R3 = 0.4  # The paper's section 6.2.1.
_FAR_DEVIATIONS = 3
_FAR_SIZE = 4
"""Times the largest project in the data."""


class Reliability(Struct, frozen=True):
    """The numbers are None where the data cannot answer, and a warning says why."""

    estimate: float | None = None
    low: float | None = None
    high: float | None = None
    warnings: tuple[str, ...] = ()
    caveat: str = ""
    prediction: tuple[float, float] | None = None
    """Where 95% of projects with these ratios lie. Unlike Eq. 2, it counts the model's error."""
    unbounded: float | None = None
    """What the regression gave, before it was clamped."""
    unusable_because: str = ""
    is_generic: bool = False
    """It is from the shipped regression on other people's programs."""

    @property
    def interval(self) -> tuple[float, float] | None:
        """The one to show: Eq. 2 alone would hide the regression's own error."""
        if self.low is None or self.high is None:
            return None
        return self.prediction or (self.low, self.high)

    @property
    def usable(self) -> bool:
        """If not, the numbers are for programs that expect them, and no view shows them."""
        return self.estimate is not None and not self.unusable_because


def wilson_interval(reliability: float, cases: int) -> tuple[float, float]:
    """The paper's Eq. 2, at 95%."""
    shift = Z_95**2 / (2 * cases)
    spread = Z_95 * math.sqrt(reliability * (1 - reliability) / cases + shift / (2 * cases))
    low, high = ((reliability + shift + sign * spread) / (1 + 2 * shift) for sign in (-1, 1))
    # Rounding must not put an end past the estimate, or outside [0, 1].
    return max(0.0, min(low, reliability)), min(1.0, max(high, reliability))


def estimate_reliability(
    values: RatioValues, baseline: Baseline, counts: Counts | None = None
) -> Reliability:
    regression = baseline.regression
    if regression is None:
        reason = f"The baseline {baseline.name} has no regression: calibrate one with outcomes."
        return Reliability(warnings=(reason,))
    if not has_source(values):
        return Reliability(warnings=("There is no source code to estimate from.",))
    values = {**values, **_logarithms(values, regression)}
    linear = linear_value(values, regression.intercept, regression.predictors)
    unbounded = logistic(linear) if regression.link == "logit" else linear
    estimate = _clamped(unbounded)
    warnings, reason = _doubts(unbounded, values, regression, counts)
    caveat = regression.caveat
    if baseline.regression_from not in (None, GENERIC):
        caveat = f"The regression is borrowed from {baseline.regression_from}. {caveat}".strip()
    low, high = wilson_interval(estimate, regression.cases)
    margin = prediction_margin(values, regression)
    prediction = None
    if margin is not None:
        ends = linear - margin, linear + margin
        if regression.link == "logit":
            prediction = logit_interval(*ends, regression.cases)
        else:
            prediction = _clamped(ends[0]), _clamped(ends[1])
    is_generic = baseline.regression_from == GENERIC or baseline.name == GENERIC
    return Reliability(
        estimate, low, high, warnings, caveat, prediction, unbounded, reason, is_generic
    )


def _logarithms(values: RatioValues, regression: Regression) -> RatioValues:
    return {
        name: math.log(value + offset)
        for name, offset in regression.log_offsets.items()
        if (value := values.get(name)) is not None
    }


def logistic(log_odds: float) -> float:
    odds_against_likelier = math.exp(-abs(log_odds))
    return (1 if log_odds > 0 else odds_against_likelier) / (1 + odds_against_likelier)


def logit_interval(low: float, high: float, cases: int) -> tuple[float, float]:
    """The ends as shares. The fit adds half a case to each side, so an end past that is 0 or 1."""
    extreme = math.log(2 * cases + 1)
    return 0.0 if low <= -extreme else logistic(low), 1.0 if high >= extreme else logistic(high)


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
    if far := _far_inputs(values, predictors):
        warnings.append(f"{_far_phrase(far)}.")
    for name in predictors:
        if values.get(name) is None:
            title = METRICS[name].title.lower()
            warnings.append(f"{name} ({title}) is unknown, so the baseline's mean stands in.")
    return warnings


def _far_inputs(values: RatioValues, predictors: dict[str, Predictor]) -> list[str]:
    return [
        name
        for name, predictor in predictors.items()
        if abs(value_or_mean(values, name, predictor) - predictor.mean)
        > _FAR_DEVIATIONS * predictor.deviation
    ]


def _far_phrase(names: list[str]) -> str:
    verb = "lies" if len(names) == 1 else "lie"
    return f"{', '.join(names)} {verb} far outside the data that it was fitted on"


def _doubts(
    unbounded: float, values: RatioValues, regression: Regression, counts: Counts | None
) -> tuple[tuple[str, ...], str]:
    """The warnings, and the first reason why this is no estimate, if there is one."""
    warnings, reasons = [], []
    if (estimate := _clamped(unbounded)) != unbounded:
        beyond = "over 1" if estimate else "under 0"
        warnings.append(f"The regression's value is {beyond}, and is clamped to {estimate:.0f}.")
        reasons.append(f"its value would be {beyond}")
    largest = regression.largest_sloc
    if counts and largest and counts.sloc > _FAR_SIZE * largest:
        reasons.insert(0, f"it was fitted on programs of at most {largest:,.0f} lines")
        warnings.append(f"Its size lies far outside the data, of at most {largest:,.0f} lines.")
    # On logarithms, a far project is no wild one, and the interval widens with the distance.
    if not regression.log_offsets and (far := _far_inputs(values, regression.predictors)):
        reasons.append(_far_phrase(far))
    is_the_papers = regression.scatter is None
    if is_the_papers and "R3" in values and (values["R3"] or 0) < _LEAST_USEFUL_R3:
        reasons.append(f"the paper found it too high where R3 is under {_LEAST_USEFUL_R3}")
        warnings.append(
            f"With under {_LEAST_USEFUL_R3} test lines per source line (R3), "
            "the paper found the estimate too high."
        )
    warnings += input_warnings(values, regression.predictors)
    return tuple(warnings), reasons[0] if reasons else ""


def _clamped(reliability: float) -> float:
    return min(1.0, max(0.0, reliability))
