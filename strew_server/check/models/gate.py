"""The gates: whether a change or a project passes, and what would make it pass."""

from dataclasses import dataclass
from typing import Literal

from strew_server.check.models.change import Change
from strew_server.errors import InputError
from strew_server.metrics.assessment import Assessment
from strew_server.metrics.baseline import Baseline
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.fault_proneness import FaultProneness
from strew_server.metrics.ratios import TEST_RATIOS

FailOn = Literal["worse", "red", "fault-prone"]


@dataclass(frozen=True, slots=True)
class UntestedLines:
    lines: int
    limit: int


@dataclass(frozen=True, slots=True)
class RedRatio:
    score: RatioScore
    earlier: RatioScore | None = None
    """Set where the change turned it red."""


@dataclass(frozen=True, slots=True)
class Flagged:
    fault_prone: FaultProneness


Failure = UntestedLines | RedRatio | Flagged


@dataclass(frozen=True, slots=True)
class Gate:
    fail_on: FailOn
    failures: tuple[Failure, ...]

    @property
    def passed(self) -> bool:
        return not self.failures


def gate_worse(change: Change, untested_lines: int) -> Gate:
    """Judges the change alone. A ratio that had no colour before it has not turned red."""
    failures: list[Failure] = []
    lines = change.delta.sloc - max(0, change.exempt_lines)
    if lines >= untested_lines and not change.adds_tests:
        failures.append(UntestedLines(lines, untested_lines))
    for name in TEST_RATIOS:
        earlier, score = change.before.scores[name], change.after.scores[name]
        if score.color == "red" and earlier.color in ("orange", "green"):
            failures.append(RedRatio(score, earlier))
    return Gate("worse", tuple(failures))


def gate_red(assessment: Assessment) -> Gate:
    """R6 and R7 are left out: no test can change them."""
    scores = (assessment.scores[name] for name in TEST_RATIOS)
    return Gate("red", tuple(RedRatio(score) for score in scores if score.color == "red"))


def gate_fault_prone(assessment: Assessment, baseline: Baseline) -> Gate:
    if not baseline.can_flag:
        raise InputError(
            f"The baseline {baseline.name} cannot flag fault-prone code. "
            "Use another --baseline, or calibrate one with outcomes."
        )
    if assessment.fault_prone is None or not assessment.fault_prone.flag:
        return Gate("fault-prone", ())
    return Gate("fault-prone", (Flagged(assessment.fault_prone),))
