"""Everything that one run of `strew check` found. Each format is a view of this."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from strew_server.check.extras import Extras
from strew_server.check.models.gate import Gate
from strew_server.check.models.new_code import NewCode, NewMethod
from strew_server.metrics.assessment import Assessment
from strew_server.metrics.measured import RunResults
from strew_server.project.project import Project
from strew_server.project.units import Grouping, Unit, most_in_need, units_by

if TYPE_CHECKING:
    from strew_server.check.advice.commands import Command
    from strew_server.check.findings.finding import Finding
    from strew_server.check.inputs.comparison import Base
    from strew_server.check.models.change import Change
    from strew_server.check.models.new_logic import NewLogic
    from strew_server.program.reach.answer import Method, Reach, Shares, Suggestion
    from strew_server.program.reach.selecting import Selected

Listing = Literal["module", "package", "file", "class", "method"]


@dataclass(frozen=True)
class CheckReport:
    project: Project
    by: Listing | None = None
    change: "Change | None" = None
    gate: Gate | None = None
    extras: Extras = field(default_factory=Extras)
    reach: "Reach | None" = None
    new_code: NewCode | None = None
    """None without a change, or without reach."""
    logic: "NewLogic | None" = None
    base: "Base | None" = None
    """What the change is compared with."""
    lists_left_out: bool = False
    lists_findings: bool = False
    shows_details: bool = False
    is_brief: bool = False
    """Its text is the gate's verdict alone."""
    part_note: str = ""

    @cached_property
    def shares(self) -> "Shares | None":
        return self.reach.shares() if self.reach else None

    @cached_property
    def assessment(self) -> Assessment:
        return self.project.assess(self.shares)

    @cached_property
    def suggestions(self) -> list["Suggestion"]:
        return self.reach.test_next() if self.reach else []

    @cached_property
    def unused(self) -> list["Method"]:
        """The longest first."""
        return sorted(self.reach.unused() if self.reach else (), key=lambda each: -each.code_lines)

    @cached_property
    def findings(self) -> list["Finding"]:
        """Only the change's, if there is one. They parse tests again, so ask only on demand."""
        from strew_server.check.findings.of_check import findings_of

        return findings_of(self)

    @property
    def test_run(self) -> RunResults | None:
        """The one that was named, or else the one that was found."""
        reports = self.project.reports
        return self.extras.run or (reports.outcomes.run if reports else None)

    @property
    def untested(self) -> tuple[NewMethod, ...]:
        """The untested logic that the change adds or rewrites."""
        return self.new_code.untested if self.new_code else ()

    @cached_property
    def tests_to_run(self) -> list["Selected"]:
        from strew_server.check.inputs.tests_to_run import select_for_change

        if not (self.base and self.new_code and self.reach):
            return []
        return select_for_change(self.base, self.project, self.new_code, self.reach)

    @cached_property
    def test_commands(self) -> list["Command"]:
        from strew_server.check.advice.commands import commands_for

        return commands_for(self.project.index, self.tests_to_run)

    def units(self, grouping: Grouping) -> list[Unit]:
        return units_by(self.project.index, grouping, self.reach)

    def in_need(self, grouping: Grouping, most: int) -> list[Unit]:
        return most_in_need(self.units(grouping), self.project.baseline, most)

    def methods(self) -> list["Method"]:
        """By path and line."""
        reach = self.reach
        return [each for path in reach.paths for each in reach.methods(path)] if reach else []


def headline(assessment: Assessment) -> str:
    """What the ratios say."""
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
