"""The bytes of one file -> the shapes of its classes, as the compiler would see them."""

from collections import deque

from tree_sitter import Node

from strew_server.java.analysis import parse_file
from strew_server.java.bodies import BodyWalker, Locals, arity, erased_type
from strew_server.java.declarations import CLASS_KINDS
from strew_server.java.masking import MaskedText
from strew_server.java.shapes import (
    CONSTRUCTOR,
    FIELD,
    STATIC_INITIALISER,
    SUPER,
    THIS,
    ClassShape,
    FieldShape,
    MethodShape,
)

_CONSTANT_TYPES = frozenset(
    ("boolean", "byte", "char", "short", "int", "long", "float", "double", "String")
)
_CONSTRUCTORS = ("constructor_declaration", "compact_constructor_declaration")
_METHODS = ("method_declaration", "annotation_type_element_declaration", *_CONSTRUCTORS)
_IMPLICIT_SUPERCLASSES = {"enum": "java.lang.Enum", "record": "java.lang.Record"}
_Pending = deque[tuple[Node, str, str | None, Locals]]


def read_shapes(data: bytes) -> tuple[ClassShape, ...]:
    """A file that cannot be read has no classes; `analyse` gives the reason."""
    parsed = parse_file(data)
    if isinstance(parsed, str):
        return ()
    masked = parsed.masked
    pending: _Pending = deque(
        (node, _name(node, masked), None, {})
        for node in parsed.root.named_children
        if node.type in CLASS_KINDS
    )
    classes = []
    while pending:
        classes.append(_ClassReader(masked, pending, *pending.popleft()).read())
    return tuple(classes)


class _ClassReader:
    def __init__(
        self,
        masked: MaskedText,
        pending: _Pending,
        node: Node,
        name: str,
        supertype: str | None,
        captured: Locals,
    ) -> None:
        self._masked, self._pending, self._node, self._captured = masked, pending, node, captured
        self._kind = CLASS_KINDS.get(node.type, "class")
        superclass = supertype or next(iter(self._types_in("superclass")), None)
        self._shape = ClassShape(
            name,
            self._kind in ("interface", "annotation"),
            superclass or _IMPLICIT_SUPERCLASSES.get(self._kind),
            self._types_in("super_interfaces", "extends_interfaces"),
        )
        self._walker = BodyWalker(self._shape, masked, self._found)
        self._anonymous = 0
        self._for_instances = MethodShape(CONSTRUCTOR)
        self._for_class = MethodShape(STATIC_INITIALISER, is_static=True)

    def read(self) -> ClassShape:
        node = self._node
        body = node if node.type == "class_body" else node.child_by_field_name("body")
        for child in body.named_children if body else ():
            is_group = child.type == "enum_body_declarations"
            for member in child.named_children if is_group else [child]:
                self._member(member)
        self._add_implicit_members()
        return self._shape

    def _member(self, node: Node) -> None:
        if node.type in _METHODS:
            self._method(node)
        elif node.type in ("field_declaration", "constant_declaration"):
            self._fields(node)
        elif node.type == "enum_constant":
            self._enum_constant(node)
        elif node.type in CLASS_KINDS:
            self._found(node, None, self._captured)
        elif node.type in ("block", "static_initializer"):
            method = self._for_instances if node.type == "block" else self._for_class
            self._walker.walk(node, method, self._captured)

    def _method(self, node: Node) -> None:
        modifiers = _modifiers(node)
        is_constructor = node.type in _CONSTRUCTORS
        is_compact = node.type == "compact_constructor_declaration"
        parameters = self._parameters(self._node if is_compact else node)
        method = MethodShape(
            CONSTRUCTOR if is_constructor else _name(node, self._masked),
            tuple(type_name for _, type_name in parameters),
            "void" if is_constructor else self._type_of(node),
            "public" in modifiers or (self._shape.is_interface and "private" not in modifiers),
            "static" in modifiers,
        )
        self._shape.methods.append(method)
        self._shape.types.update(self._types_in("throws", within=node))
        if body := node.child_by_field_name("body"):
            variables = {name: (type_name, node.end_byte) for name, type_name in parameters}
            self._walker.walk(body, method, self._captured | variables)
            method.instructions += method.returns == "void"

    def _fields(self, node: Node) -> None:
        modifiers = {"static", "final"} if self._shape.is_interface else _modifiers(node)
        type_name = self._type_of(node)
        for each in node.children_by_field_name("declarator"):
            value = each.child_by_field_name("value")
            is_constant = (
                value is not None
                and {"static", "final"} <= modifiers
                and type_name in _CONSTANT_TYPES
                and value.type not in ("method_invocation", "array_initializer")
            )
            is_hidden = not modifiers.isdisjoint(("private", "protected"))
            name = _name(each, self._masked)
            self._shape.fields.append(FieldShape(name, type_name, is_hidden, is_constant))
            if value and not is_constant:
                method = self._for_class if "static" in modifiers else self._for_instances
                self._walker.walk(value, method, self._captured)
                method.writes.add(self._walker.refer(method, THIS, name, FIELD))
                method.instructions += 2

    def _enum_constant(self, node: Node) -> None:
        own_type = self._shape.name.rpartition(".")[2]
        self._shape.fields.append(FieldShape(_name(node, self._masked), own_type, False, False))
        self._for_class.instructions += 10
        self._walker.refer(self._for_class, own_type, CONSTRUCTOR, arity(node))
        if arguments := node.child_by_field_name("arguments"):
            self._walker.walk(arguments, self._for_class, {})
        if body := node.child_by_field_name("body"):
            self._found(body, own_type, {})

    def _add_implicit_members(self) -> None:
        shape = self._shape
        components = self._parameters(self._node)
        declared = {(method.name, len(method.parameters)) for method in shape.methods}
        for name, type_name in components:
            shape.fields.append(FieldShape(name, type_name, True, False))
            if (name, 0) not in declared:
                shape.methods.append(MethodShape(name, (), type_name, True, instructions=3))
                self._walker.refer(shape.methods[-1], THIS, name, FIELD)
        if not shape.is_interface and all(name != CONSTRUCTOR for name, _ in declared):
            types = tuple(type_name for _, type_name in components)
            is_public = "public" in _modifiers(self._node) and self._kind != "enum"
            shape.methods.append(MethodShape(CONSTRUCTOR, types, "void", is_public, instructions=1))
        for method in shape.methods:
            if method.name == CONSTRUCTOR:
                self._complete_constructor(method)
        if self._for_class.instructions:
            shape.methods.append(self._for_class)

    def _complete_constructor(self, method: MethodShape) -> None:
        references = [self._shape.references[each] for each in method.references]
        chained = {each.receiver for each in references if each.name == CONSTRUCTOR}
        if THIS in chained:
            return
        if SUPER not in chained:
            self._walker.refer(method, SUPER, CONSTRUCTOR, 0)
            method.instructions += 2
        method.instructions += self._for_instances.instructions
        method.complexity += self._for_instances.complexity - 1
        method.references |= self._for_instances.references
        method.writes |= self._for_instances.writes

    def _found(self, node: Node, supertype: str | None, captured: Locals) -> str:
        self._anonymous += supertype is not None
        name = _name(node, self._masked) if supertype is None else str(self._anonymous)
        self._pending.append((node, f"{self._shape.name}.{name}", supertype, captured))
        return name

    def _parameters(self, node: Node) -> list[tuple[str, str]]:
        parameters = []
        group = node.child_by_field_name("parameters")
        for each in group.named_children if group else ():
            if each.type == "formal_parameter":
                parameters.append((_name(each, self._masked), self._type_of(each)))
            elif each.type == "spread_parameter":
                parts = [part for part in each.named_children if part.type != "modifiers"]
                type_name = erased_type(parts[0], self._masked) + "[]"
                parameters.append((_name(parts[-1], self._masked), type_name))
        return parameters

    def _type_of(self, node: Node) -> str:
        return erased_type(node.child_by_field_name("type"), self._masked)

    def _types_in(self, *clause_types: str, within: Node | None = None) -> tuple[str, ...]:
        types = []
        for clause in (within or self._node).named_children:
            for child in clause.named_children if clause.type in clause_types else ():
                types += child.named_children if child.type == "type_list" else [child]
        return tuple(erased_type(each, self._masked) for each in types if not each.is_extra)


def _name(node: Node, masked: MaskedText) -> str:
    name = node.child_by_field_name("name")
    return masked.compact(name.start_byte, name.end_byte) if name else "?"


def _modifiers(node: Node) -> set[str]:
    first = node.child(0) if node.child_count else None
    return {each.type for each in first.children} if first and first.type == "modifiers" else set()
