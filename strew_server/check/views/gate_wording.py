"""What every format says about a change and a gate."""

from typing import TYPE_CHECKING

from msgspec import Struct

from strew_server.check.models.change import Change
from strew_server.check.models.gate import (
    CHANGE_GATES,
    Failure,
    Flagged,
    Gate,
    RedRatio,
    UnreachedLines,
    UntestedLines,
)
from strew_server.check.views.change_wording import summary
from strew_server.check.views.method_state import untested_kind
from strew_server.check.views.reach_wording import method_label
from strew_server.metrics.colors import Color, RatioScore
from strew_server.metrics.counts import Counts
from strew_server.output.estimates import NO_REMEDY, flag_line, flag_reason, flag_steps
from strew_server.output.wording import number, plural, signed

if TYPE_CHECKING:
    from strew_server.check.models.new_logic import Edit
    from strew_server.check.result import CheckReport

SIGNED_COLUMNS = ("Lines", "Test lines", "Tests", "Assertions")
_MOST_NAMED = 5
_COUNT_NOUNS = {
    "sloc": "source line",
    "source_classes": "class",
    "conditionals": "conditional",
    "tloc": "test line",
    "test_classes": "test class",
    "test_cases": "test case",
    "assertions": "assertion",
    "disabled_tests": "disabled test",
    "placeholder_tests": "placeholder test",
    "never_run_tests": "never-run test",
}


class Explanation(Struct, frozen=True):
    rule: str
    cause: str
    remedy: str


def explain(failure: Failure, names_methods: bool = True) -> Explanation:
    """A view that lists the methods itself needs no names in the cause."""
    if isinstance(failure, UnreachedLines):
        kind = untested_kind(each.method for each in failure.methods)
        names = [method_label(each.method, widest=0) for each in failure.methods]
        return Explanation(
            "unreached-lines",
            f"The change writes {plural(failure.lines, 'line')} in {plural(len(names), 'method')} "
            f"{kind.replace(' are ', ' is ') if len(names) == 1 else kind}"
            f"{_listed(names if names_methods else [])}.",
            "Write a test that runs this code, directly or through what calls it. "
            'If it needs none, put @SuppressWarnings("strew") on it.',
        )
    if isinstance(failure, UntestedLines):
        names = [edit_label(each) for each in failure.grown if names_methods]
        return Explanation(
            "untested-lines",
            f"The change adds {plural(failure.lines, 'source line')} "
            f"of logic, and no new test case or assertion{_listed(names)}.",
            "Write a test of this code.",
        )
    return _explain_red(failure) if isinstance(failure, RedRatio) else _explain_flag(failure)


def gate_verdict(gate: Gate) -> str:
    return f"The gate '{gate.fail_on}' {'passes' if gate.passed else 'fails'}."


def gate_line(report: "CheckReport") -> tuple[Color | None, str]:
    """The verdict on one line. It is green only if it vouches for all the new logic."""
    gate, code, logic = report.gate, report.new_code, report.logic
    assert gate
    verdict = gate_verdict(gate)
    if not gate.passed:
        return "red", verdict
    if code and code.methods and gate.fail_on in CHANGE_GATES:
        return "green" if code.is_all_tested else "orange", f"{verdict} {summary(code)}"
    if gate.fail_on == "untested" and logic and logic.written_lines and not code:
        lines = plural(logic.written_lines, "line")
        return None, f"{verdict} The change has only {lines} of logic, too few to judge."
    if gate.fail_on == "fault-prone" and (flag := report.assessment.fault_prone):
        return "green", f"{verdict} {flag_line(flag)}."
    return "green", verdict


def edit_label(edit: "Edit") -> str:
    if edit.name == "{}":
        return f"an initialiser of {edit.owner}"
    return f"new {edit.owner}" if edit.name == edit.owner else f"{edit.owner}.{edit.name}"


def change_title(change: Change) -> str:
    """Ends before the revision's name, which each format has to keep as text."""
    if change.is_merge:
        return "What this merge itself changes, against"
    return "Staged changes against" if change.staged else "Changes since parting from"


def revision_label(change: Change) -> str:
    if change.commit_id is None:
        return "an empty repository"
    short = change.commit_id[:8]
    return short if change.commit_id.startswith(change.against) else f"{change.against} ({short})"


def delta_phrase(delta: Counts) -> str:
    """As in `+62 source lines, -1 test case`."""
    parts = [
        ("+" if count > 0 else "-") + plural(abs(count), noun)
        for name, noun in _COUNT_NOUNS.items()
        if (count := getattr(delta, name))
    ]
    return ", ".join(parts) or "No count changes"


def signed_counts(delta: Counts) -> list[str]:
    """The cells of `SIGNED_COLUMNS`."""
    return [signed(each) for each in (delta.sloc, delta.tloc, delta.test_cases, delta.assertions)]


def relative_change(before: float | None, after: float | None) -> str:
    """As a percentage, since one commit seldom moves the third digit of a ratio."""
    if before is None or after is None or before == after:
        return ""
    if before == 0:
        return f"+{number(after)}"
    share = after / before - 1
    if abs(share) < 0.00005:
        return "under 0.01%"
    return f"{share:+.{2 if abs(share) < 0.01 else 1}%}"


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return f": {', '.join(names[:_MOST_NAMED])}{more}" if names else ""


def _explain_red(failure: RedRatio) -> Explanation:
    score, earlier = failure.score, failure.earlier
    subject = f"{score.ratio.name} ({score.ratio.title.lower()})"
    if earlier is None:
        cause = f"{subject} is red, at {number(score.value)}."
        return Explanation("red-ratio", cause, _red_remedy(score))
    cause = f"The change turns {subject} from {earlier.color} to red."
    return Explanation("turned-red", cause, _red_remedy(score))


def _explain_flag(failure: Flagged) -> Explanation:
    flag = failure.fault_prone
    cause = f"{flag_line(flag)}. {flag.meaning} {flag_reason(flag)}"
    steps = flag_steps(flag)
    remedy = f"{steps[0].upper()}{steps[1:]}." if steps else NO_REMEDY
    return Explanation("fault-prone", cause.strip(), remedy)


def _red_remedy(score: RatioScore) -> str:
    if score.lift:
        return f"Add {plural(score.lift.amount, score.lift.unit)}."
    # Only a baseline in which lower is better has a red test ratio that adding cannot lift.
    return f"Bring it down to {number(score.limits.mean if score.limits else None)}."
