"""The Markov model as a section of a page."""

from strew_server.architecture.analysis import Analysis
from strew_server.architecture.views import formats
from strew_server.architecture.views.chart import architecture_figure, diagram_caption
from strew_server.output.charts import inline_svg
from strew_server.output.page import Section, render

_MOST_ROWS = 2_000


def architecture_section(analysis: Analysis) -> Section:
    body = render(
        "architecture.html",
        analysis=analysis,
        words=formats,
        most=_MOST_ROWS,
        diagram=inline_svg(architecture_figure(analysis), "The flow of control between modules"),
        caption=diagram_caption(analysis),
    )
    return Section("architecture", "Architecture", body)
