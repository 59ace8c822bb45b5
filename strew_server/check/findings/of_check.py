"""The findings of a whole project, or of a change. A plain check never imports this."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from strew_server.check.findings.finding import Finding, Level
from strew_server.check.findings.of_file import findings_in
from strew_server.output.wording import plural
from strew_server.project.project import Project

if TYPE_CHECKING:
    from strew_server.check.inputs.comparison import Base
    from strew_server.check.models.change import Change
    from strew_server.check.result import CheckReport
    from strew_server.program.reach.answer import Reach


def findings_of(report: "CheckReport") -> list[Finding]:
    """By path and line."""
    if report.change and report.base:
        found = [*_in_new_source(report, report.change), *_in_new_tests(report, report.base)]
    else:
        found = list(_in_project(report))
    return sorted(found, key=lambda each: (each.path, each.spot.line, each.spot.column))


def _in_project(report: "CheckReport") -> Iterator[Finding]:
    suggestions = {each.method: each for each in report.suggestions}
    paths = [file.path for file in report.project.index.files()]
    for finding in _in_files(report.project, paths, report.reach):
        method = finding.spot.untested_method
        if method and (first := suggestions.get(method)):
            gain = f"{plural(first.lines, 'line')} and {plural(first.branches, 'branch')}"
            yield _raised(finding, "warning", f"Test it next: that would newly reach {gain}.")
        else:
            yield finding


def _in_new_source(report: "CheckReport", change: "Change") -> Iterator[Finding]:
    """Those of the methods that gained logic, and any other in a file that grew."""
    added = {each.method: each.lines for each in report.untested}
    grown = {each.path for each in change.classes if each.delta.sloc > 0}
    blocks = report.gate and report.gate.fail_on == "untested" and not report.gate.passed
    paths = grown | {method.path for method in added}
    for finding in _in_files(report.project, paths, report.reach):
        method = finding.spot.untested_method
        if method and method in added:
            urgency = f"The change writes {plural(added[method], 'line')} of it."
            yield _raised(finding, "error" if blocks else "warning", urgency)
        elif not method and finding.rule.files == "source" and finding.path in grown:
            yield finding


def _in_new_tests(report: "CheckReport", base: "Base") -> list[Finding]:
    """Those that the changed test files did not have before. A test that moves brings none."""
    now = _test_ids(report.project)
    parents = [base.earlier, *(tip for tip, _ in base.branches)]
    earlier = [_test_ids(each) for each in parents]
    changed = [path for path in now if all(ids.get(path) != now[path] for ids in earlier)]
    found = _in_files(report.project, sorted(changed), report.reach)
    for parent, ids in zip(parents, earlier, strict=True):
        if found:
            replaced = [path for path in ids if ids[path] != now.get(path)]
            found = _without(found, _in_files(parent, replaced, None))
    return found


def _without(found: list[Finding], old: list[Finding]) -> list[Finding]:
    """Each old finding cancels one of its rule and name, in its own file if that has one."""
    in_place = Counter((each.path, each.rule.code, each.spot.name) for each in old)
    anywhere = Counter((each.rule.code, each.spot.name) for each in old)
    displaced, new = [], []
    for each in found:
        key = each.rule.code, each.spot.name
        if in_place[each.path, *key]:
            in_place[each.path, *key] -= 1
            anywhere[key] -= 1
        else:
            displaced.append((key, each))
    for key, each in displaced:
        anywhere[key] -= 1
        if anywhere[key] < 0:
            new.append(each)
    return new


def _test_ids(project: Project) -> dict[str, str]:
    index = project.index
    tests = (file.path for file in index.files() if file.kind == "test")
    return {path: index.state.entries[path].content_id for path in tests}


def _in_files(project: Project, paths: Iterable[str], reach: "Reach | None") -> list[Finding]:
    def read(path: str) -> bytes:
        [data] = project.index.tree.read([path])
        return data if isinstance(data, bytes) else b""

    return [each for path in paths for each in findings_in(project, path, read, reach)]


def _raised(finding: Finding, level: Level, urgency: str) -> Finding:
    return replace(finding, level="error" if finding.level == "error" else level, urgency=urgency)
