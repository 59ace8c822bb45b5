"""`strew calibrate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.calibration.models.observations import (
    LimitRule,
    LinkChoice,
    Method,
    Selection,
    Transform,
)
from strew_server.cli import options
from strew_server.cli.check_options import Suite
from strew_server.cli.console import progress_bar, say, show
from strew_server.cli.windows import expand_paths
from strew_server.errors import InputError


def _option(flag: str, metavar: str | None, text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        flag, metavar=metavar, case_sensitive=False, help=text
    )
    return option


def calibrate(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="TABLE|MANIFEST|FOLDER",
            callback=expand_paths,
            help="A table of ratios, a TOML manifest, projects' folders, or a folder of them.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the baseline to this file."),
    ] = None,
    outcomes: Annotated[
        Path | None,
        _option("--outcomes", "TABLE", "Each project's failures, defects or seeded faults."),
    ] = None,
    junit_xml: Annotated[
        str | None,
        _option("--junit-xml", "PATH", "Read outcomes from the reports here in each project."),
    ] = None,
    mutations: Annotated[
        str | None,
        _option("--mutations", "PATH", "Fit test strength to PIT's reports here in each project."),
    ] = None,
    strength_from: Annotated[
        str | None,
        _option("--strength-from", "NAME", "Borrow test strength from this shipped baseline."),
    ] = None,
    tags: Annotated[
        str | None, _option("--tags", "PATTERN", "Take each git tag that matches as a project.")
    ] = None,
    modules: Annotated[bool, _option("--modules", None, "Take each module as a project.")] = False,
    author: Annotated[
        str | None, _option("--author", "NAME", "Use only this person's projects or files.")
    ] = None,
    successful: Annotated[
        bool, _option("--successful", None, "Take the limits from successful projects only.")
    ] = False,
    limits: Annotated[
        LimitRule, _option("--limits", None, "Quartiles, or the paper's Eq. 3 around the mean.")
    ] = "quantile",
    transform: Annotated[
        Transform, _option("--transform", None, "Whether Eq. 3 works on a Box-Cox scale.")
    ] = "auto",
    select: Annotated[
        Selection,
        _option("--select", None, "Regress on all ratios, the best by Cp, or their components."),
    ] = "none",
    link: Annotated[
        LinkChoice,
        _option("--link", None, "Regress reliability, its logit, or whichever errs less held out."),
    ] = "auto",
    suite: Suite = "seven",
    seed: Annotated[int, _option("--seed", "N", "Which third the data splitting holds out.")] = 0,
    clones: Annotated[
        Path | None, _option("--clones", "FOLDER", "Where a manifest's repositories are cloned.")
    ] = None,
    scheduler: Annotated[
        str | None, _option("--scheduler", "ADDRESS", "Measure on this Dask cluster.")
    ] = None,
    measurements: Annotated[
        Path | None, _option("--measurements", "FILE", "Also write the projects' ratios as CSV.")
    ] = None,
    output_format: Annotated[Literal["text", "json", "html"], options.FORMAT_OPTION] = "text",
    no_cache: options.NoCache = False,
) -> None:
    """Build a baseline from your past projects, and say how far to trust it.

    \b
    Examples:
      strew calibrate past-projects/ --outcomes outcomes.csv -o team.json
      strew calibrate . --modules --mutations target/pit-reports -o team.json
      strew calibrate . --tags 'v*' -o releases.json
    """
    from strew_server.calibration.inputs.observing import observe
    from strew_server.calibration.inputs.plan import Sources, likelier_sources
    from strew_server.calibration.run import check_outputs, run_calibration
    from strew_server.files.baseline import shipped_strength

    if strength_from is not None:
        shipped_strength(strength_from, "--strength-from")
    check_outputs([*paths, outcomes], output, measurements)
    sources = Sources(tuple(paths), tags, modules, outcomes, junit_xml, author, clones, mutations)
    with options.open_cache(no_cache) as cache, progress_bar("Measuring projects") as progress:
        observed = observe(
            sources,
            cache,
            suite=suite,
            scheduler=scheduler,
            workers_cache=not no_cache,
            progress=progress,
        )
    method = Method(limits, transform, select, suite, successful, seed, link)
    try:
        result = run_calibration(observed, method, output, measurements, say, strength_from)
    except InputError as error:
        others = likelier_sources(sources.paths) if len(observed.rows) < 2 else []
        if not others:
            raise
        raise InputError(f"{error} Did you mean {' or '.join(map(str, others[:3]))}?") from None
    show(result, output_format)
