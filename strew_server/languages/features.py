"""Gherkin features in any spoken language, by Cucumber's own parser."""

import re
from collections.abc import Iterator
from typing import Any

from gherkin.errors import CompositeParserException, ParserError
from gherkin.parser import Parser

from strew_server.java.facts import ClassFacts, FileFacts, MemberFacts, Trait, not_counted

_SWITCHED_OFF = frozenset({"@ignore", "@ignored", "@disabled", "@skip", "@manual"})
_KARATE_CHECK = re.compile(r"(?:match|assert) |status \d{3}$")
_CODE_LINE = re.compile(r"\s*[^\s#]")
_WORD = re.compile(r"[^\W\d]\w*")
_QUALIFIED = re.compile(r"(?<![\w.])(?:[a-z]\w*\.){1,20}[A-Z]\w*")

_Node = dict[str, Any]


def read_feature(text: str) -> FileFacts:
    """A feature is a class, a scenario or outline a test case, and each outcome an assertion."""
    try:
        document: Any = Parser().parse(text)
    except ParserError as error:
        first = error.errors[0] if isinstance(error, CompositeParserException) else error
        line = getattr(first, "location", {}).get("line", 1)
        reason = f"not valid Gherkin at line {line}. Correct it, or exclude it."
        return FileFacts(problem=not_counted(reason))
    feature = document.get("feature")
    if not feature:
        return FileFacts()
    has_code = [bool(_CODE_LINE.match(line)) for line in text.split("\n")]
    scenarios = list(_scenarios(feature, False))
    starts = [scenario["location"]["line"] - 1 for scenario, _ in scenarios] + [len(has_code)]
    members = tuple(
        _case(scenario, is_off, sum(has_code[start:end]))
        for (scenario, is_off), start, end in zip(scenarios, starts, starts[1:], strict=False)
    )
    assertions = sum(member.assertions for member in members)
    declaration = ClassFacts(
        name="".join(word[0].upper() + word[1:] for word in _WORD.findall(feature["name"]))
        + "Spec",
        kind="class",
        line=feature["location"]["line"] - 1,
        column=feature["location"].get("column", 1) - 1,
        outer=None,
        traits=0,
        superclass=None,
        interfaces=(),
        annotations=(),
        code_lines=sum(has_code),
        conditionals=0,
        assertions=assertions,
        members=members,
    )
    return FileFacts(
        classes=(declaration,),
        code_lines=sum(has_code),
        assertions=assertions,
        uses=tuple(sorted({name for member in members for name in member.uses})),
        rows=sum(member.rows for member in members),
        names=tuple(sorted(set(_WORD.findall(text)))),
    )


def _scenarios(parent: _Node, is_off: bool) -> Iterator[tuple[_Node, bool]]:
    is_off = is_off or _is_off(parent)
    for child in parent["children"]:
        if "rule" in child:
            yield from _scenarios(child["rule"], is_off)
        elif "scenario" in child:
            yield child["scenario"], is_off or _is_off(child["scenario"])


def _is_off(node: _Node) -> bool:
    return any(tag["name"].lower() in _SWITCHED_OFF for tag in node.get("tags", ()))


def _case(scenario: _Node, is_off: bool, code_lines: int) -> MemberFacts:
    outcomes, kind = 0, None
    for step in scenario["steps"]:
        if step["keywordType"] not in ("Conjunction", "Unknown"):
            kind = step["keywordType"]
        outcomes += kind == "Outcome" or bool(_KARATE_CHECK.match(step["text"]))
    text = " ".join(step["text"] for step in scenario["steps"])
    names = {word for word in _WORD.findall(text) if word[0].isupper()}
    traits = Trait.TEST | (Trait.SWITCHED_OFF if is_off else 0)
    return MemberFacts(
        name=scenario["name"],
        line=scenario["location"]["line"] - 1,
        column=scenario["location"].get("column", 1) - 1,
        traits=traits | (0 if scenario["steps"] else Trait.PLACEHOLDER),
        annotations=(),
        code_lines=code_lines,
        assertions=outcomes,
        uses=tuple(sorted(names.union(_QUALIFIED.findall(text)))),
        rows=sum(len(each["tableBody"]) for each in scenario["examples"] if not _is_off(each)),
    )
