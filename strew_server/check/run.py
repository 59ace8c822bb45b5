"""Measures a project or a change, and judges it."""

from pathlib import Path

from strew_server.check.inputs.comparison import open_change
from strew_server.check.models.change import Change
from strew_server.check.models.gate import FailOn, Gate, gate_fault_prone, gate_red, gate_worse
from strew_server.project.project import Project, open_project, require_java
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages


def measure(
    path: Path,
    cache: Cache,
    against: str | None,
    staged: bool,
    baseline: str | None,
    requirements: int | None,
    stages: Stages,
) -> tuple[Project, Change | None]:
    change = None
    with stages("Reading Java files") as progress:
        if against is None:
            project = open_project(
                path, cache, baseline=baseline, requirements=requirements, progress=progress
            )
        else:
            project, change = open_change(
                path,
                cache,
                against=against,
                staged=staged,
                baseline=baseline,
                requirements=requirements,
                progress=progress,
            )
    # A hook must let through the commits that come before the first Java file.
    if not staged and not (change and change.classes):
        require_java(project, path.absolute())
    return project, change


def judge(fail_on: FailOn | None, project: Project, change: Change | None) -> Gate | None:
    if fail_on == "worse" and change:
        return gate_worse(change, project.index.configuration.settings.gate.untested_lines)
    if fail_on == "red":
        return gate_red(project.assess())
    if fail_on == "fault-prone":
        return gate_fault_prone(project.assess(), project.baseline)
    return None
