"""Beans, entities and mappers: what a container creates and calls once a test starts it."""

from strew_server.java.shapes import Annotation
from strew_server.program.java_class import JavaClass
from strew_server.program.reach import graph
from strew_server.program.reach.edges.building import (
    Builder,
    bound_in,
    class_node,
    constructors,
    entry,
    project_classes,
    word,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.guesses import is_marked_for_a_framework


def annotation_names(java_class: JavaClass, builder: Builder) -> set[str]:
    """With those that the project's own annotations bear, at any depth."""
    holders = [java_class]
    names: set[str] = set()
    for holder in holders:
        names.update(each.name for each in holder.shape.annotations)
        found = project_classes(holder.find_class(each.name) for each in holder.shape.annotations)
        holders += [each for each in found if each not in holders]
    builder.used.update(holders)
    return names


def link_bean(java_class: JavaClass, builder: Builder) -> None:
    node, package = class_node(java_class), java_class.file.shape.package
    if java_class.shape.is_anonymous:
        return
    bean = node | graph.BEAN
    at_start = [
        entry(method)
        for method in java_class.declared_methods()
        if any(map(_runs_at_start, method.shape.annotations))
    ]
    if any(e.name in known.BEAN_METHODS for m in java_class.shape.methods for e in m.annotations):
        builder.guessed[node | graph.LOADED].update(map(word, known.CALLED_AT_THE_END))
    if not (java_class.shape.annotations or at_start):  # Only a test's own list can make it a bean.
        builder.sure[bean].add(node | graph.CONSTRUCTED)
    elif java_class.is_concrete:
        builder.sure[node | graph.STARTED].update((node | graph.CONSTRUCTED, *at_start))
        replaced = (
            class_node(each) | graph.REPLACED for each in project_classes(java_class.lineage)
        )
        builder.sure[node | graph.STAND_INS].update(replaced)
    names = annotation_names(java_class, builder) if java_class.shape.annotations else set()
    if names & known.BEANS:
        builder.guessed[graph.ANY_CONTEXT].add(bean)
        if not any(map(known.OPTIONAL_BEAN.fullmatch, names)):
            for each in _packages_around(package):
                builder.sure[_scanned(each)].add(bean)
        if names & known.CONTROLLERS:
            builder.sure[graph.ALL_CONTROLLERS].add(bean)
        elif names & known.CONFIGURATIONS or java_class.library_supertypes:  # Filters, converters.
            builder.guessed[graph.ANY_SLICE].add(bean)
    elif not builder.is_test and _may_be_a_bean(java_class, names):
        builder.guessed[graph.ANY_CONTEXT].add(bean)
    if names & known.APPLICATIONS:
        builder.sure[_application(package)].add(_scanned(package))
    _link_data(java_class, names, builder)


def _may_be_a_bean(java_class: JavaClass, names: set[str]) -> bool:
    """Under a library's annotation that strew does not know, which may bear `@Component`."""
    unknown = [
        each for each in names - known.INERT_ANNOTATIONS if not known.DESCRIPTIVE.match(each)
    ]
    if not unknown or not java_class.is_concrete or names & known.ENTITIES:
        return False
    is_named_so = any(each.endswith(tuple(known.BEANS)) for each in unknown)
    is_called = java_class.library_supertypes or any(
        map(is_marked_for_a_framework, java_class.declared_methods())
    )
    return is_named_so or bool(is_called)


def _runs_at_start(annotation: Annotation) -> bool:
    name = annotation.name
    return name in known.RUN_AT_START or (name in known.BARE_BEAN_METHODS and not annotation.values)


def _link_data(java_class: JavaClass, names: set[str], builder: Builder) -> None:
    node = class_node(java_class)
    if (
        java_class.library_supertypes
        and java_class.is_concrete
        and not (builder.is_test or names & known.BEANS)
    ):
        # A plug-in that a scan finds.
        for each in _packages_around(java_class.file.shape.package)[1:]:
            scan = graph.ANY_SLICE if each in known.SCANNED_PACKAGES else word(each)
            builder.guessed[scan].add(node | graph.CONSTRUCTED)
    if names & known.PROPERTY_HOLDERS or (
        names & known.ENTITIES and _has_mapped_getters(java_class)
    ):
        builder.guessed[graph.ANY_SLICE].add(node | graph.BOUND)
    elif names & known.ENTITIES:
        plain = (each for each in constructors(java_class) if not each.shape.parameter_types)
        builder.guessed[graph.ANY_SLICE].update(map(entry, plain))
    if names & known.MAPPERS:
        _link_mapper(java_class, builder)
    _link_spring_data_fragment(java_class, builder)


def started_by(annotation: Annotation, java_class: JavaClass, builder: Builder) -> list[int]:
    """What an annotation on a test class surely starts."""
    name = annotation.name
    listed = project_classes(
        java_class.find_class(written)
        for key, written in annotation.classes()
        if key in ("value", "classes", "controllers")
    )
    beans = [class_node(each) | graph.BEAN for each in listed]
    if name in known.WEB_SLICES:
        return [graph.ANY_SLICE, *(beans or [graph.ALL_CONTROLLERS])]
    if known.OTHER_SLICE.fullmatch(name):
        return [graph.ANY_SLICE]
    if name not in known.WHOLE_CONTEXTS:
        return beans if name in known.IMPORT_BEANS else []
    packages = [
        each.file.shape.package
        for each in listed
        if annotation_names(each, builder) & known.APPLICATIONS
    ]
    if name in known.FIND_THE_APPLICATION and not listed:
        beans += map(_application, _packages_around(java_class.file.shape.package))
    elif name in known.FIND_EVERY_BEAN:
        packages.append(java_class.file.shape.package.partition(".")[0])
    return [graph.ANY_CONTEXT, graph.ANY_SLICE, *beans, *map(_scanned, packages)]


def _has_mapped_getters(java_class: JavaClass) -> bool:
    return any(
        each.name in known.COLUMNS for m in java_class.shape.methods for each in m.annotations
    )


def _link_mapper(java_class: JavaClass, builder: Builder) -> None:
    """A mapper or an HTTP client writes its abstract methods, from their types' properties."""
    node = class_node(java_class)
    for method in java_class.declared_methods():
        if method.is_abstract:
            data = bound_in((*method.parameters, method.returns))
            builder.guessed[entry(method)].update((node | graph.OPENED, *data))
    builder.guessed[node | graph.CREATED].update(bound_in(java_class.supertypes))


def _link_spring_data_fragment(java_class: JavaClass, builder: Builder) -> None:
    """`OrdersImpl` is found by its name, and stands behind any interface of the repository."""
    if java_class.name.endswith("Impl") and known.REPOSITORY.search(
        java_class.name.rpartition(".")[2]
    ):
        builder.guessed[graph.ANY_SLICE].add(class_node(java_class) | graph.OPENED)


def _packages_around(package: str) -> list[str]:
    parts = package.split(".")
    return [".".join(parts[:count]) for count in range(1, len(parts) + 1)]


def _application(package: str) -> int:
    return graph.node_of(f"the application in {package}", graph.CONTAINER)


def _scanned(package: str) -> int:
    return graph.node_of(f"the beans below {package}", graph.CONTAINER)
