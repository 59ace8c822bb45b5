"""Which of the riskiest files to test next, and where in them to start."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from strew_server.metrics.baseline import Baseline
from strew_server.program.reach.answer import Method, Reach
from strew_server.project.units import Unit

_SOME_BRANCHES, _SOME_LINES = 2, 10


@dataclass(frozen=True, slots=True)
class Gap:
    """What a file's tests lack."""

    share: float
    """Of its risk, that no test guards."""
    methods: Sequence[Method] = ()
    """Those that are used and worth reporting, the best to start with first. Needs reach."""


def gap_in(unit: Unit, baseline: Baseline, reach: Reach | None) -> Gap | None:
    """None if `strew check` would not ask for tests of it, or all that they miss is slight."""
    if not unit.needs_tests(baseline):
        return None
    if reach is None or unit.shares is None:
        assertions = unit.assess(baseline).scores["R4"]
        enough = assertions.limits.mean if assertions.limits else 0
        return Gap(1 - min(1, (assertions.value or 0) / enough) if enough else 1)
    untested = [each for each in reach.methods(unit.path) if each.untested]
    methods = [each for each in untested if each.is_worth_reporting and not each.is_unused]
    if sum(each.branches for each in methods) < _SOME_BRANCHES and not any(
        each.code_lines >= _SOME_LINES for each in methods
    ):
        return None
    suggested = {each.method: place for place, each in enumerate(reach.test_next())}
    methods.sort(
        key=lambda e: (
            suggested.get(e, math.inf),
            not _can_be_called(e),
            -e.branches,
            -e.code_lines,
        )
    )
    lines = sum(each.code_lines for each in untested if not each.is_unused)
    return Gap(lines / unit.shares.lines, methods)


def _can_be_called(method: Method) -> bool:
    is_anonymous = any(part.isdigit() for part in method.class_name.split("."))
    return not method.is_private and not is_anonymous
