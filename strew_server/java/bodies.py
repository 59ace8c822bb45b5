"""Walks the code of a method or an initialiser: its statements, its branches and its variables."""

from tree_sitter import Node

from strew_server.java.declarations import CLASS_KINDS
from strew_server.java.expressions import (
    INFERRED,
    LOCAL_CLASS,
    ExpressionWalker,
    Variables,
    Visitor,
    constant,
)
from strew_server.java.shapes import CONSTRUCTOR, TEXT, UNKNOWN, MethodShape, Use, Value
from strew_server.java.texts import part


class BodyWalker(ExpressionWalker):
    """One for each class. It raises `RecursionError` where code nests hundreds deep."""

    def enter(self, method: MethodShape, variables: Variables) -> None:
        """What is walked or referred to from now on belongs to `method`."""
        self._method, self._variables = method, dict(variables)
        self._has_local_classes = any(name.startswith(LOCAL_CLASS) for name in variables)
        self.computes = False
        self.returned: set[Value] = set()

    def walk(self, root: Node, declared: str = UNKNOWN) -> Value:
        return self._typed(root, declared)

    def construct(self, type_name: str, enum_constant: Node) -> None:
        self._call(type_name, CONSTRUCTOR, enum_constant.child_by_field_name("arguments"))

    def _scope(self, node: Node) -> Value:
        outer = self._variables
        self._variables = dict(outer)
        self._children(node)
        self._variables = outer
        return UNKNOWN

    def _if(self, node: Node) -> Value:
        last: Node | None = node
        while last is not None and last.type == "if_statement":
            self._method.instructions += 1
            self._method.complexity += 1
            self._value(last.child_by_field_name("condition"))
            self._value(last.child_by_field_name("consequence"))
            last = last.child_by_field_name("alternative")
        self._value(last)
        return UNKNOWN

    def _declaration(self, node: Node) -> Value:
        declared = self._type(node.child_by_field_name("type"))
        for each in node.children_by_field_name("declarator"):
            self._method.instructions += 1
            self._declare(each, declared)
        return UNKNOWN

    def _declare(self, declarator: Node, declared: str) -> None:
        name = self._spelling.name(declarator.child_by_field_name("name"))
        written = self._variables[name] = self._spelling.declared_type(declared, declarator)
        value = self._typed(declarator.child_by_field_name("value"), written)
        if declared in INFERRED:
            self._variables[name] = value
        elif written == "String" and (isinstance(value, int) or value.startswith(TEXT)):
            self._variables[name] = TEXT + part(value)

    def _for_each(self, node: Node) -> Value:
        self._method.instructions += 9
        self._method.complexity += 1
        item = self.refer(Use.ITEM, self._value(node.child_by_field_name("value")))
        declared = self._spelling.declared_type(self._type(node.child_by_field_name("type")), node)
        outer = self._variables
        name = self._spelling.name(node.child_by_field_name("name"))
        self._variables = {**outer, name: item if declared in INFERRED else declared}
        self._value(node.child_by_field_name("body"))
        self._variables = outer
        return UNKNOWN

    def _resource(self, node: Node) -> Value:
        if declared := node.child_by_field_name("type"):
            self._declare(node, self._type(declared))
            value = self._variables[self._spelling.name(node.child_by_field_name("name"))]
        else:
            value = self._parenthesized(node)
        return self.refer(Use.METHOD_REFERENCE, value, "close")

    def _caught(self, node: Node) -> Value:
        groups = [each for each in node.named_children if each.type == "catch_type"]
        types = [self._used_type(e) for group in groups for e in group.named_children]
        name = self._spelling.name(node.child_by_field_name("name"))
        self._variables[name] = types[0] if len(types) == 1 else UNKNOWN
        return UNKNOWN

    def _switch_label(self, node: Node) -> Value:
        self._method.complexity += self._spelling.code.startswith("case", node.start_byte)
        for each in node.named_children:
            if each.type in ("guard", "pattern"):
                self._value(each)
        return UNKNOWN

    def _return(self, node: Node) -> Value:
        self._method.instructions += 1
        self.returned.add(self._parenthesized(node))
        return UNKNOWN

    def _labeled(self, node: Node) -> Value:
        self._value(node.named_children[-1])
        return UNKNOWN

    def _local_class(self, node: Node) -> Value:
        captured = dict(self._variables)
        unique = self._found(node, None, captured)
        name = self._spelling.name(node.child_by_field_name("name"))
        if unique != name:
            captured[LOCAL_CLASS + name] = self._variables[LOCAL_CLASS + name] = unique
            self._has_local_classes = True
        return UNKNOWN


def _statement(instructions: int, branches: int = 0, is_scope: bool = False) -> Visitor:
    def visit(walker: BodyWalker, node: Node) -> Value:
        walker._method.instructions += instructions
        walker._method.complexity += branches
        return walker._scope(node) if is_scope else walker._children(node)

    return visit


BodyWalker.visitors = {
    **ExpressionWalker.visitors,
    **dict.fromkeys(("block", "try_with_resources_statement"), BodyWalker._scope),
    "if_statement": BodyWalker._if,
    "local_variable_declaration": BodyWalker._declaration,
    "enhanced_for_statement": BodyWalker._for_each,
    "resource": BodyWalker._resource,
    "catch_formal_parameter": BodyWalker._caught,
    "switch_label": BodyWalker._switch_label,
    "labeled_statement": BodyWalker._labeled,
    **dict.fromkeys(CLASS_KINDS, BodyWalker._local_class),
    **dict.fromkeys(("break_statement", "continue_statement"), constant(UNKNOWN)),
    "return_statement": BodyWalker._return,
    "throw_statement": _statement(1),
    **dict.fromkeys(("do_statement", "guard"), _statement(0, 1)),
    **dict.fromkeys(("synchronized_statement", "assert_statement"), _statement(9)),
    "switch_expression": _statement(1, is_scope=True),
    "for_statement": _statement(2, 1, is_scope=True),
    "while_statement": _statement(2, 1),
    "catch_clause": _statement(2, is_scope=True),
    "finally_clause": _statement(3),
}
