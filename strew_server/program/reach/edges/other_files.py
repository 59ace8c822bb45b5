"""Files that are not Java, and the Java that they name: resources, grammars, other languages."""

import re
from typing import Literal

import msgspec

from strew_server.java.shapes import CONSTRUCTOR, FileShape, fingerprints
from strew_server.program.java_class import JavaClass
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    entry,
    project_classes,
    word,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.imports import holds_a_client
from strew_server.program.reach.edges.linking import lineages_of
from strew_server.program.reach.edges.names import class_names_in
from strew_server.program.reach.edges.resources import link_resource
from strew_server.program.reach.facts import Request
from strew_server.program.reach.linked import LinkedFile, MethodFlag, MethodRecord
from strew_server.program.world import SourceFile, World

Kind = Literal["resource", "code", "test"]

_WORD = re.compile(r"[^\W\d][\w$]*")
_PACKAGE = re.compile(r"(?m)^\s*package\s+([\w.]+)")
_IMPORT = re.compile(r"(?m)^\s*import\s+(?:static\s+)?([\w.]+\*?)")
_COMMENT = re.compile(r"(?<![:\"'])//[^\n]*|(?<![\w\"'/*])/\*.*?\*/", re.DOTALL)
_DECLARED = re.compile(
    r"(?:\b(?:class|object|interface|trait|fun|def)\s+(?:[\w<>, ?]+[.>] ?)?|PARSER_BEGIN\()(\w+)"
)
_PAGES = ("jsp",)
_SERVE_PAGES = (graph.REAL_SERVER, graph.ANY_CLIENT)
_RUN_UNNAMED = ("aj", "drl", "cup", "clj")
_OPERATORS = (
    *("plus", "minus", "times", "multiply", "div", "rem", "mod", "unaryMinus", "negative", "not"),
    *("get", "set", "getAt", "putAt", "contains", "isCase", "compareTo", "invoke", "call"),
    *("iterator", "leftShift", "rightShift", "inc", "dec", "rangeTo", "and", "or"),
)
"""Kotlin and Groovy call these for their operators."""
_ANY_CONTAINER = (
    graph.CONTAINER_RUNS,
    graph.DATABASE,
    graph.ANY_CONTEXT,
    graph.ANY_SETTINGS,
    graph.EVERY_BEAN,
)
_PATH = re.compile(r"""["'](?:\$\{?\w+\}?|https?://[^/"']*)?(/[^\s"']*)["']""")
_EMBEDDED = re.compile(r"\$\{[^}]*\}|\$\w+")
_MOCKS = re.compile(r"(?i)mock|stub")
_CALLED = re.compile(r"([^\W\d][\w$]*)\s*[({]")


def link_other_file(path: str, kind: Kind, text: str, world: World) -> LinkedFile:
    text = text if kind == "resource" else _COMMENT.sub("", text)
    imports = () if kind == "resource" else tuple(_IMPORT.findall(text))
    package = next(iter(_PACKAGE.findall(text)), "") if kind == "test" else ""
    scope = SourceFile(world, path, FileShape(package, imports))
    builder = Builder(scope, kind == "test")
    records: list[MethodRecord] = []
    names: set[str] = set()
    if kind == "resource":
        link_resource(path, text, builder)
    elif kind == "code":
        _link_code(path, text, builder)
    else:
        names = set(_WORD.findall(text))
        records.append(_link_test(scope, text, names, builder))
    return LinkedFile(
        "",
        True,
        builder.finish(),
        msgspec.msgpack.encode(records),
        msgspec.msgpack.encode({}),
        fingerprints(each.encode(errors="replace") for each in names),
        b"",
        lineages_of(builder.used),
    ).checked()


def _link_code(path: str, text: str, builder: Builder) -> None:
    """It may use anything that it names, once something names it or a container finds it."""
    node = graph.node_of(path, graph.UNREAD)
    builder.edges[node].update(map(word, _WORD.findall(text)), _library_effects(text))
    builder.edges[node].update(class_names_in([text]))
    stem, _, ending = path.rpartition("/")[2].rpartition(".")
    names = {stem, f"{stem}Kt", f"{stem}Parser", f"{stem}Lexer", *_DECLARED.findall(text)}
    is_a_page = ending in _PAGES
    for source in _SERVE_PAGES if is_a_page else (graph.CONTAINER_RUNS, *map(word, names)):
        builder.edges[source].add(node | Guess.UNREAD)
    if ending in _RUN_UNNAMED:
        builder.edges[graph.EVERYWHERE].add(node | Guess.UNREAD)


def _library_effects(text: str) -> list[int]:
    imports = " ".join(_IMPORT.findall(text))
    binds = known.BINDING_LIBRARIES.search(imports)
    return [graph.FOREIGN_CODE, *((graph.GETTERS, graph.SETTERS) if binds else ())]


def _link_test(scope: SourceFile, text: str, names: set[str], builder: Builder) -> MethodRecord:
    """It reaches the methods that it calls on the classes that it names, and may reach the rest."""
    path, package = scope.path, scope.shape.package
    run, unread = graph.node_of(path), graph.node_of(path, graph.UNREAD)
    builder.edges[run].add(unread | Guess.UNREAD)
    builder.edges[unread].update(map(word, names), _library_effects(text))
    builder.edges[builder.add_suite(path, False)].add(run)
    builder.edges[graph.TEST_CODE].add(run)
    if names & (known.WHOLE_CONTEXTS | known.WEB_SLICES) or any(
        map(known.OTHER_SLICE.fullmatch, names)
    ):
        builder.edges[unread].update(_ANY_CONTAINER)
    if holds_a_client(scope) or builder.imports.has_browser:
        paths = sorted(set(_PATH.findall(text)))
        builder.facts.requests += (Request(unread, (), _EMBEDDED.sub("*", e)) for e in paths)
        builder.edges[unread].update((graph.ANY_STATUS, graph.A_REQUEST | graph.HELD))
    if known.STEP_RUNNERS.search(text):
        builder.edges[graph.suite_node(graph.STEPS_SUITE)].add(graph.STEPS_RUN)
    called = set(_CALLED.findall(text))
    mocked = {
        name for line in text.split("\n") if _MOCKS.search(line) for name in _WORD.findall(line)
    }
    for java_class in project_classes(
        scope.find_class(each) for each in names if each[0].isupper()
    ):
        builder.used.add(java_class)
        if java_class.name.rpartition(".")[2] not in mocked:
            builder.edges[run].update(_named_members(java_class, called))
            operators = (e for each in _OPERATORS for e in java_class.visible_methods(each))
            builder.edges[unread].update(entry(e) for e in operators if e.owner.in_project)
    name = path.rpartition("/")[2].partition(".")[0]
    return MethodRecord(
        run, ".".join(filter(None, (package, name))), "", "", 0, 0, 0, 0, 0, 0, 0, MethodFlag.CASE
    )


def _named_members(java_class: JavaClass, called: set[str]) -> list[int]:
    """Without types, overloads cannot be told apart."""
    names = called & {name for each in project_classes(java_class.lineage) for name in each.methods}
    found = []
    if java_class.name.rpartition(".")[2] in called:
        names.add(CONSTRUCTOR)
        found.append(class_node(java_class) | graph.CREATED)
    return found + [
        entry(group[0]) for group in map(java_class.visible_methods, names) if len(group) == 1
    ]
