"""Walks the code of a method or an initialiser: its branches, its length and its references."""

import re
from collections.abc import Callable, Iterable

from tree_sitter import Node

from strew_server.java.declarations import CLASS_KINDS
from strew_server.java.masking import MaskedText
from strew_server.java.shapes import (
    CONSTRUCTOR,
    FIELD,
    SUPER,
    THIS,
    UNKNOWN,
    ClassShape,
    MethodShape,
    Reference,
)

Locals = dict[str, tuple[str, int]]
"""Each variable's type, and the offset at which it goes out of scope."""
InnerClassFound = Callable[[Node, str | None, Locals], str]
"""Takes a local class, or an anonymous one's body and supertype, and gives its name."""

_BRANCHES = frozenset(
    (
        *("if_statement", "for_statement", "enhanced_for_statement", "while_statement"),
        *("do_statement", "ternary_expression", "guard"),
    )
)
# What javac emits for a node, beside what it emits for the node's children.
_INSTRUCTIONS = {
    **dict.fromkeys(("this", "true", "false", "null_literal", "string_literal"), 1),
    **dict.fromkeys(("decimal_integer_literal", "hex_integer_literal", "character_literal"), 1),
    **dict.fromkeys(("decimal_floating_point_literal", "class_literal", "array_access"), 1),
    **dict.fromkeys(("binary_expression", "update_expression", "cast_expression"), 1),
    **dict.fromkeys(("return_statement", "throw_statement", "break_statement"), 1),
    **dict.fromkeys(("if_statement", "instanceof_expression", "array_creation_expression"), 1),
    **dict.fromkeys(("method_invocation", "field_access", "continue_statement", "identifier"), 1),
    **dict.fromkeys(("variable_declarator", "switch_expression", "lambda_expression"), 1),
    **dict.fromkeys(("for_statement", "while_statement", "ternary_expression", "catch_clause"), 2),
    **dict.fromkeys(("explicit_constructor_invocation", "method_reference"), 2),
    **dict.fromkeys(("object_creation_expression", "finally_clause"), 3),
    **dict.fromkeys(("enhanced_for_statement", "synchronized_statement", "assert_statement"), 9),
}
_NO_CODE = frozenset(
    (
        *("annotation", "marker_annotation", "type_arguments", "modifiers", "string_literal"),
        *("break_statement", "continue_statement", "line_comment", "block_comment"),
    )
)
_TYPE_DECORATION = re.compile(rb"<.*>|@[\w.]+(?:\s*\([^()]*\))?|\s", re.DOTALL)


def erased_type(node: Node | None, masked: MaskedText) -> str:
    """A type as written, without type arguments or annotations."""
    if node is None:
        return UNKNOWN
    code = _TYPE_DECORATION.sub(b"", masked.code[node.start_byte : node.end_byte])
    return code.decode(errors="replace")


def arity(node: Node) -> int:
    arguments = node.child_by_field_name("arguments")
    return sum(not each.is_extra for each in arguments.named_children) if arguments else 0


class BodyWalker:
    """One for each class. It uses no recursion, since a chain of calls can be of any length."""

    def __init__(self, shape: ClassShape, masked: MaskedText, found: InnerClassFound) -> None:
        self._shape = shape
        self._masked = masked
        self._found = found
        self._positions: dict[Reference, int] = {}
        self._method = MethodShape("")
        self._locals: Locals = {}
        self._values: dict[int, str | int] = {}
        self._accesses: list[Node] = []
        self._written: list[Node] = []
        self._visitors: dict[str, Callable[[Node], Iterable[Node | None]]] = {
            "identifier": self._identifier,
            "method_invocation": self._access,
            "field_access": self._access,
            "object_creation_expression": self._creation,
            "explicit_constructor_invocation": self._constructor_call,
            "local_variable_declaration": self._declaration,
            "variable_declarator": lambda node: [node.child_by_field_name("value")],
            "binary_expression": self._binary,
            "switch_label": self._switch_label,
            "lambda_expression": self._lambda,
            "catch_formal_parameter": self._caught,
            "labeled_statement": lambda node: node.named_children[1:],
            "method_reference": lambda node: node.named_children[:1],
            "type_identifier": self._type,
            "scoped_type_identifier": self._type,
            **dict.fromkeys(("enhanced_for_statement", "resource"), self._binding),
            "instanceof_expression": self._pattern,
            **dict.fromkeys(("assignment_expression", "update_expression"), self._assignment),
            **dict.fromkeys(CLASS_KINDS, self._local_class),
        }

    def walk(self, root: Node, method: MethodShape, variables: Locals) -> None:
        """Adds what `root` does to `method`."""
        self._method, self._locals = method, dict(variables)
        self._values, self._accesses, self._written = {}, [], []
        pending = [root]
        while pending:
            node = pending.pop()
            kind = node.type
            method.instructions += _INSTRUCTIONS.get(kind, 0)
            method.complexity += kind in _BRANCHES
            if visit := self._visitors.get(kind):
                pending += reversed([child for child in visit(node) if child])
            elif kind not in _NO_CODE:
                pending += reversed(node.named_children)
        for node in reversed(self._accesses):  # Receivers first.
            receiver = node.child_by_field_name("object")
            name = self._text(node.child_by_field_name("name") or node.child_by_field_name("field"))
            count = FIELD if node.type == "field_access" else arity(node)
            self._values[node.id] = self.refer(method, self._value(receiver), name, count)
        targets = (self._values.get(node.id) for node in self._written)
        method.writes.update(each for each in targets if isinstance(each, int))

    def refer(self, method: MethodShape, receiver: str | int, name: str, count: int) -> int:
        reference = Reference(receiver, name, count)
        position = self._positions.setdefault(reference, len(self._positions))
        if position == len(self._shape.references):
            self._shape.references.append(reference)
        method.references.add(position)
        return position

    def _value(self, node: Node | None) -> str | int:
        while node and node.type in ("parenthesized_expression", "array_access"):
            node = node.named_child(0) if node.named_child_count else None
        if node is None or node.type == "this":
            return THIS
        if node.type in ("cast_expression", "object_creation_expression"):
            return erased_type(node.child_by_field_name("type"), self._masked)
        known = {"super": SUPER, "string_literal": "String", "class_literal": "Class"}
        return self._values.get(node.id, known.get(node.type, UNKNOWN))

    def _text(self, node: Node | None) -> str:
        return self._masked.compact(node.start_byte, node.end_byte) if node else ""

    def _declare(self, name: Node | None, type_name: str, scope: Node | None) -> None:
        if name and scope:
            self._locals[self._text(name)] = (type_name, scope.end_byte)

    def _identifier(self, node: Node) -> list[Node]:
        name = self._text(node)
        type_name, scope_end = self._locals.get(name, ("", 0))
        if node.start_byte < scope_end:
            self._values[node.id] = type_name
        else:
            self._method.instructions += name[:1].islower()
            self._values[node.id] = self.refer(self._method, THIS, name, FIELD)
        return []

    def _access(self, node: Node) -> list[Node | None]:
        self._accesses.append(node)
        receiver = node.child_by_field_name("object")
        self._method.instructions += receiver is None
        return [receiver, node.child_by_field_name("arguments")]

    def _creation(self, node: Node) -> list[Node | None]:
        created = erased_type(node.child_by_field_name("type"), self._masked)
        if (body := node.named_children[-1]).type == "class_body":
            created = self._found(body, created, dict(self._locals))
        self.refer(self._method, created, CONSTRUCTOR, arity(node))
        return [node.child_by_field_name("arguments")]

    def _constructor_call(self, node: Node) -> list[Node | None]:
        is_own = self._text(node.child_by_field_name("constructor")) == "this"
        self.refer(self._method, THIS if is_own else SUPER, CONSTRUCTOR, arity(node))
        return [node.child_by_field_name("arguments")]

    def _declaration(self, node: Node) -> list[Node]:
        declared = erased_type(node.child_by_field_name("type"), self._masked)
        declarators = node.children_by_field_name("declarator")
        scope = node.parent
        for each in declarators:
            value = self._value(each.child_by_field_name("value")) if declared == "var" else None
            type_name = value if value and isinstance(value, str) else declared
            self._declare(each.child_by_field_name("name"), type_name, scope)
        return declarators

    def _binding(self, node: Node) -> list[Node | None]:
        declared = erased_type(node.child_by_field_name("type"), self._masked)
        scope = node.parent.parent if node.type == "resource" and node.parent else node
        self._declare(node.child_by_field_name("name"), declared, scope)
        return [node.child_by_field_name("value"), node.child_by_field_name("body")]

    def _pattern(self, node: Node) -> list[Node | None]:
        tested = node.child_by_field_name("right")
        if name := node.child_by_field_name("name"):
            type_name = erased_type(tested, self._masked)
            self._locals[self._text(name)] = (type_name, len(self._masked.code))
        return [node.child_by_field_name("left"), tested]

    def _lambda(self, node: Node) -> list[Node | None]:
        parameters = node.child_by_field_name("parameters")
        for each in (parameters.named_children or [parameters]) if parameters else ():
            declared = erased_type(each.child_by_field_name("type"), self._masked)
            self._declare(each.child_by_field_name("name") or each, declared, node)
        return [node.child_by_field_name("body")]

    def _caught(self, node: Node) -> list[Node]:
        types = [each for each in node.named_children if each.type == "catch_type"]
        first = erased_type(types[0].named_child(0), self._masked) if types else UNKNOWN
        self._declare(node.child_by_field_name("name"), first, node.parent)
        return types

    def _binary(self, node: Node) -> list[Node]:
        operator, right = node.child_by_field_name("operator"), node.child_by_field_name("right")
        kind = operator.type if operator else ""
        self._method.complexity += kind in ("&&", "||")
        if kind == "+" and right and right.type == "string_literal":
            self._method.instructions += 2
        return node.named_children

    def _switch_label(self, node: Node) -> list[Node]:
        self._method.complexity += self._masked.code.startswith(b"case", node.start_byte)
        return [each for each in node.named_children if each.type in ("guard", "pattern")]

    def _assignment(self, node: Node) -> list[Node]:
        children = node.named_children
        self._written += children[:1]
        return children

    def _type(self, node: Node) -> list[Node]:
        self._shape.types.add(erased_type(node, self._masked))
        return []

    def _local_class(self, node: Node) -> list[Node]:
        self._found(node, None, dict(self._locals))
        return []
