"""A result as headings, sentences and tables, which the terminal and the page both show."""

from collections.abc import Sequence
from dataclasses import dataclass

from strew_server.output.terminal import Screen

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
        if part.title:
            screen.heading(part.title, part.note)
        elif part.rows and not part.lead:
            screen.line()
        if part.lead:
            screen.paragraph(part.lead)
        if part.answers:
            screen.line()
            screen.table(part.answers, "<<<")
        if part.rows:
            screen.table(part.rows, part.align, part.header)
        for caveat in part.caveats:
            screen.paragraph(caveat, "dim", bullet="- ")


def write_notes(screen: Screen, notes: Sequence[str]) -> None:
    if notes:
        screen.heading("Notes")
    for note in notes:
        screen.paragraph(note, bullet="- ")
