"""The few things about a file that are worth interrupting a developer for.

What reach cannot tell makes no finding.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Literal

from strew_server.check.advice.own_code import is_own_product
from strew_server.check.advice.silent_tests import silent_tests
from strew_server.check.advice.suppression import suppressed_lines
from strew_server.java.checking_code import read_bodies
from strew_server.output.wording import plural
from strew_server.program.symbols import simple_name
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile
from strew_server.project.project import Project
from strew_server.project.units import Unit, class_units

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach

Kind = Literal[
    "unreached-method",
    "untested-class",
    "weak-tests",
    "checks-nothing",
    "placeholder-test",
    "never-run-test",
]
_LEAST_BRANCHES = 2
_IDLE: dict[str, tuple[Kind, str]] = {
    "placeholder": ("placeholder-test", "only fails, so it does not count yet. Write its body."),
    "not-nested": ("never-run-test", "never runs: it is in an inner class. Mark that @Nested."),
}
_remembered_bodies = lru_cache(maxsize=32)(read_bodies)


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
    name: str
    line: int
    column: int
    message: str


def classes_of(index: Index, file: MeasuredFile, reach: "Reach | None" = None) -> list[Unit]:
    """The file's top-level classes with their tests, at a cost that ignores the project's size."""
    targets = ((file.path, each.name) for each in file.source_classes)
    tests = {target: index.backlinks().tests_of(target) for target in targets}
    return class_units(file, tests, reach)


def findings_in(
    project: Project, path: str, read: Callable[[str], bytes], reach: "Reach | None" = None
) -> list[Finding]:
    """`read` gives the text that the index has for a file. Source has findings only with reach."""
    index = project.index
    file = index.file(path)
    found: list[Finding] = []
    if file and file.kind == "test":
        found += _test_findings(index, file, read)
    elif file and reach:
        found += [*_class_findings(index, file, reach), *_method_findings(path, reach)]
        found = found if found and is_own_product(index, file) else []
    if not (file and found):
        return []
    silenced = suppressed_lines(read(path), or_deprecated=file.kind == "source")
    return [each for each in found if each.line not in silenced]


def _test_findings(
    index: Index, file: MeasuredFile, read: Callable[[str], bytes]
) -> Iterator[Finding]:
    for idle in file.idle_tests:
        kind, words = _IDLE[idle.reason]
        yield Finding(kind, idle.name, idle.line, idle.column, f"{idle.name} {words}")
    if file.language != "Java":
        return
    bodies_of = cache(lambda each: _remembered_bodies(read(each), index.store.assertion_names))
    for test in silent_tests(index, file.path, bodies_of):
        message = (
            f"{test.name} checks nothing: it fails only if something throws. Add an assertion."
        )
        yield Finding("checks-nothing", test.name, test.line, test.column, message)


def _class_findings(index: Index, file: MeasuredFile, reach: "Reach") -> Iterator[Finding]:
    for unit in classes_of(index, file, reach):
        shares, name = unit.shares, simple_name(unit.name)
        if shares is None or shares.unreached_branches < _LEAST_BRANCHES:
            continue
        branches = plural(shares.unreached_branches, "branch")
        if shares.is_bare and not shares.reached_lines:
            message = f"No test reaches {name}, which has {branches}. Add a test class."
            yield Finding("untested-class", name, unit.line, unit.column, message)
        elif 2 * shares.unreached_lines >= shares.lines:
            message = (
                f"No test reaches {shares.unreached_lines:,} of the {shares.lines:,} lines in "
                f"{name}'s methods, which have {branches}. Test the methods that are marked."
            )
            yield Finding("weak-tests", name, unit.line, unit.column, message)


def _method_findings(path: str, reach: "Reach") -> Iterator[Finding]:
    for method in reach.methods(path):
        if method.status == "unreached" and method.has_logic:
            subject = (
                f"this constructor of {method.name}"
                if method.is_constructor
                else f"{method.name}()"
            )
            remedy = "Test what calls it" if method.is_private else "Add a test that calls it"
            message = f"No test reaches {subject}. {remedy}."
            place = method.name_line, method.name_column
            yield Finding("unreached-method", method.name, *place, message)
