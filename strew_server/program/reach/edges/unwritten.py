"""The types of members that no source declares: Lombok's, Spring Data's, and a few libraries'."""

import re

from strew_server.java.shapes import CONSTRUCTOR, Annotation, Modifier
from strew_server.program.invocation import Meaning
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach.edges.annotations import names_of
from strew_server.program.reach.edges.building import constructors, project_classes, simple
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.types import ARRAY, Type, substitute

_BUILDER = "builder of "
"""Starts the base of a generated builder's type, before the name of the method that gave it."""
_ACCESSOR = re.compile(r"(get|is|set|with)([A-Z_].*)")
_LOGGER = "org.slf4j.Logger"
_OF_A_REPOSITORY = {
    **dict.fromkeys(("findById", "findOne"), "java.util.Optional"),
    **dict.fromkeys(("findAll", "findAllById", "saveAll", "saveAllAndFlush"), "java.util.List"),
    **dict.fromkeys(
        ("getById", "getOne", "getReferenceById", "save", "saveAndFlush", "insert"), ""
    ),
}
_REACTIVE = re.compile("Reactive|R2dbc")


class UnwrittenMembers:
    def call(self, receiver: Type, name: str, arguments: tuple[Type, ...]) -> Meaning | None:
        base = receiver[0] if receiver else None
        if isinstance(base, JavaClass):
            return _member(base, receiver, name, arguments) if base.in_project else None
        if receiver and isinstance(base, str) and base.startswith(_BUILDER):
            built = project_classes(each[0] for each in receiver[1] if each)[0]
            return _of_a_builder(built, base.removeprefix(_BUILDER), receiver, name)
        if name in known.RETURN_THEIR_CLASS and arguments:
            for each in filter(None, arguments):
                if str(each[0]) == "java.lang.Class" and each[1]:
                    return Meaning(each[1][0])
        if name in known.RETURN_THEIR_ARGUMENT and len(arguments) == 1:
            return Meaning(arguments[0])
        if item := _held(receiver):
            if name in known.UNWRAP:
                return Meaning(item)
            if name in known.KEEP_THE_ITEM:
                return Meaning(receiver)
        return None

    def field(self, holder: JavaClass, name: str) -> Type:
        marks = (names_of(each.shape.annotations) for each in holder.enclosing)
        has_one = name == "log" and any(each & known.GIVE_A_LOGGER for each in marks)
        return (_LOGGER, ()) if has_one else None

    def item(self, receiver: Type, name: str) -> Type:
        return _held(receiver) if name in known.PASS_THE_ITEM else None

    def mapped(self, receiver: Type, name: str, result: Type) -> Type:
        if not (receiver and _held(receiver) and name in known.MAP_THE_ITEM):
            return None
        return receiver[0], (_held(result) or result,)


def _held(written: Type) -> Type:
    """By a library's wrapper, such as `Mono<Order>`."""
    if written and isinstance(written[0], str) and simple(written[0]) in known.WRAPPERS:
        return next(iter(written[1]), None)
    return None


def _member(
    owner: JavaClass, receiver: Type, name: str, arguments: tuple[Type, ...]
) -> Meaning | None:
    itself: Type = (owner, receiver[1] if receiver else ())
    if owner.shape.modifiers & Modifier.ENUM and name in ("values", "valueOf"):
        return _generated((ARRAY, (itself,)) if name == "values" else itself, owner)
    if name in _OF_A_REPOSITORY and (found := _of_a_repository(owner, name, arguments)):
        return Meaning(found, owner)
    if owner.outer and owner.name.endswith("Builder") and (started := _builder_names(owner.outer)):
        return _of_a_builder(owner.outer, next(iter(started)), itself, name)._replace(owner=owner)
    if name in (started := _builder_names(owner)) or (name == "toBuilder" and started):
        start = name if name in started else next(iter(started))
        written = owner.inner.get(f"{simple(owner.name)}Builder")
        if written:
            return _generated((written, ()), owner)._replace(makes=written)
        return _generated((_BUILDER + start, (itself,)), owner)
    if any(
        ("staticName", f'"{name}') in e.values or ("staticConstructor", f'"{name}') in e.values
        for e in owner.shape.annotations
    ):
        return _generated(itself, owner)._replace(makes=owner, methods=_implicit(owner))
    return _accessor(owner, itself, name, arguments)


def _generated(result: Type, owner: JavaClass) -> Meaning:
    return Meaning(result, owner, is_generated=True)


def _accessor(
    owner: JavaClass, itself: Type, name: str, arguments: tuple[Type, ...]
) -> Meaning | None:
    accessor = _ACCESSOR.fullmatch(name)
    names = [name, accessor[2][0].lower() + accessor[2][1:], accessor[2]] if accessor else [name]
    for holder in project_classes(owner.lineage):
        for field in holder.shape.fields if holder.shape.annotations or accessor else ():
            marks = (*holder.shape.annotations, *field.annotations)
            if field.name in names and names_of(marks) & known.GIVE_ACCESSORS:
                if arguments:
                    return _generated(itself, owner)  # A setter that gives nothing is not chained.
                seen = owner.seen_as(holder, itself[1] if itself else ())
                bindings = holder.bindings(seen) or dict.fromkeys(holder.variables.values())
                return _generated(substitute(holder.type(field.type), bindings), owner)
    return None


def _builder_names(owner: JavaClass) -> dict[str, JavaMethod | None]:
    """The static methods that start a builder, each with the member that is annotated, if any."""
    found: dict[str, JavaMethod | None] = {}
    marked = [
        (None, owner.shape.annotations),
        *((e, e.shape.annotations) for e in owner.declared_methods()),
    ]
    for method, annotations in marked:
        for each in annotations:
            if each.name in known.GIVE_A_BUILDER:
                found[_text(each, "builderMethodName", "builder")] = method
    return found


def _text(annotation: Annotation, key: str, default: str) -> str:
    return next(iter(annotation.texts(key)), default)


def _of_a_builder(built: JavaClass, start: str, builder: Type, name: str) -> Meaning:
    method = _builder_names(built).get(start)
    marks = method.shape.annotations if method else built.shape.annotations
    if name not in {_text(each, "buildMethodName", "build") for each in marks}:
        return _generated(builder, built)
    if method and method.name != CONSTRUCTOR:
        return _generated(method.returns, built)._replace(methods=[method])
    fields = sum(not each.modifiers & Modifier.STATIC for each in built.shape.fields)
    whole = [each for each in constructors(built) if len(each.parameters) == fields]
    methods = [method] if method else whole[:1] or _implicit(built)
    return _generated((built, ()), built)._replace(makes=built, methods=methods)


def _implicit(owner: JavaClass) -> list[JavaMethod]:
    """It stands for a generated constructor, since it runs the same initialisers."""
    return [each for each in constructors(owner) if each.shape.modifiers & Modifier.IMPLICIT]


def _of_a_repository(owner: JavaClass, name: str, arguments: tuple[Type, ...]) -> Type:
    for holder, seen in owner.lineage.items():
        for parent in filter(None, holder.supertypes):
            if isinstance(parent[0], str) and known.REPOSITORY.search(parent[0]) and parent[1]:
                entity = substitute(parent[1][0], holder.bindings(seen[1] if seen else ()))
                wrapper = _OF_A_REPOSITORY[name]
                if _REACTIVE.search(parent[0]):
                    return "reactor.core.publisher.Flux", (entity,)
                if name == "findAll" and arguments:  # A page, or a list.
                    return "org.springframework.data.domain.Page", (entity,)
                if "Panache" in parent[0]:
                    return entity if name == "findById" else None
                return (owner.file.world.jdk_class(wrapper), (entity,)) if wrapper else entity
    return None
