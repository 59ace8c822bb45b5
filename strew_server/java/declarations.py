"""Reads the named classes of a file, and those of their members that could be test cases."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping

from tree_sitter import Node

from strew_server.java.facts import ClassFacts, ClassKind, MemberFacts, Trait
from strew_server.java.headers import classes_named_in, read_header, supertypes_in, type_names
from strew_server.java.masking import NAME, MaskedText

CLASS_KINDS: Mapping[str, ClassKind] = {
    "class_declaration": "class",
    "interface_declaration": "interface",
    "enum_declaration": "enum",
    "record_declaration": "record",
    "annotation_type_declaration": "annotation",
}
_CLASS_KEYWORDS = (b"class ", b"interface ", b"enum ", b"record ")
_NAME_FOLLOWS = re.compile(rb"\s+%s" % NAME)
_NO_PARAMETERS = re.compile(rb"\s*\(\s*\)")
_FIELD_TYPES = ("field_declaration", "constant_declaration")
_BLOCK_TYPES = (
    "constructor_declaration",
    "compact_constructor_declaration",
    "static_initializer",
    "block",
)
_CODE_IN_VALUE = re.compile(rb"->|\)\s*\{")
_CALLS_FAIL = re.compile(rb"\{\s*(?:\w+\s*\.\s*)*fail\s*\(")


def class_nodes(root: Node, masked: MaskedText) -> list[Node]:
    """Every named class, in source order. Finding keywords spares a walk of every method."""
    nodes = {}
    for keyword in _CLASS_KEYWORDS:
        if keyword[:-1] not in masked.vocabulary:
            continue
        offset = -1
        while (offset := masked.words.find(keyword, offset + 1)) >= 0:
            end = offset + len(keyword) - 1
            if masked.starts_word(offset) and _NAME_FOLLOWS.match(masked.code, end):
                token = root.descendant_for_byte_range(offset, end)
                node = token.parent if token else None
                if node and node.type in CLASS_KINDS:
                    nodes[node.start_byte] = node
    return [nodes[start] for start in sorted(nodes)]


def members_of(class_node: Node) -> Iterator[Node]:
    body = class_node.child_by_field_name("body")
    for child in body.named_children if body else ():
        if child.type == "enum_body_declarations":
            yield from child.named_children
        else:
            yield child


def read_classes(
    nodes: list[Node],
    text: bytes,
    masked: MaskedText,
    assertions: list[int],
    rows: list[int],
    imports: Iterable[str],
) -> tuple[ClassFacts, ...]:
    """`assertions` and `rows` are sorted offsets."""
    reader = _Reader(text, masked, assertions, rows)
    members = [list(members_of(node)) for node in nodes]
    reader.learn_aliases(imports, (member for group in members for member in group))
    member_starts = {member.start_byte for group in members for member in group}
    classes: list[ClassFacts] = []
    enclosing: list[int] = []
    for node, group in zip(nodes, members, strict=True):
        while enclosing and nodes[enclosing[-1]].end_byte <= node.start_byte:
            enclosing.pop()
        outer = enclosing[-1] if enclosing else None
        prefix, traits = "", 0
        if outer is not None:
            prefix = classes[outer].name + "."
            if node.start_byte not in member_starts or classes[outer].traits & Trait.LOCAL:
                traits = Trait.LOCAL
        enclosing.append(len(classes))
        classes.append(reader.read_class(node, group, prefix, outer, traits))
    return tuple(classes)


class _Reader:
    def __init__(
        self, text: bytes, masked: MaskedText, assertions: list[int], rows: list[int]
    ) -> None:
        self._text = text
        self._is_ascii = text.isascii()
        self._masked = masked
        self._assertions = assertions
        self._rows = rows
        self._aliases: dict[bytes, set[bytes]] = {}

    def learn_aliases(self, imports: Iterable[str], members: Iterable[Node]) -> None:
        """A method that names a field or a statically imported member also uses its type."""
        for imported in imports:
            *_, owner, member = ("." + imported).encode().split(b".")
            if owner[:1].isupper():
                self._aliases[member] = {owner}
        for field in members:
            if field.type in _FIELD_TYPES:
                words = self._masked.words[field.start_byte : field.end_byte].split()
                types = {word for word in words if word[:1].isupper()}
                for declarator in field.children_by_field_name("declarator"):
                    name = self._masked.words[declarator.start_byte : declarator.end_byte].split()
                    if name:
                        self._aliases[name[0]] = types

    def read_class(
        self, node: Node, members: list[Node], prefix: str, outer: int | None, traits: int
    ) -> ClassFacts:
        name = node.child_by_field_name("name") or node
        header = self._masked.code[node.start_byte : name.start_byte]
        header_traits, annotations = read_header(header)
        if any(map(self._is_code, members)):
            traits |= Trait.HAS_CODE
        superclasses = self._supertypes(node, ("superclass",))
        return ClassFacts(
            name=prefix + self._masked.compact(name.start_byte, name.end_byte),
            kind=CLASS_KINDS[node.type],
            line=name.start_point.row,
            column=self._column(name),
            outer=outer,
            traits=traits | header_traits,
            superclass=superclasses[0] if superclasses else None,
            interfaces=self._supertypes(node, ("super_interfaces", "extends_interfaces")),
            annotations=annotations,
            code_lines=self._masked.code_lines(node.start_point.row, node.end_point.row),
            conditionals=self._masked.conditionals(node.start_byte, node.end_byte),
            assertions=_within(self._assertions, node),
            members=tuple(filter(None, map(self._read_member, members))),
            named=classes_named_in(header),
        )

    def _is_code(self, member: Node) -> bool:
        code, kind = self._masked.code, member.type
        if kind == "method_declaration":
            return code[member.end_byte - 1] != ord(";")
        if kind in _FIELD_TYPES or kind == "enum_constant":
            return bool(_CODE_IN_VALUE.search(code, member.start_byte, member.end_byte))
        return kind in _BLOCK_TYPES

    def _read_member(self, node: Node) -> MemberFacts | None:
        is_method = node.type == "method_declaration"
        if not is_method and node.type not in _FIELD_TYPES:
            return None
        declarator = node if is_method else node.child_by_field_name("declarator")
        name = declarator.child_by_field_name("name") if declarator else None
        if name is None:
            return None
        code = self._masked.code
        start, end = node.start_byte, node.end_byte
        traits, annotations = read_header(code[start : name.start_byte])
        if not annotations and not (is_method and traits & Trait.PUBLIC and traits & Trait.VOID):
            return None
        assertions = _within(self._assertions, node)
        if is_method:
            if assertions == 1 and self._only_fails(node):
                traits |= Trait.PLACEHOLDER
            if _NO_PARAMETERS.match(code, name.end_byte):
                traits |= Trait.NO_PARAMETERS
            if code.startswith(b"test", name.start_byte):
                traits |= Trait.NAMED_TEST
            if code[end - 1] == ord(";"):
                traits |= Trait.ABSTRACT
        else:
            traits |= Trait.FIELD
        words = set(self._masked.words[start:end].split())
        for alias in words.intersection(self._aliases):
            words.update(self._aliases[alias])
        return MemberFacts(
            name=code[name.start_byte : name.end_byte].decode(errors="replace"),
            line=name.start_point.row,
            column=self._column(name),
            traits=traits,
            annotations=annotations,
            code_lines=self._masked.code_lines(node.start_point.row, node.end_point.row),
            assertions=assertions,
            uses=type_names(words),
            rows=_within(self._rows, node) if self._rows else 0,
        )

    def _only_fails(self, method: Node) -> bool:
        if b"fail" not in self._masked.vocabulary:
            return False
        body = method.child_by_field_name("body")
        if body is None or not _CALLS_FAIL.match(self._masked.code, body.start_byte):
            return False
        return sum(not child.is_extra for child in body.named_children) == 1

    def _supertypes(self, class_node: Node, clause_types: tuple[str, ...]) -> tuple[str, ...]:
        for clause in class_node.named_children:
            if clause.type in clause_types:
                return supertypes_in(self._masked.code[clause.start_byte : clause.end_byte])
        return ()

    def _column(self, node: Node) -> int:
        column = node.start_point.column
        if self._is_ascii:
            return column
        return len(self._text[node.start_byte - column : node.start_byte].decode(errors="replace"))


def _within(offsets: list[int], node: Node) -> int:
    return bisect_left(offsets, node.end_byte) - bisect_left(offsets, node.start_byte)
