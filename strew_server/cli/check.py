"""`strew check`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.cli import options
from strew_server.cli.check_extras import Coverage, JUnitXml, Suite, check_extras
from strew_server.cli.console import emit, new_screen, progress_bar, say
from strew_server.metrics.change import Change
from strew_server.metrics.gate import FailOn, Gate, gate_fault_prone, gate_red, gate_worse
from strew_server.project.cache import Cache
from strew_server.project.changes.comparison import open_change
from strew_server.project.project import Project, open_project, require_java
from strew_server.project.units import Grouping
from strew_server.report.check.change_json import change_json, gate_json
from strew_server.report.check.change_text import write_change, write_gate
from strew_server.report.check.extras import Extras
from strew_server.report.check.gate_wording import explain, gate_verdict
from strew_server.report.check.result import CheckReport
from strew_server.report.check.text import write_check
from strew_server.report.check.to_json import check_json
from strew_server.report.json_text import json_text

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
        project, change = _measure(path, cache, against, staged, baseline, requirements)
        gate = _judge(fail_on, project, change)
        extras = check_extras(project, cache, junit_xml, coverage, suite)
        report = CheckReport(project, by, change, gate, extras)
        if output_format == "html":
            emit(_page(report, None if no_trend else path, cache, baseline, requirements), output)
        else:
            emit(_render(report, output_format, output), output)
    if gate and not gate.passed:
        if output or output_format != "text":
            for each in map(explain, gate.failures):
                say(f"{gate_verdict(gate)} {each.cause} To pass: {each.remedy}")
        raise typer.Exit(EXIT_GATE_FAILED)


def _measure(
    path: Path,
    cache: Cache,
    against: str | None,
    staged: bool,
    baseline: str | None,
    requirements: int | None,
) -> tuple[Project, Change | None]:
    change = None
    with progress_bar("Reading Java files") as progress:
        if against is None:
            project = open_project(
                path, cache, baseline=baseline, requirements=requirements, progress=progress
            )
        else:
            project, change = open_change(
                path,
                cache,
                against=against,
                staged=staged,
                baseline=baseline,
                requirements=requirements,
                progress=progress,
            )
    # A hook must let through the commits that come before the first Java file.
    if not staged and not (change and change.classes):
        require_java(project, path.absolute())
    return project, change


def _judge(fail_on: FailOn | None, project: Project, change: Change | None) -> Gate | None:
    if fail_on == "worse" and change:
        return gate_worse(change, project.index.configuration.settings.gate.untested_lines)
    if fail_on == "red":
        return gate_red(project.assess())
    if fail_on == "fault-prone":
        return gate_fault_prone(project.assess(), project.baseline)
    return None


def _render(report: CheckReport, output_format: _Format, output: Path | None) -> str:
    """Each format but the hook's is imported on demand, since the hook pays for every import."""
    if output_format == "json":
        result = check_json(report.project, report.by, report.extras)
        if report.change:
            result["change"] = change_json(report.change)
        if report.gate:
            result["gate"] = gate_json(report.gate)
        return json_text(result)
    if output_format == "markdown":
        from strew_server.report.check.to_markdown import check_markdown

        return check_markdown(report)
    if output_format == "sarif":
        from strew_server.report.check.to_sarif import check_sarif

        return json_text(check_sarif(report))
    if output_format == "csv":
        from strew_server.report.check.to_csv import check_csv

        return check_csv(report)
    screen = new_screen(output)
    if report.by or report.extras != Extras() or not report.change:
        write_check(screen, report.project, report.by, report.extras)
    if report.change:
        write_change(screen, report.project, report.change)
    if report.gate:
        write_gate(screen, report.gate)
    return screen.text()


def _page(
    report: CheckReport,
    history: Path | None,
    cache: Cache,
    baseline: str | None,
    requirements: int | None,
) -> str:
    from strew_server.cli.report import trend_or_reason
    from strew_server.report.html.check_sections import check_sections, page_subtitle
    from strew_server.report.html.page import render_page

    sections = check_sections(report)
    if history:
        sections.append(trend_or_reason(history, cache, baseline, requirements))
    return render_page(report.project.root.name, sections, page_subtitle(report))
