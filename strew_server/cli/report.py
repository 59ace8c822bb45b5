"""`strew report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from strew_server.check.run import Request
from strew_server.cli import options
from strew_server.cli.check_options import Coverage, JUnitXml
from strew_server.cli.console import progress_bar, show
from strew_server.errors import InputError
from strew_server.project.reports.found import Wanted
from strew_server.report.joining import whole_report


def report(
    path: options.ProjectPath = Path(),
    bugs: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A bug history, as for 'strew growth', to forecast."),
    ] = None,
    version: Annotated[
        list[str] | None,
        typer.Option(metavar="NAMES", help="Only the bugs of these versions; * is a wildcard."),
    ] = None,
    baseline: options.BaselineName = None,
    requirements: options.Requirements = None,
    junit_xml: JUnitXml = None,
    coverage: Coverage = None,
    no_reports: options.NoReports = False,
    output: options.Output = None,
    no_cache: options.NoCache = False,
) -> None:
    """Put the check, trend, risk, architecture and growth on one HTML page.

    \b
    Example:
      strew report path/to/project --bugs jira.csv --version 2.1 -o report.html
    """
    if version and bugs is None:
        raise InputError("--version chooses among the bugs. Add --bugs FILE, or leave it out.")
    if output is None and sys.stdout.isatty():
        raise InputError("The report is an HTML page. Name a file for it, as in -o report.html.")
    with options.open_cache(no_cache) as cache:
        wanted = Wanted(not no_reports, coverage or (), bool(junit_xml))
        request = Request(path=path, baseline=baseline, requirements=requirements, reports=wanted)
        page = whole_report(request, cache, progress_bar, bugs, junit_xml, coverage, version or ())
        show(page, "html", output)
