"""How far to trust each part of a baseline, in plain words. `strew check` repeats them."""

from collections.abc import Collection

from strew_server.calibration.models.results import (
    DiscriminantFit,
    Inputs,
    LimitsFit,
    RegressionFit,
    Standing,
    StrengthFit,
)

_STANDINGS: dict[Standing, str] = {
    "better": "beats {}",
    "unclear": "is ahead of {}, but that could be chance",
    "no better": "does not beat {}",
}
_UNTESTED = "There were too few to test it on held-out projects, so do not rely on it."
_ERRORS = "mean error", "{:.3f}"
_ACCURACIES = "balanced accuracy", "{:.0%}"


def limits_verdict(fits: Collection[LimitsFit], projects: int, red_overall: int) -> str:
    fewest, most = min(fit.red for fit in fits), max(fit.red for fit in fits)
    red = str(most) if fewest == most else f"{fewest} to {most}"
    return (
        f"Of the baseline's own {projects} projects, {red_overall} would be red overall, "
        f"and {red} on any one ratio taken alone."
    )


def regression_verdict(fit: RegressionFit) -> str:
    held_out = _UNTESTED
    if trial := fit.trials.get("leave-one-out"):
        figures = trial.error, trial.constant_error, trial.size_error
        held_out = _held_out(trial.standing, trial.size_standing, _ERRORS, figures)
    scale = ", on the logit scale" if fit.link == "logit" else ""
    fitted = f"{fit.rows:,} projects{scale} (R² {fit.r_squared:.2f}, {p_phrase(fit.p)})"
    return f"It was fitted on {fitted}. {held_out}"


def discriminant_verdict(fit: DiscriminantFit, unit: str) -> str:
    held_out = _UNTESTED
    trial = fit.trials.get("leave-one-out")
    if trial and trial.balanced_accuracy is not None:
        figures = trial.balanced_accuracy, 0.5, trial.size_balanced_accuracy
        held_out = _held_out(trial.standing, trial.size_standing, _ACCURACIES, figures)
    return f"It was fitted on {fit.rows:,} {unit}. {held_out}"


def strength_verdict(fit: StrengthFit) -> str:
    trial, size = next(iter(fit.trials.values())), fit.trials.get("size")
    figures = trial.error, fit.trials["constant"].error, size.error if size else None
    held_out = _held_out(trial.standings["constant"], trial.standings.get("size"), _ERRORS, figures)
    return f"It was fitted on {fit.faults:,} faults seeded in {fit.rows:,} projects. {held_out}"


def seeded_flag_verdict(fit: StrengthFit) -> str:
    trial, size = next(iter(fit.trials.values())), fit.trials.get("size")
    held_out = _UNTESTED
    if trial.balanced_accuracy is not None:
        figures = trial.balanced_accuracy, 0.5, size.balanced_accuracy if size else None
        standings = trial.flag_standings["constant"], trial.flag_standings.get("size")
        held_out = _held_out(*standings, _ACCURACIES, figures)
    return (
        f"It was fitted on {fit.rows:,} projects, of which {fit.fault_prone:,} let over half of "
        f"their seeded faults past. {held_out}"
    )


def strength_caveat(fit: StrengthFit, inputs: Inputs, kind: str) -> str:
    """One line, since it stands under the headline of every check."""
    trial = fit.trials[inputs]
    points = f"{100 * trial.error:.0f} point{'' if round(100 * trial.error) == 1 else 's'}"
    doubt = _doubt(trial.standings.get("constant", "no better"))
    fitted = f"Test strength was fitted on {fit.rows:,} {kind}."
    return f"{fitted} On others, it was {points} off on average{doubt}."


def seeded_flag_caveat(fit: StrengthFit, inputs: Inputs, kind: str) -> str:
    trial = fit.trials[inputs]
    doubt = _doubt(trial.flag_standings["constant"]) or " (constant guess: 50%)"
    fitted = f"The flag was fitted on {fit.rows:,} {kind}."
    return f"{fitted} On others, its balanced accuracy was {trial.balanced_accuracy:.0%}{doubt}."


def p_phrase(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _doubt(standing: Standing) -> str:
    return {
        "better": "",
        "unclear": ", which is not clearly better than a constant guess",
        "no better": ", which does not beat a constant guess",
    }[standing]


def _held_out(
    against_constant: Standing,
    against_size: Standing | None,
    measure: tuple[str, str],
    figures: tuple[float, float, float | None],
) -> str:
    """The figures are its own, a constant's and size's."""
    name, form = measure
    own, constant, size = (None if each is None else form.format(each) for each in figures)
    sentences = [
        f"On held-out projects it {_STANDINGS[against_constant].format('a constant guess')}: "
        f"{name} {own} against {constant}."
    ]
    if against_size:
        sentences.append(f"It {_STANDINGS[against_size].format(f'size alone ({size})')}.")
    if against_constant == "no better":
        sentences.append("Do not rely on it.")
    return " ".join(sentences)
