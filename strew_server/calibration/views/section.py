"""A calibration as a section of a page, with plots of its regressions."""

from collections.abc import Sequence

from scipy import stats

from strew_server.calibration.models.results import Calibration, RegressionFit, StrengthFit
from strew_server.calibration.views.advice import what_to_trust
from strew_server.calibration.views.tables import calibration_blocks, projects_line, verdict_lines
from strew_server.output import charts
from strew_server.output.page import Section, render


def calibration_section(result: Calibration, problems: Sequence[tuple[str, str]] = ()) -> Section:
    body = render(
        "calibration.html",
        verdicts=[
            ("What to trust", " ".join(what_to_trust(result))),
            *verdict_lines(result.verdict),
            projects_line(result),
        ],
        notes=[*(f"Left out {name}: {reason}" for name, reason in problems), *result.notes],
        blocks=calibration_blocks(result),
        chart=_regression_chart(result.regression) if result.regression else None,
        strength_chart=_strength_chart(result.test_strength) if result.test_strength else None,
    )
    return Section("calibration", "Verdict", body, result.baseline.description)


def _strength_chart(fit: StrengthFit) -> str:
    figure = charts.new_figure(10, 4)
    axes = figure.subplots()
    estimates = [each.held_out for each in fit.estimates]
    lows, highs = [each.low for each in fit.estimates], [each.high for each in fit.estimates]
    axes.vlines(estimates, lows, highs, color=charts.MUTED, linewidth=1, alpha=0.4)
    axes.plot(estimates, [each.actual for each in fit.estimates], "o")
    axes.axline((1, 1), slope=1, color=charts.MUTED, linewidth=1)
    axes.set(title="Each project held out", xlabel="Estimated", ylabel="Share of faults caught")
    return charts.inline_svg(figure, "Actual against estimated test strength, with 95% intervals")


def _regression_chart(fit: RegressionFit) -> str:
    figure = charts.new_figure(10, 3.6)
    estimates, residuals = figure.subplots(1, 2)
    held_out = [each for each in fit.estimates if each.held_out is not None]
    estimates.plot([each.held_out for each in held_out], [each.actual for each in held_out], "o")
    estimates.axline((1, 1), slope=1, color=charts.MUTED, linewidth=1)
    estimates.set(title="Each project held out", xlabel="Estimated", ylabel="Actual reliability")
    expected, seen = stats.probplot([e.standardized_residual for e in fit.estimates], fit=False)
    residuals.plot(expected, seen, "o")
    residuals.axline((0, 0), slope=1, color=charts.MUTED, linewidth=1)
    residuals.set(
        title="Normal probability plot", xlabel="Expected", ylabel="Standardised residual"
    )
    return charts.inline_svg(figure, "Actual against estimated reliability, and the residuals")
