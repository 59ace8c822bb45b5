"""The gate in lefthook's settings."""

import os
import re
from pathlib import Path
from typing import Any

from strew_server.setup import config_edits, hook_scripts
from strew_server.setup.config_edits import CannotEditError, mappings_in
from strew_server.setup.edits import Edit, first_file, read_kept, refusing
from strew_server.setup.gate_command import PATH_SETTING, UNQUOTED_START, GateCommand

_SHARED, _PRIVATE = (
    tuple(
        f"{start}{name}{ending}"
        for ending in (".yml", ".yaml", ".json", ".jsonc", ".toml")
        for start in ("", ".", ".config/")
    )
    for name in ("lefthook", "lefthook-local")
)
"""Each in the order in which lefthook looks."""
_QUOTED_LINE = re.compile(
    rf'(\[ ! -d .*? \] \|\| )?\\?"(\$\(git config {re.escape(PATH_SETTING)} \|\| echo strew\))\\?"'
)


def settings_file(top: Path) -> Path | None:
    if named := os.environ.get("LEFTHOOK_CONFIG"):
        return first_file(top, (named,))
    return first_file(top, _SHARED) or first_file(top, _PRIVATE)


def plan(top: Path, path: Path, gate: GateCommand) -> tuple[list[Edit], list[str]]:
    """The edits, and what else the user should know."""
    private = first_file(top, _PRIVATE)
    texts = {each: read_kept(each) for each in (path, private) if each}
    layers = []
    for each, text in texts.items():
        with refusing(each, gate):
            layers.append(config_edits.load(text or "", each.suffix))
            if _is_off(_hook(layers[-1]), gate):
                raise CannotEditError("its skip or exclude_tags would switch the gate off")
    edited = {each: _without_quotes(text or "") for each, text in texts.items()}
    notes, scripts = [], []
    if any(_hook(each).get(key) for each in layers for key in ("skip", "only")):
        notes.append("lefthook's skip and only settings for pre-commit also hold for the gate.")
    with refusing(path, gate):
        if any(map(_may_skip_commands, layers)):
            folder = layers[0].get("source_dir") or ".lefthook"
            scripts.append(_script(top / str(folder) / "pre-commit" / f"{gate.name}.sh", gate))
            edited[path] = _with_script(edited[path], path.suffix, scripts[0].path.name)
            if _has_command(layers[0], gate):
                notes.append(f"You can delete the gate's older command from {path.name}.")
        else:
            edited[path] = with_command(edited[path], path.suffix, gate)
    edits = [
        Edit(each, text, edited[each], is_private=each == private)
        for each, text in texts.items()
        if each == path or edited[each] != text
    ]
    return edits + scripts, notes


def with_command(text: str, suffix: str, gate: GateCommand) -> str:
    settings = config_edits.load(text, suffix)
    if _has_command(settings, gate):
        return text
    job = {"run": gate.unquoted_line}
    if _hook(settings).get("jobs"):
        return config_edits.add(text, suffix, ("pre-commit", "jobs"), [{"name": gate.name, **job}])
    return config_edits.add(text, suffix, ("pre-commit", "commands"), {gate.name: job})


def _with_script(text: str, suffix: str, name: str) -> str:
    hook = _hook(config_edits.load(text, suffix))
    if any(name in each or each.get("script") == name for each in mappings_in(hook)):
        return text
    job = {"runner": "sh"}
    if hook.get("jobs"):
        return config_edits.add(text, suffix, ("pre-commit", "jobs"), [{"script": name, **job}])
    return config_edits.add(text, suffix, ("pre-commit", "scripts"), {name: job})


def _script(path: Path, gate: GateCommand) -> Edit:
    old = read_kept(path)
    return Edit(path, old, hook_scripts.with_gate(old or "#!/bin/sh\n", gate), is_script=True)


def _hook(settings: dict[Any, Any]) -> dict[Any, Any]:
    hook = settings.get("pre-commit")
    return hook if isinstance(hook, dict) else {}


def _has_command(settings: dict[Any, Any], gate: GateCommand) -> bool:
    return any(gate.is_run_by(str(job.get("run", ""))) for job in mappings_in(_hook(settings)))


def _is_off(hook: dict[Any, Any], gate: GateCommand) -> bool:
    tags = hook.get("exclude_tags")
    return hook.get("skip") is True or (isinstance(tags, list) and gate.name in tags)


def _may_skip_commands(settings: dict[Any, Any]) -> bool:
    """A hook's filters skip every command when they leave no file, but never a script.

    Settings that come from elsewhere may hold such filters.
    """
    hook = _hook(settings)
    return any((*map(hook.get, ("exclude", "files")), *map(settings.get, ("extends", "remotes"))))


def _without_quotes(text: str) -> str:
    """Mends the line that an older strew wrote."""
    return _QUOTED_LINE.sub(lambda old: f"{UNQUOTED_START}{old[1] or ''}{old[2]}", text)
