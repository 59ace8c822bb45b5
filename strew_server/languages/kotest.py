"""The test cases of Kotest and Spek, which are written as nested calls."""

import re

from strew_server.java.facts import Trait
from strew_server.languages.outline import Member, Source

_LEAVES = rb"test|it|should|[tT]hen|expect|scenario|______"  # The last is `then` in backticks.
_GROUPS = rb"context|describe|[gG]iven|When|[aA]nd|feature|group"
_BLOCK = re.compile(
    rb"(?<![\w.])(?:(?P<off>x)?(?:(?P<leaf>%s)|%s)\s*\(\s*(?P<name>0 *)\)"
    rb"|(?P<text>0 *)(?P<group>-|should|When|______)?)"
    rb"(?P<config>\s*\.\s*config\s*\([^{}]*\))?[ \t]*\{" % (_LEAVES, _GROUPS)
)
_STARTS_STATEMENT = re.compile(rb"[\n{;][ \t]*$")


def spec_cases(source: Source, superclass: str, start: int, end: int) -> list[Member]:
    """The innermost named blocks of a class, if it is a specification."""
    imports_framework = not source.masked.vocabulary.isdisjoint((b"kotest", b"kotlintest"))
    if not (imports_framework or superclass.endswith(("Spec", "Spek"))):
        return []
    cases: list[Member] = []
    off_until = 0
    for block in _BLOCK.finditer(source.code, start, end):
        name = "name" if block["name"] else "text"
        opening, stop = block.start(), source.chains.group_end(block.end() - 1)
        quoted = source.text[block.start(name) : block.end(name)]
        if not quoted.startswith(b'"') or not _STARTS_STATEMENT.search(
            source.code, max(0, opening - 200), opening
        ):
            continue
        is_off = block["off"] or quoted.startswith(b'"!')
        if is_off or re.search(rb"enabled\s*=\s*false", block["config"] or b""):
            off_until = max(off_until, stop)
        if block["leaf"] or (block["text"] and not block["group"]):
            if cases and opening < cases[-1].end:
                cases.pop()
            traits = Trait.TEST | (Trait.SWITCHED_OFF if opening < off_until else 0)
            if source.is_placeholder(block.end() - 1, stop):
                traits |= Trait.PLACEHOLDER
            cases.append(Member(opening, *block.span(name), stop, traits))
    return cases
