"""What the many-module model and the study of releases say."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import median

from strew_server.growth.inputs.modules import ModuleInput
from strew_server.growth.models.module_fits import ModuleFit
from strew_server.growth.models.modules import ModuleAnalysis, Variant
from strew_server.growth.models.study import SCORES, Score, Study
from strew_server.growth.views.numbers import chance, faults, fixed, significant
from strew_server.growth.views.phrases import VERDICTS, interval, target_phrase
from strew_server.output.outline import Part
from strew_server.output.wording import number, plural

SCORE_NAMES: dict[Score, str] = {"r2": "R²", "theil": "Theil %", "pre": "PRE"}
_VARIANT_NAMES = {
    "ordinary": "Ordinary",
    "logistic": "Logistic",
    "poisson": "Poisson",
    "glm": "GLM",
}


def module_parts(given: ModuleInput, analysis: ModuleAnalysis) -> list[Part]:
    is_withheld = given.withholds_remaining
    parts = [(_found if is_withheld else _with_remaining)(given, analysis)]
    efforts = [e for e in analysis.least_efforts if not is_withheld or e[0].measure != "remaining"]
    if analysis.allocation or efforts:
        parts.append(_efforts(replace(analysis, least_efforts=efforts)))
    overall = [["All modules", *(fixed(each.aic) for each in analysis.variants.values())]]
    parts.append(_four_way(analysis, "AIC", "lower is better", lambda fit: fixed(fit.aic), overall))
    if not is_withheld:
        parts.append(
            _four_way(analysis, "Remaining faults", "with the fault-free probability", _both)
        )
    return [*parts, _coefficients(analysis), _design(analysis)]


def _with_remaining(given: ModuleInput, analysis: ModuleAnalysis) -> Part:
    chosen = analysis.chosen
    ranked = sorted(chosen.modules.items(), key=lambda item: _urgency(item[1]), reverse=True)
    verdict = "No verdict on the whole, since the modules' periods differ."
    if given.trend:
        verdict = VERDICTS[given.trend.reason]
    return Part(
        "Faults by module",
        given.source,
        f"{verdict} By the {chosen.name.replace('glm', 'GLM-based')} model, with the most "
        "faults remaining first. The intervals take the model as true.",
        header=["Module", "Found", "Remaining", "95% interval", "Fault-free", "Detection"],
        align="<>>>><",
        rows=[[name, f"{fit.history.faults:,}", *_estimates(fit)] for name, fit in ranked],
        caveats=[*given.notes, *analysis.notes],
    )


def _found(given: ModuleInput, analysis: ModuleAnalysis) -> Part:
    """What is known of modules whose faults, taken together, are not dying out."""
    reason = given.trend.reason if given.trend else "incomplete"
    when = "from the whole history" if reason == "incomplete" else "once the rate falls"
    ranked = sorted(analysis.histories.items(), key=lambda item: -item[1].faults)
    unanswered = any(target.measure == "remaining" for target, _ in analysis.least_efforts)
    return Part(
        "Faults by module",
        given.source,
        f"{VERDICTS[reason]} Faults remaining can be told only {when}"
        + ", and so can the effort for that target" * unanswered
        + ".",
        header=["Module", "Found"],
        align="<>",
        rows=[[name, f"{history.faults:,}"] for name, history in ranked],
        caveats=[*given.notes, *analysis.notes],
    )


def study_parts(study: Study, notes: Sequence[str]) -> list[Part]:
    releases = {fit.release for fit in study.fits}
    method = "least squares" if study.method == "ls" else "maximum likelihood"
    missing = sum(len(fit.scores) < len(SCORES) for fit in study.fits)
    caveats = [*notes]
    if missing:
        caveats.append(
            f"{missing} of {len(study.fits)} fits lack a score: they did not converge, "
            "or had too little data."
        )
    if study.comparisons:
        caveats.append(
            "As in the paper, the tests pool the models, whose fits are not independent."
        )
    tests = [
        [
            SCORE_NAMES[each.score].replace("PRE", "|PRE|"),
            *(fixed(value, 3) for value in (each.created, each.updated)),
            fixed(each.u, 0),
            significant(each.p_value),
        ]
        for each in study.comparisons
    ]
    lead = (
        f"{plural(len(releases), 'release')} and {plural(len(study.models), 'model')}, by {method}."
    )
    header = ["Median", "Created", "Updated", "Mann-Whitney U", "p"]
    parts = [
        Part(
            "Study of releases",
            lead=lead,
            header=header,
            align="<>>>>",
            rows=tests,
            caveats=caveats,
        )
    ]
    for date in study.dates:
        rows = [
            [
                model,
                *(
                    fixed(median(each), 3) if (each := study.values(score, date, model)) else "-"
                    for score in SCORES
                ),
            ]
            for model in study.models
        ]
        title = "Medians" if date == "as given" else f"Medians by {date} date"
        parts.append(Part(title, header=["Model", *SCORE_NAMES.values()], align="<>>>", rows=rows))
    return parts


def _urgency(fit: ModuleFit) -> tuple[bool, float]:
    return fit.is_informed, fit.remaining.value if fit.remaining else math.inf


def _estimates(fit: ModuleFit) -> list[str]:
    if not fit.is_informed:
        return ["-", "", "-", "too few faults"]
    model = fit.model + f" ({', '.join(fit.covariates)})" * bool(fit.covariates)
    spread = interval(fit.remaining) if fit.remaining else ""
    return [_remaining(fit), spread, chance(fit.fault_free_probability), model]


def _both(fit: ModuleFit) -> str:
    return f"{_remaining(fit)} ({fit.fault_free_probability:.3f})" if fit.is_informed else "-"


def _remaining(fit: ModuleFit) -> str:
    return faults(fit.remaining.value if fit.remaining else None)


def _four_way(
    analysis: ModuleAnalysis,
    title: str,
    note: str,
    cell: Callable[[ModuleFit], str],
    last: Sequence[Sequence[str]] = (),
) -> Part:
    variants = analysis.variants
    rows = [
        [name, *(cell(each.modules[name]) for each in variants.values())]
        for name in analysis.histories
    ]
    header = ["Module", *(_VARIANT_NAMES[name] for name in variants)]
    return Part(title, note, header=header, align="<" + ">" * len(variants), rows=[*rows, *last])


def _coefficients(analysis: ModuleAnalysis) -> Part:
    variants = analysis.variants
    detection = variants.get("glm", analysis.chosen).modules
    groups: list[tuple[str, Variant | ModuleFit]] = [
        *(
            (f"Totals, {_VARIANT_NAMES[name]}", variants[name])
            for name in ("glm", "poisson")
            if name in variants
        ),
        *((f"Detection, {name}", fit) for name, fit in detection.items()),
    ]
    rows = [
        [label, name, significant(value), significant(each.standard_errors[name])]
        for label, each in groups
        for name, value in each.coefficients.items()
    ]
    return Part(
        "Coefficients", header=["Of", "Term", "Estimate", "Standard error"], align="<<>>", rows=rows
    )


def _design(analysis: ModuleAnalysis) -> Part:
    rows = [
        [
            name,
            *(
                fixed(values[at], 1 if (values % 1).any() else 0)
                for values in analysis.design.values()
            ),
        ]
        for at, name in enumerate(analysis.histories)
    ]
    return Part(
        "Design metrics",
        header=["Module", *analysis.design],
        align="<" + ">" * len(analysis.design),
        rows=rows,
    )


def _efforts(analysis: ModuleAnalysis) -> Part:
    splits = [(target_phrase(target), each) for target, each in analysis.least_efforts]
    if analysis.allocation:
        splits.insert(0, ("Best split of the budget", analysis.allocation))
    rows = [
        [name, *(number(each.effort[name]) if each else "-" for _, each in splits)]
        for name, fit in analysis.chosen.modules.items()
        if fit.is_informed
    ]
    rows.append(
        ["All modules", *(number(each.budget) if each else "out of reach" for _, each in splits)]
    )
    rows.append(["New faults", *(faults(each.new_faults) if each else "-" for _, each in splits)])
    note = "in periods of testing, each like that module's recent ones"
    return Part(
        "Effort",
        note,
        header=["Module", *(label for label, _ in splits)],
        align="<" + ">" * len(splits),
        rows=rows,
    )
