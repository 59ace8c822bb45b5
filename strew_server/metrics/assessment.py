"""Counts and a baseline -> everything that strew concludes from them."""

from dataclasses import dataclass

from strew_server.metrics.baseline import Baseline, Level
from strew_server.metrics.colors import COLORS, Color, RatioScore, score_ratios
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import TEST_RATIOS
from strew_server.metrics.reliability import Reliability, estimate_reliability


@dataclass(frozen=True, slots=True)
class Assessment:
    counts: Counts
    requirements: int | None
    scores: dict[str, RatioScore]
    reliability: Reliability | None
    """For projects and modules: the regression was not fitted on anything smaller."""

    @property
    def test_color(self) -> Color | None:
        """One colour for how well tested this is: the median of the test ratios', rounded up.

        The ratios cross-check each other, so that few tests with many assertions are not red.
        """
        colors = [color for name in TEST_RATIOS if (color := self.scores[name].color)]
        return sorted(colors, key=COLORS.index)[len(colors) // 2] if colors else None


def assess(
    counts: Counts, baseline: Baseline, level: Level = "project", requirements: int | None = None
) -> Assessment:
    limits = baseline.limits_at(level)
    if level == "class":
        # Whether one class has one test class or two says nothing about its tests.
        limits = {name: edges for name, edges in limits.items() if name != "R5"}
    scores = score_ratios(counts, limits, requirements)
    reliability = None
    if level == "project":
        values = {name: score.value for name, score in scores.items()}
        reliability = estimate_reliability(values, baseline)
    return Assessment(counts, requirements, scores, reliability)
