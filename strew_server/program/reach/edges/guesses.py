"""The ways to a class or a method that no resolved call shows: annotations, names, properties."""

import re
from collections.abc import Iterable

from strew_server.java.shapes import CONSTRUCTOR, Annotation, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.edges.building import (
    Builder,
    bound_in,
    class_node,
    entry,
    project_classes,
    signature,
    word,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.reflection import SERIALISERS
from strew_server.program.reach.edges.routes import is_mapping
from strew_server.program.reach.edges.texts import WORDS, class_names_in, packages_in
from strew_server.program.types import bases_in

ACCESSOR = re.compile(r"(get|is|set|add|with|create)([A-Z_])(.*)")
_CALLED_IN_TEXT = re.compile(r"(?<=[.#])\w+(?=\()")
IDLE = known.IDLE_ANNOTATIONS | {"Override", "Test", "Nullable", "SuppressWarnings", "Deprecated"}
_LIST_BEANS = known.WHOLE_CONTEXTS | known.IMPORT_BEANS
_MOST_SPREAD_ARGUMENTS = 8
_OF_METHODS = re.compile("[Mm]ethod")
_KEY_OF_METHODS = re.compile("[Mm]ethod|[Pp]rovider")
_FACTORY = re.compile(
    r"valueOf|of|from\w*|parse|builder|newBuilder|create|(?:get|new)Instance|provider|for[A-Z]\w*"
)
"""Static methods that data binding and service loaders look for."""


def named_by(annotations: Iterable[Annotation], java_class: JavaClass) -> set[int]:
    """What a framework may use for being named in these: classes, methods, and their own types."""
    targets: set[int] = set()
    for each in annotations:
        if each.name in IDLE:
            continue
        targets.update(
            class_node(c) | graph.LOADED
            for c in project_classes([java_class.find_class(each.name)])
        )
        if not each.values or each.name in known.WEB_SLICES or each.name in known.MOCK_BEANS:
            continue
        written = (name for key, name in each.classes() if key not in known.IDLE_ANNOTATION_KEYS)
        tag = graph.BEAN if each.name in _LIST_BEANS else graph.OPENED
        targets.update(
            class_node(c) | tag for c in project_classes(map(java_class.find_class, written))
        )
        texts = each.texts()
        targets.update(class_names_in(texts), packages_in(texts if "Scan" in each.name else ()))
        targets.update(word(name) for text in texts for name in _CALLED_IN_TEXT.findall(text))
        if _names_methods(each):
            targets.update(word(name) for text in texts for name in WORDS.findall(text))
    return targets


def _names_methods(annotation: Annotation) -> bool:
    if annotation.name in known.NAME_METHODS or _OF_METHODS.search(annotation.name):
        return True
    return any(_KEY_OF_METHODS.search(key) for key, _ in annotation.values)


def link_guesses(method: JavaMethod, builder: Builder) -> None:
    if method.name == CONSTRUCTOR:
        return
    shape, node, target = method.shape, class_node(method.owner), entry(method)
    builder.guessed[word(method.name)].add(target)
    count = len(shape.parameter_types)
    if not shape.is_static:
        is_variadic = shape.modifiers & Modifier.VARARGS
        for arity in range(count - 1, count + _MOST_SPREAD_ARGUMENTS) if is_variadic else [count]:
            builder.guessed[signature(method.name, arity)].add(target)
    builder.guessed[node | graph.OPENED].add(target)
    names = {each.name for each in shape.annotations}
    if method.name in SERIALISERS:
        joint = builder.joint(f"serialised {method.node}", graph.SERIALISATION, {method.node})
        builder.guessed[node | graph.SUPPLIED].add(joint)
    elif names & known.DURING_A_REQUEST:
        builder.guessed[graph.ANY_REQUEST].add(target)
    elif (
        shape.parameter_annotations or names - known.INERT_ANNOTATIONS
    ) and is_marked_for_a_framework(method):
        if any(each.endswith(("Listener", "Mapping", "Handler")) for each in names):
            builder.guessed[method.node].update(bound_in(method.parameters))
        holder = node | (graph.LOADED if shape.is_static else graph.SUPPLIED)
        builder.guessed[method.node | graph.AVAILABLE if method.is_virtual else holder].add(
            method.node
        )
    elif not any(map(is_mapping, names)):
        _link_property(method, builder)


def _link_property(method: JavaMethod, builder: Builder) -> None:
    java_class, target, count = method.owner, entry(method), len(method.shape.parameter_types)
    node = class_node(java_class)
    if method.shape.is_static:
        if count <= 1 and _FACTORY.fullmatch(method.name):
            builder.guessed[node | graph.BOUND].add(target)
    elif accessor := ACCESSOR.fullmatch(method.name):
        names = {each.name for each in java_class.shape.annotations}
        reads = accessor[1] in ("get", "is")
        if count - (accessor[1] not in ("get", "is", "create")) not in (
            (0, 1) if _is_indexed(method) else (0,)
        ):
            return
        builder.guessed[word(accessor[2].lower() + accessor[3])].add(target)
        builder.guessed[node | graph.BOUND].add(target)
        if not names & known.NEVER_DATA:
            builder.guessed[graph.GETTERS if reads else graph.SETTERS].add(target)
        if reads and names & known.READ_GETTERS:
            builder.guessed[node | graph.SUPPLIED].add(target)
    elif java_class.shape.modifiers & Modifier.RECORD and not count:
        builder.guessed[graph.GETTERS].add(target)


def _is_indexed(method: JavaMethod) -> bool:
    return method.shape.parameter_types[:1] == ("int",)


def is_switched_off(annotations: Iterable[Annotation], java_class: JavaClass) -> bool:
    """JUnit 5 takes no notice of JUnit 4's `@Ignore`."""
    return any(
        each.name == "Disabled"
        or (each.name == "Test" and ("enabled", "false") in each.values)
        or (
            each.name == "Ignore"
            and not any(".jupiter." in e for e in java_class.file.shape.imports)
        )
        for each in annotations
    )


def is_marked_for_a_framework(method: JavaMethod) -> bool:
    names = {each.name for each in method.shape.annotations}
    if is_switched_off(method.shape.annotations, method.owner) or any(map(is_mapping, names)):
        return False
    observers = {each.name for _, each in method.shape.parameter_annotations} & known.OBSERVERS
    return bool((names | observers) - known.INERT_ANNOTATIONS)


def link_reflection(java_class: JavaClass, builder: Builder) -> None:
    node, guessed = class_node(java_class), builder.guessed
    if java_class.shape.is_anonymous:
        if any(map(known.TYPE_TOKENS.search, java_class.library_supertypes)):
            guessed[node | graph.CREATED].update(bound_in(java_class.supertypes))
        return
    fields = (each for each in java_class.shape.fields if not each.modifiers & Modifier.STATIC)
    held = [
        class_node(c)
        for each in fields
        for c in project_classes(bases_in(java_class.type(each.type)))
    ]
    parents = [
        class_node(each) for each in project_classes(e[0] for e in java_class.supertypes if e)
    ]
    guessed[node | graph.STORED].update(
        (node | graph.CONSTRUCTED, *(each | graph.STORED for each in held))
    )
    guessed[node | graph.BOUND].update(
        (node | graph.CONSTRUCTED, *(each | graph.BOUND for each in held + parents))
    )
    guessed[node | graph.OPENED].update(
        (node | graph.BOUND, *(each | graph.OPENED for each in parents))
    )
    guessed[word(java_class.name)].add(node | graph.BOUND)
    for name in (java_class.name.rpartition(".")[2], f"{java_class.file.shape.package}."):
        guessed[word(name)].add(node | graph.CONSTRUCTED)
