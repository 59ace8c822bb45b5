"""Fills the holes in a string with the constants and helpers of other classes."""

import re
from collections.abc import Sequence

from strew_server.java.texts import COMPUTED, HOLE
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach.edges.building import Builder, project_classes

_DEEPEST = 6
_LONGEST = 1_000


def fill_constants(text: str, scope: JavaClass, builder: Builder, depth: int = 0) -> str:
    """Only the holes for parameters stay."""

    def filled(found: re.Match[str]) -> str:
        if found[1].isdigit():
            return found[0]
        member = _member(found[1], scope, builder) if depth < _DEEPEST else None
        return fill_constants(*member, builder, depth + 1) if member and member[0] else COMPUTED

    text = HOLE.sub(filled, text)
    return text if len(text) < _LONGEST else COMPUTED


def returned_by(method: JavaMethod, arguments: Sequence[str], builder: Builder) -> str:
    builder.read.add(method.owner)
    text = fill_constants(method.shape.text or COMPUTED, method.owner, builder)
    return HOLE.sub(
        lambda e: arguments[int(e[1])] if int(e[1]) < len(arguments) else COMPUTED, text
    )


def _member(name: str, scope: JavaClass, builder: Builder) -> tuple[str, JavaClass] | None:
    """Its text, and the class in whose scope that is written."""
    holder, _, last = name.removesuffix("()").rpartition(".")
    builder.names.update(holder.split("."))
    candidates = (
        [scope.find_class(holder)]
        if holder
        else [*scope.enclosing, *scope.file.static_owners(last)]
    )
    for each in project_classes(candidates):
        builder.read.add(each)
        if name.endswith("()"):
            for method in each.visible_methods(last):
                if not method.shape.parameter_types:
                    return method.shape.text, method.owner
        elif found := each.field(last):
            return found[1].text, found[0]
    return None
