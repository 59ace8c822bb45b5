"""The keys `change` and `gate` of a check's JSON."""

from dataclasses import asdict
from typing import Any

from msgspec import structs

from strew_server.check.models.change import Change
from strew_server.check.models.gate import Gate, RedRatio
from strew_server.check.views.gate_wording import explain


def change_json(change: Change) -> dict[str, Any]:
    return {
        "against": change.against,
        "commit": change.commit_id,
        "staged": change.staged,
        "merge": change.is_merge,
        "counts": structs.asdict(change.delta),
        "new_test_cases": change.new_test_cases,
        "new_assertions": change.new_assertions,
        "new_other_tests": change.new_other_tests,
        "exempt_lines": change.exempt_lines,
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
                **asdict(explain(failure)),
                "ratio": failure.score.ratio.name if isinstance(failure, RedRatio) else None,
            }
            for failure in gate.failures
        ],
    }
