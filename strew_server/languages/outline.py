"""The declarations of a Kotlin or Groovy file, turned into the facts that Java's files have."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from strew_server.java.banners import is_generated
from strew_server.java.chains import Chains
from strew_server.java.facts import ClassFacts, ClassKind, FileFacts, Flaw, MemberFacts, Trait
from strew_server.java.headers import classes_named_in, read_header, type_names
from strew_server.java.masking import NAME, MaskedText
from strew_server.java.mocks import only_mocked
from strew_server.java.rows import find_rows

_PACKAGE = re.compile(rb"(?m)^[ \t]*package[ \t]+((?:%s|\.)+)" % NAME)
_IMPORT = re.compile(rb"(?m)(?:^|;)[ \t]*import[ \t]+(?:static[ \t]+)?((?:%s|[.*])+)" % NAME)
_QUALIFIED = re.compile(rb"(?<![\w.])(?:[a-z]\w*\.){1,20}[A-Z]\w*")
_SIGN_OF_TEST = re.compile(rb"(?m)@(?:Parameterized)?Test\b|(?:then|expect):[ \t0]*$")
_ASSIGNED = re.compile(rb"(?m)^[ \t]*(?:this\.)?(\w+)[ \t]*=(?!=)(.*)")
_FAIL_ALONE = re.compile(
    rb"\s*[{=]\s*(?:\w+\.)*(?:fail|TODO)\b(?:<\w+>)?\s*(?:\( *\)|0)\s*;?\s*\}?\s*"
)


class Source:
    def __init__(self, text: bytes, masked: MaskedText) -> None:
        self.text = text
        self.masked = masked
        self.code = masked.code
        self.chains = Chains(masked.code)
        self._line_ends = [found.start() for found in re.finditer(b"\n", text)]

    def line(self, offset: int) -> int:
        return bisect_left(self._line_ends, offset)

    def column(self, offset: int) -> int:
        start = self.text.rfind(b"\n", 0, offset) + 1
        return len(self.text[start:offset].decode(errors="replace"))

    def name(self, start: int, end: int) -> str:
        """A name, which may be written in quotes or backticks."""
        return self.text[start:end].decode(errors="replace").strip().strip("`'\"")

    def words(self, start: int, end: int) -> set[bytes]:
        return set(self.masked.words[start:end].split())

    def is_placeholder(self, body: int, end: int) -> bool:
        """Whether a body, from its `{` or `=` on, is a single call of `fail` or `TODO`."""
        code = self.code[body : body + 1] + self.chains.flattened(body + 1, end)
        return len(code) < 2_000 and bool(_FAIL_ALONE.fullmatch(b" ".join(code.split())))


@dataclass(slots=True)
class Member:
    """A function, a field, or a test case that is written as a call."""

    start: int
    name_start: int
    name_end: int
    end: int
    traits: int = 0


@dataclass(slots=True)
class Class:
    start: int
    name_start: int
    name_end: int
    end: int
    kind: ClassKind
    outer: int | None
    traits: int
    superclass: str | None
    interfaces: tuple[str, ...]
    members: list[Member] = field(default_factory=list)


def facts_of(
    source: Source,
    classes: Sequence[Class],
    assertions: Sequence[int],
    rows: Sequence[int] = (),
) -> FileFacts:
    """`classes` are in source order. Checks and rows, beyond JUnit's, are given by offset."""
    masked = source.masked
    package = _PACKAGE.search(source.code)
    imports = tuple(name.decode(errors="replace") for name in _IMPORT.findall(source.code))
    reader = _Reader(source, sorted(assertions), rows, imports, classes)
    facts: list[ClassFacts] = []
    for each in classes:
        facts.append(reader.read_class(each, "" if each.outer is None else facts[each.outer].name))
    qualified = {name.decode() for name in _QUALIFIED.findall(source.code)}.difference(imports)
    body = classes[0].start if classes else 0
    return FileFacts(
        package=source.name(*package.span(1)).replace("`", "") if package else "",
        imports=imports,
        classes=tuple(facts),
        code_lines=masked.code_lines(),
        conditionals=masked.conditionals(),
        assertions=len(assertions),
        uses=type_names(masked.vocabulary) + tuple(sorted(qualified)),
        generated=is_generated(source.text, masked, body, facts[0].annotations if facts else ()),
        problem=_lost_test(source, classes),
        mocked=only_mocked(masked),
        rows=len(reader.rows),
        names=_identifiers(source),
    )


def _lost_test(source: Source, classes: Sequence[Class]) -> Flaw | None:
    """Code that cannot be outlined matters only where it hides a test."""
    spans = [(each.start, each.name_start) for each in classes]
    spans += ((member.start, member.end) for each in classes for member in each.members)
    spans.sort()
    ends = list(accumulate((end for _, end in spans), max))
    for sign in _SIGN_OF_TEST.finditer(source.code):
        position = bisect_left(spans, (sign.start() + 1, 0)) - 1
        if position < 0 or ends[position] <= sign.start():
            line = source.line(sign.start()) + 1
            said = f"The test at line {line} is not counted: it is not in a class that parses."
            return Flaw("lost test", said)
    return None


def _identifiers(source: Source) -> tuple[str, ...]:
    """Those in string templates too, and in the strings that Groovy may call by name."""
    words = set(source.masked.vocabulary)
    for template in re.findall(rb"\$\{[^}\n]*|\$[\w.]+|\.['\"]\w+", source.text):
        words.update(re.findall(rb"\w+", template))
    return tuple(sorted(word.decode(errors="replace") for word in words if not word[:1].isdigit()))


class _Reader:
    def __init__(
        self,
        source: Source,
        assertions: list[int],
        rows: Sequence[int],
        imports: Sequence[str],
        classes: Sequence[Class],
    ) -> None:
        self._source = source
        self._assertions = assertions
        self.rows = sorted([*rows, *find_rows(source.text, source.masked)])
        self._aliases: dict[bytes, set[bytes]] = {}
        for imported in imports:
            *_, owner, member = ("." + imported).encode().split(b".")
            if owner[:1].isupper():
                self._aliases[member] = {owner}
        fields = [each for owner in classes for each in owner.members if each.traits & Trait.FIELD]
        for each in fields:
            name = source.code[each.name_start : each.name_end]
            self._aliases[name] = source.words(each.start, each.end)
        # A field may have no declared type, and get its value in the set-up.
        for name, value in _ASSIGNED.findall(source.code):
            if name in self._aliases:
                self._aliases[name] = self._aliases[name].union(re.findall(rb"\w+", value))

    def read_class(self, each: Class, outer_name: str) -> ClassFacts:
        source = self._source
        header = source.code[each.start : each.name_start]
        traits, annotations = read_header(header)
        name = source.name(each.name_start, each.name_end)
        return ClassFacts(
            name=f"{outer_name}.{name}" if outer_name else name,
            kind=each.kind,
            line=source.line(each.name_start),
            column=source.column(each.name_start),
            outer=each.outer,
            traits=traits | each.traits,
            superclass=each.superclass,
            interfaces=each.interfaces,
            annotations=annotations,
            code_lines=self._lines(each),
            conditionals=source.masked.conditionals(each.start, each.end),
            assertions=_within(self._assertions, each),
            members=tuple(map(self._read_member, each.members)),
            named=classes_named_in(header),
        )

    def _read_member(self, each: Member) -> MemberFacts:
        source = self._source
        traits, annotations = read_header(source.code[each.start : each.name_start])
        name = source.name(each.name_start, each.name_end)
        traits |= each.traits | (0 if traits & Trait.PRIVATE else Trait.PUBLIC)
        if name.startswith("test"):
            traits |= Trait.NAMED_TEST
        words = source.words(each.start, each.end)
        for alias in words.intersection(self._aliases):
            words.update(self._aliases[alias])
        return MemberFacts(
            name=name,
            line=source.line(each.name_start),
            column=source.column(each.name_start),
            traits=traits,
            annotations=annotations,
            code_lines=self._lines(each),
            assertions=_within(self._assertions, each),
            uses=type_names(words),
            rows=_within(self.rows, each),
        )

    def _lines(self, each: Class | Member) -> int:
        source = self._source
        return source.masked.code_lines(source.line(each.start), source.line(each.end - 1))


def _within(offsets: list[int], each: Class | Member) -> int:
    return bisect_left(offsets, each.end) - bisect_left(offsets, each.start)
