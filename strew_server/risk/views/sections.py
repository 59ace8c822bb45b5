"""The risk ranking, the package indices and the architecture as sections of a page."""

from collections.abc import Sequence

from strew_server.project.risk.derived_architecture import Analysis
from strew_server.project.risk.package_indices import Indexed
from strew_server.project.risk.ranking import Ranking
from strew_server.report.charts import inline_svg
from strew_server.report.html.page import Section, render
from strew_server.report.risk import architecture as architecture_report
from strew_server.report.risk import networks as rnn_report
from strew_server.report.risk import ranking as risk_report
from strew_server.report.risk.architecture_chart import architecture_figure, diagram_caption
from strew_server.risk.backtest import Trial

_MOST_ROWS = 2_000


def ranking_section(ranking: Ranking, trials: Sequence[Trial] = ()) -> Section:
    body = render("risk.html", ranking=ranking, trials=trials, words=risk_report, most=_MOST_ROWS)
    return Section("risk", "Where the bugs will be", body, f"From {risk_report.basis(ranking)}.")


def indexed_section(indexed: Indexed) -> Section:
    body = render("rnn.html", indexed=indexed, words=rnn_report, most=_MOST_ROWS)
    return Section("packages", "Reliability index by package", body)


def architecture_section(analysis: Analysis) -> Section:
    body = render(
        "architecture.html",
        analysis=analysis,
        words=architecture_report,
        most=_MOST_ROWS,
        diagram=inline_svg(architecture_figure(analysis), "The flow of control between modules"),
        caption=diagram_caption(analysis),
    )
    return Section("architecture", "Architecture", body)
