"""The JSON form of a check. Its keys are a public contract: add, but never change or remove."""

from typing import Any

from strew_server.check.extras import Extras
from strew_server.metrics.assessment import NineMetricAssessment
from strew_server.metrics.measured import RunResults
from strew_server.output.assessment_json import assessment_json, metric_json, models_json
from strew_server.output.json_text import SCHEMA_VERSION
from strew_server.project.project import Project
from strew_server.project.units import Grouping, Unit, units_by

_LIST_KEYS: dict[Grouping, str] = {
    "module": "modules",
    "package": "packages",
    "file": "files",
    "class": "classes",
}


def check_json(
    project: Project, by: Grouping | None = None, extras: Extras | None = None
) -> dict[str, Any]:
    """Without `by`, this costs the same on any size of project: the editor asks on each edit."""
    report = {
        "schema": SCHEMA_VERSION,
        "baseline": project.baseline.name,
        "verdict": project.baseline.verdict,
        **assessment_json(project.assess()),
    }
    if extras:
        report |= _extras_json(extras)
    if by:
        report[_LIST_KEYS[by]] = [unit_json(project, unit) for unit in units_by(project.index, by)]
    report["problems"] = [
        {"path": each.path, "message": each.message} for each in project.problems()
    ]
    return report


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


def _extras_json(extras: Extras) -> dict[str, Any]:
    result: dict[str, Any] = {}
    if extras.run:
        result["measured"] = _run_json(extras.run)
    if extras.coverage:
        result["coverage"] = {
            name: {"covered": each.covered, "missed": each.missed, "share": each.share}
            for name, each in extras.coverage.items()
        }
    if extras.nine_metrics:
        result["nine_metrics"] = _nine_metrics_json(extras.nine_metrics)
    return result


def _run_json(run: RunResults) -> dict[str, Any]:
    counts = ("cases", "failures", "errors", "skipped", "flaky")
    return {
        **{name: getattr(run, name) for name in counts},
        "reliability": run.reliability,
        "low": run.interval[0],
        "high": run.interval[1],
        "zero_failure_bound": run.zero_failure_bound,
    }


def _nine_metrics_json(nine: NineMetricAssessment) -> dict[str, Any]:
    ratios = {name: metric_json(name, score) for name, score in nine.scores.items()}
    return {"ratios": ratios, **models_json(nine.reliability, nine.fault_prone)}
