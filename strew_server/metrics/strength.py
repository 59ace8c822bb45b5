"""Test strength: the share of seeded faults that the tests would catch, from a stored model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from strew_server.metrics.baseline import INTERCEPT, SeededFaults, StrengthModel
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RatioValues
from strew_server.metrics.reliability import logistic
from strew_server.metrics.strength_inputs import (
    RATIO_OFFSETS,
    REACH,
    SIZE,
    ReachedLines,
    scaled,
    strength_values,
)

SMALL_SLOC = 1000
_OUTSIDE = 2
"""How many times past the data's extremes a value must be, to be worth a warning."""


@dataclass(frozen=True, slots=True)
class Strength:
    estimate: float
    low: float
    high: float
    """With `low`, where 95% of such projects lie."""
    warnings: tuple[str, ...] = ()
    caveat: str = ""
    uses_reach: bool = False
    has_tests: bool = True


def estimate_strength(
    counts: Counts, reach: ReachedLines | None, stored: SeededFaults | None
) -> Strength | None:
    """None without a model, or without source code."""
    if stored is None or not counts.sloc:
        return None
    values = strength_values(counts, reach)
    model = best_model(counts, reach, stored)
    if model is None:
        warnings = ("Without reach, tests in other modules are not seen.",) if reach is None else ()
        caveat = "With no test, no fault is caught."
        return Strength(0.0, 0.0, 0.0, warnings, caveat, reach is not None, has_tests=False)
    return Strength(
        *predict_share(values, model),
        tuple(_warnings(values, model, stored)),
        model.caveat,
        REACH in model.coefficients,
    )


def best_model(
    counts: Counts, reach: ReachedLines | None, stored: SeededFaults
) -> StrengthModel | None:
    """The first that has its inputs. None where no test runs any of the code."""
    if not counts.test_cases and not (reach and reach.reached_lines):
        return None
    known = {name for name, value in strength_values(counts, reach).items() if value is not None}
    usable = [model for model in stored.models if known.issuperset(model.inputs)]
    if not counts.test_cases:  # Another module's tests run it, which its ratios do not show.
        usable.sort(key=lambda model: not RATIO_OFFSETS.keys().isdisjoint(model.inputs))
    return usable[0]


def predict_share(values: RatioValues, model: StrengthModel) -> tuple[float, float, float]:
    """The estimate and its 95% prediction interval.

    A share's variance goes with p(1 - p), so on the arcsine scale it is the same for every p.
    """
    terms = {INTERCEPT: 1.0, **{name: scaled(name, values[name] or 0) for name in model.inputs}}
    share = logistic(sum(model.coefficients[name] * term for name, term in terms.items()))
    spread = sum(
        terms[row] * weight * terms[column]
        for row, weights in model.leverage.items()
        for column, weight in weights.items()
    )
    margin = model.margin * math.sqrt(1 + share * (1 - share) * max(0.0, spread)) / 2
    angle = math.asin(math.sqrt(share))
    low, high = max(0.0, angle - margin), min(math.pi / 2, angle + margin)
    return share, min(share, math.sin(low) ** 2), max(share, math.sin(high) ** 2)


def _warnings(values: RatioValues, model: StrengthModel, stored: SeededFaults) -> Iterator[str]:
    if REACH not in model.inputs:
        yield "It is from the ratios alone, without reach."
    elif not values["R1"]:
        yield "It has no tests of its own, so this is from what other modules' tests reach."
    size = values[SIZE] or 0
    if size < SMALL_SLOC:
        yield f"At {size:,} source lines this is small, so the truth may lie outside the interval."
    outside = []
    for name, span in stored.spans.items():
        value = values[name]
        if value is None or (name in RATIO_OFFSETS and not values["R1"]):
            continue
        label = "its size" if name == SIZE else name
        if value > span.most * _OUTSIDE:
            outside.append(f"{label} is far higher")
        elif value < span.least / _OUTSIDE and not (name == SIZE and size < SMALL_SLOC):
            outside.append(f"{label} is far lower")
    if outside:
        yield f"This is outside the data: {' and '.join(outside)} than in any of its projects."
