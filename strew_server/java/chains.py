"""Brackets and call chains, read from masked text, so that they serve any language of the JVM."""

import re
from functools import cached_property
from typing import NamedTuple

from strew_server.java.masking import NAME

_BRACKET = re.compile(rb"[()\[\]{}]")
# These three match the text backwards.
_DOT = re.compile(rb"\s*+(?:>[\w\s,.?<>\[\]]{0,200}?<\s*)?\.[?!]*+")
_GROUP_END = re.compile(rb"\s*+[)\]}]")
_NAME = re.compile(rb"\s*+(?:>[\w\s,.?<>]{0,200}?<)?(%s*+)" % NAME)
_NEW = re.compile(rb"\s+wen(?!%s)" % NAME)
_MOST_LINKS = 60


class Receiver(NamedTuple):
    """What a call is made on."""

    outline: bytes
    """Without arguments or white space, as in `given().when().get().`; `new ` may lead it."""
    links: tuple[int, ...]
    """Where each of its names starts, the nearest first."""


class Chains:
    def __init__(self, code: bytes) -> None:
        self.code = code

    def group_end(self, opening: int) -> int:
        """The offset after the bracket that closes this one, or the text's end."""
        return self._partners.get(opening, len(self.code) - 1) + 1

    def flattened(self, start: int, end: int) -> bytes:
        """This stretch with blanks, and so no line ends, inside its outermost brackets."""
        parts, done = [], start
        while bracket := _BRACKET.search(self.code, done, end):
            closing = min(self._partners.get(bracket.start(), end), end)
            inside = max(0, closing - bracket.end()) if bracket[0] in b"([{" else 0
            after = bracket.end() + inside
            parts += [self.code[done : bracket.end()], b" " * inside]
            done = after
        return b"".join(parts) + self.code[done:end]

    def receiver(self, name_start: int) -> Receiver:
        backwards, size = self._backwards, len(self.code)
        parts: list[bytes] = []
        links: list[int] = []
        at = size - name_start
        while len(links) < _MOST_LINKS and (dot := _DOT.match(backwards, at)):
            at, arguments = dot.end(), b""
            while group := _GROUP_END.match(backwards, at):
                opening = self._partners.get(size - group.end())
                if opening is None:
                    break
                at, arguments = size - opening, b"()"
                if self.code[opening] == ord("("):
                    break
            name = _NAME.match(backwards, at)
            assert name, "The pattern matches an empty text."
            at = name.end()
            parts.append(name[1][::-1] + arguments + b".")
            links.append(size - at)
        if _NEW.match(backwards, at):
            parts.append(b"new ")
        return Receiver(b"".join(reversed(parts)).removeprefix(b"this."), tuple(links))

    @cached_property
    def _backwards(self) -> bytes:
        return self.code[::-1]

    @cached_property
    def _partners(self) -> dict[int, int]:
        partners, unclosed = {}, []
        for bracket in _BRACKET.finditer(self.code):
            offset = bracket.start()
            if bracket[0] in b"([{":
                unclosed.append(offset)
            elif unclosed:
                opening = unclosed.pop()
                partners[opening], partners[offset] = offset, opening
        return partners


def variables_of(code: bytes, type_pattern: bytes) -> frozenset[bytes]:
    """The variables declared with a type, or with `var` and that type's constructor or factory."""
    factory = type_pattern.replace(b"MockedStatic", b"mockStatic")
    typed = rb"(?:%s)\s*(?:<[^;(){}=]*>)?\s+(%s+)\s*[=;,)\n]" % (type_pattern, NAME)
    inferred = rb"(?:va[lr]|def)\s+(%s+)\s*(?:=\s*(?:new\s+|\w+\.)?|:\s*)(?i:%s)\b" % (
        NAME,
        factory,
    )
    return frozenset(re.findall(typed, code) + re.findall(inferred, code))
