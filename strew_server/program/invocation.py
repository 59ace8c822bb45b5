"""What a call of chosen methods gives, with its type variables inferred."""

from collections.abc import Sequence
from typing import NamedTuple

from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.overloads import infer, parameter_at
from strew_server.program.types import (
    BOXES,
    FUNCTION,
    Type,
    Variable,
    substitute,
)


class Meaning(NamedTuple):
    type: Type = None
    owner: JavaClass | str | None = None
    """The class of the receiver, of a static member or of a class literal, if it is known."""
    methods: Sequence[JavaMethod] = ()
    """Several where the types do not tell the overloads apart."""
    is_exact: bool = False
    """It is made on `super` or on a class's name, so no override takes it."""
    bindings: dict[Variable, Type] | None = None
    is_generated: bool = False
    """No source declares it, and all that it runs of the project's is in `methods`."""
    makes: JavaClass | None = None
    """The class of which generated code makes an instance."""


def invoked(receiver: Type, methods: Sequence[JavaMethod], arguments: Sequence[Type]) -> Meaning:
    """Overloads that cannot be told apart give a type only where they agree on it."""
    assert receiver is not None
    assert isinstance(receiver[0], JavaClass)
    owner = receiver[0]
    results = set()
    bindings: dict[Variable, Type] = {}
    for method in methods:
        returns = method.returns
        if method.owner.variables:
            bindings |= method.owner.bindings(owner.seen_as(method.owner, receiver[1]))
        if method.variables:
            _infer_arguments(method, arguments, bindings)
        results.add(substitute(returns, bindings))
    return Meaning(results.pop() if len(results) == 1 else None, owner, methods, False, bindings)


def _infer_arguments(
    method: JavaMethod, arguments: Sequence[Type], bindings: dict[Variable, Type]
) -> None:
    world = method.owner.file.world
    unbound = set(method.variables.values())
    bindings |= dict.fromkeys(unbound)
    for place, given in enumerate(arguments):
        written = parameter_at(method, place, given)
        base = given[0] if given else None
        if given and isinstance(base, str) and base.startswith(FUNCTION):
            infer_result(written, given[1][0], method, bindings)
        elif isinstance(base, str) and base in BOXES:
            infer(written, (world.jdk_class(BOXES[base]), ()), bindings, unbound)
        else:
            infer(written, given, bindings, unbound)


def infer_result(
    written: Type, given: Type, method: JavaMethod, bindings: dict[Variable, Type]
) -> None:
    """From what a function gives, where it is passed as `written`."""
    if (
        given
        and written
        and isinstance(written[0], JavaClass)
        and (function := written[0].function)
    ):
        own = function.owner.bindings(written[0].seen_as(function.owner, written[1]))
        unbound = {each for each in method.variables.values() if bindings.get(each) is None}
        infer(substitute(function.returns, own), given, bindings, unbound)
