"""Measures a project or a change, and judges it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from strew_server.check.models.gate import FailOn, gate_fault_prone, gate_red
from strew_server.check.result import CheckReport
from strew_server.project.build_root import part_note
from strew_server.project.project import Project, open_project, require_java
from strew_server.project.reports.found import UNASKED, Wanted
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach

_READING = "Reading Java files"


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
    reports: Wanted = UNASKED


def run_check(request: Request, cache: Cache, stages: Stages) -> CheckReport:
    if request.against is None:
        report = _check_project(request, cache, stages)
    else:
        report = _check_change(request, request.against, cache, stages)
    report = replace(report, part_note=part_note(request.path))
    if request.fail_on == "red":
        report = replace(report, gate=gate_red(report.assessment))
    elif request.fail_on == "fault-prone":
        report = replace(report, gate=gate_fault_prone(report.assessment, report.project.baseline))
    # A hook must let through the commits that come before the first Java file.
    if not request.staged and not (report.change and report.change.classes):
        require_java(report.project, request.path.absolute())
    return report


def _check_project(request: Request, cache: Cache, stages: Stages) -> CheckReport:
    with stages(_READING) as progress:
        project = open_project(
            request.path,
            cache,
            baseline=request.baseline,
            requirements=request.requirements,
            progress=progress,
            with_shapes=request.reach != "never",
        ).with_reports(request.reports)
    return CheckReport(
        project, reach=_reach(project, stages) if request.reach == "always" else None
    )


def _check_change(request: Request, against: str, cache: Cache, stages: Stages) -> CheckReport:
    from strew_server.check.inputs.comparison import open_change
    from strew_server.check.inputs.new_code import read_new_logic
    from strew_server.check.review import may_fail_untested, review

    with stages(_READING) as progress:
        project, base = open_change(
            request.path,
            cache,
            against=against,
            staged=request.staged,
            until=request.until,
            baseline=request.baseline,
            requirements=request.requirements,
            progress=progress,
            with_shapes=request.reach != "never",
        )
    project = project.with_reports(request.reports)
    logic = read_new_logic(base, project) if request.reach != "never" else None
    may_fail = logic and may_fail_untested(logic, project)
    reach = _reach(project, stages) if request.reach == "always" or may_fail else None
    return review(base, project, request.fail_on, reach, logic=logic)


def _reach(project: Project, stages: Stages) -> "Reach":
    from strew_server.project.reach import measure_reach

    with stages("Following calls") as progress:
        return measure_reach(project, progress)
