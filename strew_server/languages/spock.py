"""Spock's feature methods: their conditions, which need no `assert`, and their rows of data."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field

from strew_server.languages.outline import Source
from strew_server.languages.statements import statements

_LABEL = re.compile(
    rb"(given|setup|when|then|expect|and|cleanup|where|filter|combined)\s*:\s*(?:0\s*$)?"
)
_INTERACTION = re.compile(rb"(?:\d+|_|\( *\)|[a-z][\w.]*(?:\( *\))?)\s*\*\s*[\w(]")
_NESTED_INTERACTION = re.compile(rb"[{\n][ \t]*(\d+) \* [a-z_]\w*(?:\s*\.|\s*\n)")
_GROUP = re.compile(
    rb"(?:with|verifyAll|verifyEach|interaction"
    rb"|[\w.() ]*\b(?:eventually|within))\s*(?:\( *\))?\s*\{"
)
_NO_CONDITION = re.compile(
    rb"(?:def|var|final|if|for|while|switch|try|return|throw|print(?:ln)?|sleep|Thread\.sleep)\b"
    rb"|[\w.<>,?\[\] ]+(?<![=!<>])(?:[-+*/]?=)(?![=~])|.*\.(?:each|forEach|times)\w*\s*[({][ )}{]*$"
    rb"|.*\s>>>?\s|0$"
)
_EXCEPTION = re.compile(rb"\b(?:thrown|notThrown|noExceptionThrown)(?:\s*\(| +[A-Z])")
_PARAMETERS = re.compile(rb"[^\n;(){}=]*->")
_FAILS = re.compile(rb"(?:\w+\.)*fail\b")
_PIPE = re.compile(rb"[^|]*?<<\s*(\[)?")
_DEEPEST_GROUP = 20


@dataclass(slots=True)
class Feature:
    conditions: list[int] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    """Both by offset."""
    is_placeholder: bool = False


def read_feature_method(source: Source, body: int, end: int, explicit: list[int]) -> Feature | None:
    """None for a method with no labelled block. `explicit` has the checks that are known."""
    block, feature = b"", Feature()
    table: list[tuple[int, bytes]] = []
    steps = []
    for start, flat in statements(source, body + 1, end - 1):
        while label := _LABEL.match(flat):
            block = block if label[1] in (b"and", b"combined") and block else label[1]
            start, flat = start + label.end(), flat[label.end() :]
        if not flat:
            continue
        steps.append(flat)
        if block in (b"then", b"expect"):
            feature.conditions += _conditions(source, start, flat, explicit, 0)
        elif block == b"where":
            table.append((start, flat))
        elif _INTERACTION.match(flat) and not flat.startswith(b"_"):
            feature.conditions.append(start)
    feature.rows = list(_rows(source, table))
    feature.is_placeholder = len(steps) == 1 and bool(_FAILS.match(steps[0]))
    return feature if block else None


def _conditions(
    source: Source, start: int, flat: bytes, explicit: list[int], depth: int
) -> Iterator[int]:
    end = start + len(flat)
    if (group := _GROUP.match(flat)) and depth < _DEEPEST_GROUP:
        inside = start + group.end()
        if parameters := _PARAMETERS.match(source.code, inside):
            inside = parameters.end()
        for offset, inner in statements(source, inside, end - 1):
            yield from _conditions(source, offset, inner, explicit, depth + 1)
    elif _INTERACTION.match(flat):
        yield start
    elif _NO_CONDITION.match(flat) and not _EXCEPTION.search(flat):
        # In a branch or a loop a bare comparison checks nothing, but an interaction does.
        yield from (each.start(1) for each in _NESTED_INTERACTION.finditer(source.code, start, end))
    elif bisect_left(explicit, start) == bisect_left(explicit, end):
        yield start


def _rows(source: Source, table: list[tuple[int, bytes]]) -> Iterator[int]:
    """The lines of a table under its header, or else the items of the longest list."""
    lines = [start for start, flat in table if b"|" in flat and not _PIPE.match(flat)]
    if lines:
        yield from lines[1:]
        return
    lengths = [0]
    for start, flat in table:
        if (pipe := _PIPE.match(flat)) and pipe[1]:
            items = source.chains.flattened(
                start + pipe.end(), source.chains.group_end(start + pipe.end() - 1) - 1
            )
            lengths.append(sum(bool(item.strip()) for item in items.split(b",")))
    yield from [start for start, _ in table[:1]] * max(lengths)
