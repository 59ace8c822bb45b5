"""Counts the rows of data that parameterised tests run on."""

import re

from strew_server.java.chains import Chains
from strew_server.java.masking import MaskedText

_SIGNS = frozenset(
    b"CsvSource ValueSource EnumSource MethodSource FieldSource Arguments DataProvider Parameters"
    b" DataPoints TestWith".split()
)
_SOURCE = re.compile(
    rb"@(?:[\w.]+\.)?(CsvSource|ValueSource|EnumSource|TestWith|Parameters|DataProvider"
    rb"|DataPoints|NullSource|EmptySource|NullAndEmptySource)\b(\s*\()?"
)
_ARGUMENTS = re.compile(rb"\b(?:Arguments\s*\.\s*of|arguments|argumentSet)\s*\(")
_SUPPLIER = re.compile(
    rb"\b(?:static\s+[^;(){}=]{0,200}?|fun\s+)(\w+)\s*(?:\(\s*\)[^;(){}]{0,200}?[{=]|=)"
)
_LIST = re.compile(
    rb"\b(?:of|asList|listOf|arrayOf|newArrayList)\s*\(|[\]=]\s*\{|(?:=|return)\s*\["
)
_ADDS = re.compile(rb"\.\s*add\s*\(")
_TEXT_BLOCK = re.compile(rb'"""(.*?)"""', re.DOTALL)
_OPENS_BODY = re.compile(rb"[{=]")


def find_rows(text: bytes, masked: MaskedText) -> list[int]:
    """A sorted offset for each row, in the annotation or the method that gives it."""
    if _SIGNS.isdisjoint(masked.vocabulary):
        return []
    code, chains = masked.code, Chains(masked.code)
    offsets = [call.start() for call in _ARGUMENTS.finditer(code)]
    for source in _SOURCE.finditer(code):
        end = chains.group_end(source.end() - 1) if source[2] else source.end()
        if source[1].endswith((b"NullSource", b"EmptySource")):
            rows = 1
        elif not (rows := _in_annotation(text, chains, source, end)) and (
            not source[1].endswith(b"Source") and (body := _OPENS_BODY.search(code, end))
        ):
            rows = _in_body(chains, body.start())
        offsets += [source.start()] * rows
    if not masked.vocabulary.isdisjoint((b"MethodSource", b"FieldSource")):
        named = set(re.findall(rb'["#](\w+)"', text))
        named.update(re.findall(rb"void\s+(\w+)", code))
        for supplier in _SUPPLIER.finditer(code):
            if supplier[1] in named:
                offsets += [supplier.start()] * _in_body(chains, supplier.end() - 1)
    return sorted(offsets)


def _in_annotation(text: bytes, chains: Chains, source: re.Match[bytes], end: int) -> int:
    if block := _TEXT_BLOCK.search(text, source.end(), end):
        lines = map(bytes.strip, block[1].splitlines())
        return sum(bool(line) and not line.startswith(b"#") for line in lines)
    arguments = chains.code[source.end() : end]
    if b"EXCLUDE" in arguments:
        return 0
    if array := re.search(rb"[{\[]", arguments):
        return _items(chains, source.end() + array.start())
    is_inline = source[1] in (b"CsvSource", b"ValueSource") and source[2]
    if is_inline and b"=" not in arguments:
        return _items(chains, source.end() - 1)
    return int(bool(is_inline))


def _in_body(chains: Chains, start: int) -> int:
    """The items of the first list after `start`, unless each is counted as `Arguments`."""
    code = chains.code
    if code[start] == ord("{"):
        end = chains.group_end(start)
    else:
        first = re.compile(rb"[({\[;]").search(code, start)
        end = chains.group_end(first.start()) if first and first[0] != b";" else start
    if _ARGUMENTS.search(code, start, end):
        return 0
    if added := len(_ADDS.findall(code, start, end)):
        return added
    rows = 0
    for found in _LIST.finditer(code, start, end):
        # A list of one item may only wrap the table, as `asList(new Object[][] {...})` does.
        if (rows := _items(chains, found.end() - 1)) > 1 or code.endswith(b"{", 0, found.end()):
            break
    return rows


def _items(chains: Chains, opening: int) -> int:
    inside = chains.flattened(opening + 1, chains.group_end(opening) - 1)
    return sum(bool(item.strip()) for item in inside.split(b","))
