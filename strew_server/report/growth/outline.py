"""What a growth result says, answers first."""

from collections.abc import Iterator, Sequence

from strew_server.growth.allocation import Allocation
from strew_server.growth.analysis import Analysis, Holdout
from strew_server.growth.calendar import Reading
from strew_server.growth.fits import Fit
from strew_server.growth.forecast import Estimate
from strew_server.growth.release import Target, Wait
from strew_server.project.growth.histories import Growth
from strew_server.report.growth.parts import Answer, Part, chance, faults, fixed, significant
from strew_server.report.wording import number, plural

_FEW_FAULTS = 20
_MOST_SUBSETS = 10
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


def target_phrase(target: Target, unit: str = "unit of time") -> str:
    return {
        "remaining": f"At most {faults(target.value)} remaining",
        "new-faults": f"{faults(target.value)} more found",
        "intensity": f"At most {target.value:g} per {unit}",
        "reliability": f"A {chance(target.value)} chance of no failure",
    }[target.measure]


def _answers(growth: Growth) -> Iterator[Answer]:
    analysis, reading = growth.analysis, growth.reading
    unit = reading.calendar.period if reading.calendar else "unit of time"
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
        yield "Faults remaining", "no finite total", why
    yield (
        f"New in the next {_span(reading, analysis.horizon)}",
        faults(analysis.forecast.value),
        f"95% interval {interval(analysis.forecast)}",
    )
    yield "Failure intensity", _rate(analysis.intensity), f"per {unit}"
    yield (
        "Chance of no failure",
        chance(analysis.reliability),
        f"in the next {_span(reading, analysis.mission)}",
    )
    if analysis.fault_free_probability is not None:
        yield "Chance that none remain", chance(analysis.fault_free_probability), ""
    for target, wait in analysis.targets:
        yield target_phrase(target, unit), *_when(reading, wait)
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


def _span(reading: Reading, time: float) -> str:
    amount = f"{time:,.0f}" if time >= 100 else f"{time:.3g}"
    unit = reading.calendar.period if reading.calendar else "time unit"
    return f"{amount} {unit}{'s' * (amount != '1')}"


def _when(reading: Reading, wait: Wait) -> tuple[str, str]:
    def moment(time: float | None) -> str:
        if time is None or time == 0:
            return "not in sight" if time is None else "now"
        at = reading.history.end + time
        return str(reading.calendar.day_at(at)) if reading.calendar else f"time {_rate(at)}"

    first, last = moment(wait.earliest), moment(wait.latest)
    return moment(wait.time), "" if first == last else f"models range from {first} to {last}"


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
