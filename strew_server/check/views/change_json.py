"""The keys `change` and `gate` of a check's JSON."""

from typing import Any

from msgspec import structs

from strew_server.check.models.gate import Gate, NewMethod, RedRatio, UnreachedLines
from strew_server.check.result import CheckReport
from strew_server.check.views.gate_wording import explain
from strew_server.check.views.to_json import method_place_json


def change_json(report: CheckReport) -> dict[str, Any] | None:
    change = report.change
    if change is None:
        return None
    return {
        "against": change.against,
        "commit": change.commit_id,
        "staged": change.staged,
        "merge": change.is_merge,
        "counts": structs.asdict(change.delta),
        "new_test_cases": change.new_test_cases,
        "new_assertions": change.new_assertions,
        "new_rows": change.new_rows,
        "new_other_tests": change.new_other_tests,
        "exempt_lines": change.exempt_lines,
        "unreached_methods": None if report.untested is None else _methods_json(report.untested),
        "ratios": {
            name: {
                "before": earlier.value,
                "after": change.after.scores[name].value,
                "color_before": earlier.color,
                "color_after": change.after.scores[name].color,
            }
            for name, earlier in change.before.scores.items()
        },
        "classes": [
            {
                "name": each.name,
                "path": each.path,
                "line": each.line + 1,
                "status": each.status,
                "counts": structs.asdict(each.delta),
            }
            for each in change.classes
        ],
    }


def gate_json(gate: Gate) -> dict[str, Any]:
    return {
        "fail_on": gate.fail_on,
        "passed": gate.passed,
        "failures": [
            {
                **structs.asdict(explain(failure)),
                "ratio": failure.score.ratio.name if isinstance(failure, RedRatio) else None,
                "methods": _methods_json(
                    failure.methods if isinstance(failure, UnreachedLines) else ()
                ),
            }
            for failure in gate.failures
        ],
    }


def _methods_json(methods: tuple[NewMethod, ...]) -> list[dict[str, Any]]:
    return [{**method_place_json(each.method), "added_lines": each.lines} for each in methods]
