"""Growth results as sections of the HTML page."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from strew_server.growth.models.readiness import Growth
from strew_server.growth.views.figures import growth_figure
from strew_server.growth.views.outline import growth_parts
from strew_server.output.charts import inline_svg
from strew_server.output.outline import Part
from strew_server.output.page import Section, render

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def growth_section(growth: Growth) -> Section:
    return parts_section(growth_parts(growth, with_models=True), growth_figure(growth))


def parts_section(parts: Sequence[Part], figure: "Figure") -> Section:
    """The first part gives the title, and the chart follows it."""
    chart = inline_svg(figure, f"Charts of {parts[0].title.lower()}")
    body = render("growth.html", contents=parts, chart=chart)
    return Section("growth", parts[0].title, body, parts[0].note)
