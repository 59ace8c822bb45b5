"""YAML, JSON and properties, read only as far as reach needs."""

import re
from typing import Any

_PAIR = re.compile(r"(?m)^[ \t]*([^\s#!=:][^\s=:]*)[ \t]*[=: \t][ \t]*(.*?)[ \t\r]*$")
_CONTINUED = re.compile(r"\\\r?\n[ \t]*")
_NEXT_DOCUMENT = re.compile(r"(?m)^[#!]---\s*$")
_FILTERED = re.compile(r"(?m)(?<=:)[ \t]+(@[\w.-]+@.*)$")
_MOST_ENTRIES = 20_000
"""Aliases can make a small file stand for any number."""


def documents_in(text: str) -> list[Any] | None:
    """None for what is broken."""
    import yaml

    # A build replaces `@name@`, which is no YAML until then.
    text = _FILTERED.sub(' "*"', text.replace("\t", " "))
    try:
        return list(yaml.load_all(text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError):
        return None


def yaml_settings(text: str) -> list[dict[str, str]] | None:
    documents = documents_in(text)
    return None if documents is None else list(map(_flattened, documents))


def _flattened(document: Any) -> dict[str, str]:
    """With dotted keys. A list's items are joined by commas."""
    found: dict[str, str] = {}
    pending = [("", document)]
    for key, value in pending:
        if len(pending) > _MOST_ENTRIES:
            break
        if isinstance(value, dict):
            pending += ((f"{key}.{name}" if key else str(name), e) for name, e in value.items())
        elif isinstance(value, list):
            pending += ((key, each) for each in value)
        elif key:
            found[key] = f"{found[key]},{value}" if key in found else str(value)
    return found


def properties_in(text: str) -> list[dict[str, str]]:
    parts = _NEXT_DOCUMENT.split(_CONTINUED.sub("", text))
    return [dict(_PAIR.findall(each)) for each in parts]
