"""Parses an architecture's expressions.

    statement = state (("->" | "⊕" | "<->") state)+ [":" number] | name "=" (number | state)
    state     = name | ("parallel" | "fallback") "(" state ("," state)* ")"

Statements are separated by line ends, commas or semicolons, and a set of them may be in braces.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from strew_server.architecture.models.flow import Group, State, Transfer
from strew_server.errors import InputError

MAX_NESTING = 50
Locate = Callable[[int], str]
"""Says where an offset in the text is, as in `flow.txt, line 3, column 7`."""

_NAME = r"[\w$.]+(?:-[\w$.]+)*"
_TOKEN = re.compile(
    rf"""(?P<skip>[^\S\n]+|\#[^\n]*)
       | (?P<call><->|↔|⇄) | (?P<arrow>-{{1,2}}>|[–—]>|[⊕→⟶⨁])
       | (?P<separator>[\n;{{}}])
       | (?P<name>{_NAME}) | (?P<quoted>"[^"\n]+"|'[^'\n]+'|“[^”\n]+”)
       | (?P<other>.)""",
    re.VERBOSE,
)
_NUMBER = re.compile(
    r"[^\S\n]*(?P<value>[01],\d+(?=[^\S\n]*(?:[\n;#]|\Z))|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"(?:[^\S\n]*(?:(?P<percent>%)|/[^\S\n]*(?P<divisor>[1-9]\d*)))?(?![\w.])"
)


@dataclass
class Statements:
    flow: list[Transfer] = field(default_factory=list)
    reliabilities: dict[str, float] = field(default_factory=dict)
    ends: dict[str, State] = field(default_factory=dict)
    """The `start` and the `end`, where they are given."""


def parse_expressions(text: str, locate: Locate, into: Statements) -> Statements:
    _Parser(text, locate, into).statements()
    return into


def parse_state(text: str, locate: Locate) -> State:
    parser = _Parser(text, locate, Statements())
    state = parser.state()
    parser.expect("end", "one module")
    return state


def written(state: State) -> str:
    """A state as `parse_state` reads it."""
    if isinstance(state, Group):
        return f"{state.kind}({', '.join(map(written, state.members))})"
    return state if re.fullmatch(_NAME, state) else f'"{state}"' if "'" in state else f"'{state}'"


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


class _Parser:
    def __init__(self, text: str, locate: Locate, into: Statements) -> None:
        self._text, self._locate, self._into = text, locate, into
        self._token = self._token_at(0)

    def statements(self) -> None:
        while self._token.kind != "end":
            if self._token.kind in ("separator", ","):
                self._advance()
                continue
            first = self._token
            state = self.state()
            if self._token.kind == "=" and isinstance(state, str):
                self._assignment(state, first)
            else:
                self._transfers(state)
            if self._token.kind not in ("separator", ",", "end"):
                raise self._unexpected("the end of the expression")

    def state(self, depth: int = 0) -> State:
        if self._token.kind == "quoted":
            return self._advance().text[1:-1]
        name = self.expect("name", "a module's name")
        if self._token.kind != "(":
            return name.text
        if name.text.lower() not in ("parallel", "fallback"):
            raise self._error(name.start, f"'{name.text}' is no form. Use parallel or fallback.")
        if depth == MAX_NESTING:
            raise self._error(name.start, f"groups nest over {MAX_NESTING} deep. Flatten them.")
        members: list[State] = []
        while not members or self._token.kind == ",":
            self._advance()
            members.append(self.state(depth + 1))
        self.expect(")", "',' or ')'")
        kind = name.text.lower()
        return Group(
            "parallel" if kind == "parallel" else "fallback", tuple(sorted(members, key=str))
        )

    def expect(self, kind: str, description: str) -> _Token:
        if self._token.kind != kind:
            raise self._unexpected(description)
        return self._advance()

    def _assignment(self, name: str, first: _Token) -> None:
        names_an_end = name.lower() in ("start", "end") and first.kind == "name"
        if name.lower() in self._into.ends if names_an_end else name in self._into.reliabilities:
            raise self._error(first.start, f"'{name}' is given twice. Keep one.")
        if names_an_end:
            self._advance()
            self._into.ends[name.lower()] = self.state()
        else:
            self._into.reliabilities[name] = self._share("reliability")

    def _transfers(self, source: State) -> None:
        if self._token.kind not in ("arrow", "call"):
            raise self._unexpected("'->', '⊕' or '<->'")
        steps = []
        while self._token.kind in ("arrow", "call"):
            returns = self._advance().kind == "call"
            steps.append((source, source := self.state(), returns))
        probability = None
        if self._token.kind == ":":
            if len(steps) > 1:
                message = "a probability belongs to one arrow. Write each on a line of its own."
                raise self._error(self._token.start, message)
            probability = self._share("probability")
        self._into.flow += (Transfer(a, b, probability, returns) for a, b, returns in steps)

    def _share(self, noun: str) -> float:
        """The number after the current token."""
        number = _NUMBER.match(self._text, self._token.end)
        if not number:
            self._advance()
            raise self._unexpected(f"a {noun} from 0 to 1")
        divisor = 100 if number["percent"] else float(number["divisor"] or 1)
        value = float(number["value"].replace(",", ".")) / divisor
        if not value <= 1:
            message = f"the {noun} {number[0].strip()[:20]} is above 1. Give one from 0 to 1."
            raise self._error(number.start("value"), message)
        self._token = self._token_at(number.end())
        return value

    def _advance(self) -> _Token:
        token, self._token = self._token, self._token_at(self._token.end)
        return token

    def _token_at(self, offset: int) -> _Token:
        while match := _TOKEN.match(self._text, offset):
            if match.lastgroup != "skip":
                kind = match[0] if match.lastgroup == "other" else str(match.lastgroup)
                return _Token(kind, match[0], *match.span())
            offset = match.end()
        return _Token("end", "", offset, offset)

    def _unexpected(self, wanted: str) -> InputError:
        found = f"'{self._token.text[:40]}'" if self._token.text.strip() else "nothing more"
        message = f"expected {wanted}, but found {found}. Write it as in 'A -> B : 0.6'."
        return self._error(self._token.start, message)

    def _error(self, offset: int, message: str) -> InputError:
        return InputError(f"{self._locate(offset)}: {message}")
