"""The tests that strew offers to begin for a class or a method."""

from dataclasses import replace

from strew_server.check.stubs.stub import class_stub_for, stub_for
from strew_server.lsp.analysis.session import Session
from strew_server.lsp.analysis.subjects import subjects_in
from strew_server.lsp.analysis.values import Insertion, Name, Stub
from strew_server.program.reach.answer import Method
from strew_server.project.units import Unit


def offer(session: Session, path: str, name: Name) -> tuple[Stub | None, bool]:
    """The stub that is worth offering there, and whether there are tests to go to."""
    subject = subjects_in(session, path).get(name)
    if isinstance(subject, Unit):
        links = session.project.index.backlinks().tests_of((path, name.text))
        has_own = any(link.by_name for _, link in links)
        is_reached = bool(subject.shares and subject.shares.tested_lines)
        return None if has_own else class_stub(session, path, name.text), is_reached
    if subject is None or subject.is_tested:
        return None, subject is not None
    return _method_stub(session, subject), False


def stub_at(session: Session, path: str, name: Name) -> Stub | None:
    subject = subjects_in(session, path).get(name)
    return _method_stub(session, subject) if isinstance(subject, Method) else None


def class_stub(session: Session, path: str, class_name: str) -> Stub | None:
    """None if its test file exists."""
    index = session.project.index
    file = index.file(path)
    if file is None:
        return None
    test = class_stub_for(index, file, class_name, session.read)
    stub = _new_file(session, f"Create {test.name}", test.path, test.text or "")
    return replace(stub, is_for_a_class=True) if stub else None


def _method_stub(session: Session, method: Method) -> Stub | None:
    stub = stub_for(session.project.index, method, session.read)
    if stub is None:
        return None
    title = f"Write a test for {method.name} in {stub.name}"
    if stub.text is not None:
        return _new_file(session, title, stub.path, stub.text)
    insertions = sorted((Insertion(*each) for each in stub.insertions), key=lambda e: e.line)
    last = insertions[-1]
    above = sum(each.text.count("\n") for each in insertions[:-1])
    return Stub(title, stub.path, False, insertions, last.line + above + _body_line(last.text))


def _new_file(session: Session, title: str, path: str, text: str) -> Stub | None:
    if session.project.index.file(path) or (session.address.folder / path).exists():
        return None
    return Stub(title, path, True, [Insertion(0, 0, text)], _body_line(text))


def _body_line(text: str) -> int:
    return text[: max(0, text.rfind("fail("))].count("\n")
