"""Kotlin's classes and functions, by tree-sitter."""

import re
from collections.abc import Iterator

import tree_sitter_kotlin
from tree_sitter import Language, Node, Parser

from strew_server.java.facts import ClassKind, FileFacts, Trait
from strew_server.languages.checks import KOTLIN, find_checks
from strew_server.languages.kotest import spec_cases
from strew_server.languages.outline import Class, Member, Source, facts_of

_LANGUAGE = Language(tree_sitter_kotlin.language())
_CLASSES = ("class_declaration", "object_declaration")
_KINDS: dict[bytes, ClassKind] = {
    b"interface": "interface",
    b"enum": "enum",
    b"annotation": "annotation",
}
_FUNCTION = re.compile(rb"\bfun\b[^(){}=]{0,1000}+\(")
_OPENS_BODY = re.compile(rb"[^(){}=\n]*(?:=\s*[\w.<>]+\s*(?:\([^(){}]*\)\s*)?)?\{")
_ANNOTATION = re.compile(rb"(?<![\w@])@(?=[\w\[])[\w.:]*([(\[])?")
_OPENING = re.compile(rb"[({]")
_SUPERTYPE = re.compile(rb"[\w.]+")


def read_kotlin(source: Source, assertion_names: tuple[str, ...]) -> FileFacts:
    root = Parser(_LANGUAGE).parse(_bare_declarations(source)).root_node
    classes: list[Class] = []
    pending: list[tuple[Node, int | None]] = [(node, None) for node in reversed(root.children)]
    while pending:
        node, outer = pending.pop()
        if node.type == "ERROR":
            pending += [(child, outer) for child in reversed(node.children)]
        elif node.type in _CLASSES and (name := node.child_by_field_name("name")):
            classes.append(_read_class(source, node, name, outer))
            pending += [(child, len(classes) - 1) for child in reversed(list(_body(node)))]
    return facts_of(source, classes, find_checks(source, KOTLIN, assertion_names))


def _bare_declarations(source: Source) -> bytes:
    """The code without annotations and bodies, at the same offsets.

    The grammar takes some annotated classes for expressions, and rejects some valid bodies.
    """
    code, chains = bytearray(source.code), source.chains
    done = 0
    while annotation := _ANNOTATION.search(source.code, done):
        done = chains.group_end(annotation.end() - 1) if annotation[1] else annotation.end()
        code[annotation.start() : done] = b" " * (done - annotation.start())
    done = 0
    while function := _FUNCTION.search(source.code, done):
        done = chains.group_end(function.end() - 1)
        if body := _OPENS_BODY.match(source.code, done):
            done = chains.group_end(body.end() - 1)
            code[body.end() : done - 1] = b" " * max(0, done - 1 - body.end())
    done = arguments_end = 0
    while opening := _OPENING.search(source.code, done):
        done, end = opening.end(), chains.group_end(opening.start())
        if opening[0] == b"(":
            arguments_end = max(arguments_end, end)
        elif done < arguments_end:  # A lambda.
            code[done : end - 1], done = b" " * max(0, end - 1 - done), end
    # It also wants a line end between a class's last member and its brace.
    return bytes(code).replace(b" }", b"\n}").replace(b"\0", b" ")


def _start(source: Source, node: Node) -> int:
    """Where a declaration's annotations start: after whatever comes before it."""
    before = node.prev_sibling
    limit = before.end_byte if before else 0
    found = _ANNOTATION.search(source.code, limit, node.start_byte)
    return found.start() if found else node.start_byte


def _body(node: Node) -> Iterator[Node]:
    for child in node.children:
        if child.type.endswith("class_body"):
            yield from child.named_children


def _child(node: Node, kind: str) -> Node | None:
    return next((child for child in node.children if child.type == kind), None)


def _read_class(source: Source, node: Node, name: Node, outer: int | None) -> Class:
    start = _start(source, node)
    modifiers = set(source.chains.flattened(start, name.start_byte).split())
    superclass, interfaces = None, []
    specifiers = _child(node, "delegation_specifiers")
    for specifier in specifiers.named_children if specifiers else ():
        if supertype := _SUPERTYPE.match(source.code, specifier.start_byte):
            if _child(specifier, "constructor_invocation"):
                superclass = supertype[0].decode()
            else:
                interfaces.append(supertype[0].decode())
    members = [member for child in _body(node) if (member := _read_member(source, child))]
    if superclass:
        members += spec_cases(source, superclass, name.end_byte, node.end_byte)
    return Class(
        *(start, name.start_byte, name.end_byte, node.end_byte),
        kind=next((kind for word, kind in _KINDS.items() if word in modifiers), "class"),
        outer=outer,
        traits=0 if outer is None or b"inner" in modifiers else Trait.STATIC,
        superclass=superclass,
        interfaces=tuple(interfaces),
        members=members,
    )


def _read_member(source: Source, node: Node) -> Member | None:
    if node.type == "property_declaration":
        variable = _child(node, "variable_declaration")
        name, traits = variable and _child(variable, "identifier"), Trait.FIELD
    elif node.type == "function_declaration":
        name, traits = node.child_by_field_name("name"), Trait.VOID
        parameters, body = _child(node, "function_value_parameters"), _child(node, "function_body")
        if parameters and not parameters.named_children:
            traits |= Trait.NO_PARAMETERS
        if body is None:
            traits |= Trait.ABSTRACT
        elif source.is_placeholder(body.start_byte, body.end_byte):
            traits |= Trait.PLACEHOLDER
    else:
        return None
    if name is None:
        return None
    return Member(_start(source, node), name.start_byte, name.end_byte, node.end_byte, traits)
