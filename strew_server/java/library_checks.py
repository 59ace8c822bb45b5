"""Finds the checks that the table of libraries describes."""

import re
from collections.abc import Iterable
from functools import cache

from strew_server.java.chains import Chains, Receiver, variables_of
from strew_server.java.libraries import LIBRARIES, OWN_ASSERT_CLASSES, Check, Library
from strew_server.java.masking import MaskedText

_SIGNS = [(frozenset(library.signs.encode().split()), library) for library in LIBRARIES]
_ALL_SIGNS = frozenset().union(*(signs for signs, _ in _SIGNS))
_OWN_ASSERT_CLASS = re.compile(
    rb"Assert(?<=[^ ]Assert)(?<!MatcherAssert)(?<!SoftAssert)(?:er|ions)? "
)
# Kotlin and Groovy may give type arguments here, and a block in place of the brackets.
_OPENS_ARGUMENTS = re.compile(rb"[ \t]*(?:<[^;(){}\n]*>)?(?:\s*\(|[ \t]*\{)")
_DECLARES = re.compile(
    rb"(?<![\w$])(?!(?:new|return|else|do|assert|try|to|in)\b)[\w$]+(?:<[^;(){}]*>)?[ \t]+$"
)
_ARGUMENT_BYTES = 300


def libraries_in(masked: MaskedText) -> tuple[Library, ...]:
    used = []
    if found := _ALL_SIGNS & masked.vocabulary:
        used = [library for signs, library in _SIGNS if signs & found]
    if _OWN_ASSERT_CLASS.search(masked.words):
        used.append(OWN_ASSERT_CLASSES)
    return tuple(used)


def with_library_checks(
    known: Iterable[int], masked: MaskedText, libraries: tuple[Library, ...]
) -> list[int]:
    """The offsets of the checks already known and of these libraries', none counted twice."""
    offsets = list(known)
    taken = set(offsets)
    mere_words: set[int] = set()
    calls = _Calls(masked.code)
    for name in _names(libraries).finditer(masked.words):
        start = name.start()
        if start in taken or not (check := calls.match(name, libraries)):
            continue
        links = calls.chains.receiver(start).links
        if check.each:
            mere_words.update(at for at in links if masked.code.startswith(b"assertThat()", at))
        elif not taken.isdisjoint(links):
            continue
        taken.add(start)
        offsets += [start, *calls.further_pairs(name)] if check.in_pairs else [start]
    for library in libraries:
        if library.marks:
            marks = _compiled(library.marks).finditer(masked.code)
            offsets += (mark.start() for mark in marks if mark.start() not in taken)
    return [offset for offset in offsets if offset not in mere_words]


class _Calls:
    def __init__(self, code: bytes) -> None:
        self.chains = Chains(code)
        self._code = code
        self._variables: dict[str, frozenset[bytes]] = {}

    def match(self, name: re.Match[bytes], libraries: tuple[Library, ...]) -> Check | None:
        code, start = self._code, name.start()
        opening = _OPENS_ARGUMENTS.match(code, name.end())
        if not opening or _DECLARES.search(code, max(0, start - 80), start):
            return None
        receiver = self.chains.receiver(start)
        end = self.chains.group_end(opening.end() - 1)
        arguments = code[opening.end() : min(end - 1, opening.end() + _ARGUMENT_BYTES)]
        for library in libraries:
            for check in library.checks:
                if (
                    _compiled(check.name).fullmatch(name[0])
                    and _compiled(check.after).search(receiver.outline)
                    and _compiled(check.arguments).search(arguments)
                    and _compiled(check.before).match(code, end)
                    and (not check.on or self._is_on(receiver, check.on))
                ):
                    return check
        return None

    def further_pairs(self, name: re.Match[bytes]) -> list[int]:
        """The offset of the comma in each pair of arguments after the first."""
        opening = _OPENS_ARGUMENTS.match(self._code, name.end())
        start = opening.end() if opening else name.end()
        arguments = self.chains.flattened(start, self.chains.group_end(start - 1) - 1)
        return [start + comma.start() for comma in re.finditer(b",", arguments)][2::2]

    def _is_on(self, receiver: Receiver, types: str) -> bool:
        if types not in self._variables:
            self._variables[types] = variables_of(self._code, types.encode())
        variable, _, calls = receiver.outline.partition(b".")
        return variable in self._variables[types] and b"extract()" not in calls


@cache
def _names(libraries: tuple[Library, ...]) -> re.Pattern[bytes]:
    names = dict.fromkeys(check.name for library in libraries for check in library.checks)
    return re.compile(rf"(?<![^ ])(?:{'|'.join(names)})(?![^ ])(?<=[^ ])".encode())


@cache
def _compiled(pattern: str) -> re.Pattern[bytes]:
    return re.compile(pattern.encode())
