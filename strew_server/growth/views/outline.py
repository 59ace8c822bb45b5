"""What a growth result says, answers first."""

from collections.abc import Iterator, Sequence

from strew_server.growth.inputs.histories import Growth
from strew_server.growth.models.allocation import Allocation
from strew_server.growth.models.analysis import (
    DEFAULT_SHARE_LEFT,
    Analysis,
    Holdout,
    default_target,
)
from strew_server.growth.models.calendar import DAYS, Reading
from strew_server.growth.models.fits import Fit
from strew_server.growth.models.forecast import Estimate
from strew_server.growth.models.release import Target, Wait
from strew_server.growth.views.numbers import chance, faults, fixed, significant
from strew_server.output.outline import Answer, Part
from strew_server.output.wording import number, plural

_FEW_FAULTS = 20
_MOST_SUBSETS = 10
_DAYS_TOLD_TO_THE_DAY = 90
_DAYS_TOLD_TO_THE_MONTH = 730
_VERDICTS = {
    "growth": "Converging: faults are being found less and less often",
    "stable": "No growth yet: faults are being found about as often as before",
    "decay": "No growth yet: faults are being found more and more often",
}


def growth_parts(growth: Growth) -> list[Part]:
    analysis = growth.analysis
    parts = [
        Part(
            "Reliability growth",
            growth.reading.source,
            f"{_VERDICTS[analysis.trend.verdict]}.",
            list(_answers(growth)),
            caveats=list(_caveats(analysis)),
        ),
        _what_was_read(growth.reading),
        _fits(analysis),
    ]
    if analysis.fits[0].covariates:
        parts.append(_coefficients(analysis.fits[0]))
    if analysis.subsets:
        rows = [[_name(fit), fixed(fit.llf), fixed(fit.aic)] for fit in analysis.subsets]
        note = f"the best of {len(rows):,} tried"
        parts.append(
            Part(
                "Subsets of covariates",
                note,
                header=["Model", "LLF", "AIC"],
                align="<>>",
                rows=rows[:_MOST_SUBSETS],
            )
        )
    if analysis.allocations or analysis.least_efforts:
        parts.append(_efforts(analysis))
    if analysis.holdout:
        parts.append(_holdout(analysis.holdout))
    return parts


def interval(estimate: Estimate) -> str:
    low = fixed(estimate.low, 0 if estimate.low % 1 == 0 or estimate.low > 10 else 1)
    if estimate.high is None:
        return f"{low} or more"
    return (
        f"{low} to {fixed(estimate.high, 0 if estimate.high % 1 == 0 or estimate.high > 10 else 1)}"
    )


def target_phrase(target: Target, unit: str = "time unit") -> str:
    return {
        "remaining": f"At most {_amount(target.value)} remaining",
        "new-faults": f"{_amount(target.value)} more found",
        "intensity": f"At most {target.value:g} per {unit}",
        "reliability": f"A {100 * target.value:g}% chance of no failure",
    }[target.measure]


def _answers(growth: Growth) -> Iterator[Answer]:
    analysis, reading = growth.analysis, growth.reading
    unit = reading.unit
    yield (
        "Faults found",
        f"{analysis.history.faults:,}",
        f"in {_span(reading, analysis.history.end)}",
    )
    if remaining := analysis.remaining:
        yield "Faults remaining", faults(remaining.value), f"95% interval {interval(remaining)}"
    elif analysis.trend.verdict != "growth":
        yield "Faults remaining", "unknown", "there is no growth yet to estimate from"
    else:
        models = analysis.forecaster
        why = f"{models.unbounded_models} of {len(models.fits)} models see no end"
        if len(models.fits) == 1:
            why = f"{models.fits[0].model} sees no end"
        yield "Faults remaining", "no finite total", why
    yield (
        f"New {_in_the_next(reading, analysis.horizon)}",
        faults(analysis.forecast.value),
        f"95% interval {interval(analysis.forecast)}",
    )
    yield "Failure intensity", _rate(analysis.intensity), f"per {unit}"
    yield (
        "Chance of no failure",
        chance(analysis.reliability),
        _in_the_next(reading, analysis.mission),
    )
    if analysis.fault_free_probability is not None:
        yield "Chance that none remain", chance(analysis.fault_free_probability), ""
    for target, wait in analysis.targets:
        phrase = target_phrase(target, unit)
        if remaining and target == default_target(analysis.history, remaining):
            phrase = f"{1 - DEFAULT_SHARE_LEFT:.0%} of all faults found"
        yield phrase, *_when(reading, wait)
    if analysis.cheapest_release:
        yield "Cheapest release", *_when(reading, analysis.cheapest_release)


def _caveats(analysis: Analysis) -> Iterator[str]:
    yield (
        f"The Laplace test gives {analysis.trend.laplace:.2f}, and "
        f"{analysis.trend.recent_laplace:.2f} for the second half. Below -1.96 is growth."
    )
    if analysis.history.faults < _FEW_FAULTS:
        yield f"With under {_FEW_FAULTS} faults, take all of this as a rough guide."
    if analysis.remaining and analysis.trend.verdict != "growth":
        yield "The trend test ignores test activity. The models allow for it, and see an end."
    if any(fit.covariates for fit in analysis.fits):
        yield "Beyond any --plan, test activity is taken to go on as it has lately."


def _rate(value: float) -> str:
    return number(value) if value > 1e-4 else f"{value:.2g}"


def _amount(value: float) -> str:
    return f"{value:,.10g}"


def _span(reading: Reading, time: float) -> str:
    unit = reading.unit
    if reading.calendar and time < 1:
        time, unit = time * DAYS[reading.calendar.period], "day"
    amount = f"{time:,.0f}" if 100 <= time < 1e9 else f"{time:.3g}"
    return f"{amount} {unit}{'s' * (amount != '1')}"


def _in_the_next(reading: Reading, time: float) -> str:
    return f"in the next {_span(reading, time).removeprefix('1 ')}"


def _when(reading: Reading, wait: Wait) -> tuple[str, str]:
    answer, first, last = (_moment(reading, at) for at in (wait.time, wait.earliest, wait.latest))
    if first == last:
        return answer, ""
    if wait.latest is None:
        return answer, f"models say {first} or later"
    return answer, f"models range from {first.removeprefix('in ')} to {last.removeprefix('in ')}"


def _moment(reading: Reading, wait: float | None) -> str:
    """The further off it is, the less exactly it is told."""
    if wait is None or wait == 0:
        return "not in sight" if wait is None else "now"
    now, calendar = reading.history.end, reading.calendar
    if calendar is None:
        return f"in {_span(reading, float(f'{wait:.2g}'))}"
    day, days_off = calendar.day_at(now + wait), wait * DAYS[calendar.period]
    if days_off <= _DAYS_TOLD_TO_THE_DAY:
        return str(day)
    return f"{day:%b %Y}" if days_off <= _DAYS_TOLD_TO_THE_MONTH else f"about {day.year}"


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
    return Part("What was read", reading.layout, f"{lead}.", caveats=reading.notes)


def _name(fit: Fit) -> str:
    return f"{fit.model} ({', '.join(fit.covariates)})" if fit.covariates else fit.model


def _fits(analysis: Analysis) -> Part:
    tests = [fit.kolmogorov_smirnov() for fit in analysis.fits]
    rows = [
        [
            *(
                _name(fit),
                fixed(fit.llf),
                fixed(fit.aic),
                fixed(fit.bic),
                fixed(fit.mse, 1),
                fixed(fit.r2, 3),
            ),
            fixed(test.distance, 3) + " *"[not test.accepted],
            faults(fit.total_faults),
        ]
        for fit, test in zip(analysis.fits, tests, strict=True)
    ]
    caveats = [
        f"K-S rejects a model (*) above {tests[0].critical_5:.3f} at the 5% level, and above "
        f"{tests[0].critical_1:.3f} at 1%.",
        *(f"{each.model} was not fitted: {each.reason}." for each in analysis.failed),
    ]
    method = "least squares" if analysis.fits[0].method == "ls" else "maximum likelihood"
    combined = len(analysis.forecaster.fits)
    note = f"by {method}" + f", best first; the forecast combines {combined}" * (combined > 1)
    header = ["Model", "LLF", "AIC", "BIC", "MSE", "R²", "K-S", "Total"]
    return Part("Models", note, header=header, align="<>>>>>>>", rows=rows, caveats=caveats)


def _coefficients(fit: Fit) -> Part:
    rows = [
        [name, significant(value), significant(fit.standard_errors.get(name))]
        for name, value in fit.parameters.items()
        if name != "total"
    ]
    header = ["Parameter", "Estimate", "Standard error"]
    return Part("Parameters", f"of {fit.model}", header=header, align="<>>", rows=rows)


def _efforts(analysis: Analysis) -> Part:
    labels = ("Best split of the budget", "Best within past efforts")
    splits: Sequence[tuple[str, Allocation | None]] = [
        *zip(labels, analysis.allocations, strict=False),
        *(
            (f"Least for: {target_phrase(target).lower()}", each)
            for target, each in analysis.least_efforts
        ),
    ]
    names = next((list(each.effort) for _, each in splits if each), [])
    rows = [
        [
            label,
            *map(number, each.effort.values()),
            faults(each.new_faults) + " *"[each.beyond_data],
        ]
        if each
        else [label, *"-" * len(names), "out of reach"]
        for label, each in splits
    ]
    caveats = ["A unit of each activity is taken to cost the same."]
    if any(each and each.beyond_data for _, each in splits):
        caveats.append("* More of an activity than any period has had: the model is extrapolating.")
    note = f"in the next period, by {analysis.fits[0].model}"
    return Part(
        "Effort",
        note,
        header=["", *names, "New faults"],
        align="<" + ">" * (len(names) + 1),
        rows=rows,
        caveats=caveats,
    )


def _holdout(holdout: Holdout) -> Part:
    lead = (
        f"From the first {plural(holdout.training.faults, 'fault')} the forecast was "
        f"{faults(holdout.forecast.value)} more (95% interval {interval(holdout.forecast)}), "
        f"and {holdout.actual:,} came."
    )
    rows = [
        [each.model, fixed(each.theil, 1), fixed(each.pre, 3), fixed(each.pll), fixed(each.pse, 1)]
        for each in holdout.predictions
    ]
    header = ["Model", "Theil %", "PRE", "PLL", "PSE"]
    return Part("Held-out part", lead=lead, header=header, align="<>>>>", rows=rows)
