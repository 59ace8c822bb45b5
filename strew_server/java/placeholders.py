"""Finds the code after an opening `fail("...")`, as in a stub that is not yet filled in.

It never runs, so it is blanked like a comment: no count, link or call can then come of it.
"""

import re

from tree_sitter import Node

from strew_server.java.masking import TO_BLANKS, MaskedText

STUB_MESSAGE = "Write a test of "
"""Starts the message of strew's own stubs."""

_OPENING_FAIL = re.compile(rb"\{\s*+((?:\w++\.)*+)fail\(\s*+(?:(0)\s*+)?\)\s*+;(?!\s*+\})")
_LIBRARY_CLASS = rb"(?:\w*Assert(?:ions\w*|JUnit)?|TestCase)"
_QUALIFIER = re.compile(rb"(?:\w+\.)*%s\." % _LIBRARY_CLASS)
_IMPORTED = re.compile(
    rb"import\s+static\s+(?:org\.(?:junit|assertj|testng)|junit)\.[\w.]*?%s\.(?:fail|\*)\s*;"
    % _LIBRARY_CLASS
)
_DECLARED = re.compile(rb"\bvoid\s+fail\s*\(")


def without_dead_code(text: bytes, masked: MaskedText, root: Node) -> bytes | None:
    """The text at the same offsets, or None if all of it may run."""
    if b"fail" not in masked.vocabulary:
        return None
    live = None
    for call in _OPENING_FAIL.finditer(masked.code):
        brace = root.descendant_for_byte_range(call.start(), call.start() + 1)
        body = brace.parent if brace else None
        if not body or not body.parent or body.parent.type != "method_declaration":
            continue
        if not body.has_error and _always_throws(call, text, masked):
            live = live or bytearray(text)
            dead = slice(call.end(), body.end_byte - 1)
            live[dead] = text[dead].translate(TO_BLANKS)
    return bytes(live) if live else None


def _always_throws(call: re.Match[bytes], text: bytes, masked: MaskedText) -> bool:
    """A parser's tests may have a `fail` of their own, which checks that a text is refused."""
    if call[2] and text.startswith(f'"{STUB_MESSAGE}'.encode(), call.start(2)):
        return True
    if call[1]:
        return bool(_QUALIFIER.fullmatch(call[1]))
    return bool(_IMPORTED.search(masked.code)) and not _DECLARED.search(masked.code)
