"""What a growth result says: the verdict, the answers, and what they rest on."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from strew_server.growth.models.backlog import Backlog
from strew_server.growth.models.calendar import Reading
from strew_server.growth.models.forecast import Unknown
from strew_server.growth.models.readiness import Growth
from strew_server.growth.views.gate import gate_answer, gate_part, target_answer
from strew_server.growth.views.model_tables import model_parts
from strew_server.growth.views.numbers import chance, faults
from strew_server.growth.views.phrases import (
    VERDICTS,
    day_after,
    in_the_next,
    interval,
    rate,
    span,
    when,
)
from strew_server.output.outline import Answer, Part
from strew_server.output.wording import plural
from strew_server.trackers.records import left_out_phrase

_FEW_FAULTS = 20
_MOST_SEVERITIES = 6
_COLUMNS = {"CM": "CM (comments)", "VT": "VT (votes)"}
_UNKNOWN: dict[Unknown, str] = {
    "no-growth": "it can be told only once the rate falls",
    "few-faults": "there are too few faults yet, for how unevenly they come",
    "no-end": "the likeliest models put most of the faults still ahead",
    "pace": "the likeliest models see an end that the recent pace does not",
}


def growth_parts(growth: Growth, with_models: bool = False) -> list[Part]:
    answer = Part(
        "Reliability growth",
        growth.reading.source + f" ({growth.reading.scope})" * bool(growth.reading.scope),
        VERDICTS[growth.analysis.trend.reason],
        list(_answers(growth)),
        caveats=list(_caveats(growth)),
    )
    parts = [answer]
    if growth.fail_on:
        parts.append(gate_part(growth))
    parts.append(_what_was_read(growth.reading))
    return [*parts, *model_parts(growth.analysis)] if with_models else parts


def _answers(growth: Growth) -> Iterator[Answer]:
    analysis, reading = growth.analysis, growth.reading
    if growth.fail_on:
        yield gate_answer(growth)
    last = reading.calendar.day_at(analysis.history.end) if reading.calendar else None
    yield (
        "Faults found",
        f"{analysis.history.faults:,}",
        f"in {span(reading, analysis.history.end)}" + f" to {last}" * bool(last),
    )
    if reading.backlog:
        yield from _backlog(growth, reading.backlog, last)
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
        yield target_answer(growth, outcome)
    if analysis.cheapest_release:
        yield "Cheapest release", *when(reading, analysis.cheapest_release)


def _why_unknown(growth: Growth) -> str:
    forecaster = growth.analysis.forecaster
    if growth.analysis.trend.reason == "incomplete":
        return "it can be told only from the whole history"
    if forecaster.why_unknown == "no-end" and len(forecaster.fits) == 1:
        return f"{forecaster.fits[0].model} sees no end"
    return _UNKNOWN[forecaster.why_unknown or "no-growth"]


def _backlog(growth: Growth, backlog: Backlog, last: date | None) -> Iterator[Answer]:
    named = [f"{count:,} {name or 'unrated'}" for name, count in backlog.by_severity.items()]
    severities = ", ".join(named[:_MOST_SEVERITIES]) + ", ..." * (len(named) > _MOST_SEVERITIES)
    if not backlog.count and growth.reading.gap:
        yield "Open bugs", "0", "in this export"
        return
    details = (f"on {backlog.day}" * (backlog.day != last), severities * any(backlog.by_severity))
    yield "Open bugs", f"{backlog.count:,}", ": ".join(filter(None, details))
    if not backlog.count:
        return
    days = plural(backlog.window, "day")
    if backlog.closed is None:
        yield "Backlog clears", "unknown", "the export has no dates of closing"
    elif not backlog.closed:
        yield "Backlog clears", "not in sight", f"none was closed in the last {days}"
    else:
        yield (
            "Backlog clears",
            day_after(backlog, growth.days_to_clear_with_new),
            f"{backlog.closed:,} closed and {backlog.opened:,} opened in {days}; "
            f"{day_after(backlog, backlog.days_until())} if no more come",
        )


def _caveats(growth: Growth) -> Iterator[str]:
    analysis, reading = growth.analysis, growth.reading
    yield from reading.doubts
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
        lead += f". Left out: {left_out_phrase(reading.left_out)}"
    if columns := [name for name in history.covariates if name not in ("T", "CT")]:
        columns = [_COLUMNS.get(name, name) if calendar else name for name in columns]
        lead += f". On offer to --covariates: {', '.join(columns)}"
    notes = [each for each in reading.notes if each not in reading.doubts]
    return Part("What was read", reading.layout, f"{lead}.", caveats=notes)
