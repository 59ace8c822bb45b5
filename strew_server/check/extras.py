"""What a check can show beyond the seven ratios, when the command line asks for it."""

from collections.abc import Mapping
from dataclasses import dataclass

from strew_server.metrics.assessment import NineMetricAssessment
from strew_server.metrics.measured import Covered, RunResults


@dataclass(frozen=True, slots=True)
class Extras:
    run: RunResults | None = None
    coverage: Mapping[str, Covered] | None = None
    nine_metrics: NineMetricAssessment | None = None
