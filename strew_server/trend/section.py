"""The trend's part of the page."""

from strew_server.output.charts import inline_svg
from strew_server.output.page import Section, render
from strew_server.output.wording import signed
from strew_server.trend.chart import trend_figure
from strew_server.trend.measuring import Trend
from strew_server.trend.views import (
    has_strength,
    shown_ratios,
    strength_cell,
    strength_notes,
    strength_summary,
    tests_verdict,
    trend_span,
    trend_summary,
)


def trend_section(trend: Trend) -> Section:
    strength, summary = strength_summary(trend), trend_summary(trend)
    chart = None
    if len(trend.points) > 1:
        chart = inline_svg(trend_figure(trend), strength or summary or "The ratios over time")
    body = render(
        "trend.html",
        trend=trend,
        strength=strength,
        notes=strength_notes(trend),
        caught=strength_cell if has_strength(trend) else None,
        summary=summary,
        chart=chart,
        names=shown_ratios(trend),
        signed=signed,
        tests_verdict=tests_verdict,
    )
    return Section("trend", "Trend", body, f"{trend_span(trend)}.")
