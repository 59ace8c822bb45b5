"""Limits from quantiles, for projects and for the packages and classes within them."""

from collections.abc import Iterable, Sequence
from statistics import median, quantiles

from strew_server.calibration.models.observations import Observation
from strew_server.metrics.baseline import Level, Limits
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import ratio_values
from strew_server.metrics.suites import SUITES, Direction

# The percentiles at which red ends and green starts. Those for classes are lower, since they are
# taken over tested classes only, and a class with an ordinary test should not be flagged.
_PERCENTILES: dict[Level, tuple[int, int]] = {
    "project": (25, 50),
    "package": (25, 50),
    "class": (10, 25),
}


def quantile_limits(values: list[float], better: Direction, level: Level = "project") -> Limits:
    """Interpolated as by R's and numpy's defaults, and mirrored where lower is better."""
    if min(values) == max(values):
        return Limits(values[0], values[0], better)
    percentiles = quantiles(values, n=100, method="inclusive")
    ranks = (rank if better == "higher" else 100 - rank for rank in _PERCENTILES[level])
    # Rounding must not move an edge off a value that several projects share.
    edges = (_snapped(percentiles[rank - 1], values) for rank in ranks)
    lower, upper = sorted(edges)
    return Limits(lower, upper, better)


def own_part_limits(parts: Iterable[Counts], level: Level) -> dict[str, Limits]:
    """Over one project's packages or classes that have both logic and a test.

    Even well-kept projects leave many without a test of their own. With those among them the
    lower limit would be zero, and nothing could be red.
    """
    rows = [ratio_values(counts) for counts in parts if counts.conditionals and counts.test_cases]
    return {
        name: quantile_limits(values, metric.better, level)
        for name, metric in SUITES["seven"].items()
        if metric.better and (values := [v for row in rows if (v := row[name]) is not None])
    }


def part_limits(rows: Sequence[Observation], level: Level) -> dict[str, Limits] | None:
    """Each edge is the median of the projects' own, so that a large project counts once."""
    limits = {}
    for name in SUITES["seven"]:
        if own := [each for row in rows if (each := row.parts.get(level, {}).get(name))]:
            lower = median(each.lower_limit for each in own)
            limits[name] = Limits(lower, median(each.mean for each in own), own[0].better)
            if lower == limits[name].mean:  # Most projects have one such part, and so no band.
                limits[name] = quantile_limits([each.mean for each in own], own[0].better, level)
    return limits or None


def _snapped(edge: float, values: list[float]) -> float:
    return next((value for value in values if abs(value - edge) <= 1e-14 * edge), edge)
