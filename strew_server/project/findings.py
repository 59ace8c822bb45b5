"""The few things about a file that are worth interrupting a developer for.

A class can be tested through others, which counts cannot see. Where that may be so, this is silent.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from strew_server.java.checking_code import read_bodies
from strew_server.java.facts import ClassFacts, Trait
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile
from strew_server.project.project import Project
from strew_server.project.silent_tests import silent_tests
from strew_server.project.symbols import simple_name
from strew_server.project.units import Unit, class_units

_LEAST_CONDITIONALS = 2
_MOST_USERS_FOLLOWED = 200
_remembered_bodies = lru_cache(maxsize=32)(read_bodies)


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Literal["untested-class", "weak-tests", "checks-nothing"]
    name: str
    line: int
    column: int
    unit: Unit | None = None


def classes_of(index: Index, file: MeasuredFile) -> list[Unit]:
    """The file's top-level classes with their tests, at a cost that ignores the project's size."""
    targets = ((file.path, each.name) for each in file.source_classes)
    return class_units(file, {target: index.backlinks().tests_of(target) for target in targets})


def findings_in(project: Project, path: str, read: Callable[[str], bytes]) -> list[Finding]:
    """`read` gives the text that the index has for a file."""
    index = project.index
    file = index.file(path)
    if file is None:
        return []
    bodies_of = cache(lambda each: _remembered_bodies(read(each), index.store.assertion_names))
    if file.kind == "test":
        tests = silent_tests(index, path, bodies_of)
        found = [Finding("checks-nothing", test.name, test.line, test.column) for test in tests]
    else:
        found = list(_class_findings(project, file))
    if not found or b"SuppressWarnings" not in read(path):
        return found
    silenced = [body.lines for body in bodies_of(path) if body.is_suppressed]
    return [each for each in found if not any(each.line in lines for lines in silenced)]


def _class_findings(project: Project, file: MeasuredFile) -> Iterator[Finding]:
    index = project.index
    declarations = {each.name: each for each in index.facts(file.path).classes}
    for unit in classes_of(index, file):
        declaration = declarations[simple_name(unit.name)]
        if declaration.kind == "interface" or unit.counts.conditionals < _LEAST_CONDITIONALS:
            continue
        if unit.tests and unit.assess(project.baseline).test_color != "red":
            continue
        if _has_uncounted_tests(index, unit) or _is_tested_through_others(index, unit, declaration):
            continue
        kind: Literal["weak-tests", "untested-class"]
        kind = "weak-tests" if unit.tests else "untested-class"
        yield Finding(kind, declaration.name, unit.line, unit.column, unit)


def _has_uncounted_tests(index: Index, unit: Unit) -> bool:
    """Inherited tests and generated suites run against a class without being written for it."""
    hierarchy = index.hierarchy()
    for path, link in index.backlinks().tests_of((unit.path, simple_name(unit.name))):
        if not link.counts.test_cases and not link.by_name:
            return True  # A fixture or a helper uses it, for tests that never name it.
        if link.by_name and (
            "TestSuite" in hierarchy.facts(path).uses
            or any(
                hierarchy.tests_in(base)[position].enabled
                for base, position in hierarchy.ancestors_of(path, 0)
            )
        ):
            return True
    return False


def _is_tested_through_others(index: Index, unit: Unit, declaration: ClassFacts) -> bool:
    """A class that a tested class uses. A hidden or abstract one may lie any number of steps down.

    A public class with a test of its own is judged by that test.
    """
    backlinks = index.backlinks()
    is_api = declaration.traits & Trait.PUBLIC and not declaration.traits & Trait.ABSTRACT
    if is_api and any(
        link.by_name for _, link in backlinks.tests_of((unit.path, declaration.name))
    ):
        return False
    seen, pending = {unit.path}, [declaration.name]
    for name in pending:
        for path in sorted(backlinks.mentioning([name]) - seen):
            seen.add(path)
            user = index.file(path)
            for each in user.source_classes if user else ():
                if backlinks.tests_of((path, each.name)) or len(seen) > _MOST_USERS_FOLLOWED:
                    return True
                pending.append(each.name)
    return False
