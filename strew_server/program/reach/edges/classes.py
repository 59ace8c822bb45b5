"""The edges that a class's declarations give: creation, loading and dispatch."""

from collections.abc import Iterable

from strew_server.java.shapes import CONSTRUCTOR, STATIC_INITIALISER, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    constructors,
    entry,
    method_node,
    project_classes,
    supplied,
)
from strew_server.program.reach.edges.guesses import (
    ACCESSOR,
    IDLE,
    link_guesses,
    link_reflection,
    named_by,
)
from strew_server.program.types import bases_in

Overrides = dict[JavaMethod, list[JavaMethod]]
"""Remembers what each method overrides, for all the classes of one `World`."""


def link_declarations(java_class: JavaClass, builder: Builder, overrides: Overrides) -> None:
    node = class_node(java_class)
    _link_creation(java_class, builder, overrides)
    link_reflection(java_class, builder)
    # Old code marks only what overrides a class's method, such as `toString`.
    trusts_override = bool(java_class.library_supertypes) and any(
        _is_marked_as_override(each) and not _overridden(each, overrides)
        for each in java_class.declared_methods()
    )
    for method in java_class.declared_methods():
        run = method_node(method)
        if method.is_virtual:
            _link_dispatch(method, builder, overrides, trusts_override)
        elif method.name == STATIC_INITIALISER:
            builder.sure[node | graph.LOADED].add(run)
        elif not method.shape.modifiers & Modifier.PRIVATE or method.name == CONSTRUCTOR:
            builder.sure[run].add(node | graph.LOADED)
        if method in builder.cases:  # A suite that is built in code may create its class.
            builder.guessed[run | graph.AVAILABLE].add(run)
        elif method.shape.span:
            link_guesses(method, builder)
        if method.shape.parameter_annotations or any(
            each.name not in IDLE for each in method.shape.annotations
        ):
            written = (
                *method.shape.annotations,
                *(a for _, a in method.shape.parameter_annotations),
            )
            source = entry(method) if method.shape.span else node | graph.LOADED
            builder.guessed[source].update(named_by(written, java_class))
    annotations = (
        *java_class.shape.annotations,
        *(a for f in java_class.shape.fields for a in f.annotations),
    )
    builder.guessed[node | graph.LOADED].update(named_by(annotations, java_class))


def _overridden(method: JavaMethod, overrides: Overrides) -> list[JavaMethod]:
    if method not in overrides:
        overrides[method] = method.overridden() if method.is_virtual else []
    return overrides[method]


def _link_creation(java_class: JavaClass, builder: Builder, overrides: Overrides) -> None:
    node = class_node(java_class)
    ancestors = project_classes(java_class.lineage)
    hidden = {
        overridden
        for each in ancestors
        if len(ancestors) > 1
        for method in each.declared_methods()
        for overridden in _overridden(method, overrides)
        if overridden.shape.span
    }
    partly_hidden = {each.owner for each in hidden}
    created = builder.sure[node | graph.CREATED]
    created.update((node | graph.LOADED, *supplied(java_class)))
    for each in ancestors:
        if each in partly_hidden:
            created.update(_available(m for m in each.declared_methods() if m not in hidden))
        else:
            created.add(class_node(each) | graph.INHERITED)
    builder.sure[node | graph.INHERITED].update(_available(java_class.declared_methods()))
    parents = project_classes(each[0] for each in java_class.supertypes if each)
    builder.sure[node | graph.LOADED].update(class_node(each) | graph.LOADED for each in parents)
    if java_class.shape.interfaces and java_class.shape.superclass:
        _link_inherited_implementations(java_class, builder)
    if java_class.shape.is_anonymous:
        return
    made = constructors(java_class)
    builder.sure[node | graph.CONSTRUCTED].add(node | graph.CREATED)
    (builder.sure if len(made) == 1 else builder.guessed)[node | graph.CONSTRUCTED].update(
        map(method_node, made)
    )
    # A value that nothing accounts for was made somewhere out of sight.
    unseen = node | (
        graph.LOADED if java_class.shape.modifiers & Modifier.ENUM else graph.CONSTRUCTED
    )
    held = (
        b
        for each in java_class.supertypes
        if each and isinstance(each[0], str)
        for b in bases_in(each)
    )
    stored = [class_node(each) | graph.STORED for each in project_classes(held)]
    builder.sure[node | graph.UNSEEN].update((unseen, *stored))


def _available(methods: Iterable[JavaMethod]) -> list[int]:
    return [method_node(m) | graph.AVAILABLE for m in methods if m.shape.span and m.is_virtual]


def _link_inherited_implementations(java_class: JavaClass, builder: Builder) -> None:
    """A superclass's method may implement an interface that only this class names."""
    for parent in java_class.lineage:
        if parent is java_class or parent.shape.is_interface or not parent.in_project:
            continue
        interfaces = [
            each
            for each in java_class.lineage
            if each.shape.is_interface and each not in parent.lineage
        ]
        for interface in interfaces:
            for name in interface.methods.keys() & parent.methods.keys():
                for wanted, given in (
                    (a, b) for a in interface.methods[name] for b in parent.methods[name]
                ):
                    if given.is_virtual and java_class.same_signature(given, wanted):
                        builder.sure[entry(wanted)].add(entry(given))
                        if not interface.in_project:
                            builder.guessed[class_node(java_class) | graph.CREATED].add(
                                entry(given)
                            )
        if set(java_class.library_supertypes) - set(parent.library_supertypes):
            public = (m for m in parent.declared_methods() if m.shape.is_public and m.is_virtual)
            builder.guessed[class_node(java_class) | graph.CREATED].update(map(entry, public))


def _link_dispatch(
    method: JavaMethod, builder: Builder, overrides: Overrides, trusts_override: bool
) -> None:
    java_class, run = method.owner, method_node(method)
    overridden = _overridden(method, overrides)
    for each in overridden:
        builder.sure[entry(each)].add(run | graph.CALLED)
    if not method.shape.span:
        return
    if java_class.shape.is_interface and any(each.function for each in java_class.lineage):
        builder.sure[run | graph.CALLED].add(run)  # The instance may be a lambda.
    is_callback = not all(each.owner.in_project for each in overridden)
    if is_callback and method.name == "clone":  # The JDK hardly calls it.
        builder.guessed[graph.FOREIGN_CODE].add(run | graph.CALLED)
        is_callback = False
    if java_class.library_supertypes and not is_callback:
        is_marked = _is_marked_as_override(method)
        is_open = method.shape.modifiers & (Modifier.PUBLIC | Modifier.PROTECTED)
        is_plain = not trusts_override or ACCESSOR.fullmatch(method.name)  # Seldom marked.
        is_callback = bool(is_marked or (is_open and is_plain))
        if overridden:  # Then it is one only if one of those may be.
            is_callback = any(each.owner.library_supertypes for each in overridden)
    if is_callback:
        builder.guessed[run | graph.AVAILABLE].add(run)


def _is_marked_as_override(method: JavaMethod) -> bool:
    return any(each.name == "Override" for each in method.shape.annotations)
