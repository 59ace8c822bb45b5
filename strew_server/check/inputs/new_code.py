"""Reads the changed source files on both sides, for the logic that a change adds."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from strew_server.check.findings.silent_tests import sounds_like_a_check
from strew_server.check.inputs.comparison import Base
from strew_server.check.models.gate import NewMethod
from strew_server.check.models.new_logic import Growth, NewLogic, merged_routines, new_logic
from strew_server.java.statements import read_routines
from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
from strew_server.project.project import Project
from strew_server.store.trees import Unreadable

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach

Read = Callable[[str], bytes]
"""The text that the index has for a file, where that may not be the text in its tree."""
_FIRST_CALL = re.compile(rb"(?:\w+ \. )*(\w+) \(")


def read_new_logic(base: Base, project: Project, read: Read | None = None) -> NewLogic:
    parents = [base.earlier.index, *(tip.index for tip, _ in base.branches)]
    old_ids, new_ids = [_source_ids(each) for each in parents], _source_ids(project.index)
    paths = [
        path
        for path in sorted(set(new_ids).union(*old_ids))
        if all(ids.get(path, "none") != new_ids.get(path) for ids in old_ids)
    ]
    new = _texts(project.index, paths, read)
    old = [_texts(each, paths, None) for each in parents]
    # A checkout may differ from git's copy in its line ends alone.
    edited = [path for path in paths if all(texts.get(path) != new.get(path) for texts in old)]
    before = {}
    for path in edited:
        versions = [read_routines(texts[path]) for texts in old if path in texts]
        before[path] = merged_routines(versions) if len(versions) > 1 else sum(versions, ())
    logic = new_logic(before, {path: read_routines(new[path]) for path in edited if path in new})
    if base.branches:  # What one parent has and the merge lacks, the other may have deleted.
        return replace(logic, net_lines=logic.added_lines)
    return logic


def count_new_helper_checks(base: Base, project: Project, read: Read | None = None) -> int:
    """More calls such as `verifyPosition(...)` in the test cases that were there.

    A team's own helpers are no assertions to the ratios, but they are tests to a reviewer.
    """
    if base.branches:
        return 0
    before, after = base.earlier.index, project.index
    paths = [
        file.path
        for file in after.files()
        if file.language == "Java"
        and file.counts.test_cases
        and (earlier := before.file(file.path))
        and earlier.counts.tloc < file.counts.tloc
    ]
    texts = map(read, paths) if read else after.tree.read(paths)
    hierarchy = after.hierarchy()
    checks = 0
    for path, old_text, text in zip(paths, before.tree.read(paths), texts, strict=True):
        old, new = (_checks_by_routine(each) for each in (old_text, text))
        cases = {case.name for tests in hierarchy.tests_in(path) for case in tests.enabled}
        checks += sum(new[name] - old[name] for name in cases & old.keys())
    return max(0, checks)


def unreached_growth(logic: NewLogic, reach: "Reach") -> tuple[NewMethod, ...]:
    """The methods that grew and that are worth reporting, the most lines first."""
    by_path: dict[str, list[Growth]] = defaultdict(list)
    for growth in logic.grown:
        by_path[growth.path].append(growth)
    found = []
    for path, growths in by_path.items():
        methods = {(each.name, each.name_line): each for each in reach.methods(path)}
        found += [
            NewMethod(method, each.lines)
            for each in growths
            if (method := methods.get((each.name, each.line))) and method.is_worth_reporting
        ]
    return tuple(sorted(found, key=lambda each: (-each.lines, each.method.path, each.method.line)))


def _checks_by_routine(data: bytes | Unreadable) -> Counter[str]:
    checks: Counter[str] = Counter()
    for routine in read_routines(data) if isinstance(data, bytes) else ():
        calls = (_FIRST_CALL.match(each.text) for each in routine.statements[1:])
        checks[routine.name] += sum(sounds_like_a_check(call[1].decode()) for call in calls if call)
    return checks


def _source_ids(index: Index) -> dict[str, str]:
    entries = index.state.entries
    return {file.path: entries[file.path].content_id for file in index.files() if file.counts.sloc}


def _texts(index: Index, paths: list[str], read: Read | None) -> dict[str, bytes]:
    """Of those that are the product's source."""
    sources = [
        path
        for path in paths
        if (file := index.file(path))
        and file.kind == "source"
        and not is_beside_the_product(path, file.package)
    ]
    contents = map(read, sources) if read else index.tree.read(sources)
    return {
        path: data.replace(b"\r\n", b"\n") if isinstance(data, bytes) else b""
        for path, data in zip(sources, contents, strict=True)
    }
