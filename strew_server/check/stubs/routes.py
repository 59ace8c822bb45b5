"""The request that a handler of Spring or JAX-RS answers, with sample values in its path."""

import re
from typing import NamedTuple

from tree_sitter import Node

from strew_server.check.stubs.signatures import Signature
from strew_server.check.stubs.sources import Declaration, JavaFile, Sources
from strew_server.java.shapes import Annotation, MethodShape, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod

_VERBS = ("GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS")
_PATHS = ("RequestMapping", "Path", *(f"{verb.title()}Mapping" for verb in _VERBS))
_VARIABLE = re.compile(r"\{\s*\*?([\w-]+)(?:[^{}]|\{[^{}]*\})*\}|\*+")
_SETTING = re.compile(r"\$\{[^{}:]*:([^{}]*)\}")
_SAMPLES = {
    "UUID": "00000000-0000-0000-0000-000000000001",
    "LocalDate": "2000-01-01",
    **dict.fromkeys(("boolean", "Boolean"), "true"),
}
_DEEPEST = 20


class Route(NamedTuple):
    verb: str
    path: str
    """As it is written between quotes, with its query."""
    has_body: bool
    is_spring: bool
    status: str
    """Such as `NO_CONTENT`."""


def route_of(sources: Sources, handler: Signature) -> Route | None:
    """None if it is no handler, or if its path is not in the source."""
    [method] = [each for each in handler.owner.declared_methods() if each.shape is handler.shape]
    mapped = next((each for each in (method, *method.overridden()) if _verb(each.shape)), None)
    if mapped is None or not handler.owner.is_concrete:
        return None
    holders = (e for e in handler.owner.lineage if _marks(e.shape.annotations, *_PATHS))
    holder = next(holders, handler.owner)
    above, own = sources.declaration(holder), _declaration(sources, mapped)
    if above is None or own is None:
        return None
    parts = [_path(sources, above, holder), _path(sources, own, mapped.owner)]
    path = _SETTING.sub(r"\1", "/".join(each.strip("/") for each in parts if each))
    if None in parts or "${" in path:
        return None
    shape, verb = mapped.shape, _verb(mapped.shape)
    is_spring = not _marks(shape.annotations, *_VERBS)
    marks = {
        place: each.name for place, each in shape.parameter_annotations if each.name != "Valid"
    }
    has_body = len(marks) < len(shape.parameter_types) and verb in ("POST", "PUT", "PATCH")
    if is_spring:
        has_body = any(each.name == "RequestBody" for _, each in shape.parameter_annotations)
    statuses = [v for each in _marks(shape.annotations, "ResponseStatus") for _, v in each.values]
    status = statuses[0].rpartition(".")[2] if statuses else "OK"
    return Route(verb, _filled(f"/{path.lstrip('/')}", handler, shape), has_body, is_spring, status)


def _marks(annotations: tuple[Annotation, ...], *names: str) -> list[Annotation]:
    return [each for each in annotations if each.name in names]


def _verb(method: MethodShape) -> str:
    for each in method.annotations:
        if each.name == "RequestMapping":
            named = (value.rpartition(".")[2] for key, value in each.values if key == "method")
            return next((verb for verb in named if verb in _VERBS), "GET")
        if each.name in _VERBS or each.name in _PATHS[2:]:
            return each.name.removesuffix("Mapping").upper()
    return ""


def _filled(path: str, handler: Signature, mapped: MethodShape) -> str:
    samples, query = {}, []
    for place, mark in mapped.parameter_annotations:
        name, written = handler.parameters[place]
        name = next(iter(mark.texts("value", "name")), name)
        samples[name] = _sample(written, handler.owner)
        values = dict(mark.values)
        is_optional = values.get("required") == "false" or "defaultValue" in values
        if mark.name in ("RequestParam", "QueryParam") and not is_optional:
            query.append(f"{name}={samples[name]}")
    path = _VARIABLE.sub(lambda found: samples.get(found[1], "1"), path)
    return f"{path}?{'&'.join(query)}" if query else path


def _sample(written: str, scope: JavaClass) -> str:
    found = scope.find_class(written)
    if isinstance(found, JavaClass) and found.shape.modifiers & Modifier.ENUM:
        return next((e.name for e in found.shape.fields if found.find_class(e.type) is found), "1")
    return _SAMPLES.get(written, "1")


def _declaration(sources: Sources, method: JavaMethod) -> Declaration | None:
    owner = sources.declaration(method.owner)
    if owner is None:
        return None
    nodes = [e for e in owner.members("method_declaration") if owner.file.name_of(e) == method.name]
    pairs = zip(method.owner.methods[method.name], nodes, strict=False)
    return next((Declaration(owner.file, node) for each, node in pairs if each is method), None)


def _path(sources: Sources, declaration: Declaration, scope: JavaClass) -> str | None:
    file = declaration.file
    marks = [node for name, node in file.annotations(declaration.node).items() if name in _PATHS]
    arguments = marks[0].child_by_field_name("arguments") if marks else None
    for each in arguments.named_children if arguments else ():
        if each.type != "element_value_pair" and not each.is_extra:
            return _text(sources, file, each, scope)
        if file.of(each.child_by_field_name("key")) in ("value", "path"):
            return _text(sources, file, each.named_children[-1], scope)
    return ""


def _text(
    sources: Sources, file: JavaFile, node: Node, scope: JavaClass, depth: int = 0
) -> str | None:
    """The value of a constant expression, or of the first in an array."""
    written = file.of(node)
    if node.type in ("string_literal", "character_literal"):
        return None if "\n" in written or written == "'\"'" else written[1:-1]
    if depth > _DEEPEST:
        return None
    if node.type in ("identifier", "field_access"):
        return _constant(sources, written, scope, depth)
    parts = [each for each in node.named_children if not each.is_extra]
    if node.type in ("element_value_array_initializer", "parenthesized_expression"):
        parts = parts[:1]
    elif node.type != "binary_expression":
        return None
    text = ""
    for each in parts:
        if (part := _text(sources, file, each, scope, depth + 1)) is None or len(text) > 1000:
            return None
        text += part
    return text


def _constant(sources: Sources, written: str, scope: JavaClass, depth: int) -> str | None:
    holder, _, name = written.rpartition(".")
    owners = (*scope.enclosing, *scope.file.static_owners(name))
    for owner in [scope.find_class(holder)] if holder else owners:
        found = owner.field(name) if isinstance(owner, JavaClass) else None
        if found and (declared := sources.declaration(found[0])):
            for field in declared.members("field_declaration", "constant_declaration"):
                for each in field.children_by_field_name("declarator"):
                    value = each.child_by_field_name("value")
                    if value and declared.file.name_of(each) == name:
                        return _text(sources, declared.file, value, found[0], depth + 1)
    return None
