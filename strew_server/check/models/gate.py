"""The gates: whether a change or a project passes, and what would make it pass."""

from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from strew_server.check.models.new_code import NewCode, NewMethod
from strew_server.errors import InputError
from strew_server.metrics.assessment import Assessment
from strew_server.metrics.baseline import Baseline
from strew_server.metrics.colors import RatioScore, color_of
from strew_server.metrics.counts import Counts
from strew_server.metrics.fault_proneness import FaultProneness
from strew_server.metrics.ratios import TEST_RATIOS

if TYPE_CHECKING:
    from strew_server.check.models.change import Change
    from strew_server.check.models.new_logic import Edit, NewLogic

FailOn = Literal["untested", "worse", "red", "fault-prone"]
CHANGE_GATES: tuple[FailOn, ...] = ("untested", "worse")
UNTESTED_LINES, UNTESTED_SHARE = 25, 0.25
"""`untested` fails from this many untested lines, if they are this share of the new logic."""
WORSE_LINES = 50


class UnreachedLines(Struct, frozen=True):
    methods: tuple[NewMethod, ...]
    """The most lines first."""

    @property
    def lines(self) -> int:
        return sum(each.lines for each in self.methods)


class UntestedLines(Struct, frozen=True):
    lines: int
    grown: "tuple[Edit, ...]" = ()
    """The most lines first."""


class RedRatio(Struct, frozen=True):
    score: RatioScore
    earlier: RatioScore | None = None
    """Set where the change turned it red."""


class Flagged(Struct, frozen=True):
    fault_prone: FaultProneness


Failure = UnreachedLines | UntestedLines | RedRatio | Flagged


class Gate(Struct, frozen=True):
    fail_on: FailOn
    failures: tuple[Failure, ...]

    @property
    def passed(self) -> bool:
        return not self.failures


def gate_untested(code: NewCode, own_limit: int | None) -> Gate:
    """A team's own limit holds alone, however much tested code comes with the change."""
    failure = UnreachedLines(code.untested)
    limit = own_limit or max(UNTESTED_LINES, UNTESTED_SHARE * code.lines())
    return Gate("untested", (failure,) if failure.lines >= limit else ())


def gate_worse(change: "Change", own_limit: int | None, logic: "NewLogic | None" = None) -> Gate:
    """Judges the change alone. A ratio that had no colour before it has not turned red.

    `logic` can only excuse a change, so one that passes without it needs none.
    """
    failures: list[Failure] = []
    lines = change.delta.sloc - max(0, change.exempt_lines)
    if logic:
        lines = min(lines, logic.net_lines)
    if lines >= (own_limit or WORSE_LINES) and not change.adds_tests:
        grown = sorted(logic.grown if logic else (), key=lambda each: -each.lines)
        failures.append(UntestedLines(lines, tuple(grown)))
    for name in TEST_RATIOS:
        earlier, score = change.before.scores[name], change.after.scores[name]
        turns_red = score.color == "red" and earlier.color in ("orange", "green")
        if turns_red and (logic is None or _is_to_blame(change, logic, lines, score)):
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
    flag = assessment.fault_prone
    return Gate("fault-prone", (Flagged(flag),) if flag and flag.flag else ())


def _is_to_blame(change: "Change", logic: "NewLogic", lines: int, score: RatioScore) -> bool:
    """The ratio would be red even without the change's declarations and layout."""
    delta = change.delta
    loses_tests = min(delta.test_cases, delta.assertions, delta.test_classes) < 0
    needs_more = change.after.requirements != change.before.requirements
    if score.limits is None or not (loses_tests or needs_more or lines > 0):
        return False
    if score.ratio.numerator == "test_classes" and change.adds_tests and delta.test_classes >= 0:
        return False  # No reviewer minds which class the new tests are in.
    plain_classes = sum(
        each.delta.source_classes for each in change.classes if each.path in logic.plain_files
    )
    excused = Counts(sloc=delta.sloc - lines, source_classes=max(0, plain_classes))
    value = score.ratio.value(change.after.counts - excused, change.after.requirements)
    return value is not None and color_of(value, score.limits) == "red"
