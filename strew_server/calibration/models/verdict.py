"""How far to trust each part of a baseline, in plain words. `strew check` repeats them."""

from collections.abc import Collection

from strew_server.calibration.models.results import (
    DiscriminantFit,
    LimitsFit,
    RegressionFit,
    Standing,
)

_STANDINGS: dict[Standing, str] = {
    "better": "beats a constant guess",
    "unclear": "is ahead of a constant guess, but that could be chance",
    "no better": "does not beat a constant guess",
}
_UNTESTED = "There were too few to test it on held-out projects, so do not rely on it."


def limits_verdict(fits: Collection[LimitsFit], projects: int, red_overall: int) -> str:
    fewest, most = min(fit.red for fit in fits), max(fit.red for fit in fits)
    red = str(most) if fewest == most else f"{fewest} to {most}"
    return (
        f"Of the baseline's own {projects} projects, {red_overall} would be red overall, "
        f"and {red} on any one ratio."
    )


def regression_verdict(fit: RegressionFit) -> str:
    held_out = _UNTESTED
    if trial := fit.trials.get("leave-one-out"):
        errors = f"mean error {trial.error:.3f} against {trial.constant_error:.3f}"
        held_out = _held_out(trial.standing, errors)
    fitted = f"{fit.rows:,} projects (R² {fit.r_squared:.2f}, {p_phrase(fit.p)})"
    return f"It was fitted on {fitted}. {held_out}"


def discriminant_verdict(fit: DiscriminantFit, unit: str) -> str:
    held_out = _UNTESTED
    if trial := fit.trials.get("leave-one-out"):
        shares = f"{trial.accuracy:.1%} right against {trial.constant_accuracy:.1%}"
        held_out = _held_out(trial.standing, shares)
    return f"It was fitted on {fit.rows:,} {unit}. {held_out}"


def p_phrase(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _held_out(standing: Standing, figures: str) -> str:
    advice = " Do not rely on it." if standing == "no better" else ""
    return f"On held-out projects it {_STANDINGS[standing]}: {figures}.{advice}"
