"""Measures a project or a change, and judges it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from strew_server.check.inputs.comparison import Base, change_since, open_change
from strew_server.check.inputs.new_code import (
    Read,
    count_new_helper_checks,
    read_new_logic,
    unreached_growth,
)
from strew_server.check.models.gate import (
    FailOn,
    Gate,
    gate_fault_prone,
    gate_red,
    gate_untested,
    gate_worse,
)
from strew_server.check.models.new_logic import NewLogic
from strew_server.check.result import CheckReport
from strew_server.project.project import Project, open_project, require_java
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    path: Path
    baseline: str | None = None
    requirements: int | None = None
    against: str | None = None
    staged: bool = False
    until: str | None = None
    fail_on: FailOn | None = None
    reach: Literal["always", "never", "to judge"] = "always"
    """`to judge` measures it only for a change with enough new logic to fail `untested`."""


def run_check(request: Request, cache: Cache, stages: Stages) -> CheckReport:
    project, base = _open(request, cache, stages)
    logic = read_new_logic(base, project) if base and request.reach != "never" else None
    may_fail = logic and logic.added_lines >= _limit(project)
    reach = None
    if request.reach == "always" or may_fail:
        from strew_server.project.reach import measure_reach

        with stages("Following calls") as progress:
            reach = measure_reach(project, progress)
    report = review(base, project, request.fail_on, reach, logic=logic)
    # A hook must let through the commits that come before the first Java file.
    if not request.staged and not (report.change and report.change.classes):
        require_java(project, request.path.absolute())
    return report


def review(
    base: Base | None,
    project: Project,
    fail_on: FailOn | None,
    reach: "Reach | None" = None,
    read: Read | None = None,
    logic: NewLogic | None = None,
) -> CheckReport:
    """Only the project as it is now needs its reach."""
    report = CheckReport(project, change=change_since(base, project) if base else None, reach=reach)
    if base and reach:
        logic = logic or read_new_logic(base, project, read)
        report = replace(report, untested=unreached_growth(logic, reach))
    gate: Gate | None = None
    if fail_on == "untested":
        gate = gate_untested(report.untested or (), _limit(project))
    elif fail_on == "worse" and base and report.change:
        gate = gate_worse(report.change, _limit(project))
        if not gate.passed:
            logic = logic or read_new_logic(base, project, read)
            others = report.change.new_other_tests + count_new_helper_checks(base, project, read)
            change = replace(report.change, new_other_tests=others)
            report, gate = (
                replace(report, change=change),
                gate_worse(change, _limit(project), logic),
            )
    elif fail_on == "red":
        gate = gate_red(report.assessment)
    elif fail_on == "fault-prone":
        gate = gate_fault_prone(report.assessment, project.baseline)
    return replace(report, gate=gate)


def _open(request: Request, cache: Cache, stages: Stages) -> tuple[Project, Base | None]:
    with stages("Reading Java files") as progress:
        if request.against is None:
            project = open_project(
                request.path,
                cache,
                baseline=request.baseline,
                requirements=request.requirements,
                progress=progress,
                with_shapes=request.reach != "never",
            )
            return project, None
        return open_change(
            request.path,
            cache,
            against=request.against,
            staged=request.staged,
            until=request.until,
            baseline=request.baseline,
            requirements=request.requirements,
            progress=progress,
            with_shapes=request.reach != "never",
        )


def _limit(project: Project) -> int:
    return project.index.configuration.settings.gate.untested_lines
