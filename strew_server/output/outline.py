"""A result as headings, sentences and tables, which the terminal and the page both show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from strew_server.report.terminal import Screen
from strew_server.report.wording import number

Answer = tuple[str, str, str]
"""A question, its answer, and how far to trust it."""


@dataclass(frozen=True)
class Part:
    title: str
    note: str = ""
    lead: str = ""
    answers: Sequence[Answer] = ()
    header: Sequence[str] = ()
    align: str = ""
    rows: Sequence[Sequence[str]] = ()
    caveats: Sequence[str] = ()


def write_parts(screen: Screen, parts: Sequence[Part]) -> None:
    for part in parts:
        screen.heading(part.title, part.note)
        if part.lead:
            screen.paragraph(part.lead)
        if part.answers:
            screen.line()
            screen.table(part.answers, "<<<")
        if part.rows:
            screen.table(part.rows, part.align, part.header)
        for caveat in part.caveats:
            screen.paragraph(caveat, "dim", bullet="- ")


def fixed(value: float | None, digits: int = 2) -> str:
    if value is None or not math.isfinite(value):
        return "-"
    return f"{value:,.{digits}f}" if abs(value) < 1e9 else f"{value:.2e}"


def significant(value: float | None) -> str:
    """For coefficients, which may be of any size."""
    return "-" if value is None or not math.isfinite(value) else f"{value:.4g}"


def faults(value: float | None) -> str:
    return "no limit" if value is None else fixed(value, 1 if 0 < value < 10 else 0)


def chance(share: float) -> str:
    if not 0.001 <= share <= 0.999:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{number(100 * share)}%"
