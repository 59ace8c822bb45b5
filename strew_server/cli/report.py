"""`strew report`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from strew_server.cli import options
from strew_server.cli.check_extras import Coverage, JUnitXml, check_extras
from strew_server.cli.console import emit, progress_bar
from strew_server.errors import InputError
from strew_server.project.cache import Cache
from strew_server.project.changes.trend import measure_trend
from strew_server.project.project import Project, open_project, require_java
from strew_server.report.check.result import CheckReport
from strew_server.report.html.check_sections import check_sections, page_subtitle
from strew_server.report.html.page import Section, render_page
from strew_server.report.html.trend_section import trend_section


def report(
    path: options.ProjectPath = Path(),
    bugs: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A bug history, as for 'strew growth', to forecast."),
    ] = None,
    baseline: options.BaselineName = None,
    requirements: options.Requirements = None,
    junit_xml: JUnitXml = None,
    coverage: Coverage = None,
    output: options.Output = None,
    no_cache: options.NoCache = False,
) -> None:
    """Put the ratios, trend, risk, architecture and growth on one HTML page.

    \b
    Example:
      strew report path/to/project --bugs jira.csv -o report.html
    """
    if output is None and sys.stdout.isatty():
        raise InputError("The report is an HTML page. Name a file for it, as in -o report.html.")
    with options.open_cache(no_cache) as cache:
        growth = [_growth(bugs, cache)] if bugs else []  # First, so that a bad file fails early.
        with progress_bar("Reading Java files") as progress:
            project = open_project(
                path, cache, baseline=baseline, requirements=requirements, progress=progress
            )
        require_java(project, path.absolute())
        extras = check_extras(project, cache, junit_xml, coverage, "seven")
        check = CheckReport(project, None, None, None, extras)
        sections = [
            *check_sections(check),
            trend_or_reason(path, cache, baseline, requirements),
            _or_reason("risk", "Where the bugs will be", lambda: _risk(project, cache)),
            _or_reason("architecture", "Architecture", lambda: _architecture(project, cache)),
            *growth,
        ]
    emit(render_page(project.root.name, sections, page_subtitle(check)), output)


def trend_or_reason(
    path: Path, cache: Cache, baseline: str | None, requirements: int | None
) -> Section:
    def build() -> Section:
        with progress_bar("Measuring revisions") as progress:
            trend = measure_trend(
                path, cache, baseline=baseline, requirements=requirements, progress=progress
            )
        return trend_section(trend)

    return _or_reason("trend", "Trend", build)


def _or_reason(anchor: str, title: str, build: Callable[[], Section]) -> Section:
    """A part that this project cannot have says why, and the page goes on."""
    try:
        return build()
    except InputError as error:
        return Section(anchor, title, "", f"There is no {anchor} section. {error}")


def _risk(project: Project, cache: Cache) -> Section:
    from strew_server.project.risk.ranking import rank_project
    from strew_server.report.html.risk_sections import ranking_section

    return ranking_section(rank_project(project, cache))


def _architecture(project: Project, cache: Cache) -> Section:
    from strew_server.project.risk.derived_architecture import analyse_project
    from strew_server.report.html.risk_sections import architecture_section

    with progress_bar("Measuring classes") as progress:
        return architecture_section(analyse_project(project, cache, progress=progress))


def _growth(bugs: Path, cache: Cache) -> Section:
    from strew_server.project.growth.histories import assess_growth
    from strew_server.report.growth.sections import growth_section

    return growth_section(assess_growth(bugs, cache))
