"""`strew calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from msgspec.structs import replace

from strew_server.calibration.observations import LimitRule, Method, Selection, Transform
from strew_server.cli import options
from strew_server.cli.check_extras import Suite
from strew_server.cli.console import emit, new_screen, progress_bar, say, write_file
from strew_server.errors import InputError
from strew_server.report.json_text import json_text

if TYPE_CHECKING:
    from strew_server.calibration.results import Calibration
    from strew_server.project.calibration.observing import Observed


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
            help="A table of ratios, a TOML manifest, projects' folders, or a folder of them.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the baseline to this file."),
    ] = None,
    outcomes: Annotated[
        Path | None,
        _option("--outcomes", "TABLE", "Each project's failures and cases, or its defects."),
    ] = None,
    junit_xml: Annotated[
        str | None,
        _option("--junit-xml", "PATH", "Read outcomes from the reports here in each project."),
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
      strew calibrate . --tags 'v*' -o releases.json
    """
    from strew_server.project.calibration.observing import observe
    from strew_server.project.calibration.plan import Sources

    _check_outputs([*paths, outcomes], output, measurements)
    sources = Sources(tuple(paths), tags, modules, outcomes, junit_xml, author, clones)
    with options.open_cache(no_cache) as cache, progress_bar("Measuring projects") as progress:
        observed = observe(
            sources,
            cache,
            suite=suite,
            scheduler=scheduler,
            workers_cache=not no_cache,
            progress=progress,
        )
    if observed.problems and not observed.rows:
        name, reason = observed.problems[0]
        raise InputError(f"No project could be measured. {name}: {reason}")
    for name, reason in observed.problems:
        say(f"Left out {name}: {reason}")
    method = Method(limits, transform, select, suite, successful, seed)
    result = _fit(observed, method, output.stem if output else "team")
    _write(result, observed, output, measurements, output_format)


def _check_outputs(inputs: list[Path | None], *outputs: Path | None) -> None:
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        if path.resolve() in taken or path.is_dir():
            raise InputError(
                f"{path} is a folder, or is also given for another use. Name a new file."
            )
        taken.add(path.resolve())


def _fit(observed: "Observed", method: Method, name: str) -> "Calibration":
    import dataclasses

    from strew_server.calibration import fitting

    manifest = observed.manifest
    result = fitting.calibrate(
        observed.rows, method, name=manifest.name or name, packages=observed.packages
    )
    baseline, verdict = result.baseline, result.verdict
    if manifest.description:
        baseline = replace(baseline, description=manifest.description)
    if manifest.regression_from and baseline.regression is None:
        baseline = replace(baseline, regression_from=manifest.regression_from)
        if method.suite == "seven":
            borrowed = f"{verdict.regression} It borrows that of {manifest.regression_from}."
            verdict = dataclasses.replace(verdict, regression=borrowed)
    notes = [*observed.notes, *result.notes]
    return dataclasses.replace(result, baseline=baseline, verdict=verdict, notes=notes)


def _write(
    result: "Calibration",
    observed: "Observed",
    output: Path | None,
    measurements: Path | None,
    output_format: str,
) -> None:
    from strew_server.report.calibration.files import (
        baseline_text,
        calibration_json,
        measurements_csv,
    )
    from strew_server.report.calibration.text import write_calibration

    if output:
        write_file(output, baseline_text(result.baseline).encode())
    if measurements:
        write_file(measurements, measurements_csv(observed.rows).encode(errors="replace"))
    if output_format == "json":
        emit(json_text(calibration_json(result, observed.problems)))
    elif output_format == "html":
        from strew_server.report.html.calibration import calibration_section
        from strew_server.report.html.page import render_page

        section = calibration_section(result, observed.problems)
        emit(render_page(f"The baseline {result.baseline.name}", [section]))
    else:
        screen = new_screen()
        write_calibration(screen, result, observed.problems, output)
        emit(screen.text())
