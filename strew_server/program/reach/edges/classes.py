"""The edges that a class's declarations give: creation, loading and dispatch."""

from collections.abc import Iterable

from strew_server.java.shapes import CONSTRUCTOR, STATIC_INITIALISER, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import IDLE, named_by, names_of
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    constructors,
    entry,
    method_node,
    nodes_in,
    parents,
    project_classes,
    supplied,
)
from strew_server.program.reach.edges.callbacks import Callbacks
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.properties import link_by_name, link_data

Overrides = dict[JavaMethod, list[JavaMethod]]
"""Remembers what each method overrides, for all the classes of one `World`."""


def link_declarations(java_class: JavaClass, builder: Builder, overrides: Overrides) -> None:
    node, edges = class_node(java_class), builder.edges
    _link_creation(java_class, builder, overrides)
    is_data = link_data(java_class, builder)
    callbacks = Callbacks(java_class, builder, lambda each: _overridden(each, overrides))
    for method in java_class.declared_methods():
        run, shape = method_node(method), method.shape
        if method.is_virtual:
            _link_dispatch(method, builder, overrides)
        elif method.name == STATIC_INITIALISER:
            edges[node | graph.LOADED].add(run)
        elif not shape.modifiers & Modifier.PRIVATE or method.name == CONSTRUCTOR:
            edges[run].add(node | graph.LOADED)
        if method in builder.cases:  # A suite that is built in code may create its class.
            edges[run | graph.AVAILABLE].add(run | Guess.RUNNER)
        elif method.name != CONSTRUCTOR and (shape.span or method.is_abstract):
            link_by_name(method, builder, is_data)
            if shape.span:
                callbacks.link(method)
        if shape.parameter_annotations or any(e.name not in IDLE for e in shape.annotations):
            written = (*shape.annotations, *(each for _, each in shape.parameter_annotations))
            targets = list(named_by(written, java_class, builder))
            is_an_element = java_class.shape.modifiers & Modifier.ANNOTATION
            source = run if shape.span else node | graph.LOADED if is_an_element else entry(method)
            edges[source].update(targets)
    fields = (each for field in java_class.shape.fields for each in field.annotations)
    targets = list(named_by((*java_class.shape.annotations, *fields), java_class, builder))
    edges[node | graph.LOADED].update(targets)


def _overridden(method: JavaMethod, overrides: Overrides) -> list[JavaMethod]:
    if method not in overrides:
        overrides[method] = method.overridden() if method.is_virtual else []
    return overrides[method]


def _link_creation(java_class: JavaClass, builder: Builder, overrides: Overrides) -> None:
    node, edges = class_node(java_class), builder.edges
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
    created = edges[node | graph.CREATED]
    created.update((node | graph.LOADED, *supplied(java_class)))
    for each in ancestors:
        if each in partly_hidden:
            created.update(_available(m for m in each.declared_methods() if m not in hidden))
        else:
            created.add(class_node(each) | graph.INHERITED)
    edges[node | graph.INHERITED].update(_available(java_class.declared_methods()))
    edges[node | graph.LOADED].update(class_node(e) | graph.LOADED for e in parents(java_class))
    if java_class.shape.interfaces and java_class.shape.superclass:
        _link_inherited_implementations(java_class, builder)
    if not java_class.shape.is_anonymous:
        edges[node | graph.CONSTRUCTED].update((node | graph.CREATED, *_picked(java_class)))
        _link_unseen(java_class, builder)
        if len(ancestors) > 1 and _can_be_made_unasked(java_class) and not builder.is_test:
            edges[graph.CLASSES_LISTED].add(node | graph.CONSTRUCTED | Guess.REFLECTION)


def _can_be_made_unasked(java_class: JavaClass) -> bool:
    return java_class.is_concrete and any(not e.parameters for e in constructors(java_class))


def _picked(java_class: JavaClass) -> list[int]:
    """The constructors by which a framework may make it."""
    made = constructors(java_class)
    marked = [each for each in made if names_of(each.shape.annotations) & known.PICKS_A_CONSTRUCTOR]
    if len(marked) == 1 or (len(made) == 1 and not has_generated_constructors(java_class)):
        return [method_node((marked or made)[0])]
    if len(made) == 1 and made[0].shape.modifiers & Modifier.IMPLICIT:
        return [method_node(made[0])]
    has_plain = has_generated_constructors(java_class) or any(not e.parameters for e in made)
    return [
        method_node(each) | (Guess.ANY_MEMBER if has_plain and each.parameters else Guess.OVERLOAD)
        for each in made
    ]


def has_generated_constructors(java_class: JavaClass) -> bool:
    return not known.GIVE_CONSTRUCTORS.isdisjoint(names_of(java_class.shape.annotations))


def _link_unseen(java_class: JavaClass, builder: Builder) -> None:
    """A value that nothing accounts for was made somewhere out of sight."""
    node, edges = class_node(java_class), builder.edges
    is_enum = java_class.shape.modifiers & Modifier.ENUM
    if is_enum or java_class.is_concrete:
        edges[node | graph.MADE_FOR_A_TEST].add(node | (graph.LOADED if is_enum else graph.BEAN))
    # Only a container or `new` makes these, and both are seen.
    if java_class.is_concrete and names_of(java_class.shape.annotations) & known.ONLY_IN_CONTAINERS:
        return
    held = (each for each in java_class.supertypes if each and isinstance(each[0], str))
    unseen = node | (graph.LOADED if is_enum else graph.CONSTRUCTED)
    edges[node | graph.UNSEEN].update((unseen, *nodes_in(held, graph.STORED)))


def _available(methods: Iterable[JavaMethod]) -> list[int]:
    return [method_node(m) | graph.AVAILABLE for m in methods if m.shape.span and m.is_virtual]


def _link_inherited_implementations(java_class: JavaClass, builder: Builder) -> None:
    """A superclass's method may implement an interface that only this class names."""
    created = builder.edges[class_node(java_class) | graph.CREATED]
    for parent in project_classes(java_class.lineage):
        if parent is java_class or parent.shape.is_interface:
            continue
        pairs = (
            (wanted, given)
            for interface in java_class.lineage
            if interface.shape.is_interface and interface not in parent.lineage
            for name in interface.methods.keys() & parent.methods.keys()
            for wanted in interface.methods[name]
            for given in parent.methods[name]
        )
        for wanted, given in pairs:
            if given.is_virtual and java_class.same_signature(given, wanted):
                builder.edges[entry(wanted)].add(entry(given))
                if not wanted.owner.in_project:
                    created.add(entry(given) | Guess.CALLBACK)
        if set(java_class.library_supertypes) - set(parent.library_supertypes):
            public = (m for m in parent.declared_methods() if m.shape.is_public and m.is_virtual)
            created.update(entry(each) | Guess.MAY_OVERRIDE for each in public)


def _link_dispatch(method: JavaMethod, builder: Builder, overrides: Overrides) -> None:
    java_class, run = method.owner, method_node(method)
    for each in _overridden(method, overrides):
        builder.edges[entry(each)].add(run | graph.CALLED)
    is_default = method.shape.span and java_class.shape.is_interface
    if is_default and any(each.function for each in java_class.lineage):
        builder.edges[run | graph.CALLED].add(run)  # The instance may be a lambda.
