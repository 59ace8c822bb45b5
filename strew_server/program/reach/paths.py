"""Paths of requests and routes, and how well they fit.

A path is its segments, joined by `/`. In a request, `*` stands for a computed part. In a route,
`{}` is a variable, `**` takes all the rest, and `*` is a part that could not be read.
"""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

from strew_server.java.texts import COMPUTED

VARIABLE, REST = "{}", "**"

_SERVER = re.compile(r"^[\w*]+://[^/]*|^\*+:[\d*]+")
_PLACEHOLDER = re.compile(r"\$\{[^:{}]*(?::([^{}]*))?\}")
_VARIABLE = re.compile(r"\{(?:[^{}]|\{[^{}]*\})*\}")
_TAKES_THE_REST = re.compile(r"\{\*|\{\+|:\s*\.[*+]\s*\}")
_QUERY = re.compile(r"\{[?&].*|[?#].*")


def asked_path(text: str) -> str:
    """It keeps a slash at its start, since `/*` is one segment and `*` may be a whole address."""
    text = _VARIABLE.sub(COMPUTED, _QUERY.sub("", _PLACEHOLDER.sub(COMPUTED, text)))
    text = re.sub(r"(?:\*|%[sd])+", COMPUTED, text)
    # What is computed right after the port may be a whole path.
    server = _SERVER.match(text)
    if server and server.end() == len(text) and text.endswith(COMPUTED):
        return COMPUTED
    path = _SERVER.sub("", text)
    return ("/" if path.startswith("/") else "") + "/".join(segments(path))


def route_path(text: str) -> str:
    """A `*` of the framework's must have been made a variable."""
    text = _PLACEHOLDER.sub(lambda each: COMPUTED if each[1] is None else each[1], text)
    text = re.sub(r"\{/(\w+)\}|\{[?&][^}]*\}", lambda each: "/{}" if each[1] else "", text)
    text = _VARIABLE.sub(lambda each: REST if _TAKES_THE_REST.search(each[0]) else VARIABLE, text)
    return "/".join(segments(text))


def segments(path: str) -> list[str]:
    return [each for each in path.split("/") if each]


def is_plain(segment: str) -> bool:
    return COMPUTED not in segment and VARIABLE not in segment


def fits(asked: Sequence[str], pattern: Sequence[str]) -> bool:
    """A computed segment is taken for a variable's value."""
    if REST in pattern:
        start = pattern.index(REST)
        return len(asked) >= start and fits(asked[:start], pattern[:start])
    return len(asked) == len(pattern) and all(map(_fits, asked, pattern))


def _fits(asked: str, pattern: str) -> bool:
    if pattern in (VARIABLE, asked):
        return True
    if VARIABLE in pattern:
        return fnmatchcase(asked, pattern.replace(VARIABLE, "*")) or asked == COMPUTED
    return asked.endswith(COMPUTED) and asked[:-1] == pattern  # As a rule a query follows.


def may_fit(asked: Sequence[str], pattern: Sequence[str]) -> bool:
    """A computed part at either end may stand for any number of segments."""
    if not asked or not pattern:
        return all(each == COMPUTED for each in asked) and all(COMPUTED in e for e in pattern)
    if len(asked) == 1 and COMPUTED in asked[0]:
        return fnmatchcase("/".join(pattern), asked[0]) or not is_plain(pattern[0])
    if pattern[0] in (COMPUTED, REST):
        return any(may_fit(asked[start:], pattern[1:]) for start in range(len(asked) + 1))
    is_met = not is_plain(pattern[0]) or fnmatchcase(pattern[0], asked[0])
    return is_met and may_fit(asked[1:], pattern[1:])
