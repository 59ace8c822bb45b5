"""The tables behind a growth result's answers."""

from collections.abc import Iterator, Sequence

from strew_server.growth.models.allocation import Allocation
from strew_server.growth.models.analysis import Analysis, Holdout
from strew_server.growth.models.fits import Fit
from strew_server.growth.views.numbers import faults, fixed, significant
from strew_server.growth.views.phrases import interval, target_phrase
from strew_server.output.outline import Part
from strew_server.output.wording import number, plural

_MOST_SUBSETS = 10


def model_parts(analysis: Analysis) -> Iterator[Part]:
    yield _fits(analysis)
    if analysis.fits[0].covariates:
        yield _coefficients(analysis.fits[0])
    if analysis.subsets:
        yield Part(
            "Subsets of covariates",
            f"the best of {len(analysis.subsets):,} tried",
            header=["Model", "LLF", "AIC"],
            align="<>>",
            rows=[[_name(f), fixed(f.llf), fixed(f.aic)] for f in analysis.subsets[:_MOST_SUBSETS]],
        )
    if analysis.allocations or analysis.least_efforts:
        yield _efforts(analysis)
    if analysis.holdout:
        yield _holdout(analysis.holdout)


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
        f"The Laplace factor is {analysis.trend.laplace:.2f}, and "
        f"{analysis.trend.recent_laplace:.2f} for the second half. The counts vary "
        f"{analysis.trend.dispersion:.1f} times as much as chance alone would make them.",
    ]
    method = "least squares" if analysis.fits[0].method == "ls" else "maximum likelihood"
    combined = len(analysis.forecaster.fits)
    note = f"by {method}" + f", best first; the forecast combines {combined}" * (combined > 1)
    note += " and the recent pace" * bool(analysis.forecaster.pace)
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
