"""The `strew` command: picks the subcommand, and turns every error into an exit code."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from strew_server import __version__
from strew_server.cli.console import say, write_utf8_unless_to_a_terminal
from strew_server.errors import InputError
from strew_server.memory import OUT_OF_MEMORY, guard_numerical_libraries, is_out_of_memory

COMMANDS = (
    "check",
    "init",
    "trend",
    "calibrate",
    "growth",
    "risk",
    "architecture",
    "report",
    "serve",
)
"""Each is the function of that name in the module of that name, in this package."""

EXIT_BAD_INPUT = 2
EXIT_BUG = 3
EXIT_INTERRUPTED = 130
_DEBUG_VARIABLE = "STREW_DEBUG"


def run() -> None:
    # The default thresholds spend a tenth of a run searching for cycles that are not there.
    gc.set_threshold(100_000)
    write_utf8_unless_to_a_terminal()
    guard_numerical_libraries()
    exit_code = main(sys.argv[1:])
    gc.freeze()  # Nor is there any point in one last search on the way out.
    sys.exit(exit_code)


def main(arguments: Sequence[str]) -> int:
    try:
        app = build_app(arguments[0] if arguments else None)
        exit_code = app(list(arguments) or ["--help"], prog_name="strew", standalone_mode=False)
        sys.stdout.flush()
    except InputError as error:
        say(str(error))
        return EXIT_BAD_INPUT
    except typer.TyperException as error:
        command = f"strew {arguments[0]}" if arguments[0] in COMMANDS else "strew"
        say(f"{' '.join(error.format_message().split()).rstrip('.')}. See '{command} --help'.")
        return EXIT_BAD_INPUT
    except (KeyboardInterrupt, typer.Abort):
        return EXIT_INTERRUPTED
    except Exception as error:
        if is_out_of_memory(error):
            say(OUT_OF_MEMORY)
            return EXIT_BAD_INPUT
        if os.environ.get(_DEBUG_VARIABLE):
            raise
        say(
            f"This is a bug in strew: {type(error).__name__}: {error}. "
            f"Please report it, with the output of a run with {_DEBUG_VARIABLE}=1."
        )
        return EXIT_BUG
    return exit_code if isinstance(exit_code, int) else 0


def build_app(command: str | None = None) -> typer.Typer:
    """Imports only `command` if it is one, since the hook and the editor pay for every import."""
    app = typer.Typer(
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_strew)
    for name in [command] if command in COMMANDS else COMMANDS:
        app.command(name)(getattr(import_module(f"strew_server.cli.{name}"), name))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"strew {__version__}")
        raise typer.Exit


def _strew(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Tells a Java team whether their tests keep up with their code.

    \b
    Example:
      strew check path/to/project
    """
