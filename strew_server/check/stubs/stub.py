"""A test to fill in, for a class or for one method."""

import posixpath
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from strew_server.check.stubs.calling import write_call
from strew_server.check.stubs.clients import client_for
from strew_server.check.stubs.draft import Draft
from strew_server.check.stubs.editor_config import EditorConfig, editor_config
from strew_server.check.stubs.inserting import Insertion, insert_case, insert_imports
from strew_server.check.stubs.layout import Layout
from strew_server.check.stubs.neighbours import Neighbours
from strew_server.check.stubs.placing import namesake, new_path
from strew_server.check.stubs.printing import case_text, file_text, import_order
from strew_server.check.stubs.requests import write_request
from strew_server.check.stubs.routes import route_of
from strew_server.check.stubs.sources import Sources
from strew_server.check.stubs.ways_in import first_method, way_in
from strew_server.java.shapes import CONSTRUCTOR, Modifier
from strew_server.program.java_class import JavaMethod
from strew_server.program.symbols import qualify
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile
from strew_server.store.trees import Folder

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method

Read = Callable[[str], bytes]


@dataclass(frozen=True, slots=True)
class Stub:
    path: str
    text: str | None
    """The whole of a new file. None where the test goes into one that is there."""
    insertions: tuple[Insertion, ...] = ()

    @property
    def name(self) -> str:
        """Of the test class."""
        return _class_at(self.path)


def stub_for(index: Index, method: "Method", read: Read) -> Stub | None:
    """None where the method's file no longer counts, or its test file is absent or broken."""
    file = index.file(method.path)
    if file is None:
        return None
    neighbours = Neighbours(Sources(index, read), file)
    top_level = method.class_name.removeprefix(f"{file.package}.").partition(".")[0]
    found = (
        each
        for owner in neighbours.sources.world.file(file.path).classes
        for each in owner.declared_methods()
        if (span := each.shape.span)
        and (span.name_line, span.name_column) == (method.name_line, method.name_column)
    )
    target = next(found, None)
    path, test = new_path(neighbours, top_level), namesake(index, file, top_level)
    if test is None or (test.package != file.package and target and _needs_its_package(target)):
        test = index.file(path)
    if test is None:
        return _new_class(neighbours, path, top_level, target, method.name)
    return _new_case(neighbours, test, target, method.name)


def class_stub_for(index: Index, file: MeasuredFile, class_name: str, read: Read) -> Stub:
    neighbours = Neighbours(Sources(index, read), file)
    subject = neighbours.sources.world.file(file.path).by_name.get(
        qualify(file.package, class_name)
    )
    target = first_method(subject) if subject else None
    name = target.name if target and target.name != CONSTRUCTOR else class_name
    return _new_class(neighbours, new_path(neighbours, class_name), class_name, target, name)


def _needs_its_package(target: JavaMethod) -> bool:
    declared = (target.shape.modifiers, *(each.shape.modifiers for each in target.owner.enclosing))
    return any(
        not each & (Modifier.PUBLIC | Modifier.PRIVATE | Modifier.LOCAL) for each in declared
    )


def _new_class(
    neighbours: Neighbours, path: str, subject: str, target: JavaMethod | None, name: str
) -> Stub:
    draft, layout = Draft(neighbours, path, neighbours.subject.package), _layout(neighbours, path)
    text = file_text(draft, layout, _class_at(path), subject, _case(draft, layout, target, name))
    return Stub(path, text.replace("\n", layout.line_end(path)))


def _new_case(
    neighbours: Neighbours, test: MeasuredFile, target: JavaMethod | None, name: str
) -> Stub | None:
    tree = neighbours.sources.index.tree
    if isinstance(tree, Folder) and test.path in tree.in_git:
        return None
    own = neighbours.own = neighbours.sources.file(test.path)
    if own is None or own.parsed.root.has_error or not own.classes:
        return None
    draft, layout = Draft(neighbours, test.path, test.package), _layout(neighbours, test.path)
    case, end = _case(draft, layout, target, name), layout.line_end(test.path)
    imports = insert_imports(own, draft.names.imports_for(case), import_order(draft))
    insertions = sorted((*imports, insert_case(own, case)))
    return Stub(test.path, None, tuple((*e[:2], e[2].replace("\n", end)) for e in insertions))


def _case(draft: Draft, layout: Layout, target: JavaMethod | None, name: str) -> str:
    def can_call(method: JavaMethod) -> bool:
        owner, names = method.owner, draft.names
        is_made_by_others = not owner.is_concrete or owner.shape.modifiers & Modifier.ENUM
        if method.name == CONSTRUCTOR and is_made_by_others:
            return False
        return names.can_name(owner) and names.can_see(method.shape.modifiers, owner)

    called = way_in(draft.sources, target, can_call) if target else None
    if target and (called is None or called.shape is not target.shape):
        draft.comment("A test cannot call it, so go through a caller.")
    route = route_of(called) if called else None
    if called and route and (client := client_for(draft, called.owner, route)):
        write_request(draft, route, client)
    elif called:
        write_call(draft, called)
    is_constructor = target is None or target.name == CONSTRUCTOR
    return case_text(draft, layout, "construct" if is_constructor else name, name)


def _layout(neighbours: Neighbours, path: str) -> Layout:
    tree = neighbours.sources.index.tree
    config = editor_config(tree.root / path) if isinstance(tree, Folder) else EditorConfig()
    return Layout(neighbours, config)


def _class_at(path: str) -> str:
    return posixpath.basename(path).removesuffix(".java")
