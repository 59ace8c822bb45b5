"""`strew init`."""

from pathlib import Path
from typing import Annotated

import typer

from strew_server.cli import options
from strew_server.cli.console import emit, new_screen, progress_bar
from strew_server.project.project import open_project, project_folder


def init(
    path: options.ProjectPath = Path(),
    hook: Annotated[
        bool, typer.Option("--hook", help="Also install the commit gate in the git hook.")
    ] = False,
    no_cache: options.NoCache = False,
) -> None:
    """Show what strew detects, and write a first strew.toml.

    It keeps settings that are already there. --hook adds the gate to husky, pre-commit,
    prek, lefthook or a plain hook, whichever is in use, and shows the lines that it added.

    \b
    Example:
      strew init path/to/project --hook
    """
    # Imported here, since every command loads this module and these load YAML and reach.
    from strew_server.setup.git_hook import plan_hook
    from strew_server.setup.installing import install_hook, write_settings
    from strew_server.setup.survey import survey_project
    from strew_server.setup.survey_text import write_survey

    root = project_folder(path)
    planned = plan_hook(root) if hook else None
    with options.open_cache(no_cache) as cache:
        with progress_bar("Reading Java files") as progress:
            project = open_project(root, cache, progress=progress, with_shapes=True)
        survey = survey_project(project)
    screen = new_screen()
    write_survey(screen, project, survey)
    screen.line()
    screen.line(write_settings(project, survey))
    for line in (
        install_hook(planned) if planned else ["To gate commits, run this again with --hook."]
    ):
        screen.line(line)
    emit(screen.text())
