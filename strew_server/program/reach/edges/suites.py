"""Where reach starts: each test class with its cases, its set-up and what is injected into it."""

from collections.abc import Iterator, Mapping

from strew_server.java.shapes import CONSTRUCTOR, FieldShape, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import (
    Borne,
    among,
    class_annotations,
    is_switched_off,
    names_of,
)
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    constructors,
    entry,
    method_node,
    project_classes,
)
from strew_server.program.reach.edges.callbacks import is_marked_for_a_framework
from strew_server.program.reach.edges.contexts import started_for
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.mocks import injected, setters_for_mocks, stubbed_in
from strew_server.program.resolving import Resolver

TestCases = Mapping[str, frozenset[str]]
"""For each class of a file that has or inherits enabled cases, the names of its own."""


def link_suite(test: JavaClass, builder: Builder, cases: TestCases, resolver: Resolver) -> None:
    """For a class in a test file."""
    node, edges = class_node(test), builder.edges
    own_cases = [each for each in test.declared_methods() if _is_case(each, cases, builder)]
    edges[node | graph.CASES].update(map(entry, own_cases))
    builder.cases.update(own_cases)
    edges[node | graph.FIXTURE].update(list(_fixture(test, builder)))
    _link_methods(test, builder)
    if known.STEP_RUNNERS.search(" ".join(test.file.shape.imports)):
        edges[graph.suite_node(graph.STEPS_SUITE)].add(graph.STEPS_RUN)
    if test.shape.modifiers & Modifier.LOCAL or not test.is_concrete:
        return
    if any(is_switched_off(each.shape.annotations, test) for each in test.enclosing):
        return
    inherited = list(_inherited_nested_tests(test, builder))
    if test.shape.name in cases or inherited:
        start = builder.add_suite(test.name, builder.imports.has_mocks)
        edges[start].update((*_roots(test, builder), *inherited))
        stubs = start & ~graph.TAG_MASK | graph.STUBS
        edges[stubs].update(stubbed_in(test, builder, resolver))
    elif builder.imports.has_steps and not test.outer:
        edges[builder.add_suite(graph.STEPS_SUITE, False)].add(graph.STEPS_RUN | Guess.STEP)
        edges[graph.STEPS_RUN].update(_roots(test, builder))
    elif _may_be_run(test):
        start = graph.node_of(f"a runner of {node}", graph.CONTAINER)
        edges[builder.add_suite(test.name, False)].add(start | Guess.RUNNER)
        edges[start].update((node | graph.OPENED, *_roots(test, builder)))


def _is_case(method: JavaMethod, cases: TestCases, builder: Builder) -> bool:
    if method.name in cases.get(method.owner.shape.name, ()):
        return not is_switched_off(method.shape.annotations, method.owner)
    # Each of Cucumber's languages has its own words for a step.
    return builder.imports.has_steps and any(each.texts() for each in method.shape.annotations)


def _roots(test: JavaClass, builder: Builder) -> list[int]:
    roots = [class_node(each) | graph.CASES for each in project_classes(test.lineage)]
    for each in test.enclosing:
        roots.append(class_node(each) | graph.CONSTRUCTED)
        roots += (class_node(e) | graph.FIXTURE for e in project_classes(each.lineage))
        if each.shape.modifiers & Modifier.STATIC:
            break
    return roots + started_for(test, builder)


def _inherited_nested_tests(test: JavaClass, builder: Builder) -> Iterator[int]:
    """They run with the subclass's set-up."""
    holders = project_classes(test.lineage)[1:]
    for holder in holders:
        for inner in holder.inner.values():
            if "Nested" in names_of(inner.shape.annotations):
                builder.read.add(inner)
                holders.append(inner)
                for each in project_classes(inner.lineage):
                    yield from (class_node(each) | tag for tag in (graph.CASES, graph.FIXTURE))
                yield class_node(inner) | graph.CONSTRUCTED


def _may_be_run(test: JavaClass) -> bool:
    """By a runner or a framework whose test cases strew does not know."""
    if "suite" in test.methods or names_of(test.shape.annotations) & known.RUNNERS:
        return True
    methods = test.declared_methods()
    if any("TestCase" not in each for each in test.library_supertypes) or any(
        map(is_marked_for_a_framework, methods)
    ):
        return not test.outer and test.name.endswith(("Test", "Tests", "IT", "Spec", "Simulation"))
    return bool(test.shape.superclass) and any(map(_is_named_as_a_case, methods))


def _is_named_as_a_case(method: JavaMethod) -> bool:
    shape = method.shape
    is_named_so = method.name.startswith(("test", "bulkTest"))
    return is_named_so and shape.is_public and not shape.annotations


def _fixture(test: JavaClass, builder: Builder) -> Iterator[int]:
    for each in among(class_annotations(test, builder), known.MOCK_BEANS):
        for mocked in each.classes():
            yield from injected((mocked, ()), "", [each.annotation], builder)
    for field in test.shape.fields:
        if field.annotations:
            yield from injected(test.type(field.type), field.name, field.annotations, builder)
            yield from _called_for(field, test, builder)


def _called_for(field: FieldShape, test: JavaClass, builder: Builder) -> Iterator[int]:
    declared = test.type(field.type)
    held = project_classes(declared[:1] if declared else ())
    for each in field.annotations:
        if each.name in known.MADE_BY_A_METHOD:
            name = next(iter(each.texts("methodName")), field.name)
            yield from map(entry, test.visible_methods(name))
            yield from (class_node(found) | graph.REPLACED for found in held)
        for found in held if each.name in known.CLOSED_FIELDS else ():
            builder.read.add(found)
            yield from map(entry, found.visible_methods(next(iter(each.texts()), "close")))
        for found in held if each.name in known.GIVEN_MOCKS else ():
            yield from setters_for_mocks(found, test, builder)


def _link_methods(test: JavaClass, builder: Builder) -> None:
    fixture = builder.edges[class_node(test) | graph.FIXTURE]
    for method in test.declared_methods():
        shape, names = method.shape, names_of(method.shape.annotations)
        if method.name in known.SET_UP_METHODS or any(map(_is_lifecycle, names)):
            fixture.add(entry(method))
        elif method in builder.cases:
            builder.edges[entry(method)].update(list(_arguments_of(method, builder)))
        elif _is_named_as_a_case(method):  # A suite that is built in code may run it.
            builder.edges[class_node(test) | graph.SUPPLIED].add(entry(method) | Guess.RUNNER)
        elif names & known.MOCK_BEANS:
            made = injected(method.returns, "", shape.annotations, builder)
            fixture.update((entry(method), *made))
        for position, annotation in shape.parameter_annotations:
            fixture.update(injected(method.parameters[position], "", [annotation], builder))
        if method.name == CONSTRUCTOR and names & known.INJECTED:
            for each in method.parameters:
                fixture.update(injected(each, "", shape.annotations, builder))


def _is_lifecycle(annotation: str) -> bool:
    return annotation.startswith(("Before", "After")) or annotation in known.SET_UP_ANNOTATIONS


def _arguments_of(case: JavaMethod, builder: Builder) -> Iterator[int]:
    """The methods that give a parameterised test its arguments."""
    for borne in (Borne(each, case.owner) for each in case.shape.annotations):
        if borne.name == "MethodSource":
            for text in borne.annotation.texts() or [case.name]:
                holder, _, name = text.rpartition("#")
                found = [case.owner.find_class(holder)] if holder else [case.owner]
                for owner in project_classes(found):
                    builder.read.add(owner)
                    yield from (entry(e) for e in owner.visible_methods(name) if e is not case)
        elif borne.name in known.TEXT_SOURCES:
            for each in project_classes(written[0] for written in case.parameters if written):
                yield from _made_from_text(each, builder)
        for holder_class in borne.classes("dataProviderClass"):
            builder.read.add(holder_class)
            yield from _providers(holder_class, borne.texts(builder, "dataProvider"))


def _made_from_text(made: JavaClass, builder: Builder) -> list[int]:
    """JUnit takes the one static factory for a string, or else the constructor."""
    builder.read.add(made)
    factories = [
        each
        for each in made.declared_methods()
        if each.shape.is_static and each.returns and each.returns[0] is made
    ]
    for group in (factories, constructors(made)):
        fitting = [
            each
            for each in group
            if each.shape.parameter_types == ("String",)
            and not each.shape.modifiers & Modifier.PRIVATE
        ]
        if len(fitting) == 1:
            return [method_node(fitting[0]), class_node(made) | graph.HELD]
    return []


def _providers(holder: JavaClass, wanted: list[str]) -> Iterator[int]:
    for method in (e for each in project_classes(holder.lineage) for e in each.declared_methods()):
        for each in method.shape.annotations:
            if each.name == "DataProvider" and set(wanted) & {method.name, *each.texts("name")}:
                yield from (entry(method), class_node(holder) | graph.CONSTRUCTED)
