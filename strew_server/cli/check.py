"""`strew check`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.check.extras import check_extras
from strew_server.check.models.gate import CHANGE_GATES, FailOn
from strew_server.check.result import Listing
from strew_server.check.run import Request, run_check
from strew_server.check.views.formats import check_result
from strew_server.cli import options
from strew_server.cli.check_options import Coverage, JUnitXml, Suite
from strew_server.cli.console import progress_bar, say, show
from strew_server.errors import InputError
from strew_server.project.reports.found import Wanted

EXIT_GATE_FAILED = 1
_Format = Literal["text", "json", "markdown", "sarif", "gitlab", "csv", "html"]
_ADVISING = ("markdown", "html")
"""These advise on the whole project, which takes reach."""


def check(
    path: options.ProjectPath = Path(),
    baseline: options.BaselineName = None,
    requirements: options.Requirements = None,
    by: Annotated[
        Listing | None, typer.Option(case_sensitive=False, help="Also list every such part.")
    ] = None,
    staged: Annotated[
        bool, typer.Option("--staged", help="Measure what is staged in git, not the work tree.")
    ] = False,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="REV",
            help="Show the change since this revision: without --staged, since the merge base. "
            "--staged, and the gates 'untested' and 'worse', imply HEAD.",
        ),
    ] = None,
    fail_on: Annotated[
        FailOn | None,
        typer.Option(
            case_sensitive=False,
            help="Exit 1 if the change adds untested logic, if it leaves the tests "
            "worse, if one of R1 to R5 is red, or if the project is flagged as fault-prone.",
        ),
    ] = None,
    reach: Annotated[
        bool | None,
        typer.Option(
            "--reach/--no-reach",
            show_default=False,
            help="Follow the tests' calls, or only count. It is on, but '--fail-on worse' needs it "
            "only for Markdown and HTML.",
        ),
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="Show every figure, and how far to trust it.")
    ] = False,
    left_out: Annotated[
        bool, typer.Option("--left-out", help="List each file that is left out, and why.")
    ] = False,
    findings: Annotated[
        bool,
        typer.Option(
            "--findings", help="List what the editor would mark. With a change, only the change's."
        ),
    ] = False,
    junit_xml: JUnitXml = None,
    coverage: Coverage = None,
    no_reports: options.NoReports = False,
    suite: Suite = "seven",
    output_format: Annotated[_Format, options.FORMAT_OPTION] = "text",
    output: options.Output = None,
    no_trend: Annotated[
        bool, typer.Option("--no-trend", help="Leave git history out of the HTML report.")
    ] = False,
    no_cache: options.NoCache = False,
) -> None:
    """Show how good the tests are, and what to test next.

    \b
    Examples:
      strew check path/to/project --by package
      strew check --staged --against HEAD --fail-on untested
      strew check --format html -o report.html
    """
    if reach is False and (by == "method" or fail_on == "untested"):
        flag = "--by method" if by == "method" else "--fail-on untested"
        raise InputError(f"'{flag}' needs reach. Leave out --no-reach.")
    if findings and by and output_format == "csv":
        raise InputError("A CSV file holds one table. Leave out --findings or --by.")
    if against is None and (staged or fail_on in CHANGE_GATES):
        against = "HEAD"
    request = Request(
        path=path,
        baseline=baseline,
        requirements=requirements,
        against=against,
        staged=staged,
        fail_on=fail_on,
        reports=Wanted(not no_reports, coverage or (), bool(junit_xml)),
    )
    asks_for_reach = reach or by or findings or details
    shows_more = asks_for_reach or left_out or junit_xml or coverage or suite != "seven"
    if reach is False or (
        fail_on == "worse" and not (asks_for_reach or output_format in _ADVISING)
    ):
        request = replace(request, reach="never")
    elif fail_on == "untested" and output_format == "text" and not shows_more:
        request = replace(request, reach="to judge")
    with options.open_cache(no_cache) as cache:
        report = run_check(_with_pre_commit_range(request), cache, progress_bar)
        report = replace(report, is_brief=bool(fail_on and against and not shows_more))
        extras = check_extras(report.project, cache, junit_xml, coverage, suite, report.reach)
        report = replace(report, by=by, extras=extras, shows_details=details)
        result = check_result(replace(report, lists_left_out=left_out, lists_findings=findings))
        if output_format == "html" and not no_trend:
            from strew_server.report.joining import trend_or_reason, with_sections

            trend = trend_or_reason(path, cache, baseline, requirements, progress_bar)
            result = with_sections(result, [trend])
        show(result, output_format, output)
    _leave_to_the_system(report)
    if report.gate and not report.gate.passed:
        if output or output_format != "text":
            from strew_server.check.views.gate_wording import explain, gate_verdict

            for each in map(explain, report.gate.failures):
                say(f"{gate_verdict(report.gate)} {each.cause} To pass: {each.remedy}")
        raise typer.Exit(EXIT_GATE_FAILED)


def _leave_to_the_system(report: object) -> None:
    """Freeing a large index takes longer than ending the process, which collects no cycle."""
    cycle = [report]
    cycle.append(cycle)


def _with_pre_commit_range(request: Request) -> Request:
    """pre-commit stages nothing for `--from-ref A --to-ref B` or a push: it names the range."""
    first, last = (os.environ.get(f"PRE_COMMIT_{end}_REF") for end in ("FROM", "TO"))
    if first and last and request.staged and request.against == "HEAD":
        return replace(request, against=first, until=last)
    return request
