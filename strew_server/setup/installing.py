"""Writes the settings and the hook, and says what it did."""

import os

from strew_server.errors import InputError
from strew_server.files.baseline import DEFAULT_BASELINE
from strew_server.files.writing import write_file
from strew_server.project.project import Project
from strew_server.project.settings import SETTINGS_FILE
from strew_server.setup.git_hook import Hook
from strew_server.setup.survey import Survey, starter_settings


def write_settings(project: Project, survey: Survey) -> str:
    path = project.index.configuration.folder / SETTINGS_FILE
    if os.path.lexists(path):
        return f"Kept {path} as it is."
    write_file(path, starter_settings(survey, DEFAULT_BASELINE).encode())
    return f"Wrote {path}."


def install_hook(hook: Hook) -> str:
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
