"""The gates: whether a change or a project passes, and what would make it pass."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Literal

from strew_server.check.models.change import Change
from strew_server.errors import InputError
from strew_server.metrics.assessment import Assessment
from strew_server.metrics.baseline import Baseline
from strew_server.metrics.colors import RatioScore
from strew_server.metrics.counts import Counts
from strew_server.metrics.fault_proneness import FaultProneness, classify
from strew_server.metrics.ratios import TEST_RATIOS, ratio_values

FailOn = Literal["worse", "red", "fault-prone"]
# A team can add tests, remove branches and split classes. It is never told to do the opposite.
_DIRECTIONS = {
    "test_cases": 1,
    "assertions": 1,
    "tloc": 1,
    "test_classes": 1,
    "conditionals": -1,
    "source_classes": 1,
}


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
    steps: tuple[tuple[str, int], ...]
    """Each a count's name and a change in it that alone clears the flag, the least work first."""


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
    if baseline.discriminant is None:
        raise InputError(
            f"The baseline {baseline.name} cannot flag fault-prone code. "
            "Use another --baseline, or calibrate one with outcomes."
        )
    if assessment.fault_prone is None or not assessment.fault_prone.flag:
        return Gate("fault-prone", ())
    steps = [
        (name, step) for name in _DIRECTIONS if (step := _clearing_step(assessment, baseline, name))
    ]
    steps.sort(key=lambda each: abs(each[1]))
    return Gate("fault-prone", (Flagged(assessment.fault_prone, tuple(steps)),))


def _clearing_step(assessment: Assessment, baseline: Baseline, name: str) -> int | None:
    """None if no amount in reason does: more than one for each line of source is not."""
    counts, direction = assessment.counts, _DIRECTIONS[name]

    def clears(amount: int) -> bool:
        changed = counts + Counts(**{name: direction * amount})
        result = classify(ratio_values(changed, assessment.requirements), baseline)
        return result is not None and not result.flag

    most = counts.sloc if direction > 0 else getattr(counts, name)
    if not clears(most):
        return None
    return direction * bisect_left(range(most), True, key=clears)
