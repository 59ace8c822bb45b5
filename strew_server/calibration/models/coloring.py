"""Limits for a whole suite, and the colours that they give to the projects behind them."""

from collections.abc import Sequence

from strew_server.calibration.models.folds import Fold, groups_of, make_folds
from strew_server.calibration.models.limits import fit_limits, normality
from strew_server.calibration.models.observations import Method, Observation
from strew_server.calibration.models.results import LimitsFit
from strew_server.metrics.colors import Color, color_of, median_color
from strew_server.metrics.suites import METRICS, SUITES, Direction

LEAST_PROJECTS = 2


def fit_suite_limits(rows: Sequence[Observation], method: Method) -> dict[str, LimitsFit]:
    folds = make_folds(groups_of(rows), method.seed)
    fits = {}
    for name, metric in SUITES[method.suite].items():
        column = [row.values.get(name) for row in rows]
        values = [value for value in column if value is not None]
        if metric.better is None or len(values) < LEAST_PROJECTS:
            continue
        limits, box_cox = fit_limits(values, metric.better, method)
        held_out = {
            scheme: colors.count("red") / len(colors)
            for scheme, each in folds.items()
            if (colors := _held_out_colors(column, each, metric.better, method))
        }
        red = sum(color_of(value, limits) == "red" for value in values)
        fits[name] = LimitsFit(limits, len(values), red, normality(values), box_cox, held_out)
    return fits


def colors_of(row: Observation, fits: dict[str, LimitsFit]) -> dict[str, Color]:
    return {
        name: color_of(value, fit.limits)
        for name, fit in fits.items()
        if (value := row.values.get(name)) is not None
    }


def overall_color(row: Observation, fits: dict[str, LimitsFit]) -> Color | None:
    """As `strew check` sums a project up: by the ratios that more tests would lift."""
    colors = colors_of(row, fits)
    return median_color(color for name, color in colors.items() if METRICS[name].better == "higher")


def _held_out_colors(
    column: list[float | None], folds: list[Fold], better: Direction, method: Method
) -> list[Color]:
    colors = []
    for fold in folds:
        train, test = (
            [value for at in places if (value := column[at]) is not None]
            for places in (fold.train, fold.test)
        )
        if len(train) >= LEAST_PROJECTS:
            limits, _ = fit_limits(train, better, method)
            colors += [color_of(value, limits) for value in test]
    return colors
