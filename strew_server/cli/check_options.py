"""The flags of `strew check` that add a test run, coverage and the nine-metric suite."""

from pathlib import Path
from typing import Annotated

import typer

from strew_server.metrics.assessment import assess_nine_metrics
from strew_server.metrics.suites import SuiteName
from strew_server.project.cache import Cache
from strew_server.project.project import Project
from strew_server.report.check.extras import Extras

JUnitXml = Annotated[
    list[Path] | None,
    typer.Option(
        "--junit-xml",
        metavar="PATH",
        help="Measure reliability from a test run: a JUnit XML file, a folder or a quoted pattern.",
    ),
]
Coverage = Annotated[
    list[Path] | None,
    typer.Option(
        "--coverage",
        metavar="PATH",
        help="Show coverage: a JaCoCo XML report, a folder or a quoted pattern.",
    ),
]
Suite = Annotated[
    SuiteName,
    typer.Option("--suite", case_sensitive=False, help="'nine' adds the authors' later metrics."),
]


def check_extras(
    project: Project,
    cache: Cache,
    junit_xml: list[Path] | None = None,
    coverage: list[Path] | None = None,
    suite: SuiteName = "seven",
) -> Extras:
    """The `extras` of `check_json` and `write_check`. A plain check pays for no import here."""
    run = covered = nine_metrics = None
    if junit_xml:
        from strew_server.readers.junit import read_run

        run = read_run(junit_xml)
    if coverage:
        from strew_server.readers.jacoco import read_coverage

        covered = read_coverage(coverage)
    if suite == "nine":
        from strew_server.project.nine_metrics import nine_metric_values

        nine_metrics = assess_nine_metrics(nine_metric_values(project, cache), project.baseline)
    return Extras(run, covered, nine_metrics)
