"""The methods that a library calls: overrides of its own, and those under its annotations."""

from collections.abc import Callable, Sequence

from strew_server.java.shapes import CONSTRUCTOR, Modifier
from strew_server.program.java_class import JavaClass, JavaMethod
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.edges import errors
from strew_server.program.reach.edges.annotations import (
    Borne,
    among,
    is_marked_as_override,
    is_switched_off,
    method_annotations,
    names_of,
)
from strew_server.program.reach.edges.building import (
    Builder,
    class_node,
    entry,
    holder_of,
    library_method,
    method_node,
    nodes_in,
    parents,
    project_classes,
    simple,
)
from strew_server.program.reach.edges.frameworks import known
from strew_server.program.reach.edges.properties import ACCESSOR
from strew_server.program.reach.edges.reflection import SERIALISERS
from strew_server.program.reach.edges.routes import implements_a_generated_api, is_mapping
from strew_server.program.types import bases_in

_OPEN = Modifier.PUBLIC | Modifier.PROTECTED
_ALWAYS_CALLED = ("java.lang.reflect.InvocationHandler",)
_SELDOM_CALLED = (
    "java.util.",
    "java.time.",
    "java.lang.Iterable",
    "java.lang.AutoCloseable",
    "java.io.Closeable",
)
"""Of their many methods, the JDK calls few."""
_ITERATING = ("hasNext", "next", "tryAdvance")
_OFTEN_CALLED = ("java.util.function.", "java.util.concurrent.", "java.util.Comparator")


def is_marked_for_a_framework(method: JavaMethod) -> bool:
    names = names_of(method.shape.annotations)
    if is_switched_off(method.shape.annotations, method.owner) or any(map(is_mapping, names)):
        return False
    observers = names_of(each for _, each in method.shape.parameter_annotations) & known.OBSERVERS
    return bool((names | observers) - known.INERT_ANNOTATIONS)


class Callbacks:
    """For one class."""

    def __init__(
        self,
        java_class: JavaClass,
        builder: Builder,
        overridden: Callable[[JavaMethod], list[JavaMethod]],
    ) -> None:
        self._java_class, self._builder, self._overridden = java_class, builder, overridden
        self._libraries = set(map(simple, java_class.library_supertypes))
        self._names = names_of(java_class.shape.annotations)
        # Old code marks only what overrides a class's method, such as `toString`.
        self._trusts_override = bool(self._libraries) and any(
            is_marked_as_override(each) and not overridden(each)
            for holder in project_classes(java_class.lineage)
            for each in holder.declared_methods()
        )

    def link(self, method: JavaMethod) -> None:
        shape = method.shape
        if method.is_virtual:
            self._link_override(method)
        if method.name in SERIALISERS:
            self._builder.call_when(graph.SERIALISATION, method, Guess.SERIALISED)
        if (shape.annotations or shape.parameter_annotations) and is_marked_for_a_framework(method):
            self._link_annotated(method, method_annotations(method, self._builder))

    def _link_override(self, method: JavaMethod) -> None:
        overridden = self._overridden(method)
        of_the_jdk = [each.owner for each in overridden if not each.owner.in_project]
        if of_the_jdk and method.name == "clone":
            self._builder.call_when(graph.FOREIGN_CODE, method, Guess.COLLECTION)
        elif of_the_jdk:
            self._when_available(method, self._kind_for_the_jdk(method, of_the_jdk))
        elif self._libraries:
            first = [each for each in (method, *overridden) if not self._overridden(each)]
            if any(map(is_marked_as_override, first)) or self._must_override(method):
                self._link_library_override(method, True)
            elif any(map(self._may_override, first)):
                self._link_library_override(method, False)
            if self._may_serve_its_superclass(method):
                entered = self._builder.edges[class_node(self._java_class) | graph.ENTERED]
                entered.add(entry(method) | Guess.CALLBACK)

    def _may_serve_its_superclass(self, method: JavaMethod) -> bool:
        """A library's class may call it, though others are marked as overrides and it is not."""
        shape = self._java_class.shape
        if not shape.superclass or parents(self._java_class) or self._names & known.BEANS:
            return False
        is_open = method.shape.modifiers & _OPEN and not method.shape.annotations
        return bool(is_open and not ACCESSOR.fullmatch(method.name))

    def _must_override(self, method: JavaMethod) -> bool:
        """Though it is not marked: by its name, or since nothing else implements the interface."""
        if self._overridden(method) or self._trusts_override or not method.shape.is_public:
            return False
        if self._libraries & known.FILTER_TYPES:
            return method.name in known.FILTER_METHODS
        shape = self._java_class.shape
        public = sum(each.is_public and each.name != CONSTRUCTOR for each in shape.methods)
        is_started = any(map(known.STARTED_TYPE.fullmatch, self._libraries))
        return public == 1 and (is_started or not (shape.superclass or self._names & known.BEANS))

    def _may_override(self, method: JavaMethod) -> bool:
        owner = method.owner
        if not (owner.library_supertypes and method.shape.modifiers & _OPEN) or method.is_abstract:
            return False
        if owner.shape.is_interface:
            return False
        is_marking = (
            self._trusts_override
            if owner is self._java_class and method.shape.is_public
            else any(map(is_marked_as_override, owner.declared_methods()))
        )
        is_seldom_marked = ACCESSOR.fullmatch(method.name) and not self._names & known.BEANS
        return bool(not is_marking or is_seldom_marked)

    def _kind_for_the_jdk(self, method: JavaMethod, owners: list[JavaClass]) -> int:
        if any(each.is_root for each in owners):
            return Guess.EQUALS if method.name == "equals" else Guess.OBJECT_METHOD
        if self._is_like_a_lambda() or any(each.name in _ALWAYS_CALLED for each in owners):
            return 0
        if method.name in _ITERATING:
            return Guess.CALLBACK
        names = [each.name for each in owners]
        is_seldom = all(
            e.startswith(_SELDOM_CALLED) and not e.startswith(_OFTEN_CALLED) for e in names
        )
        return Guess.COLLECTION if is_seldom else Guess.CALLBACK

    def _is_like_a_lambda(self) -> bool:
        """A lambda's code belongs to the method that makes it."""
        shape = self._java_class.shape
        methods = [e for e in shape.methods if e.span and not e.modifiers & Modifier.PRIVATE]
        return shape.is_anonymous and len(methods) == 1

    def _link_library_override(self, method: JavaMethod, is_marked: bool) -> None:
        builder, java_class, libraries = self._builder, self._java_class, self._libraries
        for each in (*libraries, "") if is_marked else libraries:
            builder.edges[library_method(each, method.name)].add(entry(method))
        unsure = Guess.CALLBACK if is_marked else Guess.MAY_OVERRIDE
        if is_marked and implements_a_generated_api(java_class, builder):
            return
        self._link_by_supertypes(method, is_marked, unsure)
        for holder in project_classes(java_class.lineage):
            builder.edges[class_node(holder) | graph.ENTERED].add(entry(method) | unsure)

    def _link_by_supertypes(self, method: JavaMethod, is_marked: bool, unsure: int) -> None:
        builder, java_class, libraries = self._builder, self._java_class, self._libraries
        given = [base for each in java_class.supertypes for base in bases_in(each)[1:]]
        if libraries & known.LISTENER_TYPES and len(given) == 1:
            self._link_event_listener(method, given)
        elif any(map(known.LOGIN_TYPE.fullmatch, (*libraries, *(simple(str(e)) for e in given)))):
            builder.call_when(graph.ANY_REQUEST, method, Guess.LOGIN)
        elif libraries & known.ERROR_HANDLER_TYPES:
            errors.link_override(method, builder, is_marked)
        elif libraries & known.FILTER_TYPES:
            is_each_time = method.name in known.FILTER_METHODS
            builder.call_when(graph.ANY_REQUEST, method, 0 if is_each_time else unsure)
        elif is_marked and any(map(known.STARTED_TYPE.fullmatch, libraries)):
            is_at_start = known.STARTED_METHOD.fullmatch(method.name)
            builder.call_when(graph.CONTAINER_RUNS, method, 0 if is_at_start else Guess.CALLBACK)
            self._when_available(method, Guess.COLLECTION)
        elif any(map(known.INPUT_TYPE.fullmatch, libraries)):
            self._when_available(method, Guess.COLLECTION)
        elif is_marked and self._is_like_a_lambda():
            self._when_available(method, 0)
        elif self._names & known.BEANS:
            self._when_available(method, Guess.BEAN_CALLBACK if is_marked else Guess.COLLECTION)
        else:
            self._when_available(method, unsure)

    def _link_annotated(self, method: JavaMethod, borne: list[Borne]) -> None:
        builder, shape = self._builder, method.shape
        names = names_of(borne) | names_of(each for _, each in shape.parameter_annotations)
        if any(map(is_mapping, names)) or names & known.BEAN_METHODS:
            return
        if names & known.ERROR_HANDLERS:
            errors.link_handler(method, among(borne, known.ERROR_HANDLERS)[0], builder)
        elif names & known.BEFORE_A_HANDLER and names_of(borne) & known.BEFORE_A_HANDLER:
            if self._names & known.WEB_BEANS:
                builder.call_when(graph.ANY_REQUEST, method, Guess.CALLBACK)
        elif names & (known.EVENT_LISTENERS | known.OBSERVERS):
            listeners = among(borne, known.EVENT_LISTENERS)
            written = [name for each in listeners for _, name in each.annotation.classes()]
            events = map(method.owner.find_class, written or shape.parameters[:1])
            self._link_event_listener(method, list(events))
        elif names & known.MESSAGE_LISTENERS:
            builder.edges[method_node(method)].update(nodes_in(method.parameters, graph.BOUND))
            builder.call_when(graph.MESSAGE_SENT, method, Guess.MESSAGE)
            builder.call_when(graph.CONTAINER_RUNS, method, Guess.TIMER)
        elif timers := among(borne, known.TIMERS):
            is_soon = not timers[0].has(*known.LATE_TIMER_KEYS)
            builder.call_when(
                graph.CONTAINER_RUNS, method, Guess.CALLBACK if is_soon else Guess.TIMER
            )
        elif names & (known.RUN_AT_START | known.IN_A_CONTAINER):
            builder.call_when(graph.CONTAINER_RUNS, method, Guess.CALLBACK)
            builder.call_when(graph.FOREIGN_CODE, method, Guess.TIMER)
        elif names & known.FACTORIES:
            self._when_available(method, Guess.CALLBACK)
            for needed in nodes_in([method.returns], graph.HELD) if method.is_virtual else ():
                builder.call_when(needed, method)
        else:
            self._link_unknown_annotations(method, borne)

    def _link_event_listener(self, method: JavaMethod, types: Sequence[object]) -> None:
        builder, events = self._builder, project_classes(types)
        if known.START_EVENTS.intersection(simple(str(each)) for each in types):
            builder.call_when(graph.CONTAINER_RUNS, method)
        elif events and len(events) == len(types):
            for each in events:
                heard = builder.both(class_node(each) | graph.SUPPLIED, graph.CONTAINER_RUNS)
                builder.call_when(heard, method, Guess.MESSAGE)
        else:
            builder.call_when(graph.CONTAINER_RUNS, method, Guess.EVENT)

    def _link_unknown_annotations(self, method: JavaMethod, borne: list[Borne]) -> None:
        """They may call the method, or only wrap it."""
        unknown = [
            each
            for each in borne
            if each.name not in known.INERT_ANNOTATIONS
            and not known.BINDS_A_MEMBER.match(each.name)
        ]
        if not unknown or self._names & known.CONTROLLERS:
            return
        if all(map(self._is_the_projects, unknown)) and not self._builder.is_test:
            self._builder.call_when(graph.MEMBERS_LISTED, method, Guess.ANNOTATED)
        else:
            self._when_available(method, Guess.RUNNER if self._builder.is_test else Guess.ANNOTATED)
        if any(each.name.endswith(("Listener", "Mapping", "Handler")) for each in unknown):
            self._builder.edges[method_node(method)].update(
                nodes_in(method.parameters, graph.BOUND)
            )

    def _is_the_projects(self, annotation: Borne) -> bool:
        found = annotation.scope.find_class(annotation.name)
        if isinstance(found, JavaClass):
            return found.in_project
        return "." in found and self._builder.imports.may_be_in_project(found)

    def _when_available(self, method: JavaMethod, kind: int) -> None:
        self._builder.edges[holder_of(method)].add(method_node(method) | kind)
