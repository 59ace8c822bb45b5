"""The JSON form of a check. Its keys are a public contract: add, but never change or remove."""

from typing import TYPE_CHECKING, Any

from strew_server.check.extras import Extras
from strew_server.check.result import Listing
from strew_server.check.views.reach_wording import carriers, coverage_sentence
from strew_server.check.views.run_wording import reliability_line, report_notes
from strew_server.metrics.assessment import NineMetricAssessment
from strew_server.metrics.measured import RunResults
from strew_server.output.assessment_json import assessment_json, metric_json, models_json
from strew_server.output.json_text import SCHEMA_VERSION
from strew_server.program.reach.estimate import MEAN_ERROR
from strew_server.project.languages import not_measured, tests_by_language
from strew_server.project.left_out import left_out
from strew_server.project.project import Project
from strew_server.project.units import Grouping, Unit, units_by

if TYPE_CHECKING:
    from strew_server.check.findings.finding import Finding
    from strew_server.check.models.agreement import Agreement
    from strew_server.program.reach.answer import Method, Reach, Shares

_LIST_KEYS: dict[Grouping, str] = {
    "module": "modules",
    "package": "packages",
    "file": "files",
    "class": "classes",
}


def check_json(
    project: Project,
    by: Listing | None = None,
    extras: Extras | None = None,
    reach: "Reach | None" = None,
) -> dict[str, Any]:
    report = summary_json(project, reach.shares() if reach else None)
    report |= next_json(reach) | scope_json(project) | reports_json(project, reach)
    report |= _extras_json(extras or Extras())
    if by == "method":
        report["methods"] = _methods_json(reach) if reach else []
    elif by:
        units = units_by(project.index, by, reach)
        report[_LIST_KEYS[by]] = [unit_json(project, unit, reach) for unit in units]
    return report


def summary_json(project: Project, shares: "Shares | None" = None) -> dict[str, Any]:
    """This costs the same on any size of project: the editor asks on each edit."""
    return {
        "schema": SCHEMA_VERSION,
        "baseline": project.baseline.name,
        "verdict": project.baseline.verdict,
        **assessment_json(project.assess(shares)),
        "reach": shares_json(shares),
        "problems": [{"path": each.path, "message": each.message} for each in project.problems()],
    }


def next_json(reach: "Reach | None") -> dict[str, Any]:
    if reach is None:
        return {"test_next": [], "unused": [], "reach_note": "", "coverage_error": None}
    return {
        "test_next": [method_json(reach, each.method) for each in reach.test_next()],
        "unused": [method_json(reach, each) for each in reach.unused()],
        "reach_note": reach.note,
        "coverage_error": dict(MEAN_ERROR),
    }


def reports_json(project: Project, reach: "Reach | None") -> dict[str, Any]:
    run = reach.run if reach else None
    found: dict[str, Any] = {
        "reports": {
            "coverage": list(run.paths) if run else [],
            "coverage_time": run.time if run and run.paths else None,
            "summary": coverage_sentence(reach) if reach and reach.shares().measured_share else "",
            "notes": report_notes(project, reach),
        }
    }
    if project.reports and (outcomes := project.reports.outcomes).run:
        told = {"time": outcomes.time, "summary": reliability_line(project)}
        found["measured"] = _run_json(outcomes.run) | told
    return found


def scope_json(project: Project) -> dict[str, Any]:
    index = project.index
    return {
        "languages": [
            {
                "language": language,
                "files": counts.test_files,
                "lines": counts.tloc,
                "test_cases": counts.test_cases,
                "assertions": counts.assertions,
            }
            for language, counts in tests_by_language(index).items()
        ],
        "not_measured": [each._asdict() for each in not_measured(index)],
        "left_out": [each._asdict() for each in left_out(index)],
    }


def shares_json(shares: "Shares | None") -> dict[str, Any] | None:
    if shares is None:
        return None
    return {
        "reached_lines": shares.reached_lines,
        "unreached_lines": shares.unreached_lines,
        "unknown_lines": shares.unknown_lines,
        "untested_lines": shares.untested_lines,
        "coverage_estimate": shares.coverage_estimate,
        "coverage_low": shares.coverage_range[0],
        "coverage_high": shares.coverage_range[1],
        "measured_share": shares.measured_share,
        "ran_lines": shares.ran_lines,
        "not_run_lines": shares.not_run_lines,
    }


def method_json(reach: "Reach", method: "Method") -> dict[str, Any]:
    return {
        **method_place_json(method),
        "reach": method.status,
        "tests": [] if method.status == "unreached" else [t.name for t in reach.tests_of(method)],
        "reason": reach.reason(method) if method.status == "unknown" else None,
        "code_lines": method.code_lines,
        "branches": method.branches,
        "has_logic": method.has_logic,
        "run_chance": method.run_chance,
        "untested": method.untested,
        "ran": method.ran,
        "unused": method.is_unused,
        "guessed_from": reach.guessed_from(method) or None,
    }


def method_place_json(method: "Method") -> dict[str, Any]:
    return {
        "path": method.path,
        "class": method.class_name,
        "name": method.name,
        "parameters": list(method.parameters),
        "line": method.line + 1,
        "end_line": method.end_line + 1,
    }


def finding_json(finding: "Finding") -> dict[str, Any]:
    return {
        "code": finding.rule.code,
        "level": finding.level,
        "path": finding.path,
        "line": finding.spot.line + 1,
        "message": finding.spot.message,
    }


def unit_json(project: Project, unit: Unit, reach: "Reach | None" = None) -> dict[str, Any]:
    assessment = {
        **assessment_json(unit.assess(project.baseline)),
        "color": unit.color(project.baseline),
        "has_logic": unit.has_logic,
        "reach": shares_json(unit.shares),
    }
    if unit.grouping == "class":
        where = {"name": unit.name, "path": unit.path, "line": unit.line + 1}
        return {**where, **assessment, "tests": list(unit.tests), "through": carriers(unit, reach)}
    file = project.index.file(unit.path)
    if unit.grouping != "file" or file is None:
        return {"name": unit.name, **assessment}
    return {
        "path": file.path,
        "kind": file.kind,
        "language": file.language,
        "code_lines": file.code_lines,
        "classes": file.classes,
        "conditionals": file.conditionals,
        "test_cases": file.counts.test_cases,
        "assertions": file.counts.assertions,
        "disabled_tests": file.counts.disabled_tests,
        "module": file.module,
        "package": file.package,
        "reach": assessment["reach"],
        **({**assessment, "tests": list(unit.tests)} if file.kind == "source" else {}),
    }


def _methods_json(reach: "Reach") -> list[dict[str, Any]]:
    return [method_json(reach, each) for path in reach.paths for each in reach.methods(path)]


def _extras_json(extras: Extras) -> dict[str, Any]:
    result: dict[str, Any] = {}
    if extras.run:
        result["measured"] = _run_json(extras.run)
    if extras.coverage:
        result["coverage"] = {
            name: {"covered": each.covered, "missed": each.missed, "share": each.share}
            for name, each in extras.coverage.items()
        }
        result["coverage_notes"] = list(extras.coverage_notes)
    if extras.agreement:
        result["agreement"] = _agreement_json(extras.agreement)
    if extras.nine_metrics:
        result["nine_metrics"] = _nine_metrics_json(extras.nine_metrics)
    return result


def _agreement_json(agreed: "Agreement") -> dict[str, Any]:
    return {
        **{
            status: {"ran": agreed.ran[status], "did_not_run": agreed.did_not_run[status]}
            for status in ("reached", "unknown", "unreached")
        },
        "ran_unreached": [method_place_json(each) for each in agreed.ran_unreached],
        "unmatched": agreed.unmatched,
        "coverage_estimate": agreed.coverage_estimate,
        "reported_share": agreed.reported_share,
    }


def _run_json(run: RunResults) -> dict[str, Any]:
    counts = ("cases", "failures", "errors", "skipped", "flaky")
    return {
        **{name: getattr(run, name) for name in counts},
        "reliability": run.reliability,
        "low": run.interval[0],
        "high": run.interval[1],
        "zero_failure_bound": run.zero_failure_bound,
        "complete": run.is_whole,
        "warnings": list(run.warnings),
    }


def _nine_metrics_json(nine: NineMetricAssessment) -> dict[str, Any]:
    ratios = {name: metric_json(name, score) for name, score in nine.scores.items()}
    return {"ratios": ratios, **models_json(nine.reliability, nine.fault_prone)}
