"""The container that a test class starts: which beans, under which profiles and properties."""

from collections.abc import Iterator

from strew_server.java.texts import COMPUTED
from strew_server.program.java_class import JavaClass
from strew_server.program.reach import graph
from strew_server.program.reach.conditions import relaxed
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import (
    Borne,
    among,
    class_annotations,
    marks_an_application,
    names_of,
)
from strew_server.program.reach.edges.beans import application_in, packages_around, scans_of
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    project_classes,
    simple,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.facts import Context

_LISTS = ("value", "classes", "controllers")
_ADD_BEANS = known.APPLICATIONS | known.AUTO_CONFIGURATIONS
_WHOLE = (graph.CONTAINER_RUNS, graph.DATABASE, graph.ANY_CONTEXT)


def started_for(test: JavaClass, builder: Builder) -> list[int]:
    """Its superclasses and the classes around it configure it too."""
    holders = [each for outer in test.enclosing for each in project_classes(outer.lineage)]
    borne = [each for holder in holders for each in class_annotations(holder, builder)]
    builder.read.update(holders)
    nested = [
        inner
        for holder in holders
        for inner in holder.inner.values()
        if names_of(inner.shape.annotations) & known.CONFIGURATIONS
    ]
    targets = list(_beans(test, borne, nested, builder))
    if not targets:
        return _of_an_unknown_container(test, holders)
    imported = (each for found in among(borne, known.IMPORT_BEANS) for each in found.classes())
    targets += (class_node(each) | graph.BEAN for each in (*imported, *nested))
    if graph.EVERY_BEAN in targets or any(_names_a_port(each) for each in borne):
        targets.append(graph.REAL_SERVER)
    return [*targets, _settings(holders, borne, builder)]


def _beans(
    test: JavaClass, borne: list[Borne], nested: list[JavaClass], builder: Builder
) -> Iterator[int]:
    starters = [each for each in borne if _starts_a_context(each, builder)]
    slices = [e for e in borne if e.name in known.WEB_SLICES or known.OTHER_SLICE.fullmatch(e.name)]
    if not (starters or slices):
        return
    yield graph.CONTAINER_RUNS
    listed = [each for starter in starters for each in starter.classes(*_LISTS)]
    yield from (class_node(each) | graph.BEAN for each in listed)
    # What is listed takes the place of the application, unless it is only there for tests.
    given = [names_of(class_annotations(each, builder)) for each in (*listed, *nested)]
    finds_it = all(each & known.TEST_CONFIGURATIONS for each in given)
    packages = packages_around(test.file.shape.package) if finds_it else []
    for each in slices:
        yield from _slice(each, builder)
        yield from (application_in(package, False) for package in packages)
    if slices:
        return
    names = names_of(starters)
    if names & known.FIND_EVERY_BEAN:
        yield from (*_WHOLE, graph.EVERY_BEAN)
    elif names & known.FIND_THE_APPLICATION and finds_it:
        yield from (*_WHOLE, graph.AN_APPLICATION | graph.HELD)
        yield from (application_in(package, True) for package in packages)
    elif any(e & _ADD_BEANS or marks_an_application(e) for e in given):
        yield from (*_WHOLE, *map(scans_of, (*listed, *nested)))
    elif not given or any(each.has(*known.UNREAD_CONTEXT_KEYS) for each in starters):
        yield from (*_WHOLE, graph.EVERY_BEAN | Guess.CONDITION)
    else:
        yield graph.DATABASE | Guess.CONTAINER


def _starts_a_context(borne: Borne, builder: Builder) -> bool:
    """A library's own annotation does too, if it names the application."""
    if borne.name in known.WHOLE_CONTEXTS:
        return True
    listed = borne.classes(*_LISTS) if borne.name not in known.IMPORT_BEANS else []
    return any(marks_an_application(names_of(class_annotations(e, builder))) for e in listed)


def _slice(borne: Borne, builder: Builder) -> Iterator[int]:
    if borne.name in known.WEB_SLICES:
        controllers = [class_node(each) | graph.BEAN for each in borne.classes(*_LISTS)]
        yield from (graph.WEB_SLICE, *(controllers or [graph.ALL_CONTROLLERS]))
    elif borne.name in known.CLIENT_SLICES:
        yield from (class_node(each) | graph.BEAN for each in borne.classes())
    else:
        yield graph.DATABASE
    if borne.has("includeFilters"):
        filters = among(class_annotations(borne.scope, builder), {"Filter"})
        named = [class_node(each) | graph.BEAN for found in filters for each in found.classes()]
        yield from named or [graph.EVERY_BEAN | Guess.CONDITION]


def _of_an_unknown_container(test: JavaClass, holders: list[JavaClass]) -> list[int]:
    """Something must fill the fields that only a container fills."""
    fields = (each for holder in holders for each in holder.shape.fields)
    if not any(names_of(each.annotations) & known.NEED_A_CONTAINER for each in fields):
        return []
    packages = packages_around(test.file.shape.package)
    targets = (*_WHOLE, graph.ANY_SETTINGS, *(application_in(each, True) for each in packages))
    return [each | Guess.CONDITION for each in targets]


def _names_a_port(borne: Borne) -> bool:
    return any(simple(value) in known.REAL_SERVERS for _, value in borne.annotation.values)


def _settings(holders: list[JavaClass], borne: list[Borne], builder: Builder) -> int:
    active = among(borne, known.ACTIVE_PROFILES)
    listed = (each for found in active for each in found.texts(builder, "value", "profiles"))
    profiles = [name.strip() for each in listed for name in each.split(",")]
    profiles += (COMPUTED for each in active if each.has("resolver"))
    sources = among(borne, known.PROPERTY_SOURCES)
    written = [text for each in reversed(borne) for text in _properties_in(each, builder)]
    pairs = (each.replace(":", "=", "=" not in each).partition("=") for each in written)
    properties = {relaxed(key): value.strip() for key, _, value in pairs}
    is_dynamic = any(
        names_of(method.annotations) & known.PROPERTY_SOURCES
        for holder in holders
        for method in holder.shape.methods
    )
    is_open = is_dynamic or any(each.has("value", "locations") for each in sources)
    is_open |= any(each.has(*known.UNREAD_CONTEXT_KEYS) for each in borne)
    parts = (tuple(dict.fromkeys(profiles)), tuple(properties.items()), is_open)
    node = graph.node_of(f"{builder.facts.module} {parts}", graph.CONTAINER)
    if (context := Context(node, *parts)) not in builder.facts.contexts:
        builder.facts.contexts.append(context)
    return node


def _properties_in(borne: Borne, builder: Builder) -> list[str]:
    keys = ("properties", "value") if borne.name in known.FIND_THE_APPLICATION else ("properties",)
    return borne.texts(builder, *keys)
