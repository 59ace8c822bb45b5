"""Breaks a statement that is too long where the project's formatter would."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Formatter = Literal["google", "palantir", "prettier", "eclipse", "spring"]
_ECLIPSE = ("eclipse", "spring")
_SHORT_ARGUMENT = 10
"""google-java-format fills lines with arguments if all are shorter."""


class Expression(NamedTuple):
    start: str
    arguments: Sequence[str] | None = None
    """Those of the call that it ends in."""

    def __str__(self) -> str:
        return self.start + ("" if self.arguments is None else f"({', '.join(self.arguments)})")


class Statement(NamedTuple):
    value: Expression
    declares: str = ""
    """A type and a name."""

    @property
    def head(self) -> str:
        return f"{self.declares} = " if self.declares else ""

    def __str__(self) -> str:
        return f"{self.head}{self.value};"


class Wrapper(NamedTuple):
    formatter: Formatter | None
    indent: str
    width: int

    def fits(self, line: str) -> bool:
        return len(line.expandtabs(4)) <= self.width

    def lines(self, statement: Statement | str, lead: str) -> list[str]:
        if isinstance(statement, str):
            return [f"{lead}// {statement}"]
        if self.fits(whole := f"{lead}{statement}"):
            return [whole]
        further = lead + self.indent * (1 if self.formatter == "prettier" else 2)
        value, head = statement.value, f"{lead}{statement.declares} ="
        if statement.declares and self._breaks_after_sign(value, further):
            return [head, *self.lines(Statement(value), further)]
        if not value.arguments:
            return [whole]
        opening = f"{lead}{statement.head}{value.start}("
        *others, last = value.arguments
        items = [*(f"{each}," for each in others), f"{last});"]
        if self.formatter == "prettier":
            return [opening, *(further + e for e in (*items[:-1], last)), f"{lead});"]
        if self.formatter in _ECLIPSE and not self.fits(opening + items[0]):
            receiver, dot, name = value.start.rpartition(".")
            below = lead + self.indent if self.formatter == "spring" else further
            if dot and not receiver.startswith("new "):
                rest = self._filled(f"{below}.{name}(", items, below + self.indent * 2)
                return [f"{lead}{statement.head}{receiver}", *rest]
        if self.formatter in (None, *_ECLIPSE):
            return self._filled(opening, items, further)
        is_short = all(len(each) < _SHORT_ARGUMENT for each in value.arguments)
        if is_short or self.fits(further + " ".join(items)):
            return [opening, *self._filled(further + items[0], items[1:], further)]
        return [opening, *(further + each for each in items)]

    def _breaks_after_sign(self, value: Expression, further: str) -> bool:
        if self.formatter in _ECLIPSE:
            return False
        if self.formatter == "google" or not value.arguments:
            return True
        return self.formatter != "prettier" and self.fits(f"{further}{value};")

    def _filled(self, first: str, items: Sequence[str], further: str) -> list[str]:
        lines = [first]
        for item in items:
            longer = lines[-1] + (item if lines[-1].endswith("(") else f" {item}")
            if self.fits(longer):
                lines[-1] = longer
            else:
                lines.append(further + item)
        return lines
