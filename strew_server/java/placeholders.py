"""Finds the code after the opening `fail("...")` of a stub that is not yet filled in.

It never runs, so it is blanked like a comment: no count, link or call can then come of it.
"""

import re

from tree_sitter import Node

from strew_server.java.masking import TO_BLANKS, MaskedText

STUB_MESSAGE = "Write a test of "
"""Starts the message of strew's own stubs."""

_OPENING_FAIL = re.compile(rb"\{\s*+(?:\w++\.)*+fail\(\s*+(0)\s*+\)\s*+;(?!\s*+\})")
_OPENING_MESSAGE = f'"{STUB_MESSAGE}'.encode()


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
        if not body.has_error and text.startswith(_OPENING_MESSAGE, call.start(1)):
            live = live or bytearray(text)
            dead = slice(call.end(), body.end_byte - 1)
            live[dead] = text[dead].translate(TO_BLANKS)
    return bytes(live) if live else None
