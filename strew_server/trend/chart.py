"""A trend as one figure: the growth of code and tests, and each ratio against its band."""

import math
from typing import TYPE_CHECKING

from strew_server.metrics.colors import COLORS, Color
from strew_server.metrics.ratios import RATIOS
from strew_server.output.charts import MUTED, SERIES, STATUS, new_figure
from strew_server.output.terminal import printable
from strew_server.trend.measuring import Trend
from strew_server.trend.views import shown_ratios

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS: dict[Color, str] = {"red": "^", "orange": "D", "green": "o"}
_COLUMNS = 3
_MOST_MARKERS = 40
_LONGEST_LABEL = 16


def trend_figure(trend: Trend) -> "Figure":
    names = shown_ratios(trend)
    rows = math.ceil(len(names) / _COLUMNS)
    figure = new_figure(11.5, 2.8 + 1.9 * rows)
    grid = figure.add_gridspec(1 + rows, _COLUMNS, height_ratios=[1.5] + [1] * rows, hspace=0.08)
    _draw_lines(figure.add_subplot(grid[0, :]), trend)
    for position, name in enumerate(names):
        row, column = divmod(position, _COLUMNS)
        _draw_ratio(figure.add_subplot(grid[1 + row, column]), trend, name)
    return figure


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
    _label_revisions(axes, trend, 8, with_dates=True)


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
    _label_revisions(axes, trend, 3, with_dates=False)


def _label_revisions(axes: "Axes", trend: Trend, most: int, with_dates: bool) -> None:
    positions = _spaced(len(trend.points), most)
    labels = []
    for position in positions:
        revision = trend.points[position].revision
        label = printable(revision.label)
        if len(label) > _LONGEST_LABEL:
            label = "…" + label[1 - _LONGEST_LABEL :]
        labels.append(f"{label}\n{revision.time:%Y-%m-%d}" if with_dates else label)
    axes.set_xticks(positions, labels)
    margin = max(0.5, len(trend.points) / 30)
    axes.set_xlim(-margin, len(trend.points) - 1 + margin)
    axes.grid(axis="x", visible=False)


def _spaced(count: int, most: int) -> list[int]:
    """At most `most` positions, with the first and the last among them."""
    return sorted({round(step * (count - 1) / (most - 1)) for step in range(most)})
