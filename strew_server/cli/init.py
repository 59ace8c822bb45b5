"""`strew init`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from strew_server.cli import options
from strew_server.cli.console import emit, new_screen, progress_bar, write_file
from strew_server.errors import InputError
from strew_server.project.project import Project, open_project, project_folder
from strew_server.project.settings import SETTINGS_FILE
from strew_server.project.setup.git_hook import Hook, plan_hook
from strew_server.project.setup.survey import Survey, starter_settings, survey_project
from strew_server.readers.baseline import DEFAULT_BASELINE
from strew_server.report.survey_text import write_survey


def init(
    path: options.ProjectPath = Path(),
    hook: Annotated[
        bool, typer.Option("--hook", help="Also install the commit gate as a git hook.")
    ] = False,
    no_cache: options.NoCache = False,
) -> None:
    """Show what strew detects, and write a first strew.toml.

    It never replaces settings or a hook that are already there.

    \b
    Example:
      strew init path/to/project --hook
    """
    root = project_folder(path)
    planned = plan_hook(root) if hook else None
    with options.open_cache(no_cache) as cache:
        with progress_bar("Reading Java files") as progress:
            project = open_project(root, cache, progress=progress)
        survey = survey_project(project)
    screen = new_screen()
    write_survey(screen, project, survey)
    screen.line()
    screen.line(_write_settings(project, survey))
    screen.line(_install(planned) if planned else "To gate commits, run this again with --hook.")
    emit(screen.text())


def _write_settings(project: Project, survey: Survey) -> str:
    path = project.index.configuration.folder / SETTINGS_FILE
    if os.path.lexists(path):
        return f"Kept {path} as it is."
    write_file(path, starter_settings(survey, DEFAULT_BASELINE).encode())
    return f"Wrote {path}."


def _install(hook: Hook) -> str:
    if hook.is_installed:
        return f"The gate is already in {hook.path}."
    write_file(hook.path, os.fsencode(hook.script))
    try:
        hook.path.chmod(0o755)
    except OSError as error:
        raise InputError(
            f"Cannot make {hook.path} executable: {error.strerror}. Run 'chmod +x' on it."
        ) from None
    return f"Installed the gate in {hook.path}. 'git commit --no-verify' skips it once."
