"""A trend in each of its forms."""

from functools import partial

from strew_server.output.result import Result
from strew_server.trend.chart import trend_figure
from strew_server.trend.measuring import Trend
from strew_server.trend.section import trend_section
from strew_server.trend.views import trend_csv, trend_json, write_trend


def trend_result(trend: Trend) -> Result:
    return Result(
        title=trend.root.name,
        text=lambda screen: write_trend(screen, trend),
        json=partial(trend_json, trend),
        sections=lambda: [trend_section(trend)],
        figure=partial(trend_figure, trend),
        others={"csv": partial(trend_csv, trend)},
        warnings=trend.warnings,
    )
