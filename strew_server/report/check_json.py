"""The JSON form of a check. Its keys are a public contract: add, but never change or remove."""

from typing import Any

from strew_server.metrics.assessment import Assessment
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.reliability import Reliability
from strew_server.project.project import Project
from strew_server.project.units import Grouping, Unit, units_by
from strew_server.report.json_text import SCHEMA_VERSION
from strew_server.report.wording import advice

_LIST_KEYS: dict[Grouping, str] = {
    "module": "modules",
    "package": "packages",
    "file": "files",
    "class": "classes",
}


def check_json(project: Project, by: Grouping | None = None) -> dict[str, Any]:
    """Without `by`, this costs the same on any size of project: the editor asks on each edit."""
    report = {
        "schema": SCHEMA_VERSION,
        "baseline": project.baseline.name,
        **assessment_json(project.assess()),
    }
    if by:
        report[_LIST_KEYS[by]] = [unit_json(project, unit) for unit in units_by(project.index, by)]
    report["problems"] = [
        {"path": each.path, "message": each.message} for each in project.problems()
    ]
    return report


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    counts = assessment.counts
    result = {
        "counts": {
            **{name: getattr(counts, name) for name in counts.__struct_fields__},
            "requirements": assessment.requirements,
        },
        "color": assessment.test_color,
        "ratios": {name: _score_json(score) for name, score in assessment.scores.items()},
    }
    if assessment.reliability is None:
        return result
    return {**result, "reliability": _reliability_json(assessment.reliability), "fault_prone": None}


def unit_json(project: Project, unit: Unit) -> dict[str, Any]:
    assessment = assessment_json(unit.assess(project.baseline))
    if unit.grouping == "class":
        where = {"name": unit.name, "path": unit.path, "line": unit.line + 1}
        return {**where, **assessment, "tests": list(unit.tests)}
    file = project.index.file(unit.path)
    if unit.grouping != "file" or file is None:
        return {"name": unit.name, **assessment}
    return {
        "path": file.path,
        "kind": file.kind,
        "code_lines": file.code_lines,
        "classes": file.classes,
        "conditionals": file.conditionals,
        "test_cases": file.counts.test_cases,
        "assertions": file.counts.assertions,
        "disabled_tests": file.counts.disabled_tests,
        "module": file.module,
        "package": file.package,
        **({**assessment, "tests": list(unit.tests)} if file.kind == "source" else {}),
    }


def _score_json(score: RatioScore) -> dict[str, Any]:
    return {
        "value": score.value,
        "color": score.color,
        "lower_limit": score.limits.lower_limit if score.limits else None,
        "mean": score.limits.mean if score.limits else None,
        "better": score.limits.better if score.limits else None,
        "title": score.ratio.title,
        "advice": advice(score),
    }


def _reliability_json(reliability: Reliability) -> dict[str, Any]:
    return {
        "estimate": reliability.estimate,
        "low": reliability.low,
        "high": reliability.high,
        "warnings": list(reliability.warnings),
        "caveat": reliability.caveat,
    }
