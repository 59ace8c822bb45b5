"""The bytes of one file -> its facts. Broken input gives partial facts and a problem."""

import re

from msgspec import Struct
from tree_sitter import Node

from strew_server.java.assertions import find_assertions
from strew_server.java.banners import is_generated
from strew_server.java.declarations import class_nodes, read_classes
from strew_server.java.decoding import is_binary, readings
from strew_server.java.facts import (
    BINARY,
    MAX_FILE_BYTES,
    MAX_NESTING,
    TOO_DEEP,
    TOO_LARGE,
    FileFacts,
    Flaw,
)
from strew_server.java.headers import type_names
from strew_server.java.masking import MaskedText, mask
from strew_server.java.mocks import only_mocked
from strew_server.java.parsing import first_error_line, parse
from strew_server.java.placeholders import without_dead_code
from strew_server.java.rows import find_rows

_PACKAGE = re.compile(rb"package\s+([^;(){}=]{1,1000}+);")
_IMPORT = re.compile(rb"import\s+(?:static\s+)?(?!module\s)([^;(){}=]{1,1000}+);")


class ParsedFile(Struct, frozen=True):
    text: bytes
    """UTF-8 with LF line ends."""
    masked: MaskedText
    root: Node


def analyse(data: bytes, assertion_names: tuple[str, ...] = ()) -> FileFacts:
    parsed = parse_file(data)
    if isinstance(parsed, Flaw):
        return FileFacts(problem=parsed)
    return read_facts(parsed, assertion_names)


def parse_file(data: bytes) -> ParsedFile | Flaw:
    """The file in the first encoding in which it parses, or the reason why it cannot be read."""
    if len(data) > MAX_FILE_BYTES:
        return TOO_LARGE
    attempts = []
    for text in readings(data):
        masked = mask(text)
        if is_binary(masked.code):
            return BINARY
        if masked.nests_deeper_than(MAX_NESTING):
            return TOO_DEEP
        attempts.append(ParsedFile(text, masked, parse(text, masked)))
        if not attempts[-1].root.has_error:
            return _live(attempts[-1])
    return _live(attempts[0])


def _live(parsed: ParsedFile) -> ParsedFile:
    live = without_dead_code(parsed.text, parsed.masked, parsed.root)
    if live is None:
        return parsed
    masked = mask(live)
    return ParsedFile(parsed.text, masked, parse(live, masked))


def read_facts(parsed: ParsedFile, assertion_names: tuple[str, ...] = ()) -> FileFacts:
    masked, root = parsed.masked, parsed.root
    nodes = class_nodes(root, masked)
    body = nodes[0].start_byte if nodes else len(parsed.text)
    package = next(iter(_declared_names(_PACKAGE, masked, body)), "")
    imports = _declared_names(_IMPORT, masked, len(parsed.text) if root.has_error else body)
    assertions = find_assertions(root, masked, assertion_names)
    rows = find_rows(parsed.text, masked)
    classes = read_classes(nodes, parsed.text, masked, assertions, rows, imports)
    problem = None
    if root.has_error:
        line = first_error_line(root) + 1
        said = f"Syntax error near line {line}: its counts may be off until that is fixed."
        problem = Flaw("syntax error", said)
    return FileFacts(
        package=package,
        imports=imports,
        classes=classes,
        code_lines=masked.code_lines(),
        conditionals=masked.conditionals(),
        assertions=len(assertions),
        uses=type_names(masked.vocabulary) + _qualified_uses(masked, package, imports),
        generated=is_generated(
            parsed.text, masked, body, classes[0].annotations if classes else ()
        ),
        problem=problem,
        mocked=only_mocked(masked),
        rows=len(rows),
    )


def _declared_names(statement: re.Pattern[bytes], masked: MaskedText, end: int) -> tuple[str, ...]:
    return tuple(
        masked.compact(*match.span(1))
        for match in statement.finditer(masked.code, 0, end)
        if masked.starts_word(match.start())
    )


def _qualified_uses(masked: MaskedText, package: str, imports: tuple[str, ...]) -> tuple[str, ...]:
    """Types that are written out in full, under the same top-level domain as the file's package."""
    if not package:
        return ()
    domain = re.escape(package.partition(".")[0].encode())
    found = re.findall(rb"%s\.(?:[a-z]\w*\.){0,20}[A-Z]\w*" % domain, masked.code)
    return tuple(sorted({name.decode(errors="replace") for name in found}.difference(imports)))
