"""Java's types as plain tuples, which are quick to make, compare and hash.

A type is a base and its arguments. A base that is a text is a primitive, one of the marks below, or
a library class as far as its file qualifies it. None is a type that cannot be known from source.
"""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from strew_server.program.java_class import JavaClass


class Variable(NamedTuple):
    name: str
    bound: "JavaClass | str | None"
    of_method: bool = False
    """A method's variable is not its class's, though they have one name."""


Type = tuple["JavaClass | Variable | str", tuple["Type", ...]] | None
Bindings = Mapping[Variable, Type]

ARRAY = "[]"
"""Its one argument is the element."""
NAMED = "type name"
"""No value, but its one argument's name, as before a static call."""
PACKAGE = "package "
"""Starts the base of a package's name."""
FUNCTION = "->"
"""Starts the base of a lambda or a method reference. Its one argument is its result."""
NULL = "null"

NUMBERS = ("byte", "short", "char", "int", "long", "float", "double")
PRIMITIVES = frozenset((*NUMBERS, "boolean", "void"))
BOXES = {
    **{each: f"java.lang.{each.capitalize()}" for each in PRIMITIVES},
    "char": "java.lang.Character",
    "int": "java.lang.Integer",
}
UNBOXED = {box: primitive for primitive, box in BOXES.items()}

_TOKEN = re.compile(r"[^<>,\[\]]+|\[\]|[<>,]")
_DEEPEST = 8


def parse_type(written: str, resolve: Callable[[str], Type]) -> Type:
    """`resolve` gives the type of a name. The arguments of `Foo<>` are one unknown."""
    if "<" not in written and "[" not in written:
        return resolve(written)
    levels: list[list[Type]] = [[]]
    for token in _TOKEN.findall(written):
        level = levels[-1]
        if token == "<":
            levels.append([])
        elif token == ">" and len(levels) > 1:
            arguments = tuple(levels.pop()) or (None,)
            if levels[-1] and (generic := levels[-1][-1]) and len(levels) < _DEEPEST:
                levels[-1][-1] = (generic[0], arguments)
        elif token == ARRAY and level:
            level[-1] = (ARRAY, (level[-1],))
        elif token != ",":
            level.append(resolve(token))
    return levels[0][0] if levels[0] else None


def substitute(written: Type, bindings: Bindings, depth: int = 0) -> Type:
    """A variable with no binding becomes its bound."""
    if written is None or depth > _DEEPEST:
        return None
    base, arguments = written
    if isinstance(base, Variable):
        if base in bindings:
            return shallow(bindings[base], _DEEPEST - depth) if depth else bindings[base]
        return None if base.bound is None else (base.bound, ())
    if not arguments:
        return written
    return base, tuple([substitute(each, bindings, depth + 1) for each in arguments])


def shallow(written: Type, depth: int) -> Type:
    """A chain such as `a.wrap().wrap()` would otherwise nest its type without end."""
    if written is None or not written[1]:
        return written
    if depth <= 0:
        return None
    return written[0], tuple([shallow(each, depth - 1) for each in written[1]])


def erasure(written: Type) -> Type:
    if written is None:
        return None
    base, arguments = written
    if isinstance(base, Variable):
        return None if base.bound is None else (base.bound, ())
    return (ARRAY, (erasure(arguments[0]),)) if base == ARRAY else (base, ())


def bases_in(written: Type) -> list["JavaClass | Variable | str"]:
    """Its own, and those of its arguments at any depth."""
    pending = [written]
    for each in pending:
        pending += each[1] if each else ()
    return [each[0] for each in pending if each]
