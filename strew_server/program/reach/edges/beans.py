"""What a container creates and calls, once a test starts it."""

from collections.abc import Iterator

from strew_server.java.shapes import CONSTRUCTOR, Modifier, Use
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.conditions import relaxed
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges.annotations import (
    Borne,
    among,
    class_annotations,
    marks_an_application,
    method_annotations,
    names_of,
)
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    entry,
    method_node,
    nodes_in,
    project_classes,
    simple,
    word,
)
from strew_server.program.reach.edges.callbacks import is_marked_for_a_framework
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.facts import Condition, Gate


def link_bean(java_class: JavaClass, builder: Builder) -> None:
    if java_class.shape.is_anonymous:
        return
    node, edges = class_node(java_class), builder.edges
    borne = class_annotations(java_class, builder)
    started = list(_started_with(java_class, borne, builder))
    if not (borne or started or _is_generated_bean(java_class, set())):
        edges[node | graph.BEAN].add(node | graph.CONSTRUCTED)
    elif java_class.is_concrete or _is_generated_bean(java_class, names_of(borne)):
        started.append(node | graph.CONSTRUCTED)
        edges[node | graph.STARTED].update(_gated(node, borne, started, builder))
        edges[node | graph.STAND_INS].update(_stand_ins(java_class, borne, builder))
    _link_scans(java_class, borne, builder)
    _link_discovery(java_class, borne, builder)


def scanned(package: str) -> int:
    return graph.node_of(f"the beans below {package}", graph.CONTAINER)


def application_in(package: str, is_whole: bool) -> int:
    """A slice starts the application's own class, but no scan."""
    return graph.node_of(f"the application in {package} {is_whole}", graph.CONTAINER)


def scans_of(java_class: JavaClass) -> int:
    return graph.node_of(f"what {class_node(java_class)} scans", graph.CONTAINER)


def replaced_bean(name: str) -> int:
    return graph.node_of(f"the bean {name.lower()}", graph.REPLACED)


def packages_around(package: str) -> list[str]:
    parts = package.split(".")
    return [".".join(parts[:count]) for count in range(1, len(parts) + 1)]


def _is_generated_bean(java_class: JavaClass, names: set[str]) -> bool:
    """A framework writes its implementation."""
    if java_class.is_concrete or java_class.shape.modifiers & Modifier.ANNOTATION:
        return False
    return bool(names & known.MAPPERS) or is_repository(java_class)


def is_repository(java_class: JavaClass) -> bool:
    libraries = java_class.library_supertypes if java_class.shape.is_interface else ()
    return any(map(known.REPOSITORY.search, libraries))


def _started_with(java_class: JavaClass, borne: list[Borne], builder: Builder) -> Iterator[int]:
    for holder in project_classes(java_class.lineage):
        for method in holder.declared_methods():
            if method.shape.annotations and _runs_at_start(method):
                yield from _at_start(method, builder)
        for field in holder.shape.fields:
            if field.annotations and names_of(field.annotations) & known.INJECTED_ON_DEMAND:
                yield from nodes_in([holder.type(field.type)], graph.HELD)
    names = names_of(borne)
    for each in among(borne, known.IMPORT_BEANS):
        yield from (class_node(found) | graph.BEAN for found in each.classes())
    if names & known.APPLICATIONS and not marks_an_application(names):
        yield scans_of(java_class)
    for inner in java_class.inner.values() if names & known.CONFIGURATIONS else ():
        if names_of(inner.shape.annotations) & known.BEANS or names & known.REGISTER_INNER_CLASSES:
            yield class_node(inner) | graph.BEAN
    if names & known.PROPERTY_HOLDERS:
        yield class_node(java_class) | graph.BOUND


def _runs_at_start(method: JavaMethod) -> bool:
    return any(
        each.name in known.RUN_AT_START
        or (each.name in known.BARE_BEAN_METHODS and not each.values)
        for each in method.shape.annotations
    )


def _at_start(method: JavaMethod, builder: Builder) -> list[int]:
    names = names_of(method.shape.annotations)
    targets = [entry(method)]
    if names & known.INJECTED_ON_DEMAND:
        targets += nodes_in(method.parameters, graph.HELD)
    if names & known.BEAN_METHODS:
        builder.edges[method_node(method)].update(
            word(each) | Guess.NAME for each in known.CALLED_AT_THE_END
        )
        made = project_classes(method.returns[:1] if method.returns else ())
        if made and not builder.is_test:  # It is a bean of its own, which a mock may replace.
            bean = graph.node_of(f"the bean of {method_node(method)}")
            builder.used.add(made[0])
            builder.edges[bean | graph.STARTED].update(targets)
            builder.edges[bean | graph.STAND_INS].update(_replaced(made[0]))
            targets = [bean | graph.BEAN]
    return _gated(method_node(method), method_annotations(method, builder), targets, builder)


def _gated(node: int, borne: list[Borne], targets: list[int], builder: Builder) -> list[int]:
    """The targets, or a joint that leads to them where the conditions hold."""
    conditional = [each for each in borne if known.CONDITIONAL.fullmatch(each.name)]
    if not conditional:
        return targets
    found = [_conditions(each, builder) for each in conditional]
    joint = graph.node_of(f"the conditions of {node}")
    builder.facts.gates.append(
        Gate(joint, tuple(e for each in found for e in each), not all(found))
    )
    builder.edges[joint].update(targets)
    return [joint | graph.CALLED]


def _conditions(borne: Borne, builder: Builder) -> list[Condition]:
    """Empty for what strew cannot read."""
    if borne.name in known.PROFILES:
        return [Condition(tuple(borne.texts(builder, "value")))] if borne.has("value") else []
    if borne.name not in known.PROPERTY_CONDITIONS:
        return []
    prefix = "".join(
        f"{each.removesuffix('.')}." for each in borne.texts(builder, "prefix") if each
    )
    value = "".join(borne.texts(builder, "havingValue"))
    if_missing = ("matchIfMissing", "true") in borne.annotation.values
    keys = borne.texts(builder, "value", "name")
    return [Condition((), relaxed(prefix + each), value, if_missing) for each in keys]


def _stand_ins(java_class: JavaClass, borne: list[Borne], builder: Builder) -> list[int]:
    """What keeps it from starting. A test's own fake, or its mock, stands in for the product's."""
    node, ancestors = class_node(java_class), project_classes(java_class.lineage)
    if builder.is_test:
        replaced = builder.edges[node | graph.BEAN]
        replaced.add(node | graph.FIXTURE)  # Its fields may be mocks of beans.
        if names_of(borne) & known.PREFERRED:
            replaced.update(class_node(each) | graph.REPLACED for each in ancestors[1:])
        made = (each.returns for each in java_class.declared_methods() if _stands_in(each))
        types = project_classes(each[0] for each in made if each)
        if not any(known.CONDITIONAL.fullmatch(each.name) for each in borne):
            replaced.update(class_node(each) | graph.REPLACED for each in types)
        elif types:
            targets = [class_node(each) | graph.REPLACED for each in types]
            replaced.update(_gated(node | graph.REPLACED, borne, targets, builder))
        return []
    return _replaced(java_class)


def _replaced(java_class: JavaClass) -> list[int]:
    by_type = (class_node(each) | graph.REPLACED for each in project_classes(java_class.lineage))
    return [replaced_bean(simple(java_class.name)), *by_type]


def _stands_in(method: JavaMethod) -> bool:
    names = names_of(method.shape.annotations)
    if not names & known.BEAN_METHODS:
        return False
    calls = [method.owner.shape.references[each] for each in method.shape.references]
    is_mock = any(each.name in known.MOCKING_CALLS for each in calls if each.use == Use.CALL)
    is_made = any(e.name == CONSTRUCTOR and e.receiver == method.shape.returns for e in calls)
    return is_mock or bool(names & known.PREFERRED and not is_made)


def _link_scans(java_class: JavaClass, borne: list[Borne], builder: Builder) -> None:
    bean, edges = class_node(java_class) | graph.BEAN, builder.edges
    package, names = java_class.file.shape.package, names_of(borne)
    scans = [e for e in borne if e.name in known.APPLICATIONS or marks_an_application([e.name])]
    for each in scans:
        listed = each.texts(builder, "value", "basePackages", "scanBasePackages")
        classes = each.classes("basePackageClasses", "scanBasePackageClasses")
        listed += (found.file.shape.package for found in classes)
        packages = [name.partition("*")[0].strip(". ") for name in listed] or [package]
        edges[scans_of(java_class)].update(scanned(e) if e else graph.EVERY_BEAN for e in packages)
    if marks_an_application(names):
        found = graph.AN_APPLICATION | graph.SUPPLIED
        edges[application_in(package, False)].add(bean)
        edges[application_in(package, True)].update((bean, scans_of(java_class), found))


def _link_discovery(java_class: JavaClass, borne: list[Borne], builder: Builder) -> None:
    """Which scans and slices find it."""
    bean, edges = class_node(java_class) | graph.BEAN, builder.edges
    package, names = java_class.file.shape.package, names_of(borne)
    if builder.is_test and (names & known.TEST_CONFIGURATIONS or java_class.outer):
        return
    if names & known.BEANS or _is_generated_bean(java_class, names):
        for source in (graph.EVERY_BEAN, *map(scanned, packages_around(package))):
            edges[source].add(bean)
        edges[graph.ANY_CONTEXT].add(bean | Guess.CONTAINER)
        libraries = set(map(simple, java_class.library_supertypes))
        if names & known.CONTROLLERS:
            edges[graph.ALL_CONTROLLERS].add(bean)
        elif names & known.WEB_BEANS or libraries & (known.WEB_TYPES | known.FILTER_TYPES):
            edges[graph.WEB_SLICE].add(bean)
        elif is_repository(java_class):
            edges[graph.DATABASE].add(bean)
        if names & known.REGISTER_INNER_CLASSES:
            edges[graph.CONTAINER_RUNS].add(bean)
    elif builder.is_test:  # Where every bean is found, so are those that any test class makes.
        for method in filter(_stands_in, java_class.declared_methods()):
            replaced = nodes_in([method.returns], graph.REPLACED)
            edges[graph.EVERY_BEAN].update((entry(method), *replaced))
    elif java_class.is_concrete and not names & known.ENTITIES:
        _link_possible_bean(java_class, names, builder)


def _link_possible_bean(java_class: JavaClass, names: set[str], builder: Builder) -> None:
    """Under a library's annotation that may bear `@Component`, or with only annotated methods."""
    bean, methods = class_node(java_class) | graph.BEAN, java_class.declared_methods()
    unknown = [e for e in names - known.INERT_ANNOTATIONS if not known.DESCRIPTIVE.match(e)]
    if any(each.endswith(tuple(known.BEANS)) for each in unknown) or (
        unknown and (java_class.library_supertypes or any(map(is_marked_for_a_framework, methods)))
    ):
        builder.edges[graph.ANY_CONTEXT].add(bean | Guess.CONDITION)
    for method in methods:
        written = (*method.shape.annotations, *(e for _, e in method.shape.parameter_annotations))
        if written and names_of(written) & known.MAKE_A_BEAN:
            builder.edges[graph.EVERY_BEAN].add(bean)
