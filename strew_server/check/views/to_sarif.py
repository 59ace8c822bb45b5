"""A check as SARIF 2.1.0, for code scanning. With a change, only what it touches is reported."""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal
from urllib.parse import quote

from strew_server import __version__
from strew_server.check.models.gate import RedRatio, gate_red
from strew_server.check.result import CheckReport
from strew_server.check.views.gate_wording import explain
from strew_server.check.views.to_json import check_json
from strew_server.output.terminal import printable
from strew_server.output.wording import advice, plural
from strew_server.project.project import Project
from strew_server.project.units import Unit, most_in_need, units_by
from strew_server.store.git import work_tree_top

MOST_CLASSES = 1_000
_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_RULES = {
    "untested-lines": (
        "New code comes without a test",
        "A change that adds many source lines needs a new test case or assertion.",
    ),
    "turned-red": (
        "A change turns a test ratio red",
        "One of R1 to R5 falls below the baseline's lower limit with this change. Add tests.",
    ),
    "red-ratio": (
        "A test ratio is red",
        "One of R1 to R5 lies below the baseline's lower limit for the whole project. Add tests.",
    ),
    "undertested-class": (
        "A class needs more tests",
        "The class has branches, and fewer tests than the baseline's classes. Add tests for it.",
    ),
    "fault-prone": (
        "The project is flagged as fault-prone",
        "The baseline's discriminant finds the ratios more like those of code that proved faulty.",
    ),
}


@dataclass(frozen=True, slots=True)
class _Finding:
    rule: str
    level: Literal["error", "warning", "note"]
    message: str
    subject: str
    """What it is about, in words that stay the same from run to run."""
    place: tuple[str, int] | None
    """A path, and a line that counts from 0."""


def check_sarif(report: CheckReport) -> dict[str, Any]:
    project = report.project
    # Code scanning wants paths from the top of the repository.
    top = work_tree_top(project.root) or project.root
    prefix = "".join(f"{part}/" for part in project.root.relative_to(top).parts)
    units = units_by(project.index, "class")
    if report.change:
        grown = {each.path for each in report.change.classes if each.delta.sloc > 0}
        units = [unit for unit in units if unit.path in grown]
    needy = most_in_need(units, project.baseline, MOST_CLASSES)
    findings = [
        *_project_findings(report, _anchor(report, needy)),
        *(_class_finding(project, unit) for unit in needy),
    ]
    notifications = [
        {
            "level": "warning",
            "message": _message(problem.message),
            "locations": [_location(prefix + problem.path, 0)],
        }
        for problem in project.problems()
    ]
    run = {
        "tool": {"driver": {"name": "strew", "version": __version__, "rules": _rules()}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "results": [_result(finding, prefix) for finding in findings],
        "properties": {"check": check_json(project, None, report.extras)},
    }
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


def _anchor(report: CheckReport, needy: list[Unit]) -> tuple[str, int] | None:
    """Code scanning needs a file for every result, even one about the whole project."""
    index = report.project.index
    for each in report.change.classes if report.change else ():
        if index.file(each.path):
            return each.path, each.line
    if needy:
        return needy[0].path, needy[0].line
    largest = max(index.files(), key=lambda file: (file.counts.sloc, file.path), default=None)
    return (largest.path, largest.line) if largest else None


def _project_findings(report: CheckReport, place: tuple[str, int] | None) -> Iterator[_Finding]:
    blocking = report.gate.failures if report.gate else ()
    standing = () if report.change else gate_red(report.project.assess()).failures
    for failure in (*blocking, *(each for each in standing if each not in blocking)):
        explanation = explain(failure)
        yield _Finding(
            explanation.rule,
            "error" if failure in blocking else "warning",
            f"{explanation.cause} {explanation.remedy}",
            failure.score.ratio.name if isinstance(failure, RedRatio) else "",
            place,
        )


def _class_finding(project: Project, unit: Unit) -> _Finding:
    assessment, counts = unit.assess(project.baseline), unit.counts
    steps = [f"{name}: {advice(score)}" for name, score in assessment.scores.items() if score.lift]
    message = (
        f"{unit.name} is {assessment.test_color}: {plural(counts.sloc, 'line')} with "
        f"{plural(counts.test_cases, 'test case')} and {plural(counts.assertions, 'assertion')}. "
        f"{'; '.join(steps) or 'Add tests'}."
    )
    return _Finding(
        "undertested-class",
        "warning" if assessment.test_color == "red" else "note",
        message,
        f"{unit.path} {unit.name}",
        (unit.path, unit.line),
    )


def _rules() -> list[dict[str, Any]]:
    return [
        {
            "id": rule,
            "name": rule.title().replace("-", ""),
            "shortDescription": {"text": title},
            "fullDescription": {"text": description},
            "help": {"text": description},
            "properties": {"tags": ["testing"]},
        }
        for rule, (title, description) in _RULES.items()
    ]


def _result(finding: _Finding, prefix: str) -> dict[str, Any]:
    identity = hashlib.sha256(printable(f"{finding.rule} {finding.subject}").encode()).hexdigest()
    place = finding.place
    return {
        "ruleId": finding.rule,
        "ruleIndex": list(_RULES).index(finding.rule),
        "level": finding.level,
        "message": _message(finding.message),
        "locations": [_location(prefix + place[0], place[1])] if place else [],
        "partialFingerprints": {"subject/v1": identity},
    }


def _message(text: str) -> dict[str, str]:
    """In SARIF, square brackets make a link and braces a placeholder."""
    return {"text": re.sub(r"([{}])", r"\1\1", re.sub(r"([\[\]])", r"\\\1", printable(text)))}


def _location(path: str, line: int) -> dict[str, Any]:
    artifact = {"uri": quote(os.fsencode(path)), "uriBaseId": "%SRCROOT%"}
    return {"physicalLocation": {"artifactLocation": artifact, "region": {"startLine": line + 1}}}
