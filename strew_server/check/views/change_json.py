"""The keys `change` and `gate` of a check's JSON."""

from typing import Any

from msgspec import structs

from strew_server.check.models.gate import Gate, RedRatio, UnreachedLines
from strew_server.check.models.new_code import STANDINGS, NewMethod
from strew_server.check.result import CheckReport
from strew_server.check.views.gate_wording import explain
from strew_server.check.views.to_json import method_json, method_place_json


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
        "unreached_methods": _methods_json(report.untested) if report.new_code else None,
        **_new_code_json(report),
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


def _new_code_json(report: CheckReport) -> dict[str, Any]:
    code, reach = report.new_code, report.reach
    if code is None or reach is None:
        return dict.fromkeys(("methods", "lines", "tested_share", "tests", "test_commands"))
    return {
        "methods": [
            method_json(reach, each.method)
            | {"is_new": each.is_new, "added_lines": each.lines, "standing": each.standing}
            for each in code.methods
        ],
        "lines": {each.replace(" ", "_"): code.lines(each) for each in STANDINGS},
        "tested_share": code.lines("tested") / code.lines() if code.lines() else None,
        "tests": list(dict.fromkeys(each.name for each in report.tests_to_run)),
        "test_commands": [
            {"module": each.module, "tests": each.tests, "command": each.line}
            for each in report.test_commands
        ],
    }


def _methods_json(methods: tuple[NewMethod, ...]) -> list[dict[str, Any]]:
    return [{**method_place_json(each.method), "added_lines": each.lines} for each in methods]
