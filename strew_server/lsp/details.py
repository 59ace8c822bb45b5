"""What a side view shows. It is asked for, since unlike a status it grows with the project."""

from typing import Any

from strew_server.check.views.to_json import check_json
from strew_server.lsp.roots import Root
from strew_server.output.assessment_json import assessment_json
from strew_server.project.project import Project
from strew_server.project.units import Grouping, Unit, most_in_need, units_by

_MOST_UNITS = 10


def details(root: Root, project: Project) -> dict[str, Any]:
    def in_need(grouping: Grouping) -> list[dict[str, Any]]:
        units = most_in_need(units_by(project.index, grouping), project.baseline, _MOST_UNITS)
        return [describe(unit) for unit in units]

    def describe(unit: Unit) -> dict[str, Any]:
        place = {"name": unit.name, "uri": root.uri_of(unit.path), "line": unit.line}
        return {**place, **assessment_json(unit.assess(project.baseline))}

    modules = [unit for unit in units_by(project.index, "module") if unit.counts.sloc]
    return {
        "root": root.uri,
        "report": check_json(project),
        "modules": [describe(unit) for unit in modules] if len(modules) > 1 else [],
        "packages": in_need("package"),
        "classes": in_need("class"),
    }
