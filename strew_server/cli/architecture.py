"""`strew architecture`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.cli import options, risk_options
from strew_server.cli.console import progress_bar, show
from strew_server.cli.risk_options import DEFAULT_TOP
from strew_server.cli.windows import expand_path


def architecture(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="FILE|PATH",
            callback=expand_path,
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
    from strew_server.architecture.run import Request, run_architecture

    options.check_chart(chart)
    request = Request(
        path=path,
        what_if=what_if,
        top=top,
        start=start,
        depth=depth,
        train=train,
        releases=releases,
        bugs=bugs,
        model=model,
        stages=progress_bar,
    )
    with options.open_cache(no_cache) as cache:
        result = run_architecture(request, cache)
    show(result, output_format, output, chart)
