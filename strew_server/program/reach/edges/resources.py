"""A resource counts only if something that a test starts reads it, and for what that does."""

import re
from collections.abc import Iterator
from typing import Any

from strew_server.program.reach import graph
from strew_server.program.reach.conditions import IMPORTS_MORE, relaxed
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.building import Builder, word
from strew_server.program.reach.edges.documents import documents_in, properties_in, yaml_settings
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.names import (
    class_names_in,
    packages_in,
    plug_in,
    providers_of,
)
from strew_server.program.reach.facts import Settings, Specified
from strew_server.program.reach.paths import route_path
from strew_server.program.reach.requests import VERBS

_NAMED_METHOD = re.compile(r"""[Mm]ethod["']?\s*[=:]\s*["'](\w+)|[.#:](\w+)\(""")
_STATIC_METHOD = re.compile(r"\b((?:[a-z]\w*\.)+[A-Z][\w$]*)\.([a-z]\w*)")
_SETTINGS = re.compile(r"(?:application|bootstrap)(?:-(.+))?\.(?:properties|ya?ml)")
_OF_LOGGING = re.compile(r"(?:^|\.)(?:logging|log|loggers?)\.")
_PROFILE_KEYS = ("spring.config.activate.onprofile", "spring.profiles")
_SPECIFICATION = re.compile(r"""(?m)^[\s{]*["']?(?:openapi|swagger)["']?\s*:\s*["']?\d""")
_PLUG_IN = re.compile(r"<(\w+)|\btype\s*[=:]\s*\"?(\w+)")
_LOGGING_CLASS = re.compile(r"""(?i)(?:class\s*=\s*["']|appender\.[\w.]+\s*=\s*)([\w.$]+)""")
_GRADLE = "build.gradle"
_NAME_RUNNERS = (_GRADLE, "junit-platform.properties")
_TEMPLATES = (".html", ".xhtml", ".ftl", ".ftlh", ".vm")
_READ_TEMPLATES = (graph.ANY_REQUEST, graph.BINDING)
_HANDLER = re.compile(r'="#(\w+)"')
_READ_CLASSES = (graph.BY_CLASS, graph.FOREIGN_CODE, graph.CONTAINER_RUNS)
_READ_NAMES = (graph.BY_NAME, graph.CONTAINER_RUNS, graph.FOREIGN_CODE)


def link_resource(path: str, text: str, builder: Builder) -> None:
    node, name, edges = graph.node_of(path, graph.UNREAD), path.rpartition("/")[2], builder.edges
    if name.startswith(_NAME_RUNNERS) and known.STEP_RUNNERS.search(text):
        edges[graph.suite_node(graph.STEPS_SUITE)].add(graph.STEPS_RUN)
    if name.startswith(_GRADLE):
        return
    if "META-INF/services/" in path:
        _link_services(node, name, text, builder)
    elif known.LOGGING_SETTINGS.match(name):
        edges[graph.EVERYWHERE].add(node | Guess.SETTING)
        edges[node].update(plug_in(a or b) for a, b in _PLUG_IN.findall(text))
        edges[node].update(word(each.replace("$", ".")) for each in _LOGGING_CLASS.findall(text))
    elif found := _SETTINGS.fullmatch(name):
        _link_settings(path, found[1] or "", text, builder)
    elif name.endswith((".yml", ".yaml", ".json")) and _SPECIFICATION.search(text):
        for document in documents_in(text) or ():
            builder.facts.specified += _operations_in(document)
    elif name.endswith(".sql"):
        for holder, method in _STATIC_METHOD.findall(text):
            edges[node].update((word(method), word(holder)))
        edges[graph.DATABASE].update([node | Guess.SETTING] if edges[node] else [])
    else:
        _link_other(path, text, builder)


def _link_services(node: int, service: str, text: str, builder: Builder) -> None:
    names = filter(None, (line.partition("#")[0].strip() for line in text.splitlines()))
    builder.edges[node].update(word(each.replace("$", ".")) for each in names)
    builder.edges[providers_of(service)].add(node)
    is_the_platforms = known.PLATFORM_SERVICES.match(service)
    for source in [graph.EVERYWHERE] if is_the_platforms else [graph.BY_CLASS, graph.FOREIGN_CODE]:
        builder.edges[source].add(node | Guess.RESOURCE)


def _link_settings(path: str, profile: str, text: str, builder: Builder) -> None:
    node, name = graph.node_of(path, graph.UNREAD), path.rpartition("/")[2]
    documents = properties_in(text) if name.endswith(".properties") else yaml_settings(text)
    # One that is broken may set anything, as one that imports another may.
    for document in [{IMPORTS_MORE: name}] if documents is None else documents:
        pairs = {relaxed(key): value for key, value in document.items()}
        chosen = profile or next(filter(None, map(pairs.get, _PROFILE_KEYS)), "")
        builder.facts.settings.append(
            Settings(name, _is_for_tests(path), chosen, tuple(pairs.items()))
        )
        keys = known.PREFIX_SETTINGS & {key.rpartition("%test.")[2] for key in pairs}
        builder.facts.prefixes += (route_path(pairs[key]) for key in sorted(keys & pairs.keys()))
        values = [value for key, value in pairs.items() if not _OF_LOGGING.search(key)]
        builder.edges[node].update(class_names_in(values), packages_in(values))
    if builder.edges[node]:
        kind = Guess.RESOURCE if profile else Guess.SETTING
        for source in (graph.ANY_CONTEXT, graph.DATABASE):
            builder.edges[source].add(node | kind)


def _link_other(path: str, text: str, builder: Builder) -> None:
    node, name, edges = graph.node_of(path, graph.UNREAD), path.rpartition("/")[2], builder.edges
    if classes := class_names_in([text]):
        edges[node].update(classes)
        if known.ALWAYS_READ.fullmatch(name):
            edges[graph.EVERYWHERE].add(node | Guess.SETTING)
        elif known.READ_BY_CONTAINERS.fullmatch(name):
            edges[graph.CONTAINER_RUNS].add(node | Guess.SETTING)
        edges[word(name)].add(node | Guess.SETTING)
        # A test's resource is there to be read.
        kind = Guess.SETTING if _is_for_tests(path) else Guess.RESOURCE
        for source in () if name.endswith(known.LOADED_BY_NAME) else _READ_CLASSES:
            edges[source].add(node | kind)
    if name.endswith(known.LOADED_BY_NAME):
        edges[node].update(word(each) for each in _HANDLER.findall(text))
        return
    edges[graph.ANY_CONTEXT].update(each | Guess.CONTAINER for each in packages_in([text]))
    methods = {word(a or b) | Guess.EXPRESSION for a, b in _NAMED_METHOD.findall(text)}
    is_a_template = name.endswith(_TEMPLATES)
    for source in _READ_TEMPLATES if is_a_template else _READ_NAMES:
        edges[source] |= methods


def _is_for_tests(path: str) -> bool:
    return "test" in path.rpartition("src/")[2].partition("/")[0].lower()


def _operations_in(document: Any) -> Iterator[Specified]:
    paths = document.get("paths") if isinstance(document, dict) else None
    for path, item in paths.items() if isinstance(paths, dict) else ():
        for verb, operation in item.items() if isinstance(item, dict) else ():
            if str(verb).upper() in VERBS and isinstance(operation, dict):
                # A generator names an operation that has no id after its path and its verb.
                name = str(operation.get("operationId") or f"{path} {verb}")
                yield Specified(name, str(verb).upper(), route_path(str(path)))
