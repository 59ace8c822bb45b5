"""Growth results as sections of the HTML page."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from strew_server.project.growth.histories import Growth
from strew_server.report.charts import inline_svg
from strew_server.report.growth.figures import growth_figure
from strew_server.report.growth.outline import growth_parts
from strew_server.report.growth.parts import Part
from strew_server.report.html.page import Section, render

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def growth_section(growth: Growth) -> Section:
    return parts_section(growth_parts(growth), growth_figure(growth))


def parts_section(parts: Sequence[Part], figure: "Figure") -> Section:
    """The first part gives the title, and the chart follows it."""
    chart = inline_svg(figure, f"Charts of {parts[0].title.lower()}")
    body = render("growth.html", contents=parts, chart=chart)
    return Section("growth", parts[0].title, body, parts[0].note)
