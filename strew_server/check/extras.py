"""What a check can show beyond the seven ratios, when the command line asks for it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from strew_server.metrics.assessment import NineMetricAssessment, assess_nine_metrics
from strew_server.metrics.measured import Covered, RunResults
from strew_server.metrics.suites import SuiteName
from strew_server.project.project import Project
from strew_server.store.cache import Cache


@dataclass(frozen=True, slots=True)
class Extras:
    run: RunResults | None = None
    coverage: Mapping[str, Covered] | None = None
    nine_metrics: NineMetricAssessment | None = None


def check_extras(
    project: Project,
    cache: Cache,
    junit_xml: list[Path] | None = None,
    coverage: list[Path] | None = None,
    suite: SuiteName = "seven",
) -> Extras:
    """The `extras` of `check_json` and `write_check`. A plain check pays for no import here."""
    run = covered = nine_metrics = None
    if junit_xml:
        from strew_server.files.junit import read_run

        run = read_run(junit_xml)
    if coverage:
        from strew_server.files.jacoco import read_coverage

        covered = read_coverage(coverage)
    if suite == "nine":
        from strew_server.project.nine_metrics import nine_metric_values

        nine_metrics = assess_nine_metrics(nine_metric_values(project, cache), project.baseline)
    return Extras(run, covered, nine_metrics)
