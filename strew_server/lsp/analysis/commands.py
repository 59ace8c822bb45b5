"""The commands that run the tests of a method, or of the branch."""

from typing import Any

from strew_server.check.advice.commands import commands_for
from strew_server.check.views.change_wording import command_text
from strew_server.lsp.analysis.branch import tests_of_branch
from strew_server.lsp.analysis.session import Session
from strew_server.lsp.analysis.subjects import methods_of, subjects_in
from strew_server.lsp.analysis.values import Name
from strew_server.program.reach.selecting import Selected
from strew_server.project.units import Unit


def of_branch(session: Session, against: str) -> dict[str, Any]:
    return _answer(session, tests_of_branch(session, against), "this branch's changes")


def of_name(session: Session, path: str, name: Name) -> dict[str, Any]:
    """For the class or method that is declared there."""
    subject, reach = subjects_in(session, path).get(name), session.reach
    if subject is None or reach is None:
        return _answer(session, [], name.text)
    methods = methods_of(session, subject) if isinstance(subject, Unit) else [subject]
    return _answer(session, reach.tests_meeting(each.node for each in methods), name.text)


def _answer(session: Session, tests: list[Selected], subject: str) -> dict[str, Any]:
    commands = commands_for(session.project.index, tests)
    texts = "; ".join(map(command_text, commands))
    folder = session.address.folder.name
    if not commands:
        message = f"No test is known to run {subject}."
    elif all(each.line for each in commands):
        message = f"For the tests that may run {subject}, run this in {folder}: {texts}"
    else:
        message = f"These tests may run {subject}: {texts}"
    return {
        "tests": list(dict.fromkeys(each.name for each in tests)),
        "commands": [each.line for each in commands if each.line],
        "message": message,
    }
