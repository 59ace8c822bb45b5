"""The gate in the settings of pre-commit and of lefthook."""

import json
import shlex
import tomllib
from collections.abc import Iterator
from typing import Any

from strew_server.setup.gate_command import GateCommand
from strew_server.setup.yaml_edits import CannotEditError, add_to_yaml, load_yaml

PRE_COMMIT_FILES = (".pre-commit-config.yaml", ".pre-commit-config.yml")
LEFTHOOK_FILES = tuple(
    name + ending
    for ending in (".yml", ".yaml", ".json", ".jsonc", ".toml")
    for name in ("lefthook", ".lefthook", ".config/lefthook", "lefthook-local", ".lefthook-local")
)


def pre_commit_with_gate(text: str, gate: GateCommand) -> str:
    entry = f"sh -c {shlex.quote(gate.line)}"
    for hook in _mappings(load_yaml(text)):
        command = " ".join(map(str, [hook.get("entry", ""), *(hook.get("args") or ())]))
        if hook.get("id") == "strew" and "entry" not in hook:  # From strew's own repository.
            command = f"strew check --fail-on {command}"
        if command == entry or gate.is_run_by(command):
            return text
    hook = {
        "id": gate.name,
        "name": gate.name,
        "entry": entry,
        "language": "system",
        "stages": ["pre-commit"],
        "always_run": True,  # Otherwise a commit that only deletes tests would skip it.
        "pass_filenames": False,
    }
    return add_to_yaml(text, ("repos",), [{"repo": "local", "hooks": [hook]}])


def lefthook_with_gate(text: str, gate: GateCommand, is_toml: bool) -> str:
    settings = _load_toml(text) if is_toml else load_yaml(text)
    hook = settings.get("pre-commit")
    if any(gate.is_run_by(str(job.get("run", ""))) for job in _mappings(hook)):
        return text
    if is_toml:
        line_end = "\r\n" if "\r\n" in text else "\n"
        table = [
            "",
            f"[pre-commit.commands.{gate.name}]",
            f"run = {json.dumps(gate.line, ensure_ascii=False)}",
            "",
        ]
        edited = text + ("" if text.endswith("\n") else line_end) + line_end.join(table)
        _load_toml(edited)
        return edited
    if isinstance(hook, dict) and hook.get("jobs"):
        return add_to_yaml(text, ("pre-commit", "jobs"), [{"name": gate.name, "run": gate.line}])
    return add_to_yaml(text, ("pre-commit", "commands"), {gate.name: {"run": gate.line}})


def _load_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.lstrip("\ufeff"))
    except tomllib.TOMLDecodeError as error:
        raise CannotEditError(f"it does not parse ({error})") from None


def _mappings(value: object) -> Iterator[dict[Any, Any]]:
    pending, seen = [value], set()
    while pending:
        each = pending.pop()
        if isinstance(each, dict | list) and id(each) not in seen:  # An alias may form a loop.
            seen.add(id(each))
            pending += each.values() if isinstance(each, dict) else each
            if isinstance(each, dict):
                yield each
