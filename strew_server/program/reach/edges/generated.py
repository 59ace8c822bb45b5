"""What a framework writes for a class, or does with it as data: mappers, entities and plug-ins."""

from itertools import permutations

from strew_server.program.java_class import JavaClass
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import Borne, among, class_annotations, names_of
from strew_server.program.reach.edges.beans import is_repository, packages_around
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    constructors,
    entry,
    nodes_in,
    project_classes,
    simple,
    word,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.names import plug_in, providers_of

_FRAGMENT = "Impl"


def link_generated(java_class: JavaClass, builder: Builder) -> None:
    node, edges = class_node(java_class), builder.edges
    borne = class_annotations(java_class, builder)
    names = names_of(borne)
    if names & known.PROPERTY_HOLDERS:
        edges[graph.ANY_CONTEXT].add(node | graph.BOUND | Guess.CONDITION)
    if known.APPLICATION_TYPES.intersection(java_class.library_supertypes):  # Its configuration.
        settings = (each for written in java_class.supertypes if written for each in written[1])
        edges[node | graph.CREATED].update(nodes_in(settings, graph.BOUND))
    if names & known.ENTITIES:
        _link_entity(java_class, builder)
    if not java_class.is_concrete and names & (known.MAPPERS | known.INJECTORS):
        _link_mapper(java_class, builder, bool(names & known.MAPPERS))
    _link_plug_in(java_class, borne, builder)
    _link_fragments(java_class, builder)


def _link_plug_in(java_class: JavaClass, borne: list[Borne], builder: Builder) -> None:
    node, edges, names = class_node(java_class), builder.edges, names_of(borne)
    is_loose = not (builder.is_test or names & known.BEANS)
    if is_loose and java_class.library_supertypes and java_class.is_concrete:
        # A plug-in that a scan finds.
        for package in packages_around(java_class.file.shape.package)[1:]:
            if package in known.SCANNED_PACKAGES:
                edges[graph.DATABASE].add(node | graph.CONSTRUCTED | Guess.REFLECTION)
            edges[word(package)].add(node | graph.CONSTRUCTED)
    for each in among(borne, known.SERVICE_PROVIDERS):
        for _, service in each.annotation.classes():
            edges[providers_of(service)].add(node | graph.CONSTRUCTED)
        for source in (graph.FOREIGN_CODE, providers_of("")):
            edges[source].add(node | graph.CONSTRUCTED | Guess.REFLECTION)
    for each in among(borne, known.PLUG_INS):
        for name in each.texts(builder, "name", "value") or [simple(java_class.name)]:
            edges[plug_in(name)].add(node | graph.CONSTRUCTED)


def _link_entity(java_class: JavaClass, builder: Builder) -> None:
    database = builder.edges[graph.DATABASE]
    methods = java_class.shape.methods
    if any(each.name in known.COLUMNS for method in methods for each in method.annotations):
        database.add(class_node(java_class) | graph.BOUND | Guess.BINDING)
    else:
        plain = (each for each in constructors(java_class) if not each.shape.parameter_types)
        database.update(entry(each) | Guess.BINDING for each in plain)


def _link_mapper(java_class: JavaClass, builder: Builder, binds: bool) -> None:
    """Its abstract methods are written from their types, and may call its other methods."""
    node, edges = class_node(java_class), builder.edges
    for method in java_class.declared_methods():
        if not method.is_abstract:
            continue
        if binds:
            edges[entry(method)].update(
                (
                    node | graph.OPENED | Guess.GENERATED,
                    *nodes_in(method.parameters, graph.READ),
                    *nodes_in([method.returns], graph.BOUND),
                )
            )
        else:
            edges[entry(method)].update(nodes_in([method.returns], graph.HELD))
            edges[node | graph.LOADED].update(nodes_in(method.parameters, graph.HELD))
    edges[node | graph.CREATED].update(nodes_in(java_class.supertypes, graph.BOUND))


def _link_fragments(java_class: JavaClass, builder: Builder) -> None:
    """`OrdersImpl` stands behind a repository that is, or extends, the interface `Orders`."""
    node, name = class_node(java_class), simple(java_class.name)
    if is_repository(java_class):
        interfaces = project_classes(java_class.lineage)
        builder.edges[node | graph.CREATED].update(_fragment(simple(e.name)) for e in interfaces)
        methods = [method for each in interfaces for method in each.declared_methods()]
        for first, second in permutations(methods, 2) if len(interfaces) > 2 else ():
            if first.name == second.name and java_class.same_signature(first, second):
                builder.edges[entry(first)].add(entry(second))  # One proxy answers both.
    elif java_class.is_concrete and name.endswith(_FRAGMENT):
        targets = builder.edges[_fragment(name.removesuffix(_FRAGMENT))]
        targets.add(node | graph.BEAN)
        if not java_class.shape.interfaces:
            targets.add(node | graph.OPENED | Guess.GENERATED)


def _fragment(interface: str) -> int:
    return word(f"the fragment behind {interface}")
