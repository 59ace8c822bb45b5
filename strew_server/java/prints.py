"""Each method's print: what tells whether it is the same code in another version of its file."""

import re
from collections.abc import Iterator
from hashlib import blake2b
from itertools import accumulate

from msgspec import Struct
from tree_sitter import Node

from strew_server.java.analysis import ParsedFile, parse_file
from strew_server.java.declarations import CLASS_KINDS
from strew_server.java.facts import Flaw
from strew_server.java.masking import COMMENT_OR_LITERAL, NAME, TO_BLANKS
from strew_server.java.shapes import fingerprints

_CONSTRUCTORS = ("constructor_declaration", "compact_constructor_declaration")
_METHODS = frozenset({"method_declaration", *_CONSTRUCTORS})
_NAMED = frozenset({*CLASS_KINDS, *_METHODS, "enum_constant", "variable_declarator"})
_ALWAYS_COMPILED = frozenset({"expression_statement", "return_statement", "throw_statement"})
_BODY_START = re.compile(rb"[\w$\x80-\xff)\]]\s*\{")
_NEVER_RUNS = re.compile(
    rb"@(?:SuppressWarnings|Deprecated|Override)\b(?:\s*\([^()]*\))?|\bimport\s[\w$.*\s]+;"
)
_WORD = re.compile(NAME + b"+")
_BLANKS = b" \t\f\n"


class MethodPrint(Struct, frozen=True, array_like=True, gc=False):
    """Layout and comments leave `digest` as it is. Lines and columns count from 0."""

    key: str
    """Its name, after those of the declarations around it."""
    owner: str
    """The simple name of its class, or nothing for an anonymous one."""
    is_constructor: bool
    is_marked_generated: bool
    place: tuple[int, int]
    """The line and column of its name."""
    line: int
    starts: tuple[int, ...]
    """How many characters of its code come before each of its lines, and last their number."""
    statements: tuple[tuple[int, int], ...]
    """The first and last lines of some that are sure to have instructions."""
    digest: int
    words: bytes
    """The `fingerprints` of its names and literals."""

    @property
    def name(self) -> str:
        return self.key.rpartition(".")[2]

    @property
    def end_line(self) -> int:
        return self.line + len(self.starts) - 2


class FilePrint(Struct, frozen=True, array_like=True, gc=False):
    methods: tuple[MethodPrint, ...] = ()
    """Those with a body. Each comes after any that holds it."""
    frame: int = 0
    """A digest of the code outside them, less the imports."""
    line_has_code: bytes = b""


def read_print(data: bytes) -> FilePrint:
    parsed = parse_file(data)
    if isinstance(parsed, Flaw):
        return FilePrint()
    code = _NEVER_RUNS.sub(lambda found: found[0].translate(TO_BLANKS), parsed.masked.code)
    nodes = list(_method_nodes(parsed))
    frame = bytearray(code)
    for node, _ in nodes:
        frame[node.start_byte : node.end_byte] = b" " * (node.end_byte - node.start_byte)
    return FilePrint(
        tuple(_print(node, body, parsed, code) for node, body in nodes),
        _digest(bytes(frame), _literals(parsed.text, bytes(frame))),
        bytes(parsed.masked.line_has_code),
    )


def _method_nodes(parsed: ParsedFile) -> Iterator[tuple[Node, Node]]:
    for found in _BODY_START.finditer(parsed.masked.code):
        body = parsed.root.named_descendant_for_byte_range(found.end() - 1, found.end())
        if body and (node := body.parent) and node.type in _METHODS:
            yield node, body


def _print(node: Node, body: Node, parsed: ParsedFile, all_code: bytes) -> MethodPrint:
    text, code = (each[node.start_byte : node.end_byte] for each in (parsed.text, all_code))
    literals = _literals(text, code)
    around = list(_ancestors(node))
    names = [_name(each, parsed) for each in (*reversed(around), node) if each.type in _NAMED]
    holder = next((each for each in around if "_body" not in each.type), node)
    name = node.child_by_field_name("name") or node
    before_name = parsed.text[name.start_byte - name.start_point.column : name.start_byte]
    sizes = (len(line.translate(None, _BLANKS)) for line in code.split(b"\n"))
    return MethodPrint(
        ".".join(names),
        _name(holder, parsed) if holder.type in CLASS_KINDS else "",
        node.type in _CONSTRUCTORS,
        b"Generated" in code[: name.start_byte - node.start_byte],
        (name.start_point.row, len(before_name.decode(errors="replace"))),
        node.start_point.row,
        tuple(accumulate(sizes, initial=0)),
        tuple(
            (each.start_point.row, each.end_point.row)
            for each in body.named_children
            if each.type in _ALWAYS_COMPILED
        ),
        _digest(code, literals),
        fingerprints({*_WORD.findall(code), *literals}),
    )


def _ancestors(node: Node) -> Iterator[Node]:
    above = node.parent
    while above:
        yield above
        above = above.parent


def _name(node: Node, parsed: ParsedFile) -> str:
    name = node.child_by_field_name("name")
    return parsed.masked.compact(name.start_byte, name.end_byte) if name else ""


def _literals(text: bytes, code: bytes) -> list[bytes]:
    """Those that `code` still has a mark for. A text block's indentation is layout."""
    return [
        re.sub(rb"\n\s*", b"\n", found[0])
        for found in COMMENT_OR_LITERAL.finditer(text)
        if code[found.start()] == ord("0")
    ]


def _digest(code: bytes, literals: list[bytes]) -> int:
    whole = b"\0".join([code.translate(None, _BLANKS), *literals])
    return int.from_bytes(blake2b(whole, digest_size=7).digest())
