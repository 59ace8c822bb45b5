"""The flags that add a test run, coverage and the nine-metric suite."""

from pathlib import Path
from typing import Annotated

import typer

from strew_server.metrics.suites import SuiteName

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
        help="Use this JaCoCo report, and compare it with reach: a file, a folder or a pattern.",
    ),
]
Suite = Annotated[
    SuiteName,
    typer.Option("--suite", case_sensitive=False, help="'nine' adds the authors' later metrics."),
]
