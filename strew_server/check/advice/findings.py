"""The few things about a file that are worth interrupting a developer for.

A class can be tested through others, which counts cannot see. Where that may be so, this is silent.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from strew_server.check.advice.indirect_tests import may_be_tested_indirectly
from strew_server.check.advice.own_code import is_own_product
from strew_server.check.advice.silent_tests import silent_tests
from strew_server.java.checking_code import read_bodies
from strew_server.metrics.assessment import assess
from strew_server.metrics.counts import Counts, total
from strew_server.program.symbols import simple_name
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile
from strew_server.project.project import Project
from strew_server.project.units import Unit, class_units

Kind = Literal["untested-class", "weak-tests", "checks-nothing"]
_LEAST_CONDITIONALS = 2
_remembered_bodies = lru_cache(maxsize=32)(read_bodies)


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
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
    if not found or not re.search(
        rb"@(?:java\.lang\.)?(?:SuppressWarnings|Deprecated)", read(path)
    ):
        return found
    silenced = [
        body.lines
        for body in bodies_of(path)
        if body.is_suppressed or (body.is_deprecated and file.kind == "source")
    ]
    return [each for each in found if not any(each.line in lines for lines in silenced)]


def _class_findings(project: Project, file: MeasuredFile) -> Iterator[Finding]:
    index = project.index
    declarations = {each.name: each for each in index.facts(file.path).classes}
    for unit in classes_of(index, file):
        declaration = declarations[simple_name(unit.name)]
        if declaration.kind == "interface" or unit.counts.conditionals < _LEAST_CONDITIONALS:
            continue
        if unit.tests and not _is_surely_red(project, unit):
            continue
        if not may_be_tested_indirectly(index, file, declaration) and is_own_product(index, file):
            kind: Kind = "weak-tests" if unit.tests else "untested-class"
            yield Finding(kind, declaration.name, unit.line, unit.column, unit)


def _is_surely_red(project: Project, unit: Unit) -> bool:
    """Even if every case in the test files that use the class were about it."""
    files = filter(None, map(project.index.file, unit.tests))
    counts = total([Counts(sloc=unit.counts.sloc), *(file.counts for file in files)])
    at_best = assess(counts, project.baseline, "class")
    return at_best.test_color == "red" and at_best.scores["R4"].color != "green"
