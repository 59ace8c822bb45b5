"""What each declaration of a file checks, and which names it could reach. Read on demand."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from tree_sitter import Node

from strew_server.java.analysis import ParsedFile, parse_file
from strew_server.java.assertions import find_assertions
from strew_server.java.declarations import CLASS_KINDS, class_nodes, members_of
from strew_server.java.facts import Flaw
from strew_server.java.masking import NAME

_CALL = re.compile(rb"(?<!%s)(%s++)(?:<>)?\s*\(|::\s*(%s+)" % (NAME, NAME, NAME))


@dataclass(frozen=True, slots=True)
class Body:
    """A named class, or one of its methods or fields."""

    name: str
    line: int
    """Of its name."""
    lines: range
    is_class: bool
    is_abstract: bool
    checks: bool
    """It holds an assertion, or throws."""
    words: frozenset[str]
    calls: frozenset[str]
    text: str
    """Of a member only, with its comments."""


def read_bodies(data: bytes, assertion_names: tuple[str, ...] = ()) -> tuple[Body, ...]:
    parsed = parse_file(data)
    if isinstance(parsed, Flaw):
        return ()
    assertions = find_assertions(parsed.root, parsed.masked, assertion_names)
    classes = class_nodes(parsed.root, parsed.masked)
    members = [
        node for each in classes for node in members_of(each) if node.type not in CLASS_KINDS
    ]
    return tuple(filter(None, (_read(node, parsed, assertions) for node in classes + members)))


def _read(node: Node, parsed: ParsedFile, assertions: list[int]) -> Body | None:
    name = (node.child_by_field_name("declarator") or node).child_by_field_name("name")
    if name is None:
        return None
    masked, start, end = parsed.masked, name.end_byte, node.end_byte
    is_class = node.type in CLASS_KINDS
    words = frozenset(masked.words[node.start_byte : end].decode(errors="replace").split())
    calls = () if is_class else _CALL.findall(masked.code, start, end)
    asserts = bisect_left(assertions, end) > bisect_left(assertions, node.start_byte)
    before = node.prev_sibling
    comment = before if before and before.is_extra else node
    return Body(
        name=masked.compact(name.start_byte, name.end_byte),
        line=name.start_point.row,
        lines=range(node.start_point.row, node.end_point.row + 1),
        is_class=is_class,
        is_abstract=node.type == "method_declaration" and not node.child_by_field_name("body"),
        checks=asserts or "throw" in words,
        words=words,
        calls=frozenset((call or reference).decode(errors="replace") for call, reference in calls),
        text="" if is_class else parsed.text[comment.start_byte : end].decode(errors="replace"),
    )
