"""Judges a change. A check of no change never imports this."""

from dataclasses import replace
from typing import TYPE_CHECKING

from strew_server.check.inputs.comparison import Base, change_since
from strew_server.check.inputs.new_code import (
    Read,
    count_new_helper_checks,
    read_new_logic,
    unreached_growth,
)
from strew_server.check.models.gate import FailOn, gate_untested, gate_worse
from strew_server.check.models.new_logic import NewLogic
from strew_server.check.result import CheckReport
from strew_server.project.project import Project

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach


def review(
    base: Base,
    project: Project,
    fail_on: FailOn | None,
    reach: "Reach | None" = None,
    read: Read | None = None,
    logic: NewLogic | None = None,
) -> CheckReport:
    """With the verdict of a gate on changes. Only the project as it is now needs its reach."""
    change, limit = change_since(base, project), line_limit(project)
    untested = gate = None
    if reach:
        logic = logic or read_new_logic(base, project, read)
        untested = unreached_growth(logic, reach)
    if fail_on == "untested":
        gate = gate_untested(untested or (), limit)
    elif fail_on == "worse" and not (gate := gate_worse(change, limit)).passed:
        logic = logic or read_new_logic(base, project, read)
        others = change.new_other_tests + count_new_helper_checks(base, project, read)
        change = replace(change, new_other_tests=others)
        gate = gate_worse(change, limit, logic)
    return CheckReport(project, change=change, gate=gate, reach=reach, untested=untested, base=base)


def line_limit(project: Project) -> int:
    return project.index.configuration.settings.gate.untested_lines
