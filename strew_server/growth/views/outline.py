"""What a growth result says: the verdict, the answers, and what they rest on."""

from collections.abc import Iterator
from itertools import pairwise

from strew_server.growth.models.analysis import DEFAULT_SHARE_LEFT, default_target
from strew_server.growth.models.backlog import Backlog
from strew_server.growth.models.calendar import Reading
from strew_server.growth.models.forecast import Unknown
from strew_server.growth.models.readiness import Growth, Outcome
from strew_server.growth.models.trend import Reason
from strew_server.growth.views.model_tables import model_parts
from strew_server.growth.views.numbers import chance, faults
from strew_server.growth.views.phrases import (
    in_the_next,
    interval,
    rate,
    rounded_day,
    span,
    target_phrase,
    when,
)
from strew_server.output.outline import Answer, Part
from strew_server.output.wording import plural

_FEW_FAULTS = 20
_MOST_SEVERITIES = 6
_VERDICTS: dict[Reason, str] = {
    "falling": "Converging: faults are being found less and less often.",
    "steady": "No growth yet: the rate of new faults has not clearly fallen.",
    "bursts": "No growth yet: faults come in bursts, which could explain the fall so far.",
    "rising": "No growth yet: faults are being found more and more often.",
    "rebound": "No growth now: the rate of new faults fell, but has lately risen again.",
    "plateau": "No growth now: the rate of new faults fell, but has levelled off.",
    "incomplete": "No verdict: part of the history may be missing.",
}
_UNKNOWN: dict[Unknown, str] = {
    "no-growth": "that takes a falling rate",
    "few-faults": "there are too few faults yet, for how unevenly they come",
    "no-end": "the likeliest models put most of the faults still ahead",
    "pace": "the likeliest models see an end that the recent pace does not",
}


def growth_parts(growth: Growth, with_models: bool = False) -> list[Part]:
    answer = Part(
        "Reliability growth",
        growth.reading.source,
        _VERDICTS[growth.analysis.trend.reason],
        list(_answers(growth)),
        caveats=list(_caveats(growth)),
    )
    parts = [answer]
    if growth.fail_on:
        parts.append(_gate(growth))
    parts.append(_what_was_read(growth.reading))
    return [*parts, *model_parts(growth.analysis)] if with_models else parts


def gate_failures(growth: Growth) -> list[str]:
    """Why the gate fails, in a sentence for each cause."""
    causes = []
    if "not-converging" in growth.failures:
        causes.append(_VERDICTS[growth.analysis.trend.reason])
    if "unmet-target" in growth.failures:
        causes += (
            f"The target '{_target_name(growth, each).lower()}' is not met: "
            f"{_why_unmet(growth, each)}."
            for each in growth.outcomes
            if not each.is_met
        )
    return causes


def _gate(growth: Growth) -> Part:
    if causes := gate_failures(growth):
        return Part("Release gate", lead=f"Failed. {' '.join(causes)}")
    passed = {"not-converging": "the rate is falling", "unmet-target": "every target is met"}
    lead = f"Passed: {', and '.join(passed[each] for each in sorted(growth.fail_on))}."
    if growth.reading.backlog is None:
        lead += " The input does not tell which bugs are still open, so they are not counted."
    elif (count := growth.reading.backlog.count) and not any(
        each.target.measure in ("remaining", "open") and "unmet-target" in growth.fail_on
        for each in growth.outcomes
    ):
        lead += f" It did not weigh the {plural(count, 'open bug')}: see --target open=N."
    return Part("Release gate", lead=lead)


def _answers(growth: Growth) -> Iterator[Answer]:
    analysis, reading = growth.analysis, growth.reading
    yield (
        "Faults found",
        f"{analysis.history.faults:,}",
        f"in {span(reading, analysis.history.end)}",
    )
    if reading.backlog:
        yield from _backlog(growth, reading.backlog)
    if remaining := analysis.remaining:
        unfound = ", not yet found" * bool(reading.backlog)
        yield (
            "Faults remaining",
            faults(remaining.value),
            f"95% interval {interval(remaining)}{unfound}",
        )
    else:
        yield "Faults remaining", "unknown", _why_unknown(growth)
    yield (
        f"New {in_the_next(reading, analysis.horizon)}",
        faults(analysis.forecast.value),
        f"95% interval {interval(analysis.forecast)}",
    )
    yield "Failure intensity", rate(analysis.intensity), f"per {reading.unit}"
    yield (
        "Chance of no failure",
        chance(analysis.reliability),
        in_the_next(reading, analysis.mission),
    )
    if analysis.fault_free_probability is not None:
        besides = "besides the open ones" if reading.backlog and reading.backlog.count else ""
        yield "Chance that none remain", chance(analysis.fault_free_probability), besides
    for outcome in growth.outcomes:
        yield _target(growth, outcome)
    if analysis.cheapest_release:
        yield "Cheapest release", *when(reading, analysis.cheapest_release)


def _why_unknown(growth: Growth) -> str:
    forecaster = growth.analysis.forecaster
    if growth.analysis.trend.reason == "incomplete":
        return "that takes the whole history"
    if forecaster.why_unknown == "no-end" and len(forecaster.fits) == 1:
        return f"{forecaster.fits[0].model} sees no end"
    return _UNKNOWN[forecaster.why_unknown or "no-growth"]


def _backlog(growth: Growth, backlog: Backlog) -> Iterator[Answer]:
    named = [f"{count:,} {name or 'unrated'}" for name, count in backlog.by_severity.items()]
    severities = ", ".join(named[:_MOST_SEVERITIES]) + ", ..." * (len(named) > _MOST_SEVERITIES)
    if not backlog.count and growth.reading.gap:
        yield "Open bugs", "0", "in this export"
        return
    yield "Open bugs", f"{backlog.count:,}", severities if any(backlog.by_severity) else ""
    if not backlog.count:
        return
    lately = f"in the last {plural(backlog.window, 'day')}"
    if backlog.closed is None:
        yield "Backlog clears", "unknown", "the export has no dates of closing"
    elif not backlog.closed:
        yield "Backlog clears", "not in sight", f"none was closed {lately}"
    else:
        yield (
            "Backlog clears",
            _day_after(backlog, backlog.days_until()),
            f"{backlog.closed:,} closed {lately}; with those to come, "
            f"{_day_after(backlog, growth.days_to_clear_with_new)}",
        )


def _day_after(backlog: Backlog, days: float | None) -> str:
    day = backlog.day_after(days)
    return rounded_day(day, days) if day and days else "not in sight"


def _target(growth: Growth, outcome: Outcome) -> Answer:
    name, (moment, detail) = _target_name(growth, outcome), when(growth.reading, outcome.wait)
    backlog, measure = growth.reading.backlog, outcome.target.measure
    if measure == "remaining" and growth.analysis.remaining is None:
        return name, "unknown", "as the faults remaining are"
    if _is_default(growth, outcome):
        return name, moment, detail
    if outcome.wait.time == 0 and not outcome.is_met:
        return name, "not met", _why_unmet(growth, outcome)
    if measure == "open" and backlog and backlog.closed is None and not outcome.is_met:
        return name, "not met", _why_unmet(growth, outcome)
    if measure == "remaining" and backlog and backlog.count and not outcome.is_met:
        return name, moment, "; ".join(filter(None, ("if none is open then", detail)))
    return name, moment, detail


def _is_default(growth: Growth, outcome: Outcome) -> bool:
    history, remaining = growth.analysis.history, growth.analysis.remaining
    return remaining is not None and outcome.target == default_target(history, remaining)


def _target_name(growth: Growth, outcome: Outcome) -> str:
    if _is_default(growth, outcome):
        return f"{1 - DEFAULT_SHARE_LEFT:.0%} of all faults found"
    return target_phrase(outcome.target, growth.reading.unit)


def _why_unmet(growth: Growth, outcome: Outcome) -> str:
    analysis, backlog = growth.analysis, growth.reading.backlog
    still_open = f"{plural(backlog.count, 'bug')} still open" if backlog and backlog.count else ""
    measure = outcome.target.measure
    if measure == "open" and backlog and backlog.count > outcome.target.value:
        return still_open
    if analysis.trend.reason == "incomplete":
        return "part of the history may be missing"
    if measure == "remaining":
        unfound = faults(analysis.remaining.value) if analysis.remaining else "an unknown number"
        return ", and ".join(filter(None, (still_open, f"{unfound} not yet found")))
    if measure == "intensity":
        return f"it is {rate(analysis.intensity)} per {growth.reading.unit}"
    if measure == "reliability":
        return f"the chance is {chance(analysis.reliability)}"
    return "it asks for faults that are still to be found"


def _caveats(growth: Growth) -> Iterator[str]:
    analysis, reading = growth.analysis, growth.reading
    if reading.gap:
        yield reading.gap.message
    yield from _rates(growth)
    if analysis.history.faults < _FEW_FAULTS:
        yield f"With under {_FEW_FAULTS} faults, take all of this as a rough guide."
    if analysis.remaining and analysis.trend.verdict != "growth":
        yield "The trend test ignores test activity. The models allow for it, and see an end."
    if any(fit.covariates for fit in analysis.fits):
        yield "Beyond any --plan, test activity is taken to go on as it has lately."
    if (
        (backlog := reading.backlog)
        and backlog.count
        and backlog.closed is not None
        and backlog.closing_is_guessed
    ):
        yield "The export has no dates of closing, so a closed bug's last update stands in."


def _rates(growth: Growth) -> Iterator[str]:
    history = growth.analysis.history
    if history.kind == "times" or len(history.times) >= 4:
        found = history.found_by([history.end * at / 4 for at in range(5)]).round()
        counts = [f"{later - earlier:,.0f}" for earlier, later in pairwise(found)]
        yield f"The history's four quarters brought {', '.join(counts[:3])} and {counts[3]} faults."


def _what_was_read(reading: Reading) -> Part:
    history, calendar = reading.history, reading.calendar
    lead = f"{plural(reading.rows, 'record')} gave {plural(history.faults, 'fault')}"
    if calendar:
        lead += f", by {calendar.period} from {calendar.start} to {calendar.day_at(history.end)}"
    else:
        lead += f", observed up to time {history.end:,g}"
    if reading.left_out:
        lead += ". Left out: " + ", ".join(f"{n:,} {why}" for why, n in reading.left_out.items())
    if columns := [name for name in history.covariates if name not in ("T", "CT")]:
        lead += f". On offer to --covariates: {', '.join(columns)}"
    notes = [each for each in reading.notes if not (reading.gap and each == reading.gap.message)]
    return Part("What was read", reading.layout, f"{lead}.", caveats=notes)
