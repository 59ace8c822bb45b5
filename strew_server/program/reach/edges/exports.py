"""All of a class that another file's edges can depend on, as checksums by member name."""

import zlib
from collections import defaultdict

from strew_server.java.shapes import CONSTRUCTOR, FieldShape, MethodShape, Modifier
from strew_server.java.texts import HOLE
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach.edges.building import simple
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.imports import holds_a_client
from strew_server.program.reach.linked import HEADER
from strew_server.program.types import PRIMITIVES

_IMPORTS = " imports"
"""A key that no member has."""
_CALLED_UNNAMED = ("iterator", "next", "close")


def exports_of(java_class: JavaClass) -> dict[str, int]:
    """With types as resolved, so that a change of import or a new namesake shows too."""
    shape, function, file = java_class.shape, java_class.function, java_class.file
    parts: defaultdict[str, list[object]] = defaultdict(list)
    parts[HEADER] += (
        *(shape.modifiers, shape.is_interface, java_class.variables, java_class.lineage),
        [each.file.path for each in java_class.lineage],
        *(java_class.library_supertypes, shape.annotations, holds_a_client(file)),
        function and (function, function.parameters, function.returns),
    )
    if _names_other_classes(java_class):
        parts[_IMPORTS] += (file.shape.imports, file.shape.static_imports)
    for field in shape.fields:
        described = (field, java_class.type(field.type))
        parts[field.name].append(described)
        if shape.annotations or field.annotations:  # Lombok may give it accessors.
            for start in ("get", "set", "is", "with"):
                parts[start + field.name[:1].upper() + field.name[1:]].append(described)
    for method in java_class.declared_methods():
        name = simple(java_class.name) if method.name == CONSTRUCTOR else method.name
        is_hidden = method.shape.modifiers & Modifier.PRIVATE and method.name != CONSTRUCTOR
        if not is_hidden or method.shape.annotations or method.shape.text:
            gives_a_builder = any(e.name in known.GIVE_A_BUILDER for e in method.shape.annotations)
            key = HEADER if gives_a_builder or name in _CALLED_UNNAMED else name
            parts[key].append(_described(method))
    return {name: zlib.crc32(repr(each).encode(errors="replace")) for name, each in parts.items()}


def _names_other_classes(java_class: JavaClass) -> bool:
    """In annotations or texts, which other files resolve in this one's scope."""
    members: tuple[FieldShape | MethodShape, ...] = (
        *java_class.shape.fields,
        *java_class.shape.methods,
    )
    annotations = (
        *java_class.shape.annotations,
        *(e for each in members for e in each.annotations),
    )
    return any(each.values for each in annotations) or any(HOLE.search(e.text) for e in members)


def _described(method: JavaMethod) -> object:
    shape = method.shape
    is_plain = not shape.parameter_types and shape.returns in PRIMITIVES
    types = shape.returns if is_plain else (method.parameters, method.returns)
    return method.node, shape.modifiers, types, shape.annotations, shape.text
