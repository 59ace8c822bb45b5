"""Source text with its comments and literals blanked, so that searching it finds only code.

Keywords, names and code lines are read from this text by C-speed byte operations, which costs a
fraction of visiting every syntax node from Python. Offsets match the original's.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate

from msgspec import Struct

NAME = rb"[\w$\x80-\xff]"
"""A pattern for one byte of an identifier."""

COMMENT_OR_LITERAL = re.compile(
    rb"""//[^\n]*+
       | /\*(?:[^*]++|\*(?!/))*+(?:\*/)?
       | \"""(?:[^"\\]++|\\.|"(?!""))*+(?:\""")?
       | "(?:[^"\\\n]++|\\[^\n])*+"?
       | '(?:[^'\\\n]++|\\[^\n])*+'?""",
    re.VERBOSE | re.DOTALL,
)
_NAME_BYTES = frozenset(byte for byte in range(256) if re.match(NAME, bytes([byte])))
TO_BLANKS = bytes(byte if byte == ord("\n") else ord(" ") for byte in range(256))
_TO_WORDS = bytes(byte if byte in _NAME_BYTES else ord(" ") for byte in range(256))
_NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in b"([{}])")
_TO_DEPTH_STEPS = bytes.maketrans(b"([{}])", b"\1\1\1\xff\xff\xff")
# A do loop is counted by its `while`.
_CONDITIONAL_KEYWORDS = {
    word: re.compile(word + b"(?<= %s) " % word) for word in (b"if", b"for", b"while", b"switch")
}


class MaskedText(Struct, frozen=True):
    code: bytes
    """Comments are blanks, and each literal is a `0` followed by blanks."""
    words: bytes
    """Only the keywords, names and numbers of `code`."""
    line_has_code: bytearray
    vocabulary: set[bytes]
    """Each of `words` once."""
    conditional_offsets: list[int]

    def code_lines(self, first: int = 0, last: int | None = None) -> int:
        return self.line_has_code.count(1, first, None if last is None else last + 1)

    def conditionals(self, start: int = 0, end: int | None = None) -> int:
        """These keywords are reserved, so each occurrence is one statement or expression."""
        offsets = self.conditional_offsets
        return bisect_left(offsets, len(self.words) if end is None else end) - bisect_left(
            offsets, start
        )

    def starts_word(self, offset: int) -> bool:
        return offset == 0 or self.words[offset - 1] == ord(" ")

    def compact(self, start: int, end: int) -> str:
        """The code between two offsets, without white space."""
        return b"".join(self.code[start:end].split()).decode(errors="replace")

    def nests_deeper_than(self, limit: int) -> bool:
        steps = self.code.translate(_TO_DEPTH_STEPS, _NOT_BRACKETS)
        return len(steps) > limit and max(accumulate(memoryview(steps).cast("b"))) > limit


def mask(text: bytes) -> MaskedText:
    text_blocks: list[tuple[int, int]] = []

    def blank(match: re.Match[bytes]) -> bytes:
        found = match[0]
        if found[0] == ord("/"):
            return found.translate(TO_BLANKS)
        if found.startswith(b'"""'):
            text_blocks.append(match.span())
        return b"0" + found[1:].translate(TO_BLANKS)

    code = COMMENT_OR_LITERAL.sub(blank, text)
    line_has_code = bytearray(map(bool, code.translate(None, b" \t\f").split(b"\n")))
    mark_spanned_lines(line_has_code, code, text_blocks)
    return masked_text(code, line_has_code)


def masked_text(code: bytes, line_has_code: bytearray) -> MaskedText:
    words = code.translate(_TO_WORDS)
    vocabulary = set(words.split())
    conditionals = [
        found.start()
        for keyword, search in _CONDITIONAL_KEYWORDS.items()
        if keyword in vocabulary
        for found in search.finditer(words)
    ]
    return MaskedText(code, words, line_has_code, vocabulary, sorted(conditionals))


def mark_spanned_lines(
    line_has_code: bytearray, text: bytes, literals: Iterable[tuple[int, int]]
) -> None:
    """A literal holds every line that it spans, even an empty one."""
    line = offset = 0
    for start, end in literals:
        line += text.count(b"\n", offset, start)
        spanned = text.count(b"\n", start, end - 1) + 1
        line_has_code[line : line + spanned] = b"\1" * spanned
        offset = start
