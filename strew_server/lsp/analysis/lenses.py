"""The one line that stands above a class, a method or a test class."""

from collections.abc import Iterator
from typing import Literal

from strew_server.check.views.method_state import state_of
from strew_server.check.views.reach_wording import standing
from strew_server.lsp.analysis.marks import findings
from strew_server.lsp.analysis.session import Session
from strew_server.lsp.analysis.subjects import (
    MOST_PLACES,
    class_name,
    classes_in,
    method_name,
    methods_in,
    tests_and_assertions,
)
from strew_server.lsp.analysis.values import (
    CREATE_TEST_COMMAND,
    OPEN_COMMAND,
    SHOW_TESTS_COMMAND,
    WRITE_TEST_COMMAND,
    Lens,
    Name,
)
from strew_server.output.wording import color_label, plural
from strew_server.program.symbols import simple_name
from strew_server.project.measures import MeasuredFile
from strew_server.project.units import Unit

MethodLens = Literal["unreached", "all", "off"]


def lenses(session: Session, path: str, uri: str, method_lens: MethodLens) -> list[Lens]:
    file = session.project.index.file(path)
    if file is None:
        return []
    if file.kind == "test":
        return list(_test_lenses(session, file))
    found = [lens for unit in classes_in(session, path) if (lens := _of_class(session, unit, uri))]
    if method_lens != "off":
        found += _untested_lenses(session, path, uri)
    if method_lens == "all":
        found += _other_method_lenses(session, path, uri)
    return found


def class_line(session: Session, unit: Unit) -> str:
    """A class that is run through others has no tests of its own, which is no fault of its."""
    color = unit.color(session.project.baseline)
    parts = [
        color_label(color) if color else "",
        standing(unit, session.reach) if session.reach else "",
        tests_and_assertions(unit) if unit.counts.test_cases else "",
    ]
    return " · ".join(filter(None, parts))


def _of_class(session: Session, unit: Unit, uri: str) -> Lens | None:
    name, title, shares = class_name(unit), class_line(session, unit), unit.shares
    if unit.tests:
        files = filter(None, map(session.project.index.file, unit.tests[:MOST_PLACES]))
        places = [session.place(test.path, test.path, test.line) for test in files]
        return Lens(name, title, OPEN_COMMAND, [places])
    if shares is None or not shares.has_logic:
        return None
    if shares.tested_lines and not shares.is_bare:
        return Lens(name, title, SHOW_TESTS_COMMAND, _naming(uri, name))
    return Lens(name, f"{title} · create a test", CREATE_TEST_COMMAND, [uri, name.text])


def _untested_lenses(session: Session, path: str, uri: str) -> Iterator[Lens]:
    """On the methods that are marked, so that what silences a mark silences its lens."""
    for finding in findings(session, path):
        if session.reach and (method := finding.spot.untested_method):
            name, offer = method_name(method), "write a test"
            if method.status == "unreached" and not method.is_unused and method.ran is None:
                offer = "write one"
            title = f"{state_of(method, session.reach).phrase} · {offer}"
            yield Lens(name, title, WRITE_TEST_COMMAND, _naming(uri, name))


def _other_method_lenses(session: Session, path: str, uri: str) -> Iterator[Lens]:
    for method in methods_in(session, path):
        if session.reach and method.has_logic and not method.untested:
            name, title = method_name(method), state_of(method, session.reach).phrase
            yield Lens(name, title, SHOW_TESTS_COMMAND, _naming(uri, name))


def _test_lenses(session: Session, file: MeasuredFile) -> Iterator[Lens]:
    classes = session.project.index.facts(file.path).classes
    named = [link for link in file.links if link.by_name]
    links = named or sorted(file.links, key=lambda link: -link.counts.test_cases)[:MOST_PLACES]
    units = [
        unit
        for link in links
        for unit in classes_in(session, link.path)
        if simple_name(unit.name) == link.name
    ]
    if not classes or not units:
        return
    title = f"tests {simple_name(units[0].name)}"
    if len(units) == 1:
        title += f": {class_line(session, units[0])}"
    else:
        title += f" and {plural(len(file.links) - 1, 'class', 'more')}"
    if named or file.counts.test_classes:
        places = [session.place(unit.name, unit.path, unit.line) for unit in units]
        yield Lens(Name(classes[0].name, file.line, file.column), title, OPEN_COMMAND, [places])


def _naming(uri: str, name: Name) -> list[object]:
    return [uri, name.text, name.line, name.column]
