"""Finds what a test can call to run a method."""

from collections.abc import Callable

from strew_server.check.stubs.signatures import Signature, signatures
from strew_server.check.stubs.sources import Sources
from strew_server.java.shapes import CONSTRUCTOR, THIS, MethodShape, Modifier, Use
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.symbols import simple_name

CanCall = Callable[[JavaMethod], bool]
_CALLS = (Use.CALL, Use.METHOD_REFERENCE)


def way_in(sources: Sources, method: JavaMethod, can_call: CanCall) -> Signature | None:
    """The method itself, or the nearest in its file that leads to it."""
    classes = method.owner.file.classes
    others = [each for owner in classes for each in owner.declared_methods() if each.shape.span]
    found = [method]
    for each in found:
        if can_call(each):
            written = signatures(sources, each.owner)
            return next((e for e in written if e.shape is each.shape), None)
        found += [other for other in others if other not in found and _leads_to(other, each)]
    return None


def first_method(java_class: JavaClass) -> JavaMethod | None:
    """The one that the first test of a class is most likely to be about."""

    def rank(method: JavaMethod) -> tuple[bool, bool, bool, bool]:
        shape = method.shape
        has_logic = shape.span and (shape.span.branches or shape.span.computes)
        is_private = bool(shape.modifiers & Modifier.PRIVATE)
        return is_private, shape.name == CONSTRUCTOR, not has_logic, not shape.is_public

    return min((e for e in java_class.declared_methods() if e.shape.span), key=rank, default=None)


def _leads_to(caller: JavaMethod, callee: JavaMethod) -> bool:
    if _holds(caller.shape, callee.shape):
        return True
    references = (caller.owner.shape.references[each] for each in caller.shape.references)
    calls = (e for e in references if e.use in _CALLS and e.name == callee.name)
    if callee.name != CONSTRUCTOR:
        return any(calls)
    name = simple_name(callee.owner.name)
    own = (name, THIS) if caller.owner is callee.owner else (name,)
    return any(simple_name(str(each.receiver).partition("<")[0]) in own for each in calls)


def _holds(outer: MethodShape, inner: MethodShape) -> bool:
    ours, theirs = outer.span, inner.span
    return bool(ours and theirs and ours.line < theirs.line <= ours.end_line)
