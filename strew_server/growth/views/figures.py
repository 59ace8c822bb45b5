"""The charts of growth results."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from strew_server.growth.models.history import Array
from strew_server.growth.models.modules import ModuleAnalysis
from strew_server.growth.models.readiness import Growth
from strew_server.growth.models.study import SCORES, Study
from strew_server.growth.models.trend import CRITICAL, laplace_factors
from strew_server.growth.views.module_outline import SCORE_NAMES
from strew_server.output.charts import INK, MUTED, SERIES, new_figure
from strew_server.output.terminal import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_MODELS = 5
_MOST_MODULES = 12
_MOST_BARS = 120
_MOST_POINTS = 1_000
_GOOD: dict[str, list[float]] = {"r2": [0.9], "theil": [10], "pre": [-0.1, 0.1]}


def growth_figure(growth: Growth) -> "Figure":
    """Cumulative faults with the forecast's band, the intensity, and the trend."""
    figure = new_figure(10, 7)
    grid = figure.add_gridspec(2, 2, height_ratios=[3, 2])
    panels = [figure.add_subplot(place) for place in (grid[0, :], grid[1, 0], grid[1, 1])]
    for axes, draw in zip(panels, (_cumulative, _intensity, _trend), strict=True):
        draw(axes, growth)
        _time_axis(axes, growth)
    return figure


def modules_figure(analysis: ModuleAnalysis) -> "Figure":
    """The modules with the most faults, each against the four models."""
    histories = analysis.histories
    names = sorted(histories, key=lambda name: -histories[name].faults)[:_MOST_MODULES]
    columns = min(3, len(names))
    rows = math.ceil(len(names) / columns)
    figure = new_figure(10, 0.6 + 2.3 * rows)
    for at, name in enumerate(names, 1):
        axes, history = figure.add_subplot(rows, columns, at), histories[name]
        periods = np.arange(1, len(history.times) + 1)
        for color, variant in zip(SERIES[::-1][2:], analysis.variants.values(), strict=False):
            means = variant.modules[name].curve.mean(history.times)
            axes.plot(periods, means, color=color, linewidth=1.2, label=variant.name)
        axes.step(
            periods, history.cumulative, color=INK, linewidth=1.2, where="post", label="found"
        )
        axes.set_title(printable(name)[-36:])
    figure.supxlabel("Period", fontsize=9, color=MUTED)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)
    return figure


def study_figure(study: Study) -> "Figure":
    """The paper's three box plots, with its thresholds dashed. Far outliers are cut off."""
    figure = new_figure(10, 8)
    figure.subplots(3, sharex=True)
    width = 0.8 / len(study.dates)
    for axes, score in zip(figure.axes, SCORES, strict=True):
        for at, (date, color) in enumerate(zip(study.dates, SERIES, strict=False)):
            line = {"color": color, "linewidth": 1.3}
            styles: dict[str, Any] = {
                f"{part}props": line for part in ("box", "whisker", "cap", "median")
            }
            axes.boxplot(
                [study.values(score, date, model) for model in study.models],
                positions=np.arange(len(study.models)) + (at + 0.5) * width - 0.4,
                widths=0.8 * width,
                label=date,
                flierprops={"markeredgecolor": color, "markersize": 3},
                **styles,
            )
        for threshold in _GOOD[score]:
            axes.axhline(threshold, color=MUTED, linestyle="--", linewidth=0.8)
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, -3), min(high, 300))
        axes.set_title(SCORE_NAMES[score])
        axes.set_xticks(range(len(study.models)), study.models, rotation=20, ha="right")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def _cumulative(axes: "Axes", growth: Growth) -> None:
    analysis = growth.analysis
    history = analysis.history
    times = np.linspace(0, history.end + analysis.horizon, 400)
    for color, fit in zip(SERIES[1:], analysis.forecaster.fits[:_MOST_MODELS], strict=False):
        axes.plot(
            _shown(growth, times),
            fit.curve.mean(times),
            color=color,
            linewidth=0.9,
            label=fit.model,
        )
    steps = np.union1d(_thinned(history.times), [0, history.end])
    axes.step(
        _shown(growth, steps),
        history.found_by(steps),
        color=INK,
        where="post",
        linewidth=1.4,
        label="found",
    )
    horizons = np.linspace(0, 1, 100) ** 2 * analysis.horizon
    expected, low, high = (history.faults + each for each in analysis.forecaster.band(horizons))
    ahead = _shown(growth, history.end + horizons)
    axes.plot(ahead, expected, color=SERIES[0], linewidth=2.4, label="forecast")
    axes.fill_between(
        ahead, low, high, color=SERIES[0], alpha=0.15, linewidth=0, label="95% interval"
    )
    axes.set_ylim(0, 1.05 * high.max())
    axes.set_title("Faults found, with the best-fitting models and the forecast")
    axes.legend(loc="lower right", ncols=2, reverse=True)


def _intensity(axes: "Axes", growth: Growth) -> None:
    analysis = growth.analysis
    history = analysis.history
    if history.kind == "counts":
        edges = np.append(0, history.times)
        edges = np.union1d(edges[:: math.ceil(len(history.times) / _MOST_BARS)], history.end)
    else:
        edges = np.linspace(0, history.end, 26)
    rates = np.diff(history.found_by(edges)) / np.diff(edges)
    axes.fill_between(
        _shown(growth, edges),
        np.append(rates, rates[-1]),
        step="post",
        color=MUTED,
        alpha=0.3,
        linewidth=0,
    )
    times = np.linspace(0, history.end + analysis.horizon, 400)[1:]
    for color, fit in zip(SERIES[1:], analysis.forecaster.fits[:_MOST_MODELS], strict=False):
        axes.plot(_shown(growth, times), fit.curve.intensity(times), color=color, linewidth=0.9)
    horizons = np.linspace(0, analysis.horizon, 100)
    found = analysis.forecaster.found(horizons)
    ahead = _shown(growth, history.end + horizons[1:])
    axes.plot(ahead, np.diff(found) / np.diff(horizons), color=SERIES[0], linewidth=2.4)
    axes.set_ylim(0, 1.1 * rates.max())
    axes.set_title(f"Faults per {growth.reading.unit}")


def _trend(axes: "Axes", growth: Growth) -> None:
    times, factors = map(_thinned, laplace_factors(growth.analysis.history))
    limit = CRITICAL * math.sqrt(growth.analysis.trend.dispersion)
    axes.axhspan(-limit, limit, color=MUTED, alpha=0.2, linewidth=0)
    axes.plot(_shown(growth, times), factors, color=SERIES[0])
    axes.set_title("Laplace trend so far, over the band of chance and bursts")


def _thinned(values: Array) -> Array:
    return values[::-1][:: math.ceil(len(values) / _MOST_POINTS) or 1][::-1]


def _shown(growth: Growth, times: Array) -> Any:
    calendar = growth.reading.calendar
    if calendar is None:
        return times
    # Whole days would make a curve jagged, so they fix only the ends.
    span = max(float(times.max(initial=0)), 1)
    seconds = ((calendar.day_at(span) - calendar.start).days + 1) * 86_400 * times / span
    return np.datetime64(calendar.start) + seconds.astype("timedelta64[s]")


def _time_axis(axes: "Axes", growth: Growth) -> None:
    from matplotlib import dates

    axes.margins(x=0.01)
    if growth.reading.calendar:
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    else:
        axes.set_xlabel(
            f"{growth.reading.named_unit}s".capitalize() if growth.reading.named_unit else "Time"
        )
