"""Blanks the comments and literals of Kotlin, Groovy and Scala, as `java.masking` does Java's."""

import re
from collections.abc import Iterator

from strew_server.java.masking import TO_BLANKS, MaskedText, mark_spanned_lines, masked_text
from strew_server.languages.catalogue import Language

_COMMON = rb'//|/\*|"""|"'
_OPENERS: dict[Language, re.Pattern[bytes]] = {
    "Kotlin": re.compile(_COMMON + rb"|'|`[^`\n]+`"),
    "Scala": re.compile(_COMMON + rb"|'(?=\\|.')|`[^`\n]+`"),
    "Groovy": re.compile(_COMMON + rb"|\A#!|'''|'|\$/|/"),
}
_REST_OF_LITERAL = {
    b"//": re.compile(rb"[^\n]*+"),
    b"#!": re.compile(rb"[^\n]*+"),
    b"'": re.compile(rb"(?:[^'\\\n]++|\\.)*+'?", re.DOTALL),
    b"'''": re.compile(rb"(?:[^'\\]++|\\.|'(?!''))*+(?:''')?", re.DOTALL),
    b"$/": re.compile(rb"(?:[^$/]++|\$[$/]?|/(?!\$))*+(?:/\$)?"),
    b"/": re.compile(rb"(?:\\/|[^/\n])++/"),
}
_IN_STRING = {
    b'"': re.compile(rb'\\.|\$\{|"|\n', re.DOTALL),
    b'"""': re.compile(rb'\\.|\$\{|"{3,}', re.DOTALL),
    b"raw": re.compile(rb'\$\{|"{3,}'),
    b"${": re.compile(rb"""'(?:[^'\\\n]|\\.)*+'|\"""|["{}]"""),
}
_COMMENT_MARK = re.compile(rb"/\*|\*/")
_BEFORE_PATTERN = re.compile(rb"(?:[=(,~:\[!&|?{;]|\breturn|\bcase)\s*$")


def mask(text: bytes, language: Language) -> MaskedText:
    """A literal loses its line ends, so that one always means a possible end of a statement."""
    code, lined = bytearray(text), bytearray(text)
    literals = []
    for start, end in _comments_and_literals(text, language):
        found = text[start:end]
        if found.startswith((b"//", b"/*", b"#!")):
            code[start:end] = lined[start:end] = found.translate(TO_BLANKS)
        elif found.startswith(b"`"):
            code[start:end] = b"_" * len(found)
        else:
            code[start:end] = b"0".ljust(len(found))
            literals.append((start, end))
    line_has_code = bytearray(bool(line.strip()) for line in lined.split(b"\n"))
    mark_spanned_lines(line_has_code, text, literals)
    return masked_text(bytes(code), line_has_code)


def _comments_and_literals(text: bytes, language: Language) -> Iterator[tuple[int, int]]:
    end = 0
    while opener := _OPENERS[language].search(text, end):
        mark, (start, end) = opener[0], opener.span()
        if mark == b"/*":
            end = _comment_end(text, end, nests=language != "Groovy")
        elif mark.startswith(b'"'):
            end = _string_end(text, end, mark, has_raw_strings=language != "Groovy")
        elif not mark.startswith(b"`"):
            rest = _REST_OF_LITERAL[mark].match(text, end)
            divides = mark == b"/" and not _BEFORE_PATTERN.search(text, max(0, start - 40), start)
            if divides or not rest:
                continue
            end = rest.end()
        yield start, end


def _comment_end(text: bytes, offset: int, nests: bool) -> int:
    if not nests:
        end = text.find(b"*/", offset)
        return len(text) if end < 0 else end + 2
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, offset):
        depth += 1 if mark[0] == b"/*" else -1
        if not depth:
            return mark.end()
    return len(text)


def _string_end(text: bytes, offset: int, quote: bytes, has_raw_strings: bool) -> int:
    """A string may hold `${code}`, and that code further strings."""
    inside = [quote]
    while inside:
        innermost = b"raw" if inside[-1] == b'"""' and has_raw_strings else inside[-1]
        found = _IN_STRING[innermost].search(text, offset)
        if not found:
            return len(text)
        mark, offset = found[0], found.end()
        if mark == b"\n":
            return offset - 1
        if mark.endswith(b"{") and not mark.startswith(b"\\"):
            inside.append(b"${")
        elif mark.startswith(b'"') and innermost == b"${":
            inside.append(mark)
        elif mark.startswith((b'"', b"}")):
            inside.pop()
    return offset
