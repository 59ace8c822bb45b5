"""Walks expressions: what each refers to, and its value as far as the file shows it."""

import re
from collections.abc import Callable
from typing import Any, ClassVar

from msgspec.structs import replace
from tree_sitter import Node

from strew_server.java.shapes import (
    COMPONENTS,
    CONSTRUCTOR,
    LAMBDA,
    SUPER,
    TEXT,
    THIS,
    UNKNOWN,
    ClassShape,
    MethodShape,
    Reference,
    Use,
    Value,
    erased,
)
from strew_server.java.spelling import Spelling
from strew_server.java.texts import COMPUTED, HOLE, part, spell, without_parameters

Variables = dict[str, Value]
Visitor = Callable[[Any, Node], Value]
InnerClassFound = Callable[[Node, str | None, Variables], str]
"""Takes a local class, or an anonymous one's body and supertype, and gives its name."""

LOCAL_CLASS = "class "
"""Starts the key under which `Variables` holds the unique name of a local class."""

INFERRED = ("var", "val", "lombok.val")
"""Lombok has the last two."""

_COMPARISONS = frozenset(("==", "!=", "<", ">", "<=", ">=", "&&", "||"))
_ACCESSES = ("method_invocation", "field_access")
_EMPTY_VALUES = frozenset(("of", "empty", "emptyList", "emptySet", "emptyMap", "emptyIterator"))
_COMMENTS = ("line_comment", "block_comment")
_LONGEST_TEXT = 300
_ASSIGNED_CALLS = ("mock", "format", "formatted")
# Where statements may come before it, it is parsed as a plain call.
_CHAINED_CONSTRUCTOR = re.compile(r"(this|super)\s*\(")
_WORD = re.compile(r"[\w$]+")


class ExpressionWalker:
    """Chains of calls and of operators can be of any length, so those are walked in loops.

    `instructions` follows what javac emits.
    """

    visitors: ClassVar[dict[str, Visitor]]

    def __init__(
        self,
        shape: ClassShape,
        spelling: Spelling,
        constants: dict[str, str],
        found: InnerClassFound,
    ) -> None:
        self._shape = shape
        self._spelling = spelling
        self._constants = constants
        self._found = found
        self._positions: dict[Reference, int] = {}
        self._method = MethodShape("")
        self._variables: Variables = {}
        self._has_local_classes = False
        self.computes = False

    def refer(
        self, use: int, receiver: Value, name: str = "", arguments: tuple[Value, ...] = ()
    ) -> int:
        reference = Reference(use, receiver, name, arguments)
        count = len(self._positions)
        position = self._positions.setdefault(reference, count)
        if position == count:
            self._shape.references.append(reference)
        self._method.references.add(position)
        return position

    def _value(self, node: Node | None) -> Value:
        if node is None:
            return UNKNOWN
        return self.visitors.get(node.type, ExpressionWalker._children)(self, node)

    def _children(self, node: Node) -> Value:
        visitors, default = self.visitors, ExpressionWalker._children
        for child in node.named_children:
            visitors.get(child.type, default)(self, child)
        return UNKNOWN

    def _type(self, node: Node | None) -> str:
        written = self._spelling.type(node)
        if not self._has_local_classes:
            return written
        return _WORD.sub(lambda w: str(self._variables.get(LOCAL_CLASS + w[0], w[0])), written)

    def _used_type(self, node: Node | None) -> str:
        written = self._type(node)
        self._shape.types.add(erased(written).partition("[")[0])
        return written

    def _identifier(self, node: Node) -> Value:
        name, method = self._spelling.name(node), self._method
        method.instructions += 1
        if name in self._variables:
            return self._variables[name]
        if self._has_local_classes:
            name = str(self._variables.get(LOCAL_CLASS + name, name))
        method.instructions += name[:1].islower()
        position = self.refer(Use.NAME, THIS, name)
        if text := self._constants.get(name):
            method.texts.add(HOLE.sub(COMPUTED, text[1:]))
            return text
        return position

    def _string(self, node: Node) -> Value:
        self._method.instructions += 1
        value = self._spelling.string(node)
        if len(value) > 1 and value[0] == TEXT:
            self._method.texts.add(value[1:])
        elif value == "String":
            self._method.texts.update(self._spelling.calls_in_string(node))
        return value

    def _number(self, node: Node) -> Value:
        first = self._spelling.first_letter(node)
        if first == '"':
            return self._string(node)
        kind, last = node.type, self._spelling.code[node.end_byte - 1]
        self._method.instructions += kind.startswith(("decimal", "hex_integer"))
        if first in "2345" and node.end_byte - node.start_byte == 3:  # It may be an HTTP status.
            self._method.texts.add(self._spelling.name(node))
        if "floating" in kind:
            return "float" if last in "fF" else "double"
        return "char" if first == "'" else "long" if last in "lL" else "int"

    def _access(self, node: Node) -> Value:
        """A call or a field. Its parts are taken by position, which is quicker than by name."""
        chain = []
        receiver: Node | None = node
        while receiver is not None and (kind := receiver.type) in _ACCESSES:
            parts = receiver.named_children
            arguments = parts.pop() if kind == "method_invocation" else None
            while len(parts) > 1 and parts[-1].is_extra:
                parts.pop()
            chain.append((parts, arguments))
            receiver = parts[0] if len(parts) > 1 else None
        name_of, code = self._spelling.name, self._spelling.code
        self._method.instructions += len(chain) + (receiver is None)
        value = THIS if receiver is None else self._value(receiver)
        for parts, arguments in reversed(chain):
            name = name_of(parts[-1])
            if len(parts) > 2 and parts[1].type == "super":  # Outer.super.run()
                value = self.refer(Use.NAME, value, SUPER)
            if arguments is None:
                value = self.refer(Use.NAME, value, name)
            elif name in ("this", "supe") and _CHAINED_CONSTRUCTOR.match(
                code, parts[-1].start_byte
            ):
                value = self._call(THIS if name == "this" else SUPER, CONSTRUCTOR, arguments)
            else:
                self.computes |= name not in _EMPTY_VALUES or arguments.named_child_count > 0
                value = self._call(value, name, arguments)
        return value

    def _call(self, receiver: Value, name: str, arguments: Node | None) -> Value:
        """A lambda's body waits, since its parameters' types come from the method that takes it."""
        if arguments is None or not arguments.named_child_count:
            return self.refer(Use.CALL, receiver, name)
        values: list[Value] = []
        lambdas = []
        for each in arguments.named_children:
            kind = each.type
            if kind == "lambda_expression":
                lambdas.append((len(values), each))
                values.append(f"{LAMBDA}{len(_lambda_parameters(each))}")
            elif kind not in _COMMENTS:
                values.append(self.visitors.get(kind, ExpressionWalker._children)(self, each))
        call = self.refer(Use.CALL, receiver, name, tuple(values))
        return self._walk_lambdas(call, lambdas) if lambdas else call

    def _walk_lambdas(self, call: int, lambdas: list[tuple[int, Node]]) -> int:
        value = call
        for place, node in lambdas:
            result = self._lambda_for(node, value, place)
            if result != UNKNOWN:
                value = self.refer(Use.LAMBDA_RESULT, value, "", (place, result))
        return value

    def _lambda_for(self, node: Node, target: Value, place: int) -> Value:
        """`target` is the call that takes it, or the type that it is given. Returns its result."""
        self._method.instructions += 1
        outer = self._variables
        self._variables = dict(outer)
        for position, each in enumerate(_lambda_parameters(node)):
            declared = each.child_by_field_name("type")
            value: Value = self._type(declared) if declared else "var"
            if value == "var":
                value = self.refer(Use.LAMBDA_PARAMETER, target, "", (place, position))
            self._variables[self._spelling.name(each.child_by_field_name("name") or each)] = value
        result = self._value(node.child_by_field_name("body"))
        self._variables = outer
        return result

    def _lambda(self, node: Node) -> Value:
        self._lambda_for(node, UNKNOWN, 0)
        return UNKNOWN

    def _typed(self, node: Node | None, declared: str) -> Value:
        if node is not None and node.type == "lambda_expression":
            self._lambda_for(node, declared, 0)
            return declared
        return self._mock_of(declared, self._value(node))

    def _mock_of(self, declared: str, value: Value) -> Value:
        """`mock()` takes its class from the variable that it is given to."""
        if isinstance(value, int) and declared not in (UNKNOWN, *INFERRED):
            call = self._shape.references[value]
            if call.name == "mock" and call.use == Use.CALL and not call.arguments:
                literal = self.refer(Use.CLASS_LITERAL, erased(declared))
                return self.refer(Use.CALL, call.receiver, call.name, (literal,))
        return value

    def _creation(self, node: Node) -> Value:
        self._method.instructions += 3
        created = self._type(node.child_by_field_name("type"))
        children = node.named_children
        value: Value | None = None
        if children[0].start_byte == node.start_byte:  # outer.new Inner()
            made = self.refer(
                Use.METHOD_REFERENCE, self._value(children[0]), f"new {erased(created)}"
            )
            value = self.refer(Use.ELEMENT, made)
        if children[-1].type == "class_body":
            created = self._found(children[-1], created, dict(self._variables))
        self._call(created, CONSTRUCTOR, node.child_by_field_name("arguments"))
        return created if value is None else value

    def _constructor_call(self, node: Node) -> Value:
        self._method.instructions += 2
        self._value(node.child_by_field_name("object"))
        calls_this = self._spelling.name(node.child_by_field_name("constructor")) == "this"
        return self._call(
            THIS if calls_this else SUPER, CONSTRUCTOR, node.child_by_field_name("arguments")
        )

    def _array_creation(self, node: Node) -> Value:
        self._method.instructions += 1
        written = self._used_type(node.child_by_field_name("type"))
        for each in node.children_by_field_name("dimensions"):
            is_sized = each.type == "dimensions_expr"
            written += "[]" if is_sized else self._spelling.type(each)
            if is_sized:
                self._children(each)
        self._value(node.child_by_field_name("value"))
        return written

    def _element(self, node: Node) -> Value:
        self._method.instructions += 1
        array = self._value(node.child_by_field_name("array"))
        self._value(node.child_by_field_name("index"))
        if isinstance(array, str) and array.endswith("[]"):
            return array[:-2]
        return self.refer(Use.ELEMENT, array)

    def _cast(self, node: Node) -> Value:
        self._method.instructions += 1
        types = [self._used_type(each) for each in node.children_by_field_name("type")]
        written = types[0] if len(types) == 1 else UNKNOWN
        self._typed(node.child_by_field_name("value"), written)
        return written

    def _class_literal(self, node: Node) -> Value:
        self._method.instructions += 1
        return self.refer(Use.CLASS_LITERAL, self._used_type(node.named_child(0)))

    def _method_reference(self, node: Node) -> Value:
        self._method.instructions += 2
        self.computes = True
        first, *_, last = node.children
        receiver = self._used_type(first) if "type" in first.type else self._value(first)
        name = self._spelling.name(last)
        return self.refer(Use.METHOD_REFERENCE, receiver, CONSTRUCTOR if name == "new" else name)

    def _binary(self, node: Node) -> Value:
        self.computes = True
        chain = [node]
        left = node.child_by_field_name("left")
        while left is not None and left.type == "binary_expression":
            chain.append(left)
            left = left.child_by_field_name("left")
        method, value = self._method, self._value(left)
        for each in reversed(chain):
            sign, right = each.child_by_field_name("operator"), each.child_by_field_name("right")
            operator, other = sign.type if sign else "", self._value(right)
            method.instructions += 1
            if operator in _COMPARISONS:
                method.complexity += operator in ("&&", "||")
                if operator in ("==", "!=") and self._has_class_literal(value, other):
                    self._arithmetic(value, other)  # So that it is known to go no further.
                value = "boolean"
            elif operator == "+" and (_is_string(value) or _is_string(other)):
                method.instructions += 2 * (right is not None and right.type == "string_literal")
                is_slash = other == "char" and right and self._spelling.is_slash(right)
                value = _concatenation(value, f"{TEXT}/" if is_slash else other)
            elif operator == "+" and other == "char" and right and self._spelling.is_slash(right):
                value = self._arithmetic(value, f"{TEXT}/")
            elif operator in ("<<", ">>", ">>>"):
                value = self._arithmetic(value, "int")
            else:
                value = self._arithmetic(value, other)
        return value

    def _has_class_literal(self, *values: Value) -> bool:
        references = self._shape.references
        return any(isinstance(e, int) and references[e].use == Use.CLASS_LITERAL for e in values)

    def _arithmetic(self, first: Value, second: Value) -> Value:
        if first == second and first in ("int", "long", "double", "boolean"):
            return first
        return self.refer(Use.ARITHMETIC, first, "", (second,))

    def _unary(self, node: Node) -> Value:
        value = self._value(node.child_by_field_name("operand"))
        is_not = self._spelling.code[node.start_byte] == "!"
        return "boolean" if is_not else self._arithmetic(value, "int")

    def _ternary(self, node: Node) -> Value:
        values = set()
        last: Node | None = node
        while last is not None and last.type == "ternary_expression":
            self._method.instructions += 2
            self._method.complexity += 1
            self._value(last.child_by_field_name("condition"))
            values.add(self._value(last.child_by_field_name("consequence")))
            last = last.child_by_field_name("alternative")
        values = (values | {self._value(last)}) - {"null"}
        if len(values) == 1:
            return values.pop()
        return "String" if values and all(map(_is_string, values)) else UNKNOWN

    def _assignment(self, node: Node) -> Value:
        target, *rest = [each for each in node.named_children if not each.is_extra]
        self._method.instructions += not rest  # ++ or --
        if not self.computes:
            sign = node.child_by_field_name("operator")
            self.computes = sign is None or sign.type != "="
        value = self._value(target)
        given = self._value(rest[0]) if rest else UNKNOWN
        if _is_string(value) and target.type == "identifier":
            name = self._spelling.name(target)
            if name in self._variables:
                self._variables[name] = "String"
            else:
                value = self.refer(Use.NAME, THIS, name)
        if isinstance(value, str):
            self._mock_of(value, given)
        elif isinstance(given, int) or given.startswith(TEXT):
            self._assign_field(self._shape.references[value], given)
        if isinstance(value, int) and self._shape.references[value].use == Use.NAME:
            self._method.writes.add(value)
        return value

    def _assign_field(self, target: Reference, given: Value) -> None:
        """Tests often give a field its path, or its mock, in their set-up."""
        if isinstance(given, int) and self._shape.references[given].name not in _ASSIGNED_CALLS:
            return
        fields = self._shape.fields if target.use == Use.NAME and target.receiver == THIS else []
        for position, field in enumerate(fields):
            if field.name == target.name:
                self._mock_of(field.type, given)
                if not field.text and "/" in (text := spell(given, self._shape.references)):
                    fields[position] = replace(field, text=without_parameters(text))

    def _parenthesized(self, node: Node) -> Value:
        return self._value(next((each for each in node.named_children if not each.is_extra), None))

    def _instance_test(self, node: Node) -> Value:
        self._method.instructions += 1
        self._value(node.child_by_field_name("left"))
        if tested := node.child_by_field_name("right"):
            written = self._used_type(tested)
            if name := node.child_by_field_name("name"):
                self._bind_pattern(self._spelling.name(name), written)
        self._value(node.child_by_field_name("pattern"))
        return "boolean"

    def _type_pattern(self, node: Node) -> Value:
        parts = [each for each in node.named_children if not each.is_extra]
        if len(parts) > 1:
            written = self._used_type(parts[-2])
            name = self._spelling.name(parts[-1])
            self._bind_pattern(name, UNKNOWN if written == "var" else written)
        return UNKNOWN

    def _record_pattern(self, node: Node) -> Value:
        record, *rest = node.named_children
        self.refer(Use.METHOD_REFERENCE, self._used_type(record), COMPONENTS)
        for each in rest:
            self._value(each)
        return UNKNOWN

    def _bind_pattern(self, name: str, written: str) -> None:
        """Its scope follows the flow of control. Where a field shares the name, either may hold."""
        is_shared = any(each.name == name for each in self._shape.fields)
        self._variables[name] = UNKNOWN if is_shared else written


def constant(value: str, instructions: int = 1) -> Visitor:
    def visit(walker: ExpressionWalker, _: Node) -> Value:
        walker._method.instructions += instructions
        return value

    return visit


def _lambda_parameters(node: Node) -> list[Node]:
    group = node.child_by_field_name("parameters")
    if group is None or group.type == "identifier":
        return [group] if group else []
    return [each for each in group.named_children if not each.is_extra]


def _is_string(value: Value) -> bool:
    return isinstance(value, str) and (value == "String" or value.startswith(TEXT))


def _concatenation(first: Value, second: Value) -> str:
    text = (part(first) + part(second)).replace(2 * COMPUTED, COMPUTED)
    return TEXT + text if text != COMPUTED and len(text) <= _LONGEST_TEXT else "String"


_NUMBERS = ("decimal_integer", "hex_integer", "octal_integer", "binary_integer")
ExpressionWalker.visitors = {
    "identifier": ExpressionWalker._identifier,
    "string_literal": ExpressionWalker._string,
    **{
        f"{kind}_literal": ExpressionWalker._number
        for kind in (*_NUMBERS, "decimal_floating_point", "hex_floating_point")
    },
    **dict.fromkeys(("true", "false"), constant("boolean")),
    "character_literal": constant("char"),
    "null_literal": constant("null"),
    "this": constant(THIS),
    "super": constant(SUPER, 0),
    **dict.fromkeys(_ACCESSES, ExpressionWalker._access),
    "lambda_expression": ExpressionWalker._lambda,
    "object_creation_expression": ExpressionWalker._creation,
    "explicit_constructor_invocation": ExpressionWalker._constructor_call,
    "array_creation_expression": ExpressionWalker._array_creation,
    "array_access": ExpressionWalker._element,
    "cast_expression": ExpressionWalker._cast,
    "class_literal": ExpressionWalker._class_literal,
    "method_reference": ExpressionWalker._method_reference,
    "binary_expression": ExpressionWalker._binary,
    "unary_expression": ExpressionWalker._unary,
    "ternary_expression": ExpressionWalker._ternary,
    **dict.fromkeys(("assignment_expression", "update_expression"), ExpressionWalker._assignment),
    "parenthesized_expression": ExpressionWalker._parenthesized,
    "record_pattern": ExpressionWalker._record_pattern,
    "instanceof_expression": ExpressionWalker._instance_test,
    **dict.fromkeys(("type_pattern", "record_pattern_component"), ExpressionWalker._type_pattern),
    **dict.fromkeys(("type_identifier", "scoped_type_identifier"), ExpressionWalker._used_type),
    **dict.fromkeys(
        ("annotation", "marker_annotation", "type_arguments", "modifiers"), constant(UNKNOWN, 0)
    ),
    **dict.fromkeys(_COMMENTS, constant(UNKNOWN, 0)),
}
