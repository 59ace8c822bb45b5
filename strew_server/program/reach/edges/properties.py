"""The ways to a class or a method that go by names: reflection, data binding and unknown types."""

import re

from strew_server.java.shapes import Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import names_of
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    constructors,
    entry,
    nodes_in,
    parents,
    signature,
    simple,
    word,
)
from strew_server.program.reach.edges.frameworks import known

ACCESSOR = re.compile(r"(get|is|set|add|with|create)([A-Z_])(.*)")

_MOST_SPREAD_ARGUMENTS = 8
_FACTORY = re.compile(
    r"valueOf|of|from\w*|parse|builder|newBuilder|create|(?:get|new)Instance|provider|for[A-Z]\w*"
)
"""Static methods that data binding and service loaders look for."""


def link_data(java_class: JavaClass, builder: Builder) -> bool:
    """Returns whether a library may read and write its properties."""
    node, edges, shape = class_node(java_class), builder.edges, java_class.shape
    if shape.is_anonymous:
        if any(map(known.TYPE_TOKENS.search, java_class.library_supertypes)):
            edges[node | graph.CREATED].update(nodes_in(java_class.supertypes, graph.BOUND))
        return True
    above = [class_node(each) for each in parents(java_class)]
    edges[node | graph.OPENED].update(
        (node | graph.CONSTRUCTED, *(e | graph.OPENED for e in above))
    )
    edges[word(java_class.name)].update((node | graph.BEAN, node | graph.BOUND))
    for name in (simple(java_class.name), f"{java_class.file.shape.package}."):
        edges[word(name)].add(node | graph.CONSTRUCTED)
    if not _is_data(java_class):
        return False
    held = [java_class.type(e.type) for e in shape.fields if not e.modifiers & Modifier.STATIC]
    nested = nodes_in(held, 0)
    edges[node | graph.STORED].update(
        (node | graph.CONSTRUCTED, *(e | graph.STORED for e in nested))
    )
    edges[node | graph.READ].update(each | graph.READ for each in nested + above)
    bound = edges[node | graph.BOUND]
    bound.update(each | graph.BOUND for each in nested + above)
    bound.update((node | graph.READ, node | graph.CONSTRUCTED | Guess.BINDING))
    if shape.modifiers & Modifier.ENUM:
        bound.add(node | graph.LOADED)
    elif java_class.is_concrete and not java_class.library_supertypes:
        bound.add(
            node | (graph.CONSTRUCTED if shape.modifiers & Modifier.RECORD else graph.CREATED)
        )
    return True


def _is_data(java_class: JavaClass) -> bool:
    names = names_of(java_class.shape.annotations)
    if names & known.PROPERTY_HOLDERS:
        return True
    marks = [each.shape.annotations for each in constructors(java_class)]
    marks += (each.annotations for each in java_class.shape.fields)
    is_injected = any(each.name in known.INJECTED for written in marks for each in written)
    return not (is_injected or names & known.BEANS)


def link_by_name(method: JavaMethod, builder: Builder, is_data: bool) -> None:
    shape, target, edges = method.shape, entry(method), builder.edges
    count = len(shape.parameter_types)
    if not shape.span and not (method.owner.shape.annotations and method.owner.shape.is_interface):
        return  # Only an annotation can give an abstract method a body of which strew knows.
    edges[word(method.name)].add(target)
    if not shape.is_static:
        is_variadic = shape.modifiers & Modifier.VARARGS
        for arity in range(count - 1, count + _MOST_SPREAD_ARGUMENTS) if is_variadic else [count]:
            edges[signature(method.name, arity)].add(target)
    if shape.span:
        if not shape.modifiers & Modifier.PRIVATE:
            edges[class_node(method.owner) | graph.OPENED].add(target)
        _link_property(method, builder, is_data)


def _link_property(method: JavaMethod, builder: Builder, is_data: bool) -> None:
    shape, target, edges = method.shape, entry(method), builder.edges
    node, count = class_node(method.owner), len(shape.parameter_types)
    names = names_of(shape.annotations)
    if names & known.NOT_BOUND:
        is_data = False
    elif any(map(known.BINDS_A_MEMBER.match, names)):
        is_read = not (count or shape.is_static)
        edges[node | (graph.READ if is_read else graph.BOUND)].add(target | Guess.BINDING)
        builder.call_when(graph.GETTERS, method, Guess.PROPERTY)
    if shape.is_static:
        if count <= 1 and _FACTORY.fullmatch(method.name):
            edges[node | graph.BOUND].add(target | Guess.PROPERTY)
    elif (accessor := ACCESSOR.fullmatch(method.name)) and _is_plain(method, accessor[1]):
        edges[word(accessor[2].lower() + accessor[3])].add(target)
        if not is_data:
            edges[node | graph.BOUND].add(target | Guess.PROPERTY)
            return
        reads = accessor[1] in ("get", "is")
        is_usual = (reads or accessor[1] == "set") and shape.is_public
        kind = Guess.BINDING if is_usual else Guess.PROPERTY
        edges[node | (graph.READ if reads else graph.BOUND)].add(target | kind)
        if method.is_virtual:
            edges[graph.GETTERS if reads else graph.SETTERS].add(target | Guess.PROPERTY)
        if reads and names_of(method.owner.shape.annotations) & known.READ_GETTERS:
            edges[node | graph.SUPPLIED].add(target | Guess.OBJECT_METHOD)
    elif method.owner.shape.modifiers & Modifier.RECORD and not count and method.is_virtual:
        is_component = method.owner.field(method.name)
        edges[node | graph.READ].update([target | Guess.BINDING] if is_component else [])
        edges[graph.GETTERS].update([target | Guess.PROPERTY] if is_component else [])


def _is_plain(method: JavaMethod, start: str) -> bool:
    """It takes what an accessor does, and perhaps an index."""
    types = method.shape.parameter_types
    more = len(types) - (start not in ("get", "is", "create"))
    return more == 0 or (more == 1 and types[0] == "int")
