"""A hover's text, as Markdown or plain, in which users' names stay text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from strew_server.lsp.analysis.values import Place


@dataclass(frozen=True, slots=True)
class Markup:
    is_markdown: bool

    def text(self, words: str) -> str:
        line = " ".join(words.split())
        return re.sub(r"[\\`*_\[\]<>|#&~$]|:(?=/)", r"\\\g<0>", line) if self.is_markdown else line

    def strong(self, words: str) -> str:
        return f"**{self.text(words)}**" if self.is_markdown else self.text(words)

    def link(self, place: Place) -> str:
        label = self.text(place["label"])
        uri = re.sub(r"[ ()<>]", lambda sign: f"%{ord(sign[0]):X}", place["uri"])
        return f"[{label}]({uri}#L{place['line'] + 1})" if self.is_markdown else label

    def items(self, lines: Iterable[str]) -> str:
        return "\n".join(f"- {line}" for line in lines)

    def lines(self, lines: Iterable[str]) -> str:
        """In place of a table, which editors draw with no space between its columns."""
        return ("  \n" if self.is_markdown else "\n").join(lines)

    def paragraphs(self, *parts: str) -> str:
        return "\n\n".join(filter(None, parts))
