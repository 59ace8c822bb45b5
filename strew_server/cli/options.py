"""Arguments and flags that mean the same in every command."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Annotated

import typer

from strew_server.cli.windows import expand_path
from strew_server.store.cache import Cache

ProjectPath = Annotated[
    Path,
    typer.Argument(
        metavar="PATH", show_default=False, help="The project's folder.", callback=expand_path
    ),
]
BaselineName = Annotated[
    str | None,
    typer.Option("--baseline", metavar="NAME|FILE", help="A shipped baseline, or a baseline file."),
]
Requirements = Annotated[
    int | None,
    typer.Option("--requirements", min=1, metavar="N", help="The number of requirements, for R2."),
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")]
NoReports = Annotated[
    bool, typer.Option("--no-reports", help="Look for no JaCoCo, JUnit or PIT report.")
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write the result to this file."),
]
FORMAT_OPTION = typer.Option("--format", case_sensitive=False, help="The form of the result.")


@contextmanager
def open_cache(no_cache: bool) -> Iterator[Cache]:
    with closing(Cache() if no_cache else Cache.for_user()) as cache:
        yield cache


def check_chart(chart: Path | None) -> None:
    """Refuses a name that no chart can have, before the work starts."""
    if chart:
        from strew_server.output.charts import chart_format

        chart_format(chart)
