"""Where reach starts: each test class with its cases, its set-up and what is injected into it."""

from collections.abc import Iterable, Mapping

from strew_server.java.shapes import CONSTRUCTOR, Annotation, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    entry,
    project_classes,
    supplied,
)
from strew_server.program.reach.edges.containers import started_by
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.guesses import is_marked_for_a_framework, is_switched_off
from strew_server.program.types import Type

TestCases = Mapping[str, frozenset[str]]
"""For each class of a file that has or inherits enabled cases, the names of its own."""


def _is_case(method: JavaMethod, cases: TestCases, builder: Builder) -> bool:
    if method.name in cases.get(method.owner.shape.name, ()):
        return not is_switched_off(method.shape.annotations, method.owner)
    # Each of Cucumber's languages has its own words for a step.
    return builder.imports.has_steps and any(each.texts() for each in method.shape.annotations)


def link_suite(java_class: JavaClass, builder: Builder, cases: TestCases) -> None:
    """For a class in a test file."""
    node = class_node(java_class)
    own_cases = [each for each in java_class.declared_methods() if _is_case(each, cases, builder)]
    builder.sure[node | graph.CASES].update(map(entry, own_cases))
    builder.cases.update(own_cases)
    _link_fixture(java_class, builder)
    _link_methods(java_class, builder)
    if java_class.shape.modifiers & Modifier.LOCAL or not java_class.is_concrete:
        return
    if any(is_switched_off(each.shape.annotations, java_class) for each in java_class.enclosing):
        return
    names = {each.name for each in java_class.shape.annotations}
    if java_class.shape.name in cases:
        builder.sure[builder.add_suite(java_class.name, builder.imports.has_mocks)].update(
            _roots(java_class)
        )
    elif builder.imports.has_steps and not java_class.outer:
        builder.sure[builder.add_suite(graph.STEPS_SUITE, False)].update(_roots(java_class))
    elif _may_be_run(java_class, names):
        builder.guessed[builder.add_suite(java_class.name, False)].update(
            (node | graph.OPENED, *_roots(java_class))
        )


def _roots(java_class: JavaClass) -> tuple[int, ...]:
    roots = [class_node(each) | graph.CASES for each in project_classes(java_class.lineage)]
    for each in java_class.enclosing:
        roots.append(class_node(each) | graph.CONSTRUCTED)
        roots += (class_node(e) | graph.FIXTURE for e in project_classes(each.lineage))
        if each.shape.modifiers & Modifier.STATIC:
            break
    return tuple(roots)


def _may_be_run(java_class: JavaClass, annotations: set[str]) -> bool:
    """By a runner or a framework whose test cases strew does not know."""
    if "suite" in java_class.methods or annotations & known.RUNNERS:
        return True
    methods = java_class.declared_methods()
    if any("TestCase" not in each for each in java_class.library_supertypes) or any(
        map(is_marked_for_a_framework, methods)
    ):
        return not java_class.outer and java_class.name.endswith(
            ("Test", "Tests", "IT", "Spec", "Simulation")
        )
    return bool(java_class.shape.superclass) and any(map(_is_named_as_a_case, methods))


def _is_named_as_a_case(method: JavaMethod) -> bool:
    shape = method.shape
    return (
        shape.is_public and not shape.annotations and method.name.startswith(("test", "bulkTest"))
    )


def _link_fixture(java_class: JavaClass, builder: Builder) -> None:
    fixture = builder.sure[class_node(java_class) | graph.FIXTURE]
    for annotation in java_class.shape.annotations:
        fixture.update(started_by(annotation, java_class, builder))
        composed = project_classes([java_class.find_class(annotation.name)])
        fixture.update(class_node(each) | graph.FIXTURE for each in composed)
        for _, written in annotation.classes() if annotation.name in known.MOCK_BEANS else ():
            fixture.update(_injected(java_class.type(written), [annotation], builder))
    for field in java_class.shape.fields:
        if field.annotations:
            fixture.update(_injected(java_class.type(field.type), field.annotations, builder))
    for inner in java_class.inner.values():
        if any(each.name.endswith("Configuration") for each in inner.shape.annotations):
            fixture.add(class_node(inner) | graph.BEAN)


def _link_methods(java_class: JavaClass, builder: Builder) -> None:
    fixture = builder.sure[class_node(java_class) | graph.FIXTURE]
    for method in java_class.declared_methods():
        shape = method.shape
        names = [each.name for each in shape.annotations]
        if method.name in known.SET_UP_METHODS or any(map(_is_lifecycle, names)):
            fixture.add(entry(method))
        elif method in builder.cases:
            builder.sure[entry(method)].update(_sources_of(method))
        elif _is_named_as_a_case(method):  # A suite that is built in code may run it.
            builder.guessed[class_node(java_class) | graph.SUPPLIED].add(entry(method))
        for position, annotation in shape.parameter_annotations:
            fixture.update(_injected(method.parameters[position], [annotation], builder))
        if method.name == CONSTRUCTOR and known.INJECTED.intersection(names):
            for each in method.parameters:
                fixture.update(_injected(each, shape.annotations, builder))


def _is_lifecycle(annotation: str) -> bool:
    return annotation.startswith(("Before", "After")) or annotation in known.SET_UP_ANNOTATIONS


def _sources_of(case: JavaMethod) -> list[int]:
    """The methods that give a parameterised test its arguments."""
    found = []
    for annotation in case.shape.annotations:
        for text in (
            (annotation.texts() or [case.name]) if annotation.name == "MethodSource" else ()
        ):
            holder, _, name = text.rpartition("#")
            owners = project_classes([case.owner.find_class(holder)]) if holder else [case.owner]
            found += [
                entry(m) for each in owners for m in each.visible_methods(name) if m is not case
            ]
    return found


def _injected(declared: Type, annotations: Iterable[Annotation], builder: Builder) -> list[int]:
    found = project_classes([declared[0]]) if declared else []
    if not found:
        return []
    java_class, names = found[0], {each.name for each in annotations}
    builder.used.add(java_class)
    constants = (value.rpartition(".")[2] for each in annotations for _, value in each.values)
    is_real = not known.REAL_MOCKS.isdisjoint(constants)
    if names & known.MOCK_BEANS:
        return [class_node(java_class) | graph.REPLACED, *supplied(java_class)]
    if names & known.MOCK_FIELDS and not is_real:
        return supplied(java_class)
    is_made = is_real or names & known.SPIES or (names & known.INJECTED and java_class.is_concrete)
    return [class_node(java_class) | graph.CONSTRUCTED] if is_made else []
