"""A mock stays a mock, however the test supplies it. What a test stubs on a spy does not run."""

from collections.abc import Iterable, Iterator, Sequence

from strew_server.java.shapes import Annotation, Reference, Use
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import names_of
from strew_server.program.reach.edges.beans import replaced_bean
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    constructors,
    entry,
    method_node,
    project_classes,
    simple,
    supplied,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.resolving import Resolver
from strew_server.program.types import Type


def injected(
    declared: Type, name: str, annotations: Iterable[Annotation], builder: Builder
) -> list[int]:
    """What a test gets for a field or a parameter with these annotations."""
    found = project_classes([declared[0]]) if declared else []
    if not found:
        return []
    given, names = found[0], names_of(annotations)
    node = class_node(given)
    builder.used.add(given)
    constants = (simple(value) for each in annotations for _, value in each.values)
    is_real = not known.REAL_MOCKS.isdisjoint(constants)
    if names & known.MOCK_BEANS:
        real = [node | graph.CREATED] if is_real else []
        chosen = [e for each in annotations for e in each.texts("name", "value")] or [name]
        return [_replaced(given, chosen[0], builder), *supplied(given), *real]
    if names & known.MOCK_FIELDS and not is_real:
        return supplied(given)
    if names & (known.NEED_A_CONTAINER | known.INJECTED_ON_DEMAND):
        return [node | graph.HELD]
    is_made = is_real or names & known.SPIES or (names & known.INJECTED and given.is_concrete)
    return [node | graph.CONSTRUCTED] if is_made else []


def really_called(call: Reference, test: JavaClass, resolver: Resolver) -> Iterator[int]:
    """As in `when(mock.m()).thenCallRealMethod()`, or `doCallRealMethod().when(mock).m()`."""
    references = test.shape.references
    before = references[int(call.receiver)]
    methods: Sequence[JavaMethod] = ()
    if call.name in known.REAL_MOCKS and before.arguments and isinstance(before.arguments[0], int):
        methods = resolver.meanings[before.arguments[0]].methods
    elif isinstance(before.receiver, int) and references[before.receiver].name in known.REAL_MOCKS:
        methods = _stubbed_by(call, test, resolver)
    yield from (method_node(each) for each in methods if each.owner.in_project)


def _replaced(declared: JavaClass, name: str, builder: Builder) -> int:
    """Of several beans of one type, a mock replaces the one that it is named after."""
    class_name = name[:1].upper() + name[1:]
    builder.names.add(class_name)
    is_named = (
        class_name != simple(declared.name) and class_name in declared.file.world.simple_names
    )
    if is_named and not declared.is_concrete:
        return replaced_bean(class_name)
    return class_node(declared) | graph.REPLACED


def setters_for_mocks(subject: JavaClass, test: JavaClass, builder: Builder) -> Iterator[int]:
    """Where no constructor takes them, mocks are given to a subject through its setters."""
    builder.read.add(subject)
    if any(each.parameters for each in constructors(subject)):
        return
    fields = (
        e for e in test.shape.fields if names_of(e.annotations) & (known.MOCK_FIELDS | known.SPIES)
    )
    types = {simple(each.type) for each in fields}
    for holder in project_classes(subject.lineage):
        for method in holder.declared_methods():
            taken = [simple(each) for each in method.shape.parameter_types]
            if method.name.startswith("set") and len(taken) == 1 and taken[0] in types:
                yield entry(method) | Guess.CALLBACK


def stubbed_in(test: JavaClass, builder: Builder, resolver: Resolver) -> set[int]:
    """The entries of the methods that this class keeps from running."""
    if not builder.imports.has_mocks or builder.imports.names_any(known.REAL_MOCKS):
        return set()
    references, meanings = test.shape.references, resolver.meanings
    statics = {
        meanings[each.arguments[0]].owner
        for each in references
        if each.name in known.STATIC_MOCKS and each.arguments and isinstance(each.arguments[0], int)
    }
    called = {method for each in meanings for method in each.methods if method.owner.in_project}
    found = {
        each
        for each in called
        if each.shape.is_static and each.owner in statics
        if simple(each.owner.name) not in simple(test.name)
    }
    cases = [each.shape.references for each in test.declared_methods() if each in builder.cases]
    for position, call in enumerate(references):
        users = sum(position in each for each in cases) if isinstance(call.receiver, int) else -1
        if users in (0, len(cases)):  # In the set-up, or in every case.
            found.update(set(_stubbed_by(call, test, resolver)) - called)
    return set(map(entry, found))


def _stubbed_by(call: Reference, test: JavaClass, resolver: Resolver) -> list[JavaMethod]:
    """As in `doReturn(5).when(spy).price()`."""
    before = test.shape.references[int(call.receiver)]
    is_after_a_stubber = before.name in known.STUBBING_CALLS and isinstance(before.receiver, int)
    if call.use != Use.CALL or not is_after_a_stubber or len(before.arguments) != 1:
        return []
    spied = resolver.type_of(before.arguments[0])
    methods = [
        e
        for each in project_classes(spied[:1] if spied else ())
        for e in each.visible_methods(call.name)
    ]
    fitting = [each for each in methods if len(each.parameters) == call.arity and each.shape.span]
    return fitting if len(fitting) == 1 else []
