"""The classes and methods of a file, and the tests that lead to them."""

from strew_server.lsp.analysis.session import Session
from strew_server.lsp.analysis.values import Name, Place
from strew_server.output.wording import plural
from strew_server.program.reach.answer import Method, Step
from strew_server.program.symbols import simple_name
from strew_server.project.units import Unit, classes_of

MOST_PLACES = 30
_METHODS_ASKED_FOR_A_CLASS = 20


def classes_in(session: Session, path: str) -> list[Unit]:
    file = session.project.index.file(path)
    is_source = file is not None and file.kind == "source" and session.reach is not None
    return classes_of(session.project.index, file, session.reach) if file and is_source else []


def methods_in(session: Session, path: str) -> list[Method]:
    file = session.project.index.file(path)
    return session.reach.methods(path) if session.reach and file and file.kind == "source" else []


def subjects_in(session: Session, path: str) -> dict[Name, Unit | Method]:
    classes = {class_name(unit): unit for unit in classes_in(session, path)}
    return {**{method_name(method): method for method in methods_in(session, path)}, **classes}


def names_in(session: Session, path: str) -> list[Name]:
    return list(subjects_in(session, path))


def class_name(unit: Unit) -> Name:
    return Name(simple_name(unit.name), unit.line, unit.column)


def method_name(method: Method) -> Name:
    return Name(method.name, method.name_line, method.name_column)


def methods_of(session: Session, unit: Unit) -> list[Method]:
    methods = methods_in(session, unit.path)
    return [each for each in methods if f"{each.class_name}.".startswith(f"{unit.name}.")]


def nearest_tests(session: Session, path: str, name: Name) -> list[Place]:
    """Of the class or method that is declared there."""
    subject, reach = subjects_in(session, path).get(name), session.reach
    if subject is None or reach is None:
        return []
    methods = methods_of(session, subject) if isinstance(subject, Unit) else [subject]
    reached = [each for each in methods if each.status == "reached"][:_METHODS_ASKED_FOR_A_CLASS]
    tests = {(test.path, test.line): test for each in reached for test in reach.tests_of(each)}
    return [step_place(session, test) for test in tests.values()][:MOST_PLACES]


def step_place(session: Session, step: Step) -> Place:
    parts = step.name.split(".")
    label = f"new {parts[-1]}" if step.is_constructor else ".".join(parts[-2:])
    return session.place(label, step.path, step.line)


def tests_and_assertions(unit: Unit) -> str:
    counts = unit.counts
    return f"{plural(counts.test_cases, 'test')}, {plural(counts.assertions, 'assertion')}"
