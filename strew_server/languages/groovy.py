"""Groovy's classes and methods, by their brackets: no grammar for Python reads Spock."""

import re

from strew_server.java.facts import ClassKind, FileFacts, Trait
from strew_server.java.masking import NAME
from strew_server.languages.checks import GROOVY, find_checks
from strew_server.languages.outline import Class, Member, Source, facts_of
from strew_server.languages.spock import read_feature_method
from strew_server.languages.statements import statements

_HEADER = rb"(?:@(?!interface\b)[\w.]++\s*+(?:\( *+\))?\s*+)*+"
_CLASS = re.compile(
    rb"%s(?:[a-z]++\s++)*?(class|interface|trait|enum|@interface)\s+(%s++)([^{]*+)\{"
    % (_HEADER, NAME)
)
_METHOD = re.compile(
    rb"%s[^=(){}]*?(?<![\w$])(0 *+|%s++)\s*+(\( *+\))\s*+(?:throws[^{]*+)?\{" % (_HEADER, NAME)
)
_FIELD = re.compile(rb"%s[^=(){}]*?(?<![\w$])(%s++)\s*+(?:=|\Z)" % (_HEADER, NAME))
_KINDS: dict[bytes, ClassKind] = {
    b"class": "class",
    b"interface": "interface",
    b"trait": "interface",
    b"enum": "enum",
    b"@interface": "annotation",
}
_DEEPEST_CLASS = 50


def read_groovy(source: Source, assertion_names: tuple[str, ...]) -> FileFacts:
    reader = _Reader(source, find_checks(source, GROOVY, assertion_names))
    reader.read_block(0, len(source.code), None, 0)
    return facts_of(source, reader.classes, sorted(reader.checks), reader.rows)


class _Reader:
    def __init__(self, source: Source, checks: list[int]) -> None:
        self._source = source
        self._explicit = checks
        self.checks = set(checks)
        self.rows: list[int] = []
        self.classes: list[Class] = []

    def read_block(self, start: int, end: int, owner: int | None, depth: int) -> None:
        for offset, flat in statements(self._source, start, end):
            stop = offset + len(flat)
            if (found := _CLASS.match(flat)) and depth < _DEEPEST_CLASS:
                self.classes.append(_class(found, offset, stop, owner))
                self.read_block(offset + found.end(), stop - 1, len(self.classes) - 1, depth + 1)
            elif owner is None:
                continue
            elif found := _METHOD.match(flat):
                self._read_method(found, offset, stop, self.classes[owner])
            elif found := _FIELD.match(flat):
                name = offset + found.start(1), offset + found.end(1)
                self.classes[owner].members.append(Member(offset, *name, stop, Trait.FIELD))

    def _read_method(self, found: re.Match[bytes], start: int, end: int, owner: Class) -> None:
        source, body = self._source, start + found.end() - 1
        member = Member(start, start + found.start(1), start + found.end(1), end)
        owner.members.append(member)
        if not source.code[start + found.start(2) + 1 : start + found.end(2) - 1].strip():
            member.traits |= Trait.NO_PARAMETERS
        if source.is_placeholder(body, end):
            member.traits |= Trait.PLACEHOLDER
        if owner.superclass and (feature := read_feature_method(source, body, end, self._explicit)):
            member.traits |= Trait.TEST | (Trait.PLACEHOLDER if feature.is_placeholder else 0)
            self.checks.update(feature.conditions)
            self.rows += feature.rows


def _class(found: re.Match[bytes], start: int, end: int, outer: int | None) -> Class:
    clauses = found[3].decode(errors="replace")
    while (plain := re.sub(r"<[^<>]*>", "", clauses)) != clauses:
        clauses = plain
    extended, _, implemented = clauses.partition("implements")
    superclass = re.search(r"\bextends\s+([\w.$]+)", extended)
    return Class(
        *(start, start + found.start(2), start + found.end(2), end),
        kind=_KINDS[found[1]],
        outer=outer,
        traits=0,
        superclass=superclass[1] if superclass else None,
        interfaces=tuple(re.findall(r"[\w.$]+", implemented)),
    )
