"""Pieces of GitHub's and GitLab's Markdown in which users' text stays text."""

import re
from collections.abc import Iterable, Sequence

from strew_server.metrics.colors import Color
from strew_server.output.terminal import printable

# A comment cannot colour its text.
EMOJI: dict[Color | None, str] = {"red": "🔴", "orange": "🟠", "green": "🟢", None: "⚪"}


def code(name: str) -> str:
    """A name as a code span, where no link, tag or @mention takes effect."""
    text = printable(name)
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " if "`" in text else ""
    return f"{fence}{padding}{text}{padding}{fence}"


def prose(text: str) -> str:
    """A sentence that may quote a user's file. Words that could be markup become code spans."""
    risky = re.compile(r"[\\`*_\[\]<>&~#@$!]|://|www\.|^[-+]+$")
    return " ".join(code(word) if risky.search(word) else word for word in printable(text).split())


def color_cell(color: Color | None) -> str:
    return f"{EMOJI[color]} {color or 'none'}"


def table(header: Sequence[str], align: str, rows: Iterable[Sequence[str]]) -> str:
    """`align` has a `<` or `>` for each column."""
    rule = [":--" if side == "<" else "--:" for side in align]
    return "\n".join(f"| {' | '.join(map(_cell, row))} |" for row in (header, rule, *rows))


def folded(summary: str, body: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"


def _cell(text: str) -> str:
    """A bar ends a cell even in a code span, and a backslash before it would undo the escape."""
    return re.sub(r"(\\*)\|", r"\1\1\\|", text)
