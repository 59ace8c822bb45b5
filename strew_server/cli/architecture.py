"""`strew architecture`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from strew_server.cli import options, risk_options
from strew_server.cli.console import emit, new_screen, progress_bar, write_file
from strew_server.cli.risk_options import DEFAULT_TOP, refuse_flags
from strew_server.errors import InputError

if TYPE_CHECKING:
    from strew_server.project.risk.derived_architecture import Analysis


def architecture(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="FILE|PATH",
            show_default=False,
            help="A file of expressions, or a Java project's folder to derive them from.",
        ),
    ] = Path(),
    what_if: Annotated[
        list[str] | None,
        typer.Option(metavar="CHANGE", help="Such as 'A = 0.99' or 'A -> B : 0.5'; repeat it."),
    ] = None,
    chart: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also draw the diagram, as .png or .svg.")
    ] = None,
    top: risk_options.Top = DEFAULT_TOP,
    start: Annotated[
        list[str] | None,
        typer.Option(metavar="PACKAGE", help="Where a run starts; repeat it. By default, at main."),
    ] = None,
    depth: risk_options.Depth = None,
    train: risk_options.Train = False,
    releases: risk_options.Releases = None,
    bugs: risk_options.Bugs = None,
    model: risk_options.Model = None,
    output_format: Annotated[
        Literal["text", "json", "csv", "html", "toml", "dot"], options.FORMAT_OPTION
    ] = "text",
    output: options.Output = None,
    no_cache: options.NoCache = False,
) -> None:
    """Show the system's reliability from its modules', and which module matters most.

    \b
    Example:
      strew architecture path/to/project --depth 1 --format toml -o model.toml
      strew architecture model.toml --what-if "org.example.io = 0.99"
    """
    from strew_server.cli.risk_runs import open_java, release_choice
    from strew_server.project.risk.derived_architecture import Analysis, analyse_project
    from strew_server.readers.architecture_file import apply_what_if, read_architecture
    from strew_server.readers.risk_models import read_model
    from strew_server.report.charts import chart_bytes, chart_format
    from strew_server.report.risk.architecture_chart import architecture_figure
    from strew_server.risk.markov import solve
    from strew_server.risk.ranking import RankingModel

    file_format = chart_format(chart) if chart else None
    if path.is_dir():
        networks = read_model(model) if model else None
        if isinstance(networks, RankingModel):
            raise InputError(
                f"{model} is a ranking model. Save one with 'strew risk --method rnn'."
            )
        choice = release_choice(releases, bugs)
        with options.open_cache(no_cache) as cache:
            project = open_java(path, cache)
            with progress_bar("Measuring classes") as progress:
                analysis = analyse_project(
                    project,
                    cache,
                    networks=networks,
                    train=train,
                    choice=choice,
                    depth=depth,
                    starts=start or (),
                    progress=progress,
                )
    else:
        given = read_architecture(path)
        flags = {"--start": start, "--depth": depth, "--train": train, "--release": releases}
        refuse_flags(
            {**flags, "--bugs": bugs, "--model": model},
            "is for a project's folder. Leave it out, and edit the file.",
        )
        analysis = Analysis(given, solve(given), [])
    if what_if:
        changed = apply_what_if(analysis.architecture, what_if)
        analysis = replace(
            analysis, architecture=changed, solution=solve(changed), before=analysis.solution
        )
    if chart and file_format:
        write_file(chart, chart_bytes(architecture_figure(analysis), file_format))
    emit(_formatted(analysis, path.resolve().name, output_format, top, output), output)


def _formatted(
    analysis: "Analysis", title: str, output_format: str, top: int, output: Path | None
) -> str:
    from strew_server.cli.risk_runs import say_all
    from strew_server.readers.architecture_file import architecture_toml
    from strew_server.report.html.page import render_page
    from strew_server.report.html.risk_sections import architecture_section, indexed_section
    from strew_server.report.json_text import json_text
    from strew_server.report.risk import architecture as report

    if output_format == "json":
        return json_text(report.architecture_json(analysis))
    if output_format == "html":
        indices = [indexed_section(analysis.indexed)] if analysis.indexed else []
        return render_page(title, [architecture_section(analysis), *indices])
    if output_format == "text":
        screen = new_screen(output)
        report.write_architecture(screen, analysis, top)
        return screen.text()
    say_all(analysis.indexed.warnings if analysis.indexed else [])
    if output_format == "toml":
        return architecture_toml(analysis.architecture)
    return (report.architecture_csv if output_format == "csv" else report.architecture_dot)(
        analysis
    )
