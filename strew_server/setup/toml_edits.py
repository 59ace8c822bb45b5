"""Adds to a TOML text, and keeps its comments. prek writes TOML 1.1, which tomllib refuses."""

from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable

_MARK = "\ufeff"


def load(text: str) -> object:
    try:
        return tomlkit.parse(text.removeprefix(_MARK)).unwrap()
    except (TOMLKitError, RecursionError) as error:
        raise SyntaxError("", ("", getattr(error, "line", None), 0, "")) from None


def add(text: str, keys: tuple[str, ...], addition: Any) -> str:
    line_end = "\r\n" if "\r\n" in text else "\n"
    document = tomlkit.parse(text.removeprefix(_MARK).replace(line_end, "\n"))
    node: Any = document
    whole, is_inline = addition, False
    for key in reversed(keys):
        whole = {key: whole}
    rest = whole
    while isinstance(rest, dict) and (key := next(iter(rest))) in node:
        node, rest = node[key], rest[key]
        is_inline = is_inline or isinstance(node, Array | InlineTable)
    if not is_inline:  # A table may stand anywhere, so at the end it disturbs nothing.
        ending = "" if text.endswith("\n") or not text else "\n"
        return text + f"{ending}\n{tomlkit.dumps(whole)}".replace("\n", line_end)
    if isinstance(rest, list):
        node.extend(map(_inline, rest))
    else:
        node.update({key: _inline(value) for key, value in rest.items()})
    return _MARK * text.startswith(_MARK) + tomlkit.dumps(document).replace("\n", line_end)


def _inline(value: Any) -> Any:
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(each) for key, each in value.items()})
        return table
    return value
