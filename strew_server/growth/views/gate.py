"""What a growth result says of its targets and of the release gate."""

from strew_server.growth.models.analysis import DEFAULT_SHARE_LEFT, default_target
from strew_server.growth.models.backlog import Backlog
from strew_server.growth.models.readiness import Growth, Outcome
from strew_server.growth.models.release import SeverityTarget
from strew_server.growth.views.numbers import chance, faults
from strew_server.growth.views.phrases import VERDICTS, day_after, rate, target_phrase, when
from strew_server.output.outline import Answer, Part
from strew_server.output.wording import plural


def gate_failures(growth: Growth) -> list[str]:
    """Why the gate fails, in a sentence for each cause."""
    causes = []
    if "not-converging" in growth.failures:
        causes.append(VERDICTS[growth.analysis.trend.reason])
    if "unmet-target" in growth.failures:
        causes += (
            f"The target '{_name(growth, each).lower()}' is not met: {_why_unmet(growth, each)}."
            for each in growth.outcomes
            if not each.is_met
        )
    return causes


def gate_answer(growth: Growth) -> Answer:
    unmet = sum(not each.is_met for each in growth.outcomes)
    causes = {
        "not-converging": "not shown to converge",
        "unmet-target": f"{plural(unmet, 'target')} not met",
    }
    detail = ", and ".join(causes[each] for each in growth.failures)
    return "Release gate", "failed" if growth.failures else "passed", detail


def gate_part(growth: Growth) -> Part:
    if causes := gate_failures(growth):
        return Part("Release gate", lead=f"Failed. {' '.join(causes)}")
    passed = {"not-converging": "the rate is falling", "unmet-target": "every target is met"}
    lead = f"Passed: {', and '.join(passed[each] for each in sorted(growth.fail_on))}."
    backlog = growth.reading.backlog
    if backlog is None or backlog.may_lack_open:
        lead += " The input does not tell which bugs are still open, so they are not counted."
    elif backlog.count and not any(
        each.target.measure in ("remaining", "open") and "unmet-target" in growth.fail_on
        for each in growth.outcomes
    ):
        lead += f" It did not weigh the {plural(backlog.count, 'open bug')}: see --target open=N."
    return Part("Release gate", lead=lead)


def target_answer(growth: Growth, outcome: Outcome) -> Answer:
    name, (moment, detail) = _name(growth, outcome), when(growth.reading, outcome.wait)
    backlog, measure = growth.reading.backlog, outcome.target.measure
    if _is_default(growth, outcome) or measure == "new-faults":
        return name, moment, detail
    if outcome.is_met:
        return name, "met", _uncounted(outcome, backlog) if backlog else ""
    if not outcome.wait.time or (measure == "remaining" and growth.analysis.remaining is None):
        return name, "not met", _why_unmet(growth, outcome)
    if outcome.backlog:
        day = day_after(outcome.backlog, outcome.backlog.days_until(outcome.target.value))
        return name, "not met", f"{_why_unmet(growth, outcome)}; {day} if no more come"
    if growth.analysis.trend.verdict != "growth" and growth.analysis.remaining is None:
        return name, "not met", f"{_why_unmet(growth, outcome)}; {moment} if the rate falls"
    none_open = " if none is open then" * bool(measure == "remaining" and backlog and backlog.count)
    return name, "not met", "; ".join(filter(None, (f"expected {moment}{none_open}", detail)))


def _uncounted(outcome: Outcome, whole: Backlog) -> str:
    if not (isinstance(outcome.target, SeverityTarget) and outcome.backlog):
        return ""
    doubts = []
    if not outcome.backlog.closed_by_severity:
        doubts.append("no issue in the export is rated so high")
    if unrated := whole.by_severity.get(""):
        doubts.append(f"without {plural(unrated, 'open bug')} that nobody rated")
    return "; ".join(doubts)


def _is_default(growth: Growth, outcome: Outcome) -> bool:
    history, remaining = growth.analysis.history, growth.analysis.remaining
    return remaining is not None and outcome.target == default_target(history, remaining)


def _name(growth: Growth, outcome: Outcome) -> str:
    if _is_default(growth, outcome):
        return f"{1 - DEFAULT_SHARE_LEFT:.0%} of all faults found"
    return target_phrase(outcome.target, growth.reading.unit)


def _why_unmet(growth: Growth, outcome: Outcome) -> str:
    analysis, backlog = growth.analysis, outcome.backlog or growth.reading.backlog
    still_open = f"{plural(backlog.count, 'bug')} still open" if backlog and backlog.count else ""
    measure = outcome.target.measure
    if measure == "open" and backlog and backlog.count > outcome.target.value:
        return still_open
    if analysis.trend.reason == "incomplete":
        return "part of the history may be missing"
    if measure == "open":
        return "the export may lack the open bugs; if it does not, add --whole"
    if measure == "remaining":
        unfound = faults(analysis.remaining.value) if analysis.remaining else "an unknown number"
        return ", and ".join(filter(None, (still_open, f"{unfound} not yet found")))
    if measure == "intensity":
        return f"it is {rate(analysis.intensity)} per {growth.reading.unit}"
    if measure == "reliability":
        return f"the chance is {chance(analysis.reliability)}"
    return "it asks for faults that are still to be found"
