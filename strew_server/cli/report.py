"""`strew report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from strew_server.check.extras import check_extras
from strew_server.check.result import CheckReport
from strew_server.check.views.formats import check_result
from strew_server.cli import options
from strew_server.cli.check_options import Coverage, JUnitXml
from strew_server.cli.console import progress_bar, show
from strew_server.errors import InputError
from strew_server.project.project import open_project, require_java
from strew_server.report.joining import bugs_section, risk_sections, trend_or_reason, with_sections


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
        growth = [bugs_section(bugs, cache)] if bugs else []  # A bad file fails early.
        with progress_bar("Reading Java files") as progress:
            project = open_project(
                path, cache, baseline=baseline, requirements=requirements, progress=progress
            )
        require_java(project, path.absolute())
        extras = check_extras(project, cache, junit_xml, coverage, "seven")
        check = check_result(CheckReport(project, None, None, None, extras))
        sections = [
            trend_or_reason(path, cache, baseline, requirements, progress_bar),
            *risk_sections(project, cache, progress_bar),
            *growth,
        ]
        show(with_sections(check, sections), "html", output)
