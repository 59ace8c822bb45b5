"""`strew trend`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.cli import options
from strew_server.cli.console import progress_bar, show
from strew_server.store.revisions import Over
from strew_server.trend.measuring import DEFAULT_POINTS, MAX_POINTS, measure_trend
from strew_server.trend.result import trend_result


def trend(
    path: options.ProjectPath = Path(),
    over: Annotated[
        Over | None,
        typer.Option(
            case_sensitive=False,
            help="The latest tags, the latest commits, or commits spread over the whole history. "
            "The default is tags, or history if there are under three.",
        ),
    ] = None,
    points: Annotated[
        int, typer.Option(min=2, max=MAX_POINTS, metavar="N", help="The most revisions to measure.")
    ] = DEFAULT_POINTS,
    since: Annotated[
        str | None,
        typer.Option(metavar="REV", help="Look no further back than this revision."),
    ] = None,
    until: Annotated[str, typer.Option(metavar="REV", help="End at this revision.")] = "HEAD",
    chart: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also draw a chart, as .png or .svg.")
    ] = None,
    baseline: options.BaselineName = None,
    requirements: options.Requirements = None,
    output_format: Annotated[
        Literal["text", "json", "csv", "html"], options.FORMAT_OPTION
    ] = "text",
    output: options.Output = None,
    no_cache: options.NoCache = False,
) -> None:
    """Show whether the tests grew with the code, over git history.

    \b
    Example:
      strew trend --over commits --points 100 --chart trend.png
    """
    options.check_chart(chart)
    with options.open_cache(no_cache) as cache, progress_bar("Measuring revisions") as progress:
        result = measure_trend(
            path,
            cache,
            over=over,
            points=points,
            since=since,
            until=until,
            baseline=baseline,
            requirements=requirements,
            progress=progress,
        )
    show(trend_result(result), output_format, output, chart)
