"""A check as SARIF 2.1.0, for code scanning."""

import os
import re
from typing import Any
from urllib.parse import quote

from strew_server import __version__
from strew_server.check.result import CheckReport
from strew_server.check.views.annotations import (
    HOST_RULES,
    Annotation,
    Place,
    annotations,
    repository_prefix,
    shown_findings,
)
from strew_server.check.views.change_json import gate_json
from strew_server.check.views.to_json import check_json
from strew_server.output.terminal import printable
from strew_server.output.wording import plural

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


def check_sarif(report: CheckReport) -> dict[str, Any]:
    project = report.project
    prefix = repository_prefix(project)
    notifications = [
        {
            "level": "warning",
            "message": _message(problem.message),
            "locations": [_location(prefix, Place(problem.path, 0))],
        }
        for problem in project.problems()
    ]
    if more := len(report.findings) - len(shown_findings(report)):
        said = f"Left out: {plural(more, 'finding')}. 'strew check --findings' lists them all."
        notifications.append({"level": "note", "message": _message(said)})
    check = check_json(project, None, report.extras, report.reach)
    if report.gate:
        check["gate"] = gate_json(report.gate)
    run = {
        "tool": {"driver": {"name": "strew", "version": __version__, "rules": _rules()}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "results": [_result(*each, prefix) for each in annotations(report)],
        "properties": {"check": check},
    }
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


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
        for rule, (title, description) in HOST_RULES.items()
    ]


def _result(annotation: Annotation, fingerprint: str, prefix: str) -> dict[str, Any]:
    return {
        "ruleId": annotation.rule,
        "ruleIndex": list(HOST_RULES).index(annotation.rule),
        "level": annotation.level,
        "message": _message(annotation.message),
        "locations": [_location(prefix, annotation.place)] if annotation.place else [],
        "partialFingerprints": {"subject/v1": fingerprint},
    }


def _message(text: str) -> dict[str, str]:
    """In SARIF, square brackets make a link and braces a placeholder."""
    return {"text": re.sub(r"([{}])", r"\1\1", re.sub(r"([\[\]])", r"\\\1", printable(text)))}


def _location(prefix: str, place: Place) -> dict[str, Any]:
    artifact = {"uri": quote(os.fsencode(prefix + place.path)), "uriBaseId": "%SRCROOT%"}
    region = {"startLine": place.line + 1}
    if place.end_line is not None:
        region["endLine"] = place.end_line + 1
    return {"physicalLocation": {"artifactLocation": artifact, "region": region}}
