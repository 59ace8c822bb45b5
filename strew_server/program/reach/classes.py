"""The edges that a class's declarations give: dispatch, loading, callbacks and reflection."""

import re
from collections.abc import Iterable

from strew_server.java.shapes import CONSTRUCTOR, STATIC_INITIALISER, Annotation, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import conventions as known
from strew_server.program.reach import graph
from strew_server.program.reach.building import (
    Builder,
    bound_in,
    class_node,
    entry,
    method_node,
    own_classes,
    signature,
    word,
)
from strew_server.program.reach.calls import class_names_in, constructors, packages_in, supplied
from strew_server.program.reach.routes import is_mapping
from strew_server.program.types import bases_in

_ACCESSOR = re.compile(r"(get|is|set|add|with|create)([A-Z_])(.*)")
_WORDS = re.compile(r"[^\W\d][\w$]+")
_CALLED_IN_TEXT = re.compile(r"(?<=[.#])\w+(?=\()")
_IDLE = known.IDLE_ANNOTATIONS | {"Override", "Test", "Nullable", "SuppressWarnings", "Deprecated"}
_LIST_BEANS = known.WHOLE_CONTEXTS | {"Import"}
_MOST_SPREAD_ARGUMENTS = 8

Overrides = dict[JavaMethod, list[JavaMethod]]
"""Remembers what each method overrides, for all the classes of one `World`."""


def link_declarations(own: JavaClass, builder: Builder, overrides: Overrides) -> None:
    node = class_node(own)
    _link_creation(own, builder, overrides)
    _link_reflection(own, builder)
    # Old code marks only what overrides a class's method, such as `toString`.
    trusts_override = bool(own.library_supertypes) and any(
        _is_marked_as_override(each) and not _overridden(each, overrides)
        for each in own.declared_methods()
    )
    for method in own.declared_methods():
        run = method_node(method)
        if method.is_virtual:
            _link_dispatch(method, builder, overrides, trusts_override)
        elif method.name == STATIC_INITIALISER:
            builder.sure[node | graph.LOADED].add(run)
        elif not method.shape.modifiers & Modifier.PRIVATE or method.name == CONSTRUCTOR:
            builder.sure[run].add(node | graph.LOADED)
        if method in builder.cases:  # A suite that is built in code may create its class.
            builder.guessed[run | graph.AVAILABLE].add(run)
        elif method.shape.span:
            _link_guesses(method, builder)
        if method.shape.parameter_annotations or any(
            each.name not in _IDLE for each in method.shape.annotations
        ):
            written = (
                *method.shape.annotations,
                *(a for _, a in method.shape.parameter_annotations),
            )
            source = entry(method) if method.shape.span else node | graph.LOADED
            builder.guessed[source].update(named_by(written, own))
    annotations = (*own.shape.annotations, *(a for f in own.shape.fields for a in f.annotations))
    builder.guessed[node | graph.LOADED].update(named_by(annotations, own))


def named_by(annotations: Iterable[Annotation], own: JavaClass) -> set[int]:
    """What a framework may use for being named in these: classes, methods, and their own types."""
    targets: set[int] = set()
    for each in annotations:
        if each.name in _IDLE:
            continue
        targets.update(
            class_node(c) | graph.LOADED for c in own_classes([own.find_class(each.name)])
        )
        if not each.values or each.name in known.WEB_SLICES or each.name in known.MOCK_BEANS:
            continue
        written = (name for key, name in each.classes() if key not in known.IDLE_ANNOTATION_KEYS)
        tag = graph.BEAN if each.name in _LIST_BEANS else graph.OPENED
        targets.update(class_node(c) | tag for c in own_classes(map(own.find_class, written)))
        texts = each.texts()
        targets.update(class_names_in(texts), packages_in(texts if "Scan" in each.name else ()))
        targets.update(word(name) for text in texts for name in _CALLED_IN_TEXT.findall(text))
        if _names_methods(each):
            targets.update(word(name) for text in texts for name in _WORDS.findall(text))
    return targets


def _names_methods(annotation: Annotation) -> bool:
    return any(
        "ethod" in key or "rovider" in key or "ethod" in annotation.name
        for key, _ in annotation.values
    ) or annotation.name in ("EnabledIf", "DisabledIf", "Parameters", "ForAll", "UseDataProvider")


def _overridden(method: JavaMethod, overrides: Overrides) -> list[JavaMethod]:
    if method not in overrides:
        overrides[method] = method.overridden() if method.is_virtual else []
    return overrides[method]


def _link_creation(own: JavaClass, builder: Builder, overrides: Overrides) -> None:
    node = class_node(own)
    ancestors = own_classes(own.lineage)
    hidden = {
        overridden
        for each in ancestors
        if len(ancestors) > 1
        for method in each.declared_methods()
        for overridden in _overridden(method, overrides)
        if overridden.shape.span
    }
    partly_hidden = {each.owner for each in hidden}
    created = builder.sure[node | graph.CREATED]
    created.update((node | graph.LOADED, *supplied(own)))
    for each in ancestors:
        if each in partly_hidden:
            created.update(_available(m for m in each.declared_methods() if m not in hidden))
        else:
            created.add(class_node(each) | graph.INHERITED)
    builder.sure[node | graph.INHERITED].update(_available(own.declared_methods()))
    parents = own_classes(each[0] for each in own.supertypes if each)
    builder.sure[node | graph.LOADED].update(class_node(each) | graph.LOADED for each in parents)
    if own.shape.interfaces and own.shape.superclass:
        _link_inherited_implementations(own, builder)
    if own.shape.is_anonymous:
        return
    made = constructors(own)
    builder.sure[node | graph.CONSTRUCTED].add(node | graph.CREATED)
    (builder.sure if len(made) == 1 else builder.guessed)[node | graph.CONSTRUCTED].update(
        map(method_node, made)
    )
    # A value that nothing accounts for was made somewhere out of sight.
    unseen = node | (graph.LOADED if own.shape.modifiers & Modifier.ENUM else graph.CONSTRUCTED)
    held = (
        b for each in own.supertypes if each and isinstance(each[0], str) for b in bases_in(each)
    )
    stored = [class_node(each) | graph.STORED for each in own_classes(held)]
    builder.guessed[node | graph.UNSEEN].update((unseen, *stored))


def _available(methods: Iterable[JavaMethod]) -> list[int]:
    return [method_node(m) | graph.AVAILABLE for m in methods if m.shape.span and m.is_virtual]


def _link_inherited_implementations(own: JavaClass, builder: Builder) -> None:
    """A superclass's method may implement an interface that only this class names."""
    for parent in own.lineage:
        if parent is own or parent.shape.is_interface or not parent.is_own:
            continue
        interfaces = [
            each for each in own.lineage if each.shape.is_interface and each not in parent.lineage
        ]
        for interface in interfaces:
            for name in interface.methods.keys() & parent.methods.keys():
                for wanted, given in (
                    (a, b) for a in interface.methods[name] for b in parent.methods[name]
                ):
                    if given.is_virtual and own.same_signature(given, wanted):
                        builder.sure[entry(wanted)].add(entry(given))
                        if not interface.is_own:
                            builder.guessed[class_node(own) | graph.CREATED].add(entry(given))
        if set(own.library_supertypes) - set(parent.library_supertypes):
            public = (m for m in parent.declared_methods() if m.shape.is_public and m.is_virtual)
            builder.guessed[class_node(own) | graph.CREATED].update(map(entry, public))


def _link_dispatch(
    method: JavaMethod, builder: Builder, overrides: Overrides, trusts_override: bool
) -> None:
    own, run = method.owner, method_node(method)
    overridden = _overridden(method, overrides)
    for each in overridden:
        builder.sure[entry(each)].add(run | graph.CALLED)
    if not method.shape.span:
        return
    if own.shape.is_interface and any(each.function for each in own.lineage):
        builder.sure[run | graph.CALLED].add(run)  # The instance may be a lambda.
    is_callback = not all(each.owner.is_own for each in overridden)
    if is_callback and method.name == "clone":  # The JDK hardly calls it.
        builder.guessed[graph.FOREIGN_CODE].add(run | graph.CALLED)
        is_callback = False
    if own.library_supertypes and not is_callback:
        is_marked = _is_marked_as_override(method)
        is_open = method.shape.modifiers & (Modifier.PUBLIC | Modifier.PROTECTED)
        is_plain = not trusts_override or _ACCESSOR.fullmatch(method.name)  # Seldom marked.
        is_callback = bool(is_marked or (is_open and is_plain))
        if overridden:  # Then it is one only if one of those may be.
            is_callback = any(each.owner.library_supertypes for each in overridden)
    if is_callback:
        builder.guessed[run | graph.AVAILABLE].add(run)


def _is_marked_as_override(method: JavaMethod) -> bool:
    return any(each.name == "Override" for each in method.shape.annotations)


def _link_guesses(method: JavaMethod, builder: Builder) -> None:
    """The ways to a method that no resolved call shows."""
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
    if method.name in known.SERIALISERS:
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
    own, target, count = method.owner, entry(method), len(method.shape.parameter_types)
    node = class_node(own)
    if method.shape.is_static:
        if count <= 1 and known.FACTORY.fullmatch(method.name):
            builder.guessed[node | graph.BOUND].add(target)
    elif accessor := _ACCESSOR.fullmatch(method.name):
        names = {each.name for each in own.shape.annotations}
        reads = accessor[1] in ("get", "is")
        if count - (accessor[1] not in ("get", "is", "create")) not in (
            (0, 1) if _is_indexed(method) else (0,)
        ):
            return
        builder.guessed[word(accessor[2].lower() + accessor[3])].add(target)
        builder.guessed[node | graph.BOUND].add(target)
        if not names & (known.CONTROLLERS | {"Service", "Repository"}):
            builder.guessed[graph.GETTERS if reads else graph.SETTERS].add(target)
        if reads and names & known.LOMBOK_READERS:
            builder.guessed[node | graph.SUPPLIED].add(target)
    elif own.shape.modifiers & Modifier.RECORD and not count:
        builder.guessed[graph.GETTERS].add(target)


def _is_indexed(method: JavaMethod) -> bool:
    return method.shape.parameter_types[:1] == ("int",)


def is_switched_off(annotations: Iterable[Annotation], own: JavaClass) -> bool:
    """JUnit 5 takes no notice of JUnit 4's `@Ignore`."""
    return any(
        each.name == "Disabled"
        or (each.name == "Test" and ("enabled", "false") in each.values)
        or (each.name == "Ignore" and not any(".jupiter." in e for e in own.file.shape.imports))
        for each in annotations
    )


def is_marked_for_a_framework(method: JavaMethod) -> bool:
    names = {each.name for each in method.shape.annotations}
    if is_switched_off(method.shape.annotations, method.owner) or any(map(is_mapping, names)):
        return False
    observers = {each.name for _, each in method.shape.parameter_annotations} & {"Observes"}
    return bool((names | observers) - known.INERT_ANNOTATIONS)


def _link_reflection(own: JavaClass, builder: Builder) -> None:
    node, guessed = class_node(own), builder.guessed
    if own.shape.is_anonymous:
        if any(map(known.TYPE_TOKENS.search, own.library_supertypes)):
            guessed[node | graph.CREATED].update(bound_in(own.supertypes))
        return
    fields = (each for each in own.shape.fields if not each.modifiers & Modifier.STATIC)
    held = [class_node(c) for each in fields for c in own_classes(bases_in(own.type(each.type)))]
    parents = [class_node(each) for each in own_classes(e[0] for e in own.supertypes if e)]
    guessed[node | graph.STORED].update(
        (node | graph.CONSTRUCTED, *(each | graph.STORED for each in held))
    )
    guessed[node | graph.BOUND].update(
        (node | graph.CONSTRUCTED, *(each | graph.BOUND for each in held + parents))
    )
    guessed[node | graph.OPENED].update(
        (node | graph.BOUND, *(each | graph.OPENED for each in parents))
    )
    guessed[word(own.name)].add(node | graph.BOUND)
    for name in (own.name.rpartition(".")[2], f"{own.file.shape.package}."):
        guessed[word(name)].add(node | graph.CONSTRUCTED)
