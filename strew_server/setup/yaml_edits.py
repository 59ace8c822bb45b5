"""Adds to a YAML or JSON text, and leaves all of its own bytes, and so its comments, in place."""

import json
import re
import textwrap
from typing import Any

import yaml

Addition = list[Any] | dict[str, Any]
_STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|//[^\r\n]*|/\*.*?\*/', re.DOTALL)


def load(text: str, is_json: bool) -> object:
    try:
        return yaml.safe_load(_as_yaml(text, is_json))
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        raise SyntaxError("", ("", mark.line + 1 if mark else None, 0, "")) from None


def add(text: str, is_json: bool, keys: tuple[str, ...], addition: Addition) -> str:
    if is_json and load(text, is_json) is None:
        text += "\n{}\n" if text.strip() and not text.endswith("\n") else "{}\n"
    node, key_node = yaml.compose(_as_yaml(text, is_json), yaml.SafeLoader), None
    while keys and isinstance(node, yaml.MappingNode):
        found = next((pair for pair in node.value if pair[0].value == keys[0]), None)
        if found is None:
            break
        (key_node, node), keys = found, keys[1:]
    for key in reversed(keys):
        addition = {key: addition}
    if isinstance(node, yaml.CollectionNode) and node.flow_style:
        return _into_flow(text, node, key_node, addition)
    if isinstance(node, yaml.CollectionNode):
        return _after_line(text, _end(node), node.start_mark.column, addition)
    if key_node:
        return _after_line(text, key_node.end_mark.index, key_node.start_mark.column + 2, addition)
    return _after_line(text, len(text), 0, addition)


def _as_yaml(text: str, is_json: bool) -> str:
    """Blanks the comments and tabs that JSON may have and YAML not, so that offsets stay."""
    if is_json:
        text = _STRING_OR_COMMENT.sub(lambda each: each[1] or re.sub(".", " ", each[0]), text)
    is_json = is_json or text.lstrip("\ufeff \t\r\n").startswith("{")
    return text.replace("\t", " ") if is_json else text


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
