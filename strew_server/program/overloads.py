"""Chooses among overloads, and infers type arguments, from types that are only partly known."""

from collections.abc import Sequence
from typing import NamedTuple

from strew_server.java.shapes import Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.types import (
    ARRAY,
    BOXES,
    FUNCTION,
    NULL,
    NUMBERS,
    PRIMITIVES,
    UNBOXED,
    Type,
    Variable,
    erasure,
)
from strew_server.program.world import World

_NO, _MAYBE, _YES = range(3)
_ABOVE_ARRAYS = ("java.lang.Object", "java.lang.Cloneable", "java.io.Serializable")


class _Phase(NamedTuple):
    boxes: bool
    spreads: bool


_PHASES = (_Phase(False, False), _Phase(True, False), _Phase(True, True))


def choose(methods: Sequence[JavaMethod], arguments: Sequence[Type]) -> list[JavaMethod]:
    """Those that the compiler may have chosen, by the three phases of JLS 15.12.2."""
    count = len(arguments)
    methods = [each for each in methods if _takes(each, count)]
    if len(methods) < 2:
        return methods
    erased = tuple(map(erasure, arguments))
    if None not in erased:
        exact = [
            e for e in methods if e.erased == erased and not any(map(_is_variable, e.parameters))
        ]
        if len(exact) == 1:
            return exact
    world = methods[0].owner.file.world
    chosen: dict[JavaMethod, None] = {}
    for phase in _PHASES:
        fits = {}
        for method in methods:
            parameters = _parameters(method, count, phase)
            if parameters is not None:
                pairs = zip(arguments, parameters, strict=True)
                fit = min((_fit(*pair, phase.boxes, world) for pair in pairs), default=_YES)
                if fit:
                    fits[method] = fit, parameters
        sure = [parameters for fit, parameters in fits.values() if fit == _YES]
        for method, (_, parameters) in fits.items():
            if not any(_is_narrower(each, parameters, world) for each in sure):
                chosen[method] = None
        if sure:
            break
    found = list(chosen or methods)
    return [e for e in found if not any(_is_closer(other, e, erased) for other in found)]


def _is_closer(first: JavaMethod, second: JavaMethod, arguments: Sequence[Type]) -> bool:
    """Wherever the two differ, the first takes the very type that is given."""
    if first.erased == second.erased or not len(first.erased) == len(second.erased) == len(
        arguments
    ):
        return False
    return all(
        ours == theirs or (given is not None and ours == given)
        for ours, theirs, given in zip(first.erased, second.erased, arguments, strict=True)
    )


def parameter_at(method: JavaMethod, place: int, given: Type = None) -> Type:
    parameters = method.parameters
    if method.shape.modifiers & Modifier.VARARGS and place >= len(parameters) - 1:
        last = parameters[-1]
        is_array = given is not None and given[0] == ARRAY
        return last if is_array or not last or not last[1] else last[1][0]
    return parameters[place] if place < len(parameters) else None


def infer(written: Type, given: Type, bindings: dict[Variable, Type], open_: set[Variable]) -> None:
    """Binds the `open_` variables in `written`. One that gets two types has none."""
    if written is None or (given and given[0] == NULL):
        return
    base, arguments = written
    if isinstance(base, Variable):
        if base in open_:
            open_.discard(base)
            bindings[base] = given
        elif base.of_method and bindings.get(base) != given:
            bindings[base] = None
    elif given and arguments:
        own = given[0]
        if isinstance(own, JavaClass) and isinstance(base, JavaClass):
            for pair in zip(arguments, own.seen_as(base, given[1]), strict=False):
                infer(*pair, bindings, open_)
        elif base == ARRAY == own:
            infer(arguments[0], given[1][0], bindings, open_)


def _is_variable(written: Type) -> bool:
    return written is not None and isinstance(written[0], Variable)


def _takes(method: JavaMethod, count: int) -> bool:
    declared = len(method.shape.parameter_types)
    return count >= declared - 1 if method.shape.modifiers & Modifier.VARARGS else count == declared


def _parameters(method: JavaMethod, count: int, phase: _Phase) -> Sequence[Type] | None:
    """A class's variable may stand for any type, so it is kept apart from its bound."""
    erased = [
        written if _is_variable(written) else bare
        for written, bare in zip(method.parameters, method.erased, strict=True)
    ]
    if not phase.spreads:
        return erased if len(erased) == count else None
    if not method.shape.modifiers & Modifier.VARARGS:
        return None
    *first, last = erased
    return first + [last[1][0] if last and last[1] else None] * (count - len(first))


def _is_narrower(first: Sequence[Type], second: Sequence[Type], world: World) -> bool:
    def within(these: Sequence[Type], those: Sequence[Type]) -> bool:
        return all(
            ours == theirs or _fit(ours, theirs, False, world) == _YES
            for ours, theirs in zip(these, those, strict=True)
        )

    return within(first, second) and not within(second, first)


def _fit(argument: Type, parameter: Type, boxes: bool, world: World) -> int:
    if argument is None or parameter is None:
        return _MAYBE
    given, wanted = argument[0], parameter[0]
    if isinstance(given, Variable):
        return _fit((given.bound, ()) if given.bound else None, parameter, boxes, world)
    if isinstance(wanted, Variable):
        fit = _fit(argument, (wanted.bound, ()) if wanted.bound else None, boxes, world)
        return fit if wanted.of_method else min(fit, _MAYBE)
    if given == ARRAY == wanted:
        ours, theirs = argument[1][0], parameter[1][0]
        if ours and theirs and (ours[0] in PRIMITIVES or theirs[0] in PRIMITIVES):
            return _YES if ours == theirs else _NO
        return _fit(ours, theirs, False, world)
    if given in PRIMITIVES or wanted in PRIMITIVES:
        return _fit_primitive(given, wanted, boxes, world)
    return _fit_reference(given, wanted)


def _fit_primitive(
    given: JavaClass | str, wanted: JavaClass | str, boxes: bool, world: World
) -> int:
    if given not in PRIMITIVES:
        name = given.name if isinstance(given, JavaClass) else ""
        return (
            _fit_primitive(UNBOXED[name], wanted, False, world)
            if boxes and name in UNBOXED
            else _NO
        )
    if wanted not in PRIMITIVES:
        return _fit_reference(world.jdk_class(BOXES[str(given)]), wanted) if boxes else _NO
    if given in NUMBERS and wanted in NUMBERS and wanted != "char":
        return _YES if NUMBERS.index(str(given)) <= NUMBERS.index(str(wanted)) else _NO
    return _YES if given == wanted else _NO


def _fit_reference(given: JavaClass | str, wanted: JavaClass | str) -> int:
    if given in (wanted, NULL):
        return _YES
    if isinstance(given, JavaClass):
        if isinstance(wanted, JavaClass) and wanted in given.lineage:
            return _YES
        is_foreign = wanted != ARRAY and not (
            isinstance(wanted, JavaClass)
            and (wanted.in_project or wanted.shape.modifiers & Modifier.FINAL)
        )
        if wanted in given.library_supertypes:
            return _YES
        return _MAYBE if is_foreign and given.library_supertypes else _NO
    if given.startswith(FUNCTION):
        return _fit_function(given.removeprefix(FUNCTION), wanted)
    if given == ARRAY:
        return _YES if isinstance(wanted, JavaClass) and wanted.name in _ABOVE_ARRAYS else _NO
    if isinstance(wanted, JavaClass):
        if wanted.is_root:
            return _YES
        return _NO if wanted.shape.modifiers & Modifier.FINAL else _MAYBE
    return _MAYBE if wanted != ARRAY else _NO


def _fit_function(arity: str, wanted: JavaClass | str) -> int:
    if not isinstance(wanted, JavaClass):
        return _MAYBE if wanted != ARRAY else _NO
    function = wanted.function
    if function is None:
        return _MAYBE if wanted.shape.is_interface and wanted.library_supertypes else _NO
    return (_YES if arity == str(len(function.parameters)) else _NO) if arity else _MAYBE
