"""Adds to a hook manager's settings, in YAML, JSON or TOML, and checks what the result means."""

import re
from collections.abc import Iterator
from typing import Any

from strew_server.setup import toml_edits, yaml_edits

Addition = list[Any] | dict[str, Any]
_JSON = (".json", ".jsonc")


class CannotEditError(Exception):
    """Its message is a clause that says why."""


def load(text: str, suffix: str) -> dict[Any, Any]:
    if re.search("[\0\udc80-\udcff]", text):
        raise CannotEditError("it is not saved as UTF-8")
    try:
        data = (
            toml_edits.load(text) if suffix == ".toml" else yaml_edits.load(text, suffix in _JSON)
        )
    except SyntaxError as error:
        where = f" at line {error.lineno}" if error.lineno else ""
        raise CannotEditError(f"it does not parse{where}") from None
    if not isinstance(data, dict | None):
        raise CannotEditError("it is no mapping of settings")
    return data or {}


def add(text: str, suffix: str, keys: tuple[str, ...], addition: Addition) -> str:
    """Extends the list or mapping that these keys lead to, making it if need be."""
    expected = _merged(load(text, suffix), keys, addition)
    try:
        if suffix == ".toml":
            edited = toml_edits.add(text, keys, addition)
        else:
            edited = yaml_edits.add(text, suffix in _JSON, keys, addition)
        if load(edited, suffix) == expected:
            return edited
    except (CannotEditError, RecursionError):
        pass
    raise CannotEditError("an addition would change its meaning")


def mappings_in(value: object) -> Iterator[dict[Any, Any]]:
    pending, seen = [value], set()
    while pending:
        each = pending.pop()
        if isinstance(each, dict | list) and id(each) not in seen:  # An alias may form a loop.
            seen.add(id(each))
            pending += each.values() if isinstance(each, dict) else each
            if isinstance(each, dict):
                yield each


def _merged(data: Any, keys: tuple[str, ...], addition: Addition) -> Any:
    if keys and isinstance(data, dict | None):
        return {**(data or {}), keys[0]: _merged((data or {}).get(keys[0]), keys[1:], addition)}
    if data is None:
        return addition
    if not keys and isinstance(addition, list) and isinstance(data, list):
        return data + addition
    if not keys and isinstance(addition, dict) and isinstance(data, dict):
        if taken := data.keys() & addition.keys():
            raise CannotEditError(f"it has another command named {min(taken)}")
        return data | addition
    raise CannotEditError("its settings have an unexpected form")
