"""What the editor offers on a class: a lens, a hover, and an action that creates its test."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypedDict

from lsprotocol import types

from strew_server.check.advice.findings import classes_of
from strew_server.check.advice.new_test import NewTest, new_test
from strew_server.lsp.documents import Positions
from strew_server.lsp.risk import Risks
from strew_server.lsp.roots import Root
from strew_server.lsp.wording import hover_markdown, lens_title
from strew_server.lsp.workspace import Workspace
from strew_server.output.wording import plural
from strew_server.program.symbols import simple_name
from strew_server.project.measures import MeasuredFile
from strew_server.project.project import Project
from strew_server.project.units import Unit

OPEN_COMMAND = "strew.open"
CREATE_TEST_COMMAND = "strew.createTest"
_MOST_PLACES = 30


class Place(TypedDict):
    """Somewhere to go. It travels to the client and back as a command's argument."""

    label: str
    uri: str
    line: int


@dataclass(frozen=True, slots=True)
class OpenFile:
    uri: str
    root: Root
    project: Project
    file: MeasuredFile
    positions: Positions

    def classes(self) -> Iterator[tuple[Unit, types.Range]]:
        for unit in classes_of(self.project.index, self.file):
            if place := self.positions.of_name(simple_name(unit.name), unit.line, unit.column):
                yield unit, place


def open_file(workspace: Workspace, uri: str) -> OpenFile | None:
    """None while the project is being read, and for a file that does not count."""
    document = workspace.document(uri)
    for root in workspace.roots_of(document.path)[:1] if document else ():
        if document and root.project:
            file = root.project.index.file(root.relative(document.path) or "")
            positions = Positions(document.text, workspace.client.encoding)
            return OpenFile(uri, root, root.project, file, positions) if file else None
    return None


def lenses(opened: OpenFile) -> list[types.CodeLens]:
    if opened.file.kind == "test":
        return _test_lenses(opened)
    kinds = {each.name: each.kind for each in opened.project.index.facts(opened.file.path).classes}
    found = []
    for unit, place in opened.classes():
        name = simple_name(unit.name)
        has_logic = kinds[name] == "class" or unit.counts.conditionals
        title = lens_title(unit, unit.assess(opened.project.baseline) if has_logic else None)
        if unit.tests:
            tests = [
                Place(label=test.path, uri=opened.root.uri_of(test.path), line=test.line)
                for test in filter(None, map(opened.project.index.file, unit.tests[:_MOST_PLACES]))
            ]
            found.append(types.CodeLens(place, types.Command(title, OPEN_COMMAND, None, [tests])))
        elif has_logic:
            command = types.Command(f"{title} · create a test", CREATE_TEST_COMMAND)
            command.arguments = [opened.uri, name]
            found.append(types.CodeLens(place, command))
    return found


def _test_lenses(opened: OpenFile) -> list[types.CodeLens]:
    index, file = opened.project.index, opened.file
    classes = index.facts(file.path).classes
    place = opened.positions.of_name(classes[0].name, file.line, file.column) if classes else None
    named = [link for link in file.links if link.by_name]
    links = named or sorted(file.links, key=lambda link: -link.counts.test_cases)[:_MOST_PLACES]
    targets = [(link.name, target) for link in links if (target := index.file(link.path))]
    units = [
        unit
        for name, target in targets
        for unit in classes_of(index, target)
        if simple_name(unit.name) == name
    ]
    if place is None or not units or not file.counts.test_classes:
        return []
    title = f"tests {simple_name(units[0].name)}"
    if len(units) == 1:
        title += f": {lens_title(units[0], units[0].assess(opened.project.baseline))}"
    else:
        title += f" and {plural(len(file.links) - 1, 'class', 'more')}"
    places = [Place(label=u.name, uri=opened.root.uri_of(u.path), line=u.line) for u in units]
    return [types.CodeLens(place, types.Command(title, OPEN_COMMAND, None, [places]))]


async def hover(opened: OpenFile, position: types.Position, risks: Risks) -> types.Hover | None:
    for unit, place in opened.classes():
        if place.start <= position <= place.end:
            risk = await risks.sentence(opened.root, unit.path)
            text = hover_markdown(unit, opened.project.baseline, risk)
            return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), place)
    return None


def missing_test(opened: OpenFile, class_name: str) -> NewTest | None:
    test = new_test(opened.project.index, opened.file, class_name)
    is_taken = opened.project.index.file(test.path) or (opened.root.folder / test.path).exists()
    return None if is_taken else test


def code_actions(
    opened: OpenFile, params: types.CodeActionParams, can_create: bool
) -> Iterator[types.CodeAction | types.Command]:
    """A client that cannot create a file in an edit gets a command, and the server writes it."""
    for unit, place in opened.classes():
        name = simple_name(unit.name)
        links = opened.project.index.backlinks().tests_of((unit.path, name))
        is_here = params.range.start.line <= place.start.line <= params.range.end.line
        if not is_here or any(link.by_name for _, link in links):
            continue
        test = missing_test(opened, name)
        if test and can_create:
            yield types.CodeAction(
                f"Create {test.name}",
                types.CodeActionKind.QuickFix,
                diagnostics=[each for each in params.context.diagnostics if each.source == "strew"],
                edit=_creation(opened.root.uri_of(test.path), test.text),
            )
        elif test:
            yield types.Command(
                f"Create {test.name}", CREATE_TEST_COMMAND, None, [opened.uri, name]
            )


def _creation(uri: str, text: str) -> types.WorkspaceEdit:
    start = types.Position(0, 0)
    insertion = types.TextDocumentEdit(
        types.OptionalVersionedTextDocumentIdentifier(uri),
        [types.TextEdit(types.Range(start, start), text)],
    )
    return types.WorkspaceEdit(document_changes=[types.CreateFile(uri), insertion])
