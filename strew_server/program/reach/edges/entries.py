"""Where a running application is called from outside: all that it uses starts there."""

from strew_server.java.shapes import CONSTRUCTOR, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.edges.annotations import is_marked_as_override, marks_an_application
from strew_server.program.reach.edges.building import Builder, class_node, entry
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.linked import FileFlag


def link_entries(java_class: JavaClass, builder: Builder) -> None:
    """For a class outside the tests. In doubt, a method is an entry."""
    names = {each.name for each in java_class.shape.annotations}
    if marks_an_application(names) or known.APPLICATION_TYPES.intersection(
        java_class.library_supertypes
    ):
        builder.flags |= FileFlag.APPLICATION
    is_marked = any(not known.DESCRIPTIVE.match(e) for e in names - known.INERT_ANNOTATIONS)
    is_managed = bool(is_marked or names & known.BEANS)
    entries = builder.edges[graph.ENTRIES]
    if is_managed:
        entries.add(class_node(java_class) | graph.LOADED)
    for method in java_class.declared_methods():
        is_main = method.name == "main" and method.shape.is_static
        if is_main:
            builder.flags |= FileFlag.MAIN
        if is_main or (is_managed and method.name == CONSTRUCTOR) or _is_called_back(method):
            entries.add(entry(method))


def _is_called_back(method: JavaMethod) -> bool:
    shape, owner = method.shape, method.owner
    names = {each.name for each in shape.annotations}
    if names - known.INERT_ANNOTATIONS or names & known.ROUTE_PREFIXES:
        return True
    if any(each.name in known.OBSERVERS for _, each in shape.parameter_annotations):
        return True
    if not (method.is_virtual and shape.modifiers & (Modifier.PUBLIC | Modifier.PROTECTED)):
        return False
    overridden = method.overridden()
    if any(not each.owner.in_project for each in overridden):
        return True
    if overridden or not owner.library_supertypes:
        return False
    return is_marked_as_override(method) or not _marks_overrides(owner)


def _marks_overrides(java_class: JavaClass) -> bool:
    """Of a library's methods. Old code marks only such as `toString`."""
    return any(
        is_marked_as_override(each) and not each.overridden()
        for each in java_class.declared_methods()
    )
