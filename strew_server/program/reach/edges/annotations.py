"""What a declaration bears, and what a framework may do with the things that annotations name."""

import re
from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

from strew_server.java.shapes import TEXT, Annotation
from strew_server.java.texts import hole
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    entry,
    project_classes,
    signature,
    word,
)
from strew_server.program.reach.edges.constants import fill_constants
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.names import WORDS, class_names_in, packages_in

IDLE = known.IDLE_ANNOTATIONS | {"Override", "Test", "Nullable", "SuppressWarnings", "Deprecated"}

_CALLED_IN_TEXT = re.compile(r"(@?\w*)[.#](\w+)(?=\()")
_MOST_ARGUMENTS = 5
_OF_METHODS = re.compile("[Mm]ethod")
_KEY_OF_METHODS = re.compile("[Mm]ethod|[Pp]rovider")
_READ_ELSEWHERE = (
    (known.WHOLE_CONTEXTS | known.WEB_SLICES | known.MOCK_BEANS | known.IMPORT_BEANS)
    | known.APPLICATIONS
    | known.BASE_PATHS
)


class Borne(NamedTuple):
    """An annotation, with the class in whose scope it is written."""

    annotation: Annotation
    scope: JavaClass

    @property
    def name(self) -> str:
        return self.annotation.name

    def classes(self, *keys: str) -> list[JavaClass]:
        written = (name for key, name in self.annotation.classes() if not keys or key in keys)
        return project_classes(map(self.scope.find_class, written))

    def texts(self, builder: Builder, *keys: str) -> list[str]:
        """With constants filled in."""
        return [
            fill_constants(value[1:] if value[0] == TEXT else hole(value), self.scope, builder)
            for key, value in self.annotation.values
            if key in keys
        ]

    def has(self, *keys: str) -> bool:
        return any(key in keys for key, _ in self.annotation.values)


def borne_by(annotations: Iterable[Annotation], scope: JavaClass, builder: Builder) -> list[Borne]:
    """With those that the project's own annotations bear, at any depth."""
    found = [Borne(each, scope) for each in annotations]
    holders: list[JavaClass] = []
    for each in found:
        if each.name in IDLE:
            continue
        for holder in project_classes([each.scope.find_class(each.name)]):
            if holder not in holders:
                holders.append(holder)
                found += (Borne(annotation, holder) for annotation in holder.shape.annotations)
    builder.used.update(holders)
    return found


def class_annotations(java_class: JavaClass, builder: Builder) -> list[Borne]:
    return borne_by(java_class.shape.annotations, java_class, builder)


def method_annotations(method: JavaMethod, builder: Builder) -> list[Borne]:
    return borne_by(method.shape.annotations, method.owner, builder)


def names_of(annotations: Iterable[Annotation | Borne]) -> set[str]:
    return {each.name for each in annotations}


def among(annotations: Iterable[Borne], names: Set[str]) -> list[Borne]:
    return [each for each in annotations if each.name in names]


def is_marked_as_override(method: JavaMethod) -> bool:
    return any(each.name == "Override" for each in method.shape.annotations)


def marks_an_application(names: Iterable[str]) -> bool:
    return any(map(known.BOOT_APPLICATION.fullmatch, names))


def is_switched_off(annotations: Iterable[Annotation], java_class: JavaClass) -> bool:
    """JUnit 5 takes no notice of JUnit 4's `@Ignore`."""
    imports = java_class.file.shape.imports
    return any(
        each.name == "Disabled"
        or (each.name == "Test" and ("enabled", "false") in each.values)
        or (each.name == "Ignore" and not any(".jupiter." in name for name in imports))
        for each in annotations
    )


def named_by(
    annotations: Iterable[Annotation], java_class: JavaClass, builder: Builder
) -> Iterator[int]:
    """What a framework may use for being named in these: classes, methods, and their own types."""
    for each in annotations:
        if each.name in IDLE:
            continue
        for declared in project_classes([java_class.find_class(each.name)]):
            yield class_node(declared) | graph.LOADED
        if not each.values or each.name in _READ_ELSEWHERE or _is_a_slice_or_application(each.name):
            continue
        for key, written in each.classes():
            for named in project_classes([java_class.find_class(written)]):
                yield from _uses_of(class_node(named), each, key)
        texts = each.texts()
        scanned = packages_in(texts if "Scan" in each.name else ())
        yield from (node | Guess.REFLECTION for node in (*class_names_in(texts), *scanned))
        if _names_methods(each):
            yield from (word(e) | Guess.REFLECTION for text in texts for e in WORDS.findall(text))
        if called := [e for text in texts for e in _called_in(text, java_class, builder)]:
            is_containers = each.name in known.INERT_ANNOTATIONS
            shared = graph.CONTAINER_RUNS if is_containers else graph.EVERYWHERE
            yield builder.joint(f"{class_node(java_class)} {each}", shared, called)


def _called_in(expression: str, scope: JavaClass, builder: Builder) -> Iterator[int]:
    for holder, name in _CALLED_IN_TEXT.findall(expression):
        field = scope.field(holder)
        written = field[0].type(field[1].type) if field else (scope.find_class(holder or "?"), ())
        if found := project_classes(written[:1] if written else ()):
            builder.read.add(found[0])
            yield from (entry(each) | Guess.GENERATED for each in found[0].visible_methods(name))
        elif holder[:1].isupper() or not holder:  # A class's name, or the end of a chain.
            yield word(name) | (Guess.EXPRESSION if holder else Guess.PROPERTY)
        else:
            kind = Guess.CALLBACK if holder.startswith("@") else Guess.EXPRESSION
            yield from (signature(name, count) | kind for count in range(_MOST_ARGUMENTS + 1))


def _is_a_slice_or_application(name: str) -> bool:
    return bool(known.OTHER_SLICE.fullmatch(name) or known.BOOT_APPLICATION.fullmatch(name))


def _uses_of(node: int, annotation: Annotation, key: str) -> list[int]:
    if key in known.IDLE_ANNOTATION_KEYS:
        return []
    if key in known.KEYS_OF_BEANS or annotation.name in known.NAME_BEANS:
        return [node | graph.BEAN, node | graph.LOADED]
    return [
        node | graph.BEAN | Guess.REFLECTION,
        node | graph.BOUND | Guess.REFLECTION,
        node | graph.OPENED | Guess.ANY_MEMBER,
    ]


def _names_methods(annotation: Annotation) -> bool:
    if annotation.name in known.NAME_METHODS or _OF_METHODS.search(annotation.name):
        return True
    return any(_KEY_OF_METHODS.search(key) for key, _ in annotation.values)
