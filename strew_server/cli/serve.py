"""`strew serve`."""

from typing import Annotated

import typer


def serve(
    stdio: Annotated[
        bool,
        typer.Option("--stdio", hidden=True, help="Many clients pass this; it is the default."),
    ] = True,
    no_status: Annotated[
        bool,
        typer.Option(
            "--no-status",
            help="Send no strew/status or strew/state, which some clients log as unknown.",
        ),
    ] = False,
    worker: Annotated[
        bool, typer.Option("--worker", hidden=True, help="Work for the server that starts this.")
    ] = False,
) -> None:
    """Run the language server on stdio, for an editor.

    \b
    Example:
      strew serve
    """
    if worker:
        from strew_server.lsp.worker import work

        work()
        return
    from strew_server.lsp.server import serve_stdio

    raise typer.Exit(serve_stdio(send_status=not no_status))
