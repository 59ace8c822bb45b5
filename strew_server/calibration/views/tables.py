"""A calibration's statistics as titled tables of text, for the terminal and the page alike."""

from dataclasses import astuple

from strew_server.calibration.models.limits import SIGNIFICANCE
from strew_server.calibration.models.results import (
    BoxCox,
    Calibration,
    DiscriminantFit,
    Labels,
    RegressionFit,
    Scheme,
    StrengthFit,
    Verdict,
)
from strew_server.calibration.models.verdict import p_phrase
from strew_server.metrics.baseline import INTERCEPT, Limits, SeededFaults
from strew_server.metrics.strength_inputs import TITLES
from strew_server.metrics.suites import METRICS
from strew_server.output.outline import Part
from strew_server.output.wording import number, percent

_BEST_SUBSETS = 3
_MOST_NAMES = 40
_CP = "Mallows' Cp weighs a subset's fit against its number of ratios. Lower is better."
_SCHEMES: dict[Scheme, str] = {
    "leave-one-out": "each project held out",
    "split": "a third held out",
}


def projects_line(result: Calibration) -> tuple[str, str]:
    names, more = ", ".join(result.projects[:_MOST_NAMES]), len(result.projects) - _MOST_NAMES
    return "Projects", names + f" and {more:,} more, which --format json lists" * (more > 0) + "."


def verdict_lines(verdict: Verdict) -> list[tuple[str, str]]:
    lines = [
        ("Colours", verdict.limits),
        ("Test strength", verdict.test_strength),
        ("Fault-prone flag", verdict.discriminant),
        ("Reliability estimate", verdict.regression),
    ]
    return [(title, sentence) for title, sentence in lines if sentence]


def calibration_blocks(result: Calibration) -> list[Part]:
    blocks = [_limits(result), *_part_limits(result)]
    if result.test_strength and result.baseline.test_strength:
        blocks += _strength(result.test_strength, result.baseline.test_strength)
    if result.regression:
        blocks += _regression(result.regression, result.method.link == "auto")
    if result.labels:
        blocks.append(Part("Discriminant", lead=_labels(result.labels)))
    if result.discriminant:
        blocks += _discriminant(result.discriminant)
    return blocks + _correlations(result)


def _table(title: str, lead: str, header: list[str], rows: list[list[str]]) -> Part:
    return Part(title, lead=lead, header=header, align="<" + ">" * (len(header) - 1), rows=rows)


def _band(limits: Limits | None) -> str:
    return f"{number(limits.lower_limit)} to {number(limits.mean)}" if limits else ""


def _p(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def _power(box_cox: BoxCox | None) -> str:
    return f"{box_cox.power:.2f}" if box_cox else ""


def _limits(result: Calibration) -> Part:
    header = ["", "Orange band", "Red", "Held out"]
    is_eq_3 = result.method.limits == "mean"
    rows = []
    for name, fit in result.limits.items():
        held_out = fit.held_out_red.get("leave-one-out")
        row = [f"{name} {METRICS[name].title}", _band(fit.limits), f"{fit.red} of {fit.rows}"]
        row.append("-" if held_out is None else f"{percent(held_out)} red")
        if is_eq_3:
            row += [_p(fit.normality.p) if fit.normality else "-", _power(fit.box_cox)]
        rows.append(row)
    return _table("Limits", "", header + (["K-S p", "Box-Cox"] if is_eq_3 else []), rows)


def _part_limits(result: Calibration) -> list[Part]:
    packages, classes = result.baseline.package_limits or {}, result.baseline.class_limits or {}
    rows = [
        [name, _band(packages.get(name)), _band(None if name == "R5" else classes.get(name))]
        for name in packages | classes
    ]
    return [_table("", "", ["Orange band for", "Packages", "Classes"], rows)] if rows else []


def _strength(fit: StrengthFit, stored: SeededFaults) -> list[Part]:
    lead = f"The share of seeded faults caught in {fit.rows:,} projects, each held out in turn."
    trials = [
        [
            inputs.capitalize(),
            f"{trial.error:.3f}",
            percent(trial.interval_coverage),
            f"{trial.interval_width:.2f}",
            _share(trial.balanced_accuracy),
        ]
        for inputs, trial in fit.trials.items()
    ]
    names = [
        name for name in (INTERCEPT, *TITLES) if any(name in m.coefficients for m in stored.models)
    ]
    terms = [
        [inputs.capitalize(), *(number(model.coefficients.get(name)) for name in names)]
        for inputs, model in zip(fit.stored, stored.models, strict=True)
    ]
    header = ["From", "Mean error", "In interval", "Its width", "Flag's balanced accuracy"]
    return [
        _table("Test strength", lead, header, trials),
        _table("", "", ["Logit coefficients", *(name.capitalize() for name in names)], terms),
    ]


def _share(share: float | None) -> str:
    return "-" if share is None else percent(share)


def _link(fit: RegressionFit, is_chosen: bool) -> str:
    errors = " and ".join(f"{error:.3f} {link}" for link, error in fit.link_errors.items())
    if not errors:
        return ""
    again = " The rows below choose again in each fold." if is_chosen else ""
    return f"The link is {fit.link}: held out, the errors are {errors}.{again}"


def _regression(fit: RegressionFit, link_is_chosen: bool) -> list[Part]:
    how = {"none": "", "cp": ", with the metrics of lowest Cp", "pca": ", on principal components"}
    scale = "The logit of " if fit.link == "logit" else ""
    summary = (
        f"{scale}Nelson reliability of {fit.rows} projects{how[fit.select]}: "
        f"R² = {fit.r_squared:.3f}, F = {number(fit.f)}, {p_phrase(fit.p)}. "
        "An inflation over 5 means that other ratios repeat that one."
    )
    terms = [
        [
            name,
            *map(number, (t.coefficient, t.standard_error)),
            _p(t.p),
            number(t.variance_inflation),
        ]
        for name, t in fit.terms.items()
    ]
    terms.insert(0, ["Intercept", number(fit.intercept), "", "", ""])
    full = max(fit.subsets, key=lambda subset: len(subset.metrics))
    best = fit.subsets[:_BEST_SUBSETS]
    models = [
        [
            " ".join(each.metrics),
            f"{each.cp:.2f}",
            f"{each.r_squared:.3f}",
            number(each.f),
            _p(each.p),
        ]
        for each in (best if full in best else [*best, full])
    ]
    pca = fit.components
    title = f"{pca.kept} of {len(pca.variance_shares)} principal components"
    models.append([title, "", f"{pca.r_squared:.3f}", number(pca.f), _p(pca.p)])
    trials = [
        [
            f"{_SCHEMES[scheme].capitalize()} ({trial.rows})",
            *(f"{error:.3f}" for error in (trial.error, trial.constant_error)),
            "-" if trial.size_error is None else f"{trial.size_error:.3f}",
            "-" if trial.spearman is None else f"{trial.spearman:.2f}",
            percent(trial.interval_coverage),
        ]
        for scheme, trial in fit.trials.items()
    ]
    return [
        _table("Regression", summary, ["", "Coefficient", "Error", "p", "Inflation"], terms),
        _table("", _CP, [f"Best of {len(fit.subsets)} subsets", "Cp", "R²", "F", "p"], models),
        _table(
            "",
            _link(fit, link_is_chosen),
            ["", "Mean error", "By a constant", "By size", "Spearman", "In interval"],
            trials,
        ),
    ]


def _labels(labels: Labels) -> str:
    edge = f"{number(labels.threshold)} or more" if labels.threshold > 0 else "any"
    text = (
        f"{labels.fault_prone:,} of {labels.rows:,} are fault-prone by Eq. 3, "
        f"with {edge} {labels.measure}."
    )
    if test := labels.normality:
        text += f" Kolmogorov-Smirnov Z = {test.z:.3f}, {p_phrase(test.p)}"
        if labels.box_cox:
            return f"{text}; Box-Cox with power {_power(labels.box_cox)} was used."
        text += "." if test.p >= SIGNIFICANCE else ": they are not normal, as Eq. 3 assumes."
    return text


def _discriminant(fit: DiscriminantFit) -> list[Part]:
    terms = [
        [name, number(coefficient), number(fit.anova[name].f), _p(fit.anova[name].p)]
        for name, coefficient in fit.coefficients.items()
    ]
    own = fit.confusion
    prone = own.false_negatives + own.true_positives
    balanced = (own.true_positives / prone + own.true_negatives / (fit.rows - prone)) / 2
    trials = [["Its own rows", percent(balanced), "", "", *map(str, astuple(own))]]
    trials += (
        [
            _SCHEMES[scheme].capitalize(),
            *map(_share, (trial.balanced_accuracy, trial.size_balanced_accuracy)),
            "-" if trial.auc is None else f"{trial.auc:.2f}",
            *map(str, astuple(trial.confusion)),
        ]
        for scheme, trial in fit.trials.items()
    )
    separation = (
        f"Eigenvalue {number(fit.eigenvalue)}: the higher, the further apart the two kinds."
    )
    lead = "Balanced accuracy is the mean of the shares right in each kind. A constant has 50%."
    header = ["", "Balanced", "By size", "AUC", "Cleared", "False alarms", "Missed", "Caught"]
    return [
        _table("", separation, ["", "Log odds", "ANOVA F", "p"], terms),
        _table("", lead, header, trials),
    ]


def _correlations(result: Calibration) -> list[Part]:
    cells = {
        (each.first, each.second): f"{each.rho:.2f}{'*' if each.p < SIGNIFICANCE else ' '}"
        for each in result.correlations
    }
    if not cells:
        return []
    firsts, seconds = (list(dict.fromkeys(pair[side] for pair in cells)) for side in (0, 1))
    rows = [[first, *(cells.get((first, second), "") for second in seconds)] for first in firsts]
    greens = " Greens is a project's number of green ratios." if "greens" in firsts else ""
    return [_table("Spearman correlations", f"* marks p < 0.05.{greens}", ["", *seconds], rows)]
