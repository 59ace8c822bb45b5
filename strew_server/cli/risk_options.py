"""The flags that `strew risk` and `strew architecture` share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_TOP = 20

Top = Annotated[int, typer.Option(min=1, metavar="N", help="The most rows to show as text.")]
Train = Annotated[
    bool, typer.Option("--train", help="Fit the model to the project's own releases.")
]
Model = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A saved model, in place of the shipped one.")
]
Releases = Annotated[
    list[str] | None,
    typer.Option(
        "--release", metavar="REV", help="A past release; repeat it. By default, recent tags."
    ),
]
Bugs = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="A tracker's export: fixes are the commits that name its bugs."
    ),
]
Depth = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Fold packages to this many levels below the root one."),
]
