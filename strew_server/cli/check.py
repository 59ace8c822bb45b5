"""`strew check`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.check.extras import check_extras
from strew_server.check.models.gate import FailOn
from strew_server.check.result import CheckReport
from strew_server.check.run import judge, measure
from strew_server.check.views.formats import check_result
from strew_server.check.views.gate_wording import explain, gate_verdict
from strew_server.cli import options
from strew_server.cli.check_options import Coverage, JUnitXml, Suite
from strew_server.cli.console import progress_bar, say, show
from strew_server.project.units import Grouping

EXIT_GATE_FAILED = 1
_Format = Literal["text", "json", "markdown", "sarif", "csv", "html"]


def check(
    path: options.ProjectPath = Path(),
    baseline: options.BaselineName = None,
    requirements: options.Requirements = None,
    by: Annotated[
        Grouping | None, typer.Option(case_sensitive=False, help="Also list every such part.")
    ] = None,
    staged: Annotated[
        bool, typer.Option("--staged", help="Measure what is staged in git, not the work tree.")
    ] = False,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="REV",
            help="Show the change since this revision: without --staged, since the merge base. "
            "--staged and '--fail-on worse' imply HEAD.",
        ),
    ] = None,
    fail_on: Annotated[
        FailOn | None,
        typer.Option(
            case_sensitive=False,
            help="Exit 1 if the change leaves the tests worse, if one of R1 to R5 is red, "
            "or if the project is flagged as fault-prone.",
        ),
    ] = None,
    junit_xml: JUnitXml = None,
    coverage: Coverage = None,
    suite: Suite = "seven",
    output_format: Annotated[_Format, options.FORMAT_OPTION] = "text",
    output: options.Output = None,
    no_trend: Annotated[
        bool, typer.Option("--no-trend", help="Leave git history out of the HTML report.")
    ] = False,
    no_cache: options.NoCache = False,
) -> None:
    """Show whether the tests keep up with the code.

    \b
    Examples:
      strew check path/to/project --by package
      strew check --staged --against HEAD --fail-on worse
      strew check --format html -o report.html
    """
    if against is None and (staged or fail_on == "worse"):
        against = "HEAD"
    with options.open_cache(no_cache) as cache:
        project, change = measure(
            path, cache, against, staged, baseline, requirements, progress_bar
        )
        gate = judge(fail_on, project, change)
        extras = check_extras(project, cache, junit_xml, coverage, suite)
        result = check_result(CheckReport(project, by, change, gate, extras))
        if output_format == "html" and not no_trend:
            from strew_server.report.joining import trend_or_reason, with_sections

            trend = trend_or_reason(path, cache, baseline, requirements, progress_bar)
            result = with_sections(result, [trend])
        show(result, output_format, output)
    if gate and not gate.passed:
        if output or output_format != "text":
            for each in map(explain, gate.failures):
                say(f"{gate_verdict(gate)} {each.cause} To pass: {each.remedy}")
        raise typer.Exit(EXIT_GATE_FAILED)
