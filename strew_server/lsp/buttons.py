"""A question for LSP4E, whose dialog puts a button for each choice into one row."""

import re

from lsprotocol import types

MOST_IN_A_ROW = 4
MORE = "More..."


def shows_a_row(client: types.ClientInfo | None) -> bool:
    """LSP4E gives the name of the product that it runs in, and its own version in OSGi's form."""
    if client is None:
        return False
    is_osgi = re.fullmatch(r"0\.\d+\.\d+\.(?:\d{12}|qualifier)", client.version or "")
    return "eclipse" in client.name.lower() or bool(is_osgi)


def row(question: str, labels: list[str], start: int) -> tuple[str, list[str]]:
    """The choices from `start` as a numbered list, and buttons that hold only the numbers."""
    shown = list(enumerate(labels[start : start + MOST_IN_A_ROW], start + 1))
    lines = (f"{number}. {label}" for number, label in shown)
    more = [MORE] * (start + MOST_IN_A_ROW < len(labels))
    return "\n".join([question, "", *lines]), [*(str(number) for number, _ in shown), *more]
