"""The routes that a project's handlers serve."""

import re
from collections.abc import Iterator
from functools import lru_cache

from strew_server.java.texts import COMPUTED
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import (
    Borne,
    among,
    class_annotations,
    is_marked_as_override,
    method_annotations,
    names_of,
)
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    entry,
    method_node,
    nodes_in,
    project_classes,
    simple,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.facts import Operation, Request, Route
from strew_server.program.reach.linked import FileFlag
from strew_server.program.reach.paths import REST, VARIABLE, route_path
from strew_server.program.reach.requests import VERBS
from strew_server.program.types import bases_in

_ANY_VERB = "|".join(VERBS)
_MAPPING = re.compile(rf"(?:Request|Http|({_ANY_VERB}))(?:Mapping|Exchange)|({_ANY_VERB})", re.I)
_WILDCARD = re.compile(r"(?<![*{.])\*(?![*}])")
_PASSED_ON = re.compile(r"(?:forward|redirect):(/.*)")
_KEYS_OF_PATHS = ("value", "path", "uri", "uris", "url")
_CONSTANT = re.compile(r"\b[A-Z][A-Z\d_]+\b")
_DEEPEST_RESOURCE = 3


@lru_cache(maxsize=2_000)
def is_mapping(annotation_name: str) -> bool:
    return annotation_name in known.GRAPHQL_HANDLERS or bool(_MAPPING.fullmatch(annotation_name))


def implements_a_generated_api(java_class: JavaClass, builder: Builder) -> bool:
    """One that is written from an OpenAPI file, where the routes then are."""
    names = names_of(java_class.shape.annotations)
    return bool(names & known.BEANS) and any(
        known.GENERATED_API.search(each)
        or (names & known.CONTROLLERS and "." in each and builder.imports.may_be_in_project(each))
        for each in java_class.library_supertypes
    )


def link_routes(java_class: JavaClass, builder: Builder) -> None:
    ancestors = project_classes(java_class.lineage)
    if not any(each.shape.annotations for each in ancestors) and not any(
        is_mapping(e.name) for method in java_class.shape.methods for e in method.annotations
    ):
        return
    borne = [class_annotations(each, builder) for each in ancestors]
    names = names_of(each for found in borne for each in found)
    prefixes = next(filter(None, (_paths(each, builder) for each in borne)), [""])
    for each in among(borne[0], known.SERVER_PREFIXES):
        builder.facts.prefixes += map(route_path, each.texts(builder, "value"))
    if not java_class.is_concrete:
        if builder.is_test and names & known.MAPPERS:
            _link_declared_client(java_class, prefixes, builder)
        return
    is_controller = bool(names & known.CONTROLLERS)
    # JAX-RS makes a resource for the request, wherever it was told of its class.
    on_the_way = [class_node(java_class) | graph.HELD] if names & known.MADE_ON_REQUEST else []
    _link_handlers(java_class, prefixes, on_the_way, not is_controller, builder)
    if implements_a_generated_api(java_class, builder):
        for method in java_class.declared_methods():
            if is_marked_as_override(method) and not _mapped(method, builder):
                builder.facts.operations.append(
                    Operation(_route(java_class, method, [], builder), method.name)
                )
    if (builder.facts.routes or builder.facts.operations) and not builder.is_test:
        builder.flags |= FileFlag.APPLICATION


def _link_handlers(
    java_class: JavaClass,
    prefixes: list[str],
    on_the_way: list[int],
    is_partial: bool,
    builder: Builder,
    depth: int = 0,
) -> None:
    for method, borne in _handlers(java_class, builder):
        mappings = [each for each in borne if is_mapping(each.name)]
        paths = [f"{a}/{b}" for a in prefixes for b in _paths(borne, builder) or [""]]
        resources = project_classes(bases_in(method.returns))[:1]
        if not mappings and resources and depth < _DEEPEST_RESOURCE:
            # It only finds the resource that serves the paths below its own.
            builder.read.add(resources[0])
            further = [*on_the_way, entry(method), class_node(resources[0]) | graph.HELD]
            _link_handlers(resources[0], paths, further, is_partial, builder, depth + 1)
            continue
        route = _route(java_class, method, on_the_way, builder)
        if fields := among(mappings, known.GRAPHQL_HANDLERS):
            for name in (
                "",
                *(fields[0].texts(builder, "value", "name", "field") or [method.name]),
            ):
                builder.edges[graph.graphql_field(name)].add(route)
            continue
        paths = paths if mappings else [f"{each}/{REST}" for each in paths]
        is_choosy = not mappings or any(each.has("params", "headers") for each in mappings)
        builder.facts.routes += (
            Route(route, _verbs(mappings), each, is_partial, is_choosy, _constant(each, borne))
            for each in map(route_path, paths)
        )


def _constant(path: str, borne: list[Borne]) -> str:
    """A test may name the same one, from a library whose source is not at hand."""
    mappings = (
        each for each in borne if is_mapping(each.name) or each.name in known.ROUTE_PREFIXES
    )
    values = (
        value for e in mappings for key, value in e.annotation.values if key in _KEYS_OF_PATHS
    )
    names = [name for each in values for name in _CONSTANT.findall(each)]
    return names[-1] if names and path.endswith(COMPUTED) else ""


def _handlers(java_class: JavaClass, builder: Builder) -> Iterator[tuple[JavaMethod, list[Borne]]]:
    """With those that it inherits. An override takes its mapping from above."""
    names = dict.fromkeys(
        method.name
        for each in project_classes(java_class.lineage)
        for method in each.shape.methods
        if method.annotations
        and (len(method.annotations) > 1 or method.annotations[0].name != "Override")
    )
    for name in names:
        for method in java_class.visible_methods(name):
            if borne := _mapped(method, builder):
                yield method, borne


def _mapped(method: JavaMethod, builder: Builder) -> list[Borne]:
    for each in (method, *(method.overridden() if method.is_virtual else ())):
        borne = method_annotations(each, builder)
        if any(is_mapping(e.name) or e.name in known.MADE_ON_REQUEST for e in borne):
            return borne
    return []


def _route(
    java_class: JavaClass, handler: JavaMethod, on_the_way: list[int], builder: Builder
) -> int:
    route = graph.node_of(
        f"{class_node(java_class)} {method_node(handler)} {on_the_way}", graph.ROUTE
    )
    before = (
        entry(method)
        for each in project_classes(java_class.lineage)
        for method in each.declared_methods()
        if method.shape.annotations and names_of(method.shape.annotations) & known.BEFORE_A_HANDLER
    )
    builder.edges[route].update((entry(handler), *on_the_way))
    # Only where this very controller is there does the request get further.
    served = builder.joint(f"served {route}", route, [*before, *_data_of(handler, builder)])
    builder.edges[class_node(java_class) | graph.CREATED].add(served)
    if not builder.is_test:
        builder.edges[graph.ENTRIES].add(entry(handler))
    if handler.owner is java_class:
        _link_passing_on(handler, builder)
    return route


def _data_of(handler: JavaMethod, builder: Builder) -> Iterator[int]:
    """What the framework binds on the way in, and serialises or renders on the way out."""
    yield from nodes_in(handler.parameters, graph.BOUND)
    for taken in project_classes(base for each in handler.parameters for base in bases_in(each)):
        builder.read.add(taken)
        readers = (e for name in known.READ_A_PARAMETER for e in taken.methods.get(name, ()))
        yield from (entry(each) | Guess.CALLBACK for each in readers if each.shape.is_static)
    returned = nodes_in([handler.returns], graph.READ)
    yield from returned
    if not returned and handler.shape.returns != "void":
        yield graph.GETTERS


def _link_passing_on(handler: JavaMethod, builder: Builder) -> None:
    """A real server forwards, and its client may follow a redirect."""
    paths = [found[1] for text in sorted(handler.shape.texts) if (found := _PASSED_ON.match(text))]
    if paths:
        run = method_node(handler)
        passed = graph.node_of(f"passed on by {run}", graph.CONTAINER)
        builder.edges[run].add(
            builder.joint(f"{passed}", graph.REAL_SERVER, [passed | Guess.REQUEST])
        )
        builder.facts.requests += (
            Request(passed, ("GET",), f"{each}*" if each.endswith("/") and each != "/" else each)
            for each in paths
        )


def _link_declared_client(client: JavaClass, prefixes: list[str], builder: Builder) -> None:
    for each in among(class_annotations(client, builder), known.MAPPERS):
        prefixes = [e for e in each.texts(builder, "value", "path") if "/" in e] or prefixes
    for method, borne in _handlers(client, builder):
        verbs = _verbs([each for each in borne if is_mapping(each.name)])
        builder.facts.requests += (
            Request(entry(method), verbs, f"{prefix}/{path}")
            for prefix in prefixes
            for path in _paths(borne, builder) or [""]
        )


def _paths(borne: list[Borne], builder: Builder) -> list[str]:
    """Of the first annotation that gives any."""
    for each in borne:
        if each.name in known.ROUTE_PREFIXES or is_mapping(each.name):
            paths = each.texts(builder, *_KEYS_OF_PATHS)
            imports = each.scope.file.shape.imports
            if each.name in known.CONTROLLERS - known.MADE_ON_REQUEST and any(
                map(known.NAME_CONTROLLERS.match, imports)
            ):
                paths = [path for path in paths if "/" in path]
            spelled = {value[1:] for _, value in each.annotation.values}
            if paths:
                return [_WILDCARD.sub(VARIABLE, e) if e in spelled else e for e in paths]
    return []


def _verbs(mappings: list[Borne]) -> tuple[str, ...]:
    names = {
        (found[1] or found[2] or "") for e in mappings if (found := _MAPPING.fullmatch(e.name))
    }
    values = (
        value for each in mappings for key, value in each.annotation.values if key == "method"
    )
    names.update(simple(value).lstrip('"') for value in values)
    return tuple(sorted({each.upper() for each in names}.intersection(VERBS)))
