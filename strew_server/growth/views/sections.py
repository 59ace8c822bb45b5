"""Growth results as sections of the HTML page."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from strew_server.growth.models.readiness import Growth
from strew_server.growth.views.figures import growth_figure
from strew_server.growth.views.model_tables import model_parts
from strew_server.growth.views.outline import growth_parts
from strew_server.output.charts import inline_svg
from strew_server.output.outline import Part
from strew_server.output.page import Section, render

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def growth_section(growth: Growth) -> Section:
    parts, figure = growth_parts(growth), growth_figure(growth)
    return parts_section(
        parts, figure, list(model_parts(growth.analysis)), 1 + bool(growth.fail_on)
    )


def parts_section(
    parts: Sequence[Part], figure: "Figure", folded: Sequence[Part] = (), before_chart: int = 1
) -> Section:
    """The first part gives the title. The `folded` ones open on request."""
    chart = inline_svg(figure, f"Charts of {parts[0].title.lower()}")
    body = render(
        "growth.html", contents=parts, chart=chart, folded=folded, before_chart=before_chart
    )
    return Section("growth", parts[0].title, body, parts[0].note)
