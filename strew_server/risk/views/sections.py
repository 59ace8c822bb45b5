"""The risk ranking and the package indices as sections of a page."""

from pathlib import Path

from strew_server.output.page import Section, render
from strew_server.risk.backtest import Lessons
from strew_server.risk.package_indices import Indexed
from strew_server.risk.ranking import Ranking
from strew_server.risk.views import indices as rnn_report
from strew_server.risk.views import package_flags
from strew_server.risk.views import ranked_files as risk_report

_MOST_ROWS = 2_000


def ranking_section(root: Path, ranking: Ranking, lessons: Lessons | None = None) -> Section:
    body = render(
        "risk.html",
        root=root,
        ranking=ranking,
        trials=lessons.trials if lessons else (),
        package_trials=lessons.package_trials if lessons else (),
        words=risk_report,
        packages=package_flags,
        most=_MOST_ROWS,
    )
    return Section("risk", "Where the bugs will be", body, f"From {risk_report.basis(ranking)}.")


def indexed_section(indexed: Indexed) -> Section:
    body = render("rnn.html", indexed=indexed, words=rnn_report, most=_MOST_ROWS)
    return Section("packages", "Reliability index by package", body)
