"""Where reach starts: each test class with its cases, its set-up and what is injected into it."""

from collections.abc import Iterable, Mapping

from strew_server.java.shapes import CONSTRUCTOR, Annotation, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import conventions as known
from strew_server.program.reach import graph
from strew_server.program.reach.building import Builder, class_node, entry, own_classes, supplied
from strew_server.program.reach.containers import started_by
from strew_server.program.reach.guesses import is_marked_for_a_framework, is_switched_off
from strew_server.program.types import Type

TestCases = Mapping[str, frozenset[str]]
"""For each class of a file that has or inherits enabled cases, the names of its own."""

STEPS_SUITE = "(steps)"
"""Cucumber joins the steps of all classes in one scenario."""


def _is_case(method: JavaMethod, cases: TestCases, builder: Builder) -> bool:
    if method.name in cases.get(method.owner.shape.name, ()):
        return not is_switched_off(method.shape.annotations, method.owner)
    # Each of Cucumber's languages has its own words for a step.
    return builder.imports.has_steps and any(each.texts() for each in method.shape.annotations)


def link_suite(own: JavaClass, builder: Builder, cases: TestCases) -> None:
    """For a class in a test file."""
    node = class_node(own)
    own_cases = [each for each in own.declared_methods() if _is_case(each, cases, builder)]
    builder.sure[node | graph.CASES].update(map(entry, own_cases))
    builder.cases.update(own_cases)
    _link_fixture(own, builder)
    _link_methods(own, builder)
    if own.shape.modifiers & Modifier.LOCAL or not own.is_concrete:
        return
    if any(is_switched_off(each.shape.annotations, own) for each in own.enclosing):
        return
    names = {each.name for each in own.shape.annotations}
    if own.shape.name in cases:
        builder.sure[builder.add_suite(own.name, builder.imports.has_mocks)].update(_roots(own))
    elif builder.imports.has_steps and not own.outer:
        builder.sure[builder.add_suite(STEPS_SUITE, False)].update(_roots(own))
    elif _may_be_run(own, names):
        builder.guessed[builder.add_suite(own.name, False)].update(
            (node | graph.OPENED, *_roots(own))
        )


def _roots(own: JavaClass) -> tuple[int, ...]:
    roots = [class_node(each) | graph.CASES for each in own_classes(own.lineage)]
    for each in own.enclosing:
        roots.append(class_node(each) | graph.CONSTRUCTED)
        roots += (class_node(e) | graph.FIXTURE for e in own_classes(each.lineage))
        if each.shape.modifiers & Modifier.STATIC:
            break
    return tuple(roots)


def _may_be_run(own: JavaClass, annotations: set[str]) -> bool:
    """By a runner or a framework whose test cases strew does not know."""
    if "suite" in own.methods or annotations & {"RunWith", "Suite", "ExtendWith", "Testable"}:
        return True
    methods = own.declared_methods()
    if any("TestCase" not in each for each in own.library_supertypes) or any(
        map(is_marked_for_a_framework, methods)
    ):
        return not own.outer and own.name.endswith(("Test", "Tests", "IT", "Spec", "Simulation"))
    return bool(own.shape.superclass) and any(map(_is_named_as_a_case, methods))


def _is_named_as_a_case(method: JavaMethod) -> bool:
    shape = method.shape
    return (
        shape.is_public and not shape.annotations and method.name.startswith(("test", "bulkTest"))
    )


def _link_fixture(own: JavaClass, builder: Builder) -> None:
    fixture = builder.sure[class_node(own) | graph.FIXTURE]
    for annotation in own.shape.annotations:
        fixture.update(started_by(annotation, own, builder))
        composed = own_classes([own.find_class(annotation.name)])
        fixture.update(class_node(each) | graph.FIXTURE for each in composed)
        for _, written in annotation.classes() if annotation.name in known.MOCK_BEANS else ():
            fixture.update(_injected(own.type(written), [annotation], builder))
    for field in own.shape.fields:
        if field.annotations:
            fixture.update(_injected(own.type(field.type), field.annotations, builder))
    for inner in own.inner.values():
        if any(each.name.endswith("Configuration") for each in inner.shape.annotations):
            fixture.add(class_node(inner) | graph.BEAN)


def _link_methods(own: JavaClass, builder: Builder) -> None:
    fixture = builder.sure[class_node(own) | graph.FIXTURE]
    for method in own.declared_methods():
        shape = method.shape
        names = [each.name for each in shape.annotations]
        if method.name in known.SET_UP_METHODS or any(map(_is_lifecycle, names)):
            fixture.add(entry(method))
        elif method in builder.cases:
            builder.sure[entry(method)].update(_sources_of(method))
        elif _is_named_as_a_case(method):  # A suite that is built in code may run it.
            builder.guessed[class_node(own) | graph.SUPPLIED].add(entry(method))
        for place, annotation in shape.parameter_annotations:
            fixture.update(_injected(method.parameters[place], [annotation], builder))
        if method.name == CONSTRUCTOR and "Autowired" in names:
            for each in method.parameters:
                fixture.update(_injected(each, shape.annotations, builder))


def _is_lifecycle(annotation: str) -> bool:
    return annotation.startswith(("Before", "After")) or annotation in (
        *("Parameters", "DataProvider", "DataPoints", "DataPoint", "Rule", "ClassRule"),
    )


def _sources_of(case: JavaMethod) -> list[int]:
    """The methods that give a parameterised test its arguments."""
    found = []
    for annotation in case.shape.annotations:
        for text in (
            (annotation.texts() or [case.name]) if annotation.name == "MethodSource" else ()
        ):
            holder, _, name = text.rpartition("#")
            owners = own_classes([case.owner.find_class(holder)]) if holder else [case.owner]
            found += [
                entry(m) for each in owners for m in each.visible_methods(name) if m is not case
            ]
    return found


def _injected(declared: Type, annotations: Iterable[Annotation], builder: Builder) -> list[int]:
    found = own_classes([declared[0]]) if declared else []
    if not found:
        return []
    own, names = found[0], {each.name for each in annotations}
    builder.used.add(own)
    is_real = any("CALLS_REAL_METHODS" in value for a in annotations for _, value in a.values)
    if names & known.MOCK_BEANS:
        return [class_node(own) | graph.REPLACED, *supplied(own)]
    if names & known.MOCK_FIELDS and not is_real:
        return supplied(own)
    is_made = is_real or (names & known.REAL_FIELDS and (own.is_concrete or "Spy" in names))
    return [class_node(own) | graph.CONSTRUCTED] if is_made else []
