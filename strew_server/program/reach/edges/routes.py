"""HTTP: the routes that handlers declare, and the requests that tests make."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from strew_server.java.shapes import TEXT, Annotation, MethodShape, Reference, Use, Value
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.edges.building import (
    Builder,
    bound_in,
    class_node,
    entry,
    method_node,
    project_classes,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.graph import Endpoint
from strew_server.program.reach.requests import ANY_PATH, segments
from strew_server.program.resolving import Resolver

_VERBS = ("GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS")
_MAPPING = re.compile(rf"(?:Request|({'|'.join(_VERBS)}))Mapping|({'|'.join(_VERBS)})", re.I)
_REQUEST = re.compile(
    rf"({'|'.join(_VERBS).lower()})(?:For(?:Entity|Object|Location))?"
    f"|{'|'.join(sorted(known.REQUEST_CALLS))}"
)
_HOST = re.compile(r"^\w+://[^/]*")
_VARIABLE = re.compile(r"\{[^/]*\}|%[sd]")


@lru_cache(maxsize=2_000)
def is_mapping(annotation_name: str) -> bool:
    return annotation_name in known.GRAPHQL_HANDLERS or bool(_MAPPING.fullmatch(annotation_name))


def link_routes(java_class: JavaClass, builder: Builder) -> None:
    handlers = [
        (method, each)
        for method in java_class.declared_methods()
        for each in method.shape.annotations
        if is_mapping(each.name)
    ]
    if not handlers:
        return
    names = {each.name for each in java_class.shape.annotations}
    prefixes = _paths(java_class.shape.annotations)
    is_partial = not (java_class.is_concrete and names & known.CONTROLLERS) or (
        prefixes == [""] and any(each.shape.annotations for each in list(java_class.lineage)[1:])
    )
    before_each = [
        entry(method)
        for each in project_classes(java_class.lineage)
        for method in each.declared_methods()
        if known.BEFORE_A_HANDLER & {a.name for a in method.shape.annotations}
    ]
    for method, mapping in handlers:
        route = method_node(method) | graph.ROUTE
        builder.sure[route].update((entry(method), *before_each))
        builder.guessed[route].update(_data_of(method))
        if mapping.name in known.GRAPHQL_HANDLERS:  # The query, which is not read, chooses.
            builder.routes.append(Endpoint(route, (), "*/graphql", True))
            continue
        verbs = _verbs([mapping.name.removesuffix("Mapping"), *(v for _, v in mapping.values)])
        for path in _paths(method.shape.annotations):
            builder.routes += [
                Endpoint(route, verbs, _tidy(f"{prefix}/{path}"), is_partial) for prefix in prefixes
            ]


def link_requests(java_class: JavaClass, builder: Builder, resolver: Resolver) -> None:
    """For a class in a test file."""
    if any(each.name in known.GRAPHQL_CALLS for each in java_class.shape.references):
        builder.requests.append(Endpoint(class_node(java_class) | graph.LOADED, (), "graphql"))
    has_base = any(each.name in known.BASE_PATH_CALLS for each in java_class.shape.references)
    if has_base or builder.imports.has_browser:
        builder.requests.append(Endpoint(class_node(java_class) | graph.LOADED, (), ANY_PATH))
    # A base class may hold the client, and so its import.
    has_client = builder.imports.has_http_client
    for method in (
        java_class.declared_methods() if has_client or java_class.shape.superclass else ()
    ):
        for verbs, path in _requests_in(method.shape, java_class.shape.references, resolver):
            if has_client or "/" in path:
                builder.requests.append(Endpoint(method_node(method), verbs, path))


def _requests_in(
    method: MethodShape, references: Sequence[Reference], resolver: Resolver
) -> Iterator[tuple[tuple[str, ...], str]]:
    for position in sorted(method.references):
        call = references[position]
        found = _REQUEST.fullmatch(call.name) if call.use == Use.CALL else None
        if (
            found is None
            or not call.arguments
            or resolver.type_of(call.arguments[0]) == ("int", ())
        ):
            continue
        if any(not each.owner.in_project for each in resolver.meanings[position].methods):
            continue  # Such as Map.get.
        before = references[call.receiver] if isinstance(call.receiver, int) else None
        names = [references[e].name for e in call.arguments if isinstance(e, int)]
        verbs = _verbs(
            [found[1] or "", *names, before.name if before and call.name == "uri" else ""]
        )
        texts = [
            _path_of(each, references) for each in call.arguments[: 1 + (call.name == "request")]
        ]
        path = texts[-1]
        if "/" in path or path == ANY_PATH or call.name == "uri" or "For" in call.name:
            yield verbs, _tidy(path)


def _path_of(value: Value, references: Sequence[Reference]) -> str:
    """Through a call such as `String.format("/a/%d", id)` or `url("/a")`, too."""
    if isinstance(value, str):
        return value[1:] if value.startswith(TEXT) else ANY_PATH
    call = references[value]
    if call.use == Use.CALL and call.arguments:
        inner = call.receiver if call.name == "formatted" else call.arguments[0]
        if isinstance(inner, str) and inner.startswith(TEXT + "/"):
            return inner[1:] if call.name.startswith(("format", "create")) else f"*{inner[1:]}"
    return ANY_PATH


def _data_of(handler: JavaMethod) -> list[int]:
    """What the framework binds, renders and serialises on its way in and out."""
    return [graph.GETTERS, graph.ANY_REQUEST, *bound_in(handler.parameters)]


def _paths(annotations: Iterable[Annotation]) -> list[str]:
    return [
        value[1:] if value.startswith(TEXT) else ANY_PATH
        for each in annotations
        if each.name in known.ROUTE_PREFIXES or is_mapping(each.name)
        for key, value in each.values
        if key in ("value", "path", "uri") and (each.name != "Controller" or "/" in value)
    ] or [""]


def _verbs(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted({each.rpartition(".")[2].upper() for each in names} & set(_VERBS)))


def _tidy(path: str) -> str:
    path = re.sub(r"\$\{[^}]*\}", "*", _HOST.sub("", path))
    return "/".join(segments(_VARIABLE.sub("{}", path).partition("?")[0]))
