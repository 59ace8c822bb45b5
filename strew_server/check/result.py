"""Everything that one run of `strew check` found. Each format is a view of this."""

from dataclasses import dataclass, field

from strew_server.check.extras import Extras
from strew_server.check.models.change import Change
from strew_server.check.models.gate import Gate
from strew_server.metrics.assessment import Assessment
from strew_server.project.project import Project
from strew_server.project.units import Grouping


@dataclass(frozen=True, slots=True)
class CheckReport:
    project: Project
    by: Grouping | None = None
    change: Change | None = None
    gate: Gate | None = None
    extras: Extras = field(default_factory=Extras)


def headline(assessment: Assessment) -> str:
    if not assessment.counts.sloc:
        return "There is no source code to compare the tests with."
    if not assessment.counts.test_cases:
        return "No tests were found."
    return {
        "green": "The tests keep up with the code.",
        "orange": "The tests are a little behind the code.",
        "red": "The tests have fallen behind the code.",
        None: "This baseline has no limits for the test ratios.",
    }[assessment.test_color]
