"""`strew check`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strew_server.cli import options
from strew_server.cli.console import emit, new_screen, progress_bar
from strew_server.project.project import open_project, require_java
from strew_server.project.units import Grouping
from strew_server.report.check_json import check_json
from strew_server.report.check_text import write_check
from strew_server.report.json_text import json_text


def check(
    path: options.ProjectPath = Path(),
    baseline: options.BaselineName = None,
    requirements: options.Requirements = None,
    by: Annotated[
        Grouping | None, typer.Option(case_sensitive=False, help="Also list every such part.")
    ] = None,
    output_format: Annotated[Literal["text", "json"], options.FORMAT_OPTION] = "text",
    output: options.Output = None,
    no_cache: options.NoCache = False,
) -> None:
    """Show whether the tests keep up with the code.

    \b
    Example:
      strew check path/to/project --by package
    """
    with options.open_cache(no_cache) as cache:
        with progress_bar("Reading Java files") as progress:
            project = open_project(
                path, cache, baseline=baseline, requirements=requirements, progress=progress
            )
        require_java(project, path.absolute())
        if output_format == "json":
            emit(json_text(check_json(project, by)), output)
        else:
            screen = new_screen(output)
            write_check(screen, project, by)
            emit(screen.text(), output)
