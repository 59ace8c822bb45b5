"""A ratio's colour against its limits, and what would lift it."""

import math
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from strew_server.metrics.baseline import Limits
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RATIOS, Ratio

Color = Literal["red", "orange", "green"]
COLORS: tuple[Color, ...] = ("red", "orange", "green")
"""From worst to best."""


class Lift(Struct, frozen=True):
    """`amount` more of `unit` would take a ratio to `color`."""

    amount: int
    unit: str
    color: Color


class RatioScore(Struct, frozen=True):
    ratio: Ratio
    value: float | None
    limits: Limits | None
    color: Color | None
    lift: Lift | None


def color_of(value: float, limits: Limits) -> Color:
    if value < limits.lower_limit:
        return "red" if limits.better == "higher" else "green"
    if value > limits.mean:
        return "green" if limits.better == "higher" else "red"
    return "orange"


def median_color(colors: Iterable[Color]) -> Color | None:
    """Of two in the middle, the better."""
    ordered = sorted(colors, key=COLORS.index)
    return ordered[len(ordered) // 2] if ordered else None


def score_ratios(
    counts: Counts, limits: dict[str, Limits], requirements: int | None = None
) -> dict[str, RatioScore]:
    return {
        name: _score(ratio, counts, limits.get(name), requirements)
        for name, ratio in RATIOS.items()
    }


def _score(
    ratio: Ratio, counts: Counts, limits: Limits | None, requirements: int | None
) -> RatioScore:
    value = ratio.value(counts, requirements)
    if value is None or limits is None:
        return RatioScore(ratio, value, limits, None, None)
    color = color_of(value, limits)
    lift = None
    if ratio.unit and color != "green" and limits.better == "higher":
        numerator, denominator = ratio.terms(counts, requirements)
        edge = limits.lower_limit if color == "red" else limits.mean
        # The product is rounded, so the last word goes to the rule that gives the colour.
        nearby = range(math.floor(edge * denominator) - 1, math.floor(edge * denominator) + 3)
        for needed in nearby:
            reached = color_of(needed / denominator, limits)
            if COLORS.index(reached) > COLORS.index(color):
                lift = Lift(needed - numerator, ratio.unit, reached)
                break
    return RatioScore(ratio, value, limits, color, lift)
