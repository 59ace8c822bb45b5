"""Adds to a YAML or JSON text, and leaves all of its own bytes, and so its comments, in place."""

import json
import re
import textwrap
from typing import Any

import yaml

Addition = list[Any] | dict[str, Any]


class CannotEditError(Exception):
    """Its message is a clause that says why."""


def load_yaml(text: str) -> dict[Any, Any]:
    if re.search("[\0\udc80-\udcff]", text):
        raise CannotEditError("it is not saved as UTF-8")
    try:
        data = yaml.safe_load(_without_tabs(text))
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f" at line {mark.line + 1}" if mark else ""
        raise CannotEditError(f"it does not parse{where}") from None
    if not isinstance(data, dict | None):
        raise CannotEditError("it is no mapping of settings")
    return data or {}


def add_to_yaml(text: str, keys: tuple[str, ...], addition: Addition) -> str:
    """Extends the list or mapping that these keys lead to, making it if need be."""
    expected = _merged(load_yaml(text), keys, addition)
    node, key_node = yaml.compose(_without_tabs(text), yaml.SafeLoader), None
    while keys and isinstance(node, yaml.MappingNode):
        found = next((pair for pair in node.value if pair[0].value == keys[0]), None)
        if found is None:
            break
        (key_node, node), keys = found, keys[1:]
    for key in reversed(keys):
        addition = {key: addition}
    if isinstance(node, yaml.CollectionNode) and node.flow_style:
        edited = _into_flow(text, node, key_node, addition)
    elif isinstance(node, yaml.CollectionNode):
        edited = _after_line(text, _end(node), node.start_mark.column, addition)
    elif key_node:
        edited = _after_line(
            text, key_node.end_mark.index, key_node.start_mark.column + 2, addition
        )
    else:
        edited = _after_line(text, len(text), 0, addition)
    try:
        is_right = load_yaml(edited) == expected
    except (CannotEditError, RecursionError):
        is_right = False
    if not is_right:
        raise CannotEditError("an addition would change its meaning")
    return edited


def _without_tabs(text: str) -> str:
    """JSON may be indented with tabs, and YAML not."""
    return text.replace("\t", " ") if text.lstrip("\ufeff \t\r\n").startswith("{") else text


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


def _end(node: yaml.Node) -> int:
    """Where the last value ends. A block's own end lies past the comments that follow it."""
    end, seen = node.start_mark.index, set()
    while isinstance(node, yaml.CollectionNode) and not node.flow_style and id(node) not in seen:
        seen.add(id(node))
        last = node.value[-1]
        if isinstance(last, tuple):
            end, last = max(end, last[0].end_mark.index), last[1]
        node = last
    return int(max(end, node.end_mark.index))


def _after_line(text: str, offset: int, indent: int, addition: Addition) -> str:
    line_end = "\r\n" if "\r\n" in text else "\n"
    offset = text.find("\n", len(text[:offset].rstrip())) + 1 or len(text)
    block = yaml.dump(
        addition, Dumper=_Indenting, sort_keys=False, width=10_000, allow_unicode=True
    )
    before = text[:offset] + ("" if text[:offset].endswith("\n") or not offset else line_end)
    return before + textwrap.indent(block, " " * indent).replace("\n", line_end) + text[offset:]


def _into_flow(text: str, node: yaml.Node, key_node: yaml.Node | None, addition: Addition) -> str:
    start, end = node.start_mark.index, node.end_mark.index
    if not node.value and key_node and text[key_node.start_mark.index] != '"':
        emptied = text[:start].rstrip(" ") + text[end:]
        return _after_line(
            emptied, key_node.end_mark.index, key_node.start_mark.column + 2, addition
        )
    items = json.dumps(addition, ensure_ascii=False)[1:-1]
    if not node.value:
        return text[: start + 1] + items + text[start + 1 :]
    last = node.value[-1]
    after = (last[1] if isinstance(last, tuple) else last).end_mark.index
    return f"{text[:after]}, {items}{text[after:]}"


class _Indenting(yaml.SafeDumper):
    """Indents a list below its key, as the manuals of both tools do."""

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)
