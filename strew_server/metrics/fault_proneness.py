"""The fault-prone flag, from a stored discriminant (the paper's section 6.4)."""

import math
from dataclasses import dataclass

from strew_server.metrics.baseline import Baseline
from strew_server.metrics.ratios import RatioValues
from strew_server.metrics.reliability import has_source, input_warnings, linear_value


@dataclass(frozen=True, slots=True)
class FaultProneness:
    flag: bool
    probability: float
    warnings: tuple[str, ...] = ()
    caveat: str = ""


def classify(values: RatioValues, baseline: Baseline) -> FaultProneness | None:
    """None without a discriminant, or without source code."""
    discriminant = baseline.discriminant
    if discriminant is None or not has_source(values):
        return None
    log_odds = linear_value(values, discriminant.intercept, discriminant.predictors)
    odds_against_likelier = math.exp(-abs(log_odds))
    probability = (1 if log_odds > 0 else odds_against_likelier) / (1 + odds_against_likelier)
    warnings = tuple(input_warnings(values, discriminant.predictors))
    return FaultProneness(log_odds > 0, probability, warnings, discriminant.caveat)
