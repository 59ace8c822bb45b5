"""An exception handler runs only if a test expects its status."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product

from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import Borne
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    method_node,
    nodes_in,
    project_classes,
    simple,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.types import bases_in

_STATUSES = {
    **dict.fromkeys(("ok", "created", "accepted", "nocontent", "2xxsuccessful"), "200"),
    **dict.fromkeys(("found", "seeother", "3xxredirection"), "300"),
    "badrequest": "400",
    "unauthorized": "401",
    "paymentrequired": "402",
    "forbidden": "403",
    "notfound": "404",
    "methodnotallowed": "405",
    "notacceptable": "406",
    "requesttimeout": "408",
    "conflict": "409",
    "gone": "410",
    "preconditionfailed": "412",
    "payloadtoolarge": "413",
    "contenttoolarge": "413",
    "unsupportedmediatype": "415",
    "expectationfailed": "417",
    "unprocessableentity": "422",
    "unprocessablecontent": "422",
    "locked": "423",
    "faileddependency": "424",
    "toomanyrequests": "429",
    "internalservererror": "500",
    "servererror": "500",
    "notimplemented": "501",
    "badgateway": "502",
    "serviceunavailable": "503",
    "gatewaytimeout": "504",
    "4xxclienterror": "4xx",
    "5xxservererror": "5xx",
}
_AROUND_A_STATUS = re.compile(r"^(?:is|SC_|HTTP_)|_\d{3}$|_")
_NUMBER = re.compile(r"[2-5]\d\d")
_SOME_STATUS = graph.node_of("a test expects some request to fail", graph.CONTAINER)


def link_expectations(java_class: JavaClass, builder: Builder) -> None:
    """For a class in a test file."""
    for method in java_class.declared_methods():
        node = method_node(method)
        if statuses := _failures_in(method):
            builder.edges[node].update((_SOME_STATUS, *map(_expected, statuses)))
        names = (java_class.shape.references[each].name for each in method.shape.references)
        is_step = builder.imports.has_steps and method in builder.cases
        has_rows = method in builder.cases and method.shape.parameter_types
        if is_step or has_rows or not known.FAILED_REQUESTS.isdisjoint(names):
            builder.edges[node].add(graph.ANY_STATUS)
    if not known.FAILED_REQUESTS.isdisjoint(map(simple, java_class.shape.types)):
        builder.edges[class_node(java_class) | graph.LOADED].add(graph.ANY_STATUS)


def link_handler(method: JavaMethod, annotation: Borne, builder: Builder) -> None:
    written = [name for _, name in annotation.annotation.classes()]
    named = list(map(method.owner.find_class, written))
    taken = filter(_is_an_exception, map(method.owner.find_class, method.shape.parameters))
    _link(method, [*(named or taken)], builder)


def _is_an_exception(found: object) -> bool:
    names = (
        [*map(str, found.lineage), *found.library_supertypes]
        if isinstance(found, JavaClass)
        else [str(found)]
    )
    return any(each.endswith(("Exception", "Error", "Throwable")) for each in names)


def link_override(method: JavaMethod, builder: Builder, is_marked: bool) -> None:
    """In a class that a framework asks about failures, as `ExceptionMapper<NotFound>` is."""
    if is_marked or method.shape.is_public:
        mapped = [e for each in method.owner.supertypes for e in bases_in(each)[1:]]
        _link(method, [*filter(_is_an_exception, mapped)], builder)


def _link(method: JavaMethod, exceptions: list[object], builder: Builder) -> None:
    builder.edges[method_node(method)].update(nodes_in([method.returns], graph.READ))
    statuses = _failures_in(method)
    exact = [_expected(each) for each in statuses] or [_SOME_STATUS]
    vague = [graph.ANY_STATUS, *(_expected(f"{each[0]}xx") for each in statuses)]
    thrown = [class_node(each) | graph.SUPPLIED for each in project_classes(exceptions)]
    ways = [(thrown, exact, Guess.EXPECTED_ERROR), (thrown, vague, Guess.ERROR)]
    if len(thrown) < len(exceptions) or not exceptions:  # A library may throw it on any request.
        asked = [graph.ANY_REQUEST]
        ways += ((asked, exact, Guess.ERROR), (asked, vague, Guess.ANY_ERROR))
    if not statuses:  # It may answer with a page, and no failure.
        ways.append((thrown, [graph.ANY_REQUEST], Guess.ANY_ERROR))
    for causes, expectations, kind in ways:
        for cause, expectation in product(causes, expectations):
            builder.call_when(builder.both(cause, expectation), method, kind)


def expects_only_refusal(method: JavaMethod) -> bool:
    """A request that is refused for its user seldom comes to its handler."""
    statuses = set(_statuses_in(method))
    return bool(statuses) and statuses <= {"401", "403"}


def _failures_in(method: JavaMethod) -> set[str]:
    return {each for each in _statuses_in(method) if each >= "4"}


def _statuses_in(method: JavaMethod) -> Iterator[str]:
    shape, references = method.shape, method.owner.shape.references
    values = (value for each in shape.annotations for _, value in each.values)
    names: Iterable[str] = (*(references[e].name for e in shape.references), *map(simple, values))
    yield from filter(None, map(_status_named, names))
    yield from filter(_NUMBER.fullmatch, shape.texts)


@lru_cache(maxsize=20_000)
def _status_named(name: str) -> str:
    return _STATUSES.get(_AROUND_A_STATUS.sub("", name).lower(), "")


def _expected(status: str) -> int:
    return graph.node_of(f"a test expects {status}", graph.CONTAINER)
