"""Parsing with tree-sitter, allowing for the valid Java that its grammar rejects."""

import re
import threading
from collections.abc import Callable

import tree_sitter_java
from tree_sitter import Language, Node, Parser

from strew_server.java.masking import MaskedText

_LANGUAGE = Language(tree_sitter_java.language())
_PER_THREAD = threading.local()


def parse(text: bytes, masked: MaskedText) -> Node:
    """The root of the syntax tree. It has errors only if the Java is really broken.

    Read names from `masked` by offset, not from the nodes: the tree may be of a rewritten text.
    """
    root = _parser().parse(text.replace(b"\0", b" ")).root_node
    if not root.has_error:
        return root
    rewritten = masked.code
    for pattern, rewrite in _GRAMMAR_GAPS:
        rewritten = re.sub(pattern, rewrite, rewritten)
    if rewritten == masked.code:
        return root
    return _parser().parse(rewritten).root_node


def first_error_line(root: Node) -> int:
    """The line, from 0, of the first place where parsing went wrong."""
    node = root
    while child := next((child for child in node.children if child.has_error), None):
        node = child
    return node.start_point.row


def _parser() -> Parser:
    if not hasattr(_PER_THREAD, "parser"):
        _PER_THREAD.parser = Parser(_LANGUAGE)
    parser: Parser = _PER_THREAD.parser
    return parser


def _padded(replacement: bytes) -> Callable[[re.Match[bytes]], bytes]:
    """A rewrite that keeps every offset and line number."""
    return lambda match: replacement + re.sub(rb"[^\n]", b" ", match[0][len(replacement) :])


_ANNOTATION = rb"@[\w.]++(?:\s*\([^()]*\))?\s*"
_GRAMMAR_GAPS: tuple[tuple[bytes, Callable[[re.Match[bytes]], bytes]], ...] = (
    # String @Nullable ... names
    (rb"(?:%s){1,8}(?=\.\.\.)" % _ANNOTATION, _padded(b"")),
    # new Outer.@Nullable Inner()
    (rb"(?<=\.)\s*(?:%s){1,8}" % _ANNOTATION, _padded(b"")),
    (rb"\bimport\s+module\s+[\w.]+\s*;", _padded(b"")),
    # case A _, B _ and case Outer.Point(var x, _)
    (rb"\bcase [^\n:]{3}(?<!-)(?<!->)(?:(?!\bwhen\b|->)[^:;{}])+", _padded(b"case A a")),
    # instanceof Outer.Point(var x)
    (rb"(?<=\w)\.(?=(?:\w+\.){0,8}[A-Z]\w*(?:<[^;(){}]{0,200}>)?\()", _padded(b"_")),
    # Statements before super(...) or this(...)
    (rb"\b(?:super|this)(?=\s*\()", _padded(b"call")),
    # A Unicode escape in a name
    (rb"\\(?=u+[0-9a-fA-F]{4})", _padded(b"_")),
    # `enum` as a variable, before Java 5
    (rb"\benum\b(?=\s*[=.;,)])", _padded(b"name")),
)
