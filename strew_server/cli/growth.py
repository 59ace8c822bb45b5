"""`strew growth`."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from strew_server.cli import options
from strew_server.cli.console import progress_bar, say, show
from strew_server.cli.windows import expand_paths

_EXIT_GATE_FAILED = 1


def _value(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def _choice(text: str, *names: str) -> Any:
    return typer.Option(*names, case_sensitive=False, help=text, show_default=False)


def growth(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...",
            callback=expand_paths,
            show_default=False,
            help="A tracker's export or its pages, a table of times or counts, or a repository.",
        ),
    ] = None,
    model: Annotated[
        list[str] | None,
        _value(
            "NAME", "Fit this model; repeat for more. 'eight' and 'm-srat' name the papers' sets."
        ),
    ] = None,
    method: Annotated[
        Literal["ml", "ls"] | None, _choice("Maximum likelihood (the default) or least squares.")
    ] = None,
    horizon: Annotated[
        str | None,
        _value("TIME", "How far to forecast: in the data's unit, or as 90d, 12w, 6m or a date."),
    ] = None,
    target: Annotated[
        list[str] | None,
        _value(
            "WHAT=N",
            "Find when remaining, open, new-faults, intensity or reliability reaches N. "
            "open:SEVERITY counts the open bugs of that severity or worse.",
        ),
    ] = None,
    fail_on: Annotated[
        list[str] | None,
        _value("not-converging|unmet-target|any", "Exit 1 if so: a release gate for CI."),
    ] = None,
    details: Annotated[bool, typer.Option("--details", help="Also list the models.")] = False,
    costs: Annotated[
        str | None,
        _value(
            "TEST,FIELD,TIME",
            "Find the cheapest release, from the costs of a fix in testing, a fix in the field "
            "and a unit of testing time.",
        ),
    ] = None,
    mission: Annotated[
        str | None,
        _value(
            "TIME",
            "The span for the chance of no failure. The default is one period, or "
            "for failure times about 1% of the history.",
        ),
    ] = None,
    holdout: Annotated[
        str | None,
        _value("SHARE", "Also score forecasts of this last share of the data, such as 1/3."),
    ] = None,
    types: Annotated[
        list[str] | None,
        _value(
            "NAMES", "The issue types or labels to count, or 'all'. The default is bugs.", "--type"
        ),
    ] = None,
    resolution: Annotated[
        list[str] | None,
        _value("NAMES", "The resolutions to count, or 'all'. The default is all but duplicates."),
    ] = None,
    version: Annotated[
        list[str] | None, _value("NAMES", "Only these affected versions; * is a wildcard.")
    ] = None,
    component: Annotated[list[str] | None, _value("NAMES", "Only these components.")] = None,
    severity: Annotated[
        list[str] | None, _value("NAMES", "Only these severities, or else priorities.")
    ] = None,
    sheet: Annotated[str | None, _value("NAME", "The sheet of a workbook to read.")] = None,
    whole: Annotated[
        bool,
        typer.Option(
            "--whole", help="The export holds every bug, although all are closed or open."
        ),
    ] = False,
    keep_imports: Annotated[
        bool, typer.Option("--keep-imports", help="Count a day that looks like a bulk import.")
    ] = False,
    since: Annotated[str | None, _value("DATE", "The start of observation.")] = None,
    until: Annotated[
        str | None,
        _value("DATE|TIME", "The end of observation. The default is the data's last date."),
    ] = None,
    period: Annotated[
        Literal["day", "week", "month"] | None,
        _choice("Group dates by this. The default is week, or month with --repository."),
    ] = None,
    date: Annotated[
        Literal["created", "updated", "resolved"] | None,
        _choice("The date that counts. The default is created."),
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None,
        _choice("How to read 03/04/24, where no other date tells."),
    ] = None,
    layout: Annotated[
        Literal["times", "intervals", "counts", "cumulative"] | None,
        _choice("What a column of numbers holds, if it is misjudged."),
    ] = None,
    study: Annotated[
        bool,
        typer.Option(
            "--study",
            help="Compare the models, and created with updated dates, over many releases.",
        ),
    ] = False,
    covariates: Annotated[
        str | None, _value("A,B", "Columns of test activity, or 'all' or 'none'.")
    ] = None,
    select: Annotated[
        Literal["none", "stepwise", "all"] | None,
        _choice("Search the subsets of the columns by AIC."),
    ] = None,
    plan: Annotated[
        Path | None, _value("FILE", "A table of the covariates in the periods to come.")
    ] = None,
    budget: Annotated[
        float | None,
        _value("EFFORT", "Split this much effort over the activities, or over the modules."),
    ] = None,
    fault_range: Annotated[
        str | None, _value("LOW,HIGH", "Seek a binomial model's fault count among these integers.")
    ] = None,
    modules: Annotated[
        Path | None, _value("FOLDER", "A folder with a table of counts for each module.")
    ] = None,
    design: Annotated[
        Path | None, _value("FILE", "A table of the modules' design metrics.")
    ] = None,
    repository: Annotated[
        Path | None, _value("PATH", "Measure the modules and their tests in this Java repository.")
    ] = None,
    metrics: Annotated[
        str | None,
        _value("A,B", "The design metrics to use, or 'all' or 'none'. The default is a search."),
    ] = None,
    total_link: Annotated[
        Literal["log", "identity"] | None,
        _choice("The link from design metrics to totals. The default is log."),
    ] = None,
    ridge: Annotated[
        float | None,
        _value("PENALTY", "Keep all of the modules' columns, and shrink their coefficients."),
    ] = None,
    chart: Annotated[Path | None, _value("FILE", "Also draw a chart, as .png or .svg.")] = None,
    output_format: Annotated[
        Literal["text", "json", "markdown", "html"], options.FORMAT_OPTION
    ] = "text",
    output: options.Output = None,
    no_cache: options.NoCache = False,
) -> None:
    """Show whether bugs are dying out, how many are to come, and when to ship.

    \b
    Examples:
      strew growth jira.csv --version 2.1 --horizon 12w --target remaining=10
      strew growth jira.csv --target open:blocker=0 --fail-on any --format markdown
      strew growth weeks.csv --covariates hours,reviews --budget 40
      strew growth --modules modules/ --design design.csv
      strew growth jira.csv --repository path/to/project
    """
    given = dict(locals())
    # Imported only now, since it needs numpy.
    from strew_server.growth.request import Flags
    from strew_server.growth.run import run_growth

    flags = Flags(**{each.name: given[each.name] for each in fields(Flags)})
    options.check_chart(chart)
    with options.open_cache(no_cache) as cache:
        result, failures = run_growth(flags, cache, progress_bar)
    show(result, output_format, output, chart)
    if failures:
        if output or output_format != "text":
            say(f"The release gate failed. {' '.join(failures)}")
        raise typer.Exit(_EXIT_GATE_FAILED)
