"""Reads the changed source files on both sides, for the logic that a change adds."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from strew_server.check.findings.silent_tests import sounds_like_a_check
from strew_server.check.inputs.comparison import Base
from strew_server.check.models.new_code import NewCode, NewMethod, in_order
from strew_server.check.models.new_logic import Edit, NewLogic, merged_routines, new_logic
from strew_server.java.statements import read_routines
from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
from strew_server.project.measures import Kind
from strew_server.project.project import Project
from strew_server.store.trees import Unreadable

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach

Read = Callable[[str], bytes]
"""The text that the index has for a file, where that may not be the text in its tree."""
_Texts = dict[str, bytes]
_FIRST_CALL = re.compile(rb"(?:\w+ \. )*(\w+) \(")


def read_new_logic(base: Base, project: Project, read: Read | None = None) -> NewLogic:
    edited, old, new = _edited(base, project, "source", read)
    before = {}
    for path in edited:
        versions = [read_routines(texts[path]) for texts in old if path in texts]
        before[path] = merged_routines(versions) if len(versions) > 1 else sum(versions, ())
    logic = new_logic(before, {path: read_routines(new[path]) for path in edited if path in new})
    if base.branches:  # What one parent has and the merge lacks, the other may have deleted.
        own = tuple(each for each in logic.edits if each.lines or each.is_new)
        return replace(logic, net_lines=sum(each.lines for each in logic.grown), edits=own)
    return logic


def edited_tests(base: Base, project: Project, read: Read | None = None) -> set[str]:
    edited, _, new = _edited(base, project, "test", read)
    return new.keys() & edited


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


def new_code(logic: NewLogic, reach: "Reach") -> NewCode:
    by_path: dict[str, list[Edit]] = defaultdict(list)
    for edit in logic.edits:
        by_path[edit.path].append(edit)
    found, others = [], set(logic.shrunk_files)
    for path, edits in by_path.items():
        methods = {(each.name, each.name_line): each for each in reach.methods(path)}
        for each in edits:
            if method := methods.get((each.name, each.line)):
                found.append(NewMethod(method, each.lines, each.is_new))
            else:
                others.add(path)
    return NewCode(tuple(sorted(found, key=in_order)), frozenset(others))


def _checks_by_routine(data: bytes | Unreadable) -> Counter[str]:
    checks: Counter[str] = Counter()
    for routine in read_routines(data) if isinstance(data, bytes) else ():
        calls = (_FIRST_CALL.match(each.text) for each in routine.statements[1:])
        checks[routine.name] += sum(sounds_like_a_check(call[1].decode()) for call in calls if call)
    return checks


def _edited(
    base: Base, project: Project, kind: Kind, read: Read | None
) -> tuple[list[str], list[_Texts], _Texts]:
    """The files that differ from every parent's, with their texts there and now."""
    parents = [base.earlier.index, *(tip.index for tip, _ in base.branches)]
    old_ids, new_ids = [_ids(each, kind) for each in parents], _ids(project.index, kind)
    paths = [
        path
        for path in sorted(set(new_ids).union(*old_ids))
        if all(ids.get(path, "none") != new_ids.get(path) for ids in old_ids)
    ]
    new = _texts(project.index, kind, paths, read)
    old = [_texts(each, kind, paths, None) for each in parents]
    # A checkout may differ from git's copy in its line ends alone.
    return [p for p in paths if all(texts.get(p) != new.get(p) for texts in old)], old, new


def _ids(index: Index, kind: Kind) -> dict[str, str]:
    entries = index.state.entries
    files = (file for file in index.files() if file.kind == kind and file.code_lines)
    return {file.path: entries[file.path].content_id for file in files}


def _texts(index: Index, kind: Kind, paths: list[str], read: Read | None) -> _Texts:
    """Less the source that lies beside the product."""
    sources = [
        path
        for path in paths
        if (file := index.file(path))
        and file.kind == kind
        and (kind == "test" or not is_beside_the_product(path, file.package))
    ]
    contents = map(read, sources) if read else index.tree.read(sources)
    return {
        path: data.replace(b"\r\n", b"\n") if isinstance(data, bytes) else b""
        for path, data in zip(sources, contents, strict=True)
    }
