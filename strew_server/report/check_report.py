"""Everything that one run of `strew check` found. Each format is a view of this."""

from dataclasses import dataclass

from strew_server.metrics.assessment import Assessment
from strew_server.metrics.change import Change
from strew_server.metrics.gate import Gate
from strew_server.project.project import Project
from strew_server.project.units import Grouping
from strew_server.report.check_text import _VERDICTS


@dataclass(frozen=True, slots=True)
class CheckReport:
    project: Project
    by: Grouping | None = None
    change: Change | None = None
    gate: Gate | None = None


def headline(assessment: Assessment) -> str:
    return _VERDICTS[assessment.test_color]
