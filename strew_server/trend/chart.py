"""A trend as one figure: test strength, the growth of code and tests, and each ratio."""

import math
import re
import unicodedata
from typing import TYPE_CHECKING

from strew_server.metrics.colors import COLORS, Color
from strew_server.metrics.ratios import RATIOS
from strew_server.output.charts import MUTED, SERIES, STATUS, new_figure
from strew_server.output.terminal import printable
from strew_server.trend.measuring import Trend
from strew_server.trend.views import has_strength, shown_ratios

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS: dict[Color, str] = {"red": "^", "orange": "D", "green": "o"}
_COLUMNS = 3
_WIDTH = 11.5
_MOST_MARKERS = 40
_LONGEST_LABEL = 16
# In inches: a wide letter of a tick's label, and what a panel's y axis and its margins take.
_LETTER, _AXIS = 0.085, 1.0


def trend_figure(trend: Trend) -> "Figure":
    names = shown_ratios(trend)
    rows = math.ceil(len(names) / _COLUMNS)
    figure = new_figure(_WIDTH, 2.8 + 1.9 * rows)
    grid = figure.add_gridspec(2, 1, height_ratios=[1.5, max(rows, 0.01)], hspace=0)
    figure.set_layout_engine("constrained", h_pad=0.1)
    leading = [_draw_strength] * has_strength(trend) + [_draw_lines]
    labels = _short_labels(trend)
    dated = [f"{e}\n{p.revision.time:%Y-%m-%d}" for e, p in zip(labels, trend.points, strict=True)]
    top = grid[0].subgridspec(1, len(leading))
    for column, draw in enumerate(leading):
        draw(axes := figure.add_subplot(top[column]), trend)
        _label_revisions(axes, dated, _WIDTH / len(leading))
    below = grid[1].subgridspec(max(rows, 1), _COLUMNS)
    for position, name in enumerate(names):
        _draw_ratio(axes := figure.add_subplot(below[position]), trend, name)
        _label_revisions(axes, labels, _WIDTH / _COLUMNS)
    return figure


def _draw_strength(axes: "Axes", trend: Trend) -> None:
    strengths = [point.assessment.test_strength for point in trend.points]
    rows = ((e.estimate, e.low, e.high) if e else (math.nan,) * 3 for e in strengths)
    estimates, lows, highs = zip(*rows, strict=True)
    axes.plot(estimates, "o-" if len(strengths) <= _MOST_MARKERS else "-", ms=3.5, clip_on=False)
    axes.fill_between(range(len(strengths)), lows, highs, color=SERIES[0], alpha=0.14, lw=0)
    axes.set_title("The ratio score, with its 95% interval")
    axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.0f}")


def _draw_lines(axes: "Axes", trend: Trend) -> None:
    from matplotlib.ticker import MaxNLocator

    counts = [point.assessment.counts for point in trend.points]
    few = len(counts) <= _MOST_MARKERS
    axes.plot([each.sloc for each in counts], "o-" if few else "-", ms=3.5, label="Source")
    axes.plot([each.tloc for each in counts], "s--" if few else "--", ms=3.5, label="Tests")
    axes.set_title("Lines of code")
    axes.set_ylim(0, 1.1 * max(max(each.sloc, each.tloc) for each in counts))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, borderaxespad=0)


def _draw_ratio(axes: "Axes", trend: Trend, name: str) -> None:
    scores = [point.assessment.scores[name] for point in trend.points]
    values = [math.nan if score.value is None else score.value for score in scores]
    axes.plot(values, color=MUTED if len(values) <= _MOST_MARKERS else SERIES[0], linewidth=1.2)
    marked = _spaced(len(values), _MOST_MARKERS)
    for color in COLORS:
        at = [position for position in marked if scores[position].color == color]
        axes.plot(at, [values[each] for each in at], _MARKERS[color], ms=4, color=STATUS[color])
    if limits := scores[0].limits:
        # The band must not set the scale: beside a far one, every trend would look flat.
        bottom, top = axes.get_ylim()
        axes.axhspan(limits.lower_limit, limits.mean, color=STATUS["orange"], alpha=0.14, lw=0)
        axes.set_ylim(bottom - (top - bottom) / 8, top + (top - bottom) / 8)
    axes.set_title(f"{name} {RATIOS[name].title}")
    axes.locator_params(axis="y", nbins=4)
    axes.yaxis.set_major_formatter("{x:.5g}")


def _short_labels(trend: Trend) -> list[str]:
    """Long tags lose the product's name that they share, and then their middles."""
    labels = [printable(point.revision.label) for point in trend.points]
    if max(map(len, labels)) > _LONGEST_LABEL / 2:
        tags = [e for e, point in zip(labels, trend.points, strict=True) if point.revision.tag]
        products = {re.sub(r"[^-_/@]*\d.*", "", each) for each in tags}
        if len(products) == 1:
            labels = [each.removeprefix(*products) or each for each in labels]
    half = _LONGEST_LABEL // 2
    return [e if len(e) <= _LONGEST_LABEL else f"{e[: half - 1]}…{e[-half:]}" for e in labels]


def _label_revisions(axes: "Axes", labels: list[str], inches: float) -> None:
    """As many as fit side by side, from the first to the last."""
    letters = max(
        sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in line)
        for label in labels
        for line in label.split("\n")
    )
    margin = max(0.5, len(labels) / 30)
    inches_per_point = (inches - _AXIS) / (len(labels) - 1 + 2 * margin)
    step = math.ceil((letters + 2) * _LETTER / inches_per_point)
    positions = _spaced(len(labels), max(2, 1 + (len(labels) - 1) // step))
    axes.set_xticks(positions, [labels[position] for position in positions])
    axes.set_xlim(-margin, len(labels) - 1 + margin)
    axes.grid(axis="x", visible=False)


def _spaced(count: int, most: int) -> list[int]:
    """At most `most` positions, with the first and the last among them."""
    return sorted({round(step * (count - 1) / (most - 1)) for step in range(most)})
