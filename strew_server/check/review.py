"""Judges a change. A check of no change never imports this."""

from dataclasses import replace
from typing import TYPE_CHECKING

from strew_server.check.inputs.comparison import Base, change_since
from strew_server.check.inputs.new_code import (
    Read,
    count_new_helper_checks,
    new_code,
    read_new_logic,
)
from strew_server.check.models.gate import UNTESTED_LINES, FailOn, gate_untested, gate_worse
from strew_server.check.models.new_code import NewCode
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
    change, limit = change_since(base, project), own_limit(project)
    code = gate = None
    if reach:
        logic = logic or read_new_logic(base, project, read)
        code = new_code(logic, reach)
    if fail_on == "untested":
        gate = gate_untested(code or NewCode(()), limit)
    elif fail_on == "worse" and not (gate := gate_worse(change, limit)).passed:
        logic = logic or read_new_logic(base, project, read)
        others = change.new_other_tests + count_new_helper_checks(base, project, read)
        change = replace(change, new_other_tests=others)
        gate = gate_worse(change, limit, logic)
    return CheckReport(
        project, change=change, gate=gate, reach=reach, new_code=code, base=base, logic=logic
    )


def may_fail_untested(logic: NewLogic, project: Project) -> bool:
    return logic.written_lines >= (own_limit(project) or UNTESTED_LINES)


def own_limit(project: Project) -> int | None:
    return project.index.configuration.settings.gate.untested_lines
