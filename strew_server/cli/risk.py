"""`strew risk`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.cli import options, risk_options
from strew_server.cli.console import emit, progress_bar, say, show
from strew_server.cli.risk_options import DEFAULT_TOP
from strew_server.cli.windows import expand_paths


def risk(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH",
            callback=expand_paths,
            show_default=False,
            help="The project's folder, or tables of class metrics, the oldest release first.",
        ),
    ] = None,
    top: risk_options.Top = DEFAULT_TOP,
    per_line: Annotated[
        bool, typer.Option("--per-line", help="Rank by risk for each line to review.")
    ] = False,
    backtest: Annotated[
        bool,
        typer.Option("--backtest", help="Also show how it did on past releases, against size."),
    ] = False,
    no_reach: Annotated[
        bool, typer.Option("--no-reach", help="Quicker: count only the tests that name a class.")
    ] = False,
    no_reports: options.NoReports = False,
    metrics: Annotated[
        bool, typer.Option("--metrics", help="Write the 24 class metrics as CSV instead.")
    ] = False,
    method: Annotated[
        Literal["ranking", "rnn"] | None,
        typer.Option(
            case_sensitive=False,
            help="rnn gives the paper's six networks and package indices, and is the default "
            "for tables.",
        ),
    ] = None,
    train: risk_options.Train = False,
    releases: risk_options.Releases = None,
    bugs: risk_options.Bugs = None,
    save_model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Train, and save the model as JSON.")
    ] = None,
    model: risk_options.Model = None,
    depth: risk_options.Depth = None,
    baseline: options.BaselineName = None,
    output_format: Annotated[
        Literal["text", "json", "csv", "html"], options.FORMAT_OPTION
    ] = "text",
    output: options.Output = None,
    no_cache: options.NoCache = False,
) -> None:
    """Show where the bugs will be, and what to test next.

    \b
    Example:
      strew risk path/to/project --backtest
    """
    from strew_server.risk.run import Request, run_risk

    request = Request(
        paths=paths or [Path()],
        top=top,
        per_line=per_line,
        backtest=backtest,
        no_reach=no_reach,
        no_reports=no_reports,
        metrics=metrics,
        method=method,
        train=train or save_model is not None,
        releases=releases,
        bugs=bugs,
        save_model=save_model,
        model=model,
        depth=depth,
        baseline=baseline,
        output_format=output_format,
        stages=progress_bar,
        say=say,
    )
    with options.open_cache(no_cache) as cache:
        result = run_risk(request, cache)
    if isinstance(result, str):
        emit(result, output)
    else:
        show(result, output_format, output)
