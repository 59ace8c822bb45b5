"""A file's logic as statements that keep their identity when the file is reformatted.

This visits every token, so it is for the few files of a change.
"""

import re
from dataclasses import dataclass, field

from tree_sitter import Node

from strew_server.java.analysis import parse_file
from strew_server.java.declarations import CLASS_KINDS
from strew_server.java.facts import Flaw

_METHODS = frozenset(
    {"method_declaration", "constructor_declaration", "compact_constructor_declaration"}
)
_FIELDS = frozenset({"field_declaration", "constant_declaration", "enum_constant"})
_CLASS_BODIES = frozenset({"class_body", "interface_body", "enum_body", "enum_body_declarations"})
_OTHER_STATEMENTS = frozenset(
    {"local_variable_declaration", "switch_label", "switch_expression", "catch_clause"}
)
_ANNOTATIONS = frozenset({"annotation", "marker_annotation"})
_SKIPPED = _ANNOTATIONS | {"import_declaration"}
_LITERALS = ("_literal", "true", "false")
_NAMES = frozenset({"identifier", "type_identifier"})
# Formatters add, drop and reorder these.
_LAYOUT = frozenset({"{", "}", "public", "protected", "private", "static", "final"})
_BRACKETED = frozenset({"parenthesized_expression", "inferred_parameters"})
_PLAIN_PARTS = frozenset(
    {
        *("block", "constructor_body", "expression_statement", "return_statement"),
        *("explicit_constructor_invocation", "assignment_expression", "argument_list"),
        *("field_access", "identifier", "this", "super", "=", "{", "}", "(", ")", ",", ".", ";"),
        *("return", "throw", "throw_statement", "new", "object_creation_expression"),
    }
)
_TYPES = frozenset({"type_identifier", "generic_type", "scoped_type_identifier"})
_DESCRIBES = re.compile(rb"@Override\b|\b(?:get|is|has)[A-Z]\w*\s*\(")
_NAMES_IN_A_SHAPE = re.compile(rb"(?:this \. )?_(?: \. _)*(?: <[_ ,.?<>]*>)?")
_MASKED_STRINGS = re.compile(rb"[0\s+()]+")
# An IDE writes these. In a class that does nothing else, they are part of its declaration.
_VALUE_METHODS = frozenset({"equals", "hashCode", "toString"})


@dataclass(frozen=True, slots=True)
class Statement:
    text: bytes
    """Its tokens, without layout, comments, annotations and the statements inside it."""
    lines: int
    """The code lines that start in it, with those of its closing braces."""
    shape: bytes = b""
    """Its tokens without names, qualifiers and type arguments."""


@dataclass(frozen=True, slots=True)
class Routine:
    """A method, a constructor, an initialiser or a field."""

    owner: str
    """The simple name of the nearest named class around it."""
    name: str
    """Empty for the lines that frame a file's logic: its package, and its classes' headers."""
    line: int
    """Of its name."""
    statements: tuple[Statement, ...]
    """Its header comes first."""
    shape: bytes
    """Its tokens without their names, which a rename leaves as it is."""
    text: bytes
    """Its tokens with its annotations."""
    has_logic: bool
    """False for accessors, abstract methods, and fields that hold no lambda."""


def read_routines(data: bytes) -> tuple[Routine, ...]:
    parsed = parse_file(data)
    if isinstance(parsed, Flaw):
        return ()
    frame, *drafts = _walk(parsed.root, parsed.text, parsed.masked.code)
    if all(draft.name in _VALUE_METHODS for draft in drafts if draft.has_logic):
        for draft in (frame, *drafts):
            draft.has_logic = False
    frame.statements = [_Tokens(lines=sum(each.lines for each in frame.statements))]
    frame.shape = []
    return tuple(draft.finished() for draft in (frame, *drafts))


@dataclass(slots=True)
class _Tokens:
    texts: list[bytes] = field(default_factory=list)
    shape: list[bytes] = field(default_factory=list)
    lines: int = 0

    def finished(self) -> Statement:
        shape = _NAMES_IN_A_SHAPE.sub(b"_", _joined(self.shape))
        return Statement(_joined(self.texts), self.lines, shape)


@dataclass(slots=True)
class _Draft:
    owner: str
    name: str
    line: int
    has_logic: bool
    statements: list[_Tokens] = field(default_factory=list)
    shape: list[bytes] = field(default_factory=list)
    texts: list[bytes] = field(default_factory=list)

    def start_statement(self) -> _Tokens:
        self.statements.append(_Tokens())
        return self.statements[-1]

    def finished(self) -> Routine:
        statements = tuple(each.finished() for each in self.statements)
        shape, text = _joined(self.shape), _joined(self.texts)
        return Routine(self.owner, self.name, self.line, statements, shape, text, self.has_logic)


def _joined(tokens: list[bytes]) -> bytes:
    """A formatter may split a long string in two."""
    return b" ".join(tokens).replace(b'" + "', b"")


def _walk(root: Node, text: bytes, code: bytes) -> list[_Draft]:
    drafts = [_Draft("", "", 0, True)]
    pending = [(root, "", "", drafts[0], drafts[0].start_statement())]
    last_row = -1
    while pending:
        node, parent_kind, owner, draft, tokens = pending.pop()
        kind = node.type
        if kind in _ANNOTATIONS:
            draft.texts.append(b"".join(text[node.start_byte : node.end_byte].split()))
        if node.is_extra or kind in _SKIPPED:
            continue
        if not node.child_count or kind == "string_literal":
            last = node.end_point.row
            tokens.lines += max(0, last - max(last_row, node.start_point.row - 1))
            last_row = max(last_row, last)
            if kind not in _LAYOUT and not (kind in "()" and parent_kind in _BRACKETED):
                tokens.texts.append(text[node.start_byte : node.end_byte])
                draft.shape.append(b"_" if kind in _NAMES else tokens.texts[-1])
                tokens.shape.append(draft.shape[-1])
                draft.texts.append(tokens.texts[-1])
            continue
        if kind in CLASS_KINDS:
            owner = _name_of(node, text)[0]
        elif kind in _METHODS or (parent_kind in _CLASS_BODIES and kind not in _CLASS_BODIES):
            draft = _Draft(owner, *_name_of(node, text), _has_logic(node, code))
            drafts.append(draft)
            tokens = draft.start_statement()
        elif kind.endswith("_statement") or kind in _OTHER_STATEMENTS:
            tokens = draft.start_statement()
        elif kind == "lambda_expression" and draft.name:
            draft.has_logic = True
        pending += ((child, kind, owner, draft, tokens) for child in reversed(node.children))
    return drafts


def _name_of(node: Node, text: bytes) -> tuple[str, int]:
    name = (node.child_by_field_name("declarator") or node).child_by_field_name("name")
    if name is None:
        return "{}", node.start_point.row
    return text[name.start_byte : name.end_byte].decode(errors="replace"), name.start_point.row


def _has_logic(member: Node, code: bytes) -> bool:
    """It does more than pass on, store, return or throw what it is given.

    A constant is an answer like any other, unless it is a getter's or an override's.
    """
    if member.type in _FIELDS:
        return False
    if member.type in _METHODS:
        pending = member.children_by_field_name("body")
    else:
        pending = [child for child in member.children if child.type != "static"]
    head = code[member.start_byte : pending[0].start_byte] if pending else b""
    while pending:
        node = pending.pop()
        if node.type in _PLAIN_PARTS:
            answers = node.type == "return_statement" and not _DESCRIBES.search(head)
            if answers and any(_is_constant(child, code) for child in node.named_children):
                return True
            pending += node.children
        elif not (node.is_extra or node.type in _TYPES or _is_constant(node, code)):
            return True
    return False


def _is_constant(node: Node, code: bytes) -> bool:
    """A literal, or a string that a formatter has split."""
    if node.type in ("binary_expression", "parenthesized_expression"):
        return bool(_MASKED_STRINGS.fullmatch(code, node.start_byte, node.end_byte))
    return node.type.endswith(_LITERALS)
