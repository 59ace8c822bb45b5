"""Writes the settings and the hook, and says what it did."""

import difflib
from collections.abc import Iterator

from strew_server.errors import InputError
from strew_server.files.baseline import DEFAULT_BASELINE
from strew_server.files.writing import write_file
from strew_server.project.project import Project
from strew_server.project.settings import SETTINGS_FILE
from strew_server.setup.edits import Edit
from strew_server.setup.gate_command import PATH_SETTING
from strew_server.setup.git_hook import Hook
from strew_server.setup.survey import Survey, has_settings, starter_settings
from strew_server.store.git import run_git


def write_settings(project: Project, survey: Survey) -> str:
    path = project.index.configuration.folder / SETTINGS_FILE
    if has_settings(project):
        limit = project.index.configuration.settings.gate.untested_lines
        note = f" Its untested_lines = {limit} overrides the gate's built-in rule." if limit else ""
        if survey.is_application and project.baseline.name == DEFAULT_BASELINE:
            note += f' This is an application: baseline = "{survey.baseline}" would suit it better.'
        return f"Kept {path} as it is.{note}"
    write_file(path, starter_settings(survey).encode())
    why = f' This is an application, so it chose the baseline "{survey.baseline}".'
    return f"Wrote {path}.{why * survey.is_application}"


def install_hook(hook: Hook) -> list[str]:
    """Carries out the plan. Returns the lines that say what changed."""
    lines = []
    if hook.program:
        run_git(hook.root, "config", "--local", "--replace-all", PATH_SETTING, hook.program)
    for edit in hook.edits:
        if edit.new == edit.old:
            lines.append(f"The gate is already in {edit.path}.")
            continue
        _write(edit)
        if edit.moves_old_to:
            lines.append(f"Renamed your hook to {edit.moves_old_to.name}; it runs after the gate.")
        lines += [f"Installed the gate in {edit.path}:", *_changes(edit)]
    if hook.program:
        lines.append(
            f"Set {PATH_SETTING} in this clone's git settings, so that an IDE finds strew."
        )
    lines += hook.notes
    changed = [edit for edit in hook.edits if edit.new != edit.old]
    shared = [e.path for e in changed if not (e.is_private or ".git" in e.path.resolve().parts)]
    if names := " and ".join(path.name for path in shared):
        lines.append(f"Commit {names}. Each teammate then runs 'strew init --hook' once.")
    return [*lines, "'git commit --no-verify' skips the gate once."] if changed else lines


def _write(edit: Edit) -> None:
    try:
        if edit.moves_old_to:
            edit.path.rename(edit.moves_old_to)
        try:
            write_file(edit.path, edit.new.encode(errors="surrogateescape"))
        except InputError:
            if edit.moves_old_to:
                edit.moves_old_to.rename(edit.path)
            raise
        if edit.is_script and edit.old is None:
            edit.path.chmod(0o755)
    except OSError as error:
        raise InputError(
            f"Cannot install {edit.path}: {error.strerror}. Check its folder's permissions."
        ) from None


def _changes(edit: Edit) -> Iterator[str]:
    old, new = (edit.old or "").splitlines(), edit.new.splitlines()
    for line in list(difflib.unified_diff(old, new, n=0, lineterm=""))[2:]:
        if not line.startswith("@@"):
            yield f"  {line[0]} {line[1:]}"
