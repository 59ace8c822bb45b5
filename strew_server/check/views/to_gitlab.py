"""A check as GitLab's Code Quality report."""

from typing import Any

from strew_server.check.result import CheckReport
from strew_server.check.views.annotations import annotations, repository_prefix
from strew_server.output.terminal import printable

_SEVERITIES = {"error": "blocker", "warning": "minor", "note": "info"}


def check_gitlab(report: CheckReport) -> list[dict[str, Any]]:
    prefix = repository_prefix(report.project)
    return [
        {
            "description": printable(each.message),
            "check_name": each.rule,
            "fingerprint": fingerprint,
            "severity": _SEVERITIES[each.level],
            "location": {"path": prefix + each.place.path, "lines": {"begin": each.place.line + 1}},
        }
        for each, fingerprint in annotations(report)
        if each.place
    ]
