"""`strew serve`."""

from typing import Annotated

import typer


def serve(
    stdio: Annotated[
        bool,
        typer.Option("--stdio", hidden=True, help="Many clients pass this; it is the default."),
    ] = True,
) -> None:
    """Run the language server on stdio, for an editor.

    \b
    Example:
      strew serve
    """
    from strew_server.lsp.server import serve_stdio

    raise typer.Exit(serve_stdio())
