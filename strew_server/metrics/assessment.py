"""Counts and a baseline -> everything that strew concludes from them."""

from msgspec import Struct

from strew_server.metrics.baseline import Baseline, Level, Limits
from strew_server.metrics.colors import Color, RatioScore, color_of, median_color, score_ratios
from strew_server.metrics.counts import Counts
from strew_server.metrics.fault_proneness import FaultProneness, classify, flag_project
from strew_server.metrics.measured import SeededRun
from strew_server.metrics.ratios import TEST_RATIOS, RatioValues
from strew_server.metrics.reliability import Reliability, estimate_reliability
from strew_server.metrics.strength import Strength, estimate_strength, measured_strength
from strew_server.metrics.strength_inputs import ReachedLines
from strew_server.metrics.suites import SIZE_METRIC, SUITES


class Assessment(Struct, frozen=True):
    counts: Counts
    requirements: int | None
    scores: dict[str, RatioScore]
    reliability: Reliability | None
    """For projects and modules: the regression was not fitted on anything smaller."""
    fault_prone: FaultProneness | None = None
    test_strength: Strength | None = None

    @property
    def test_color(self) -> Color | None:
        """One colour for how well tested this is: the median of the test ratios', rounded up.

        The ratios cross-check each other, so that few tests with many assertions are not red.
        Helpers with no test case are red, however many lines they have.
        """
        color = median_color(color for name in TEST_RATIOS if (color := self.scores[name].color))
        return "red" if color and not self.counts.test_cases else color


class MetricScore(Struct, frozen=True):
    value: float | None
    limits: Limits | None
    color: Color | None


class NineMetricAssessment(Struct, frozen=True):
    scores: dict[str, MetricScore]
    reliability: Reliability
    fault_prone: FaultProneness | None


def assess(
    counts: Counts,
    baseline: Baseline,
    level: Level = "project",
    requirements: int | None = None,
    reach: ReachedLines | None = None,
    seeded: SeededRun | None = None,
) -> Assessment:
    """Without `reach`, test strength and the flag use the ratios alone. `seeded` measures them."""
    limits = baseline.limits_at(level)
    if level == "class":
        # Whether one class has one test class or two says nothing about its tests.
        limits = {name: edges for name, edges in limits.items() if name != "R5"}
    scores = score_ratios(counts, limits, requirements)
    if level != "project":
        return Assessment(counts, requirements, scores, None)
    values = {name: score.value for name, score in scores.items()}
    reliability = estimate_reliability(values, baseline, counts)
    strength = (
        measured_strength(seeded)
        if seeded
        else estimate_strength(counts, reach, baseline.test_strength)
    )
    fault_prone = flag_project(counts, requirements, reach, strength, baseline)
    return Assessment(counts, requirements, scores, reliability, fault_prone, strength)


def assess_nine_metrics(measured: RatioValues, baseline: Baseline) -> NineMetricAssessment:
    """`measured` has plain source lines for its size metric."""
    nine = baseline.nine_metrics or Baseline(baseline.version, baseline.name, {})
    values = {name: measured.get(name) for name in SUITES["nine"]}
    size = values[SIZE_METRIC]
    values[SIZE_METRIC] = size / nine.smallest_sloc if size and nine.smallest_sloc else None
    scores = {}
    for name, value in values.items():
        limits = nine.limits.get(name)
        color = color_of(value, limits) if limits and value is not None else None
        scores[name] = MetricScore(value, limits, color)
    reliability = estimate_reliability(values, nine)
    if nine.regression is None:
        reason = (
            f"The baseline {baseline.name} has no regression on these metrics: "
            "calibrate one with --suite nine and outcomes."
        )
        reliability = Reliability(warnings=(reason,))
    return NineMetricAssessment(scores, reliability, classify(values, nine))
