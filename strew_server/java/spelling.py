"""Names, types, modifiers, annotations and strings, as a file's nodes spell them."""

import re
from bisect import bisect_right
from functools import lru_cache
from itertools import accumulate

from tree_sitter import Node

from strew_server.java.shapes import TEXT, UNKNOWN, Annotation, Modifier, TypeParameters
from strew_server.java.texts import hole

_MODIFIERS = {
    "public": Modifier.PUBLIC,
    "private": Modifier.PRIVATE,
    "protected": Modifier.PROTECTED,
    "static": Modifier.STATIC,
    "final": Modifier.FINAL,
    "abstract": Modifier.ABSTRACT,
}
_NO_PART_OF_A_TYPE = re.compile(
    r"@[\w.]+(?:\s*\([^()]*\))?|\?\s*(?:@[\w.]+\s*)*(?:extends|super)\b|\s"
)
_NAME_OR_PATH = re.compile(rb'"((?:[\w$.#:]|[\w$.:%{}?=&@~+*,-]*/)[^\s"\\]{0,200}|\?\w+=[^"]*|)"')
_NAME_BEFORE_BRACKET = re.compile(rb"(?<!\w)(\w++)\(")
_GRAPHQL = re.compile(
    rb'"+\s*(?:(?:query|mutation|subscription)\b[^"{]{0,200})?\{\s*[a-z]\w*\s*[\w({}]'
)
_WORD = re.compile(rb"[A-Za-z_]\w*")
_DEPRECATED = re.compile(rb"(?:\n|/\*\*)[ \t*]*@deprecated\b")
_ANY_TEXT = re.compile(rb'"(?!"")((?:[^"\\\n]|\\.){0,300})"')


class Spelling:
    def __init__(self, text: bytes, code: bytes) -> None:
        """`code` is `text` with its comments and literals blanked."""
        self._text = text
        # One letter for each byte, so that a node's offsets cut it.
        self.code = code.decode("latin-1")
        self._is_ascii = code.isascii()
        self._has_deprecations = b"@deprecated" in text
        lengths = map(len, code.splitlines(keepends=True))
        self._line_starts = list(accumulate(lengths))

    def name(self, node: Node | None) -> str:
        if node is None:
            return UNKNOWN
        name = self.code[node.start_byte : node.end_byte]
        return name if self._is_ascii else name.encode("latin-1").decode(errors="replace")

    def type(self, node: Node | None) -> str:
        """A wildcard with a bound is written as that bound."""
        name = (
            self.code[node.start_byte : node.end_byte]
            if node and self._is_ascii
            else self.name(node)
        )
        return name if name.isalnum() else _bare_type(name)

    def declared_type(self, type_name: str, declarator: Node) -> str:
        """With the brackets that may follow a name, as in `int sizes[]`."""
        dimensions = declarator.child_by_field_name("dimensions")
        return type_name + self.type(dimensions) if dimensions else type_name

    def string(self, node: Node) -> str:
        """A literal's value."""
        found = _NAME_OR_PATH.match(self._text, node.start_byte)
        is_block = self._text.startswith(b'"""', node.start_byte)
        return TEXT + found[1].decode(errors="replace") if found and not is_block else "String"

    def is_slash(self, node: Node) -> bool:
        return self._text.startswith(b"'/'", node.start_byte)

    def first_letter(self, node: Node) -> str:
        """Where the grammar needed a rewritten text, a string or a character is parsed as `0`."""
        return chr(self._text[node.start_byte]) if node.start_byte < len(self._text) else ""

    def calls_in_string(self, node: Node) -> list[str]:
        """The names before brackets, as in an expression for a template. Of GraphQL, all."""
        span = node.start_byte, node.end_byte
        pattern = _WORD if _GRAPHQL.match(self._text, *span) else _NAME_BEFORE_BRACKET
        found = pattern.findall(self._text, *span)
        return [each.decode() for each in found]

    def is_documented_as_deprecated(self, declaration: Node) -> bool:
        """The compiler honours this tag too."""
        if not self._has_deprecations:
            return False
        end = declaration.start_byte
        start = max(self.code.rfind(mark, 0, end) for mark in ";{}") + 1
        return self.code[start:end].isspace() and bool(_DEPRECATED.search(self._text, start, end))

    def line(self, offset: int) -> int:
        """Asking a node for its point costs several times as much."""
        return bisect_right(self._line_starts, offset)

    def column(self, offset: int) -> int:
        """In code points."""
        start = self._text.rfind(b"\n", 0, offset) + 1
        return len(self._text[start:offset].decode(errors="replace"))

    def type_parameters(self, declaration: Node) -> TypeParameters:
        group = declaration.child_by_field_name("type_parameters")
        found = []
        for parameter in group.named_children if group else ():
            parts = {each.type: each for each in parameter.named_children}
            if "type_identifier" in parts:
                bounds = parts["type_bound"].named_children if "type_bound" in parts else []
                bound = (
                    self.type(bounds[0]) if len(bounds) == 1 else UNKNOWN if bounds else "Object"
                )
                found.append((self.name(parts["type_identifier"]), bound))
        return tuple(found)

    def modifiers(
        self, declaration: Node, constants: dict[str, str]
    ) -> tuple[int, tuple[Annotation, ...]]:
        first = declaration.child(0) if declaration.child_count else None
        if first is None or first.type != "modifiers":
            return 0, ()
        bits, annotations = 0, []
        for each in first.children:
            kind = each.type
            if kind == "marker_annotation":
                annotations.append(_marker(self.name(each)))
            elif kind == "annotation":
                annotations += self._annotations(each, constants)
            else:
                bits |= _MODIFIERS.get(kind, 0)
        return bits, tuple(annotations)

    def _annotations(self, root: Node, constants: dict[str, str]) -> list[Annotation]:
        """An annotation, and then those that it holds."""
        found = []
        nested = [root]
        for node in nested:
            values = []
            arguments = node.child_by_field_name("arguments")
            pending = [("value", each) for each in arguments.named_children] if arguments else []
            for key, each in pending:
                kind = each.type
                if kind == "element_value_pair":
                    name = self.name(each.child_by_field_name("key"))
                    pending += [(name, part) for part in each.named_children[1:]]
                elif kind == "element_value_array_initializer":
                    pending += [(key, part) for part in each.named_children]
                elif kind.endswith("annotation"):
                    nested.append(each)
                    values.append((key, "@"))
                elif not each.is_extra:
                    values.append((key, self.annotation_value(each, constants)))
            name = self.type(node.child_by_field_name("name")).rpartition(".")[2]
            found.append(Annotation(name, tuple(values)))
        return found

    def annotation_value(self, node: Node, constants: dict[str, str]) -> str:
        parts = []
        while node.type == "binary_expression" and node.named_child_count > 1:
            node, *_, last = node.named_children
            parts.append(last)
        values = []
        for part in (node, *reversed(parts)):
            literal = _ANY_TEXT.match(self._text, part.start_byte)
            name = TEXT + literal[1].decode(errors="replace") if literal else self.type(part)
            values.append(constants.get(name, name))
        if not parts:
            return values[0]
        return TEXT + "".join(e[1:] if e.startswith(TEXT) else hole(e) for e in values)


@lru_cache(maxsize=1024)
def _marker(written: str) -> Annotation:
    return Annotation(written[1:].rpartition(".")[2].strip())


@lru_cache(maxsize=4096)
def _bare_type(written: str) -> str:
    bare = _NO_PART_OF_A_TYPE.sub("", written)
    while (end := bare.find(">.")) >= 0:  # The arguments of `Outer<K>.Inner` say nothing here.
        start, depth = end, 1
        while depth and start:
            start -= 1
            depth += (bare[start] == ">") - (bare[start] == "<")
        bare = bare[:start] + bare[end + 1 :]
    return bare or UNKNOWN
