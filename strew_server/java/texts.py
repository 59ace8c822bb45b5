"""Strings as far as one file spells them. What another place must give is left as a hole."""

import re
from collections.abc import Callable, Sequence

from strew_server.java.shapes import TEXT, THIS, Reference, Use, Value

COMPUTED = "*"
HOLE = re.compile("\x01([^\x02]*)\x02")
"""It holds a constant's name, a method's with `()`, the position of a parameter, or `#` and the
position of a reference. Only the first two mean anything outside their own method."""

_FORMAT = re.compile(r"%(?:\d\$)?[sd]|\{\d\}")
_DEEPEST = 8

CallSpeller = Callable[[int], str | None]


def hole(name: object) -> str:
    return f"\x01{name}\x02"


def part(value: Value) -> str:
    """Of a concatenation."""
    if isinstance(value, int):
        return hole(f"#{value}")
    return value[1:] if value.startswith(TEXT) else COMPUTED


def spell(
    value: Value, references: Sequence[Reference], call: CallSpeller | None = None, depth: int = 0
) -> str:
    """With no hole for a reference left. `call` may know what the call at a position gives."""

    def inner(each: Value) -> str:
        return spell(each, references, call, depth + 1)

    if isinstance(value, str):
        return HOLE.sub(lambda e: inner(int(e[1][1:])) if e[1][:1] == "#" else e[0], part(value))
    reference = references[value]
    if depth > _DEEPEST:
        return COMPUTED
    if reference.use == Use.NAME:
        return _constant(reference, references)
    if reference.use == Use.ARITHMETIC:
        return inner(reference.receiver) + inner(reference.arguments[0])
    if reference.use == Use.CALL and reference.name in ("format", "formatted"):
        values = reference.arguments
        template, *rest = (
            (reference.receiver, *values) if reference.name != "format" else values or [""]
        )
        filled = map(inner, rest)
        return _FORMAT.sub(lambda _: next(filled, COMPUTED), inner(template))
    if reference.use == Use.CALL and reference.name == "join" and len(reference.arguments) > 2:
        return inner(reference.arguments[0]).join(map(inner, reference.arguments[1:]))
    if call and (found := call(value)) is not None:
        return found
    if reference.use == Use.CALL and reference.receiver == THIS and not reference.arguments:
        return hole(f"{reference.name}()")
    return COMPUTED


def without_parameters(text: str) -> str:
    return HOLE.sub(lambda each: COMPUTED if each[1].isdigit() else each[0], text)


def _constant(reference: Reference, references: Sequence[Reference]) -> str:
    names = [reference.name]
    while isinstance(reference.receiver, int) and references[reference.receiver].use == Use.NAME:
        reference = references[reference.receiver]
        names.append(reference.name)
    return hole(".".join(reversed(names))) if reference.receiver == THIS else COMPUTED
