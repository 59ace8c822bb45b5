"""Measures what is staged, or the work tree, against a revision."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path

from strew_server.check.inputs.other_tests import count_new_other_tests
from strew_server.check.models.change import (
    CaseOutline,
    Change,
    ClassChange,
    count_new_tests,
    merged_counts,
)
from strew_server.errors import InputError
from strew_server.metrics.assessment import assess
from strew_server.metrics.counts import Counts, total
from strew_server.program.symbols import qualify
from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
from strew_server.project.measures import MeasuredFile
from strew_server.project.project import (
    Project,
    fork_project,
    move_project,
    open_project,
    project_folder,
)
from strew_server.store import git
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.trees import Folder, GitTree

_NOTHING = Counts()
_FileCounts = dict[str, Counts]


def open_change(
    path: Path,
    cache: Cache,
    *,
    against: str = "HEAD",
    staged: bool = False,
    baseline: str | None = None,
    requirements: int | None = None,
    progress: Progress | None = None,
) -> tuple[Project, Change]:
    """The project as it is now, and how it differs. The same settings measure both sides.

    What is staged is compared with `against` itself, and the work tree with the merge base.
    """
    root = project_folder(path)
    head = git.find_commit(root, "HEAD")
    commit_id = head if against == "HEAD" else _starting_point(root, against, head, staged)
    tree, absent = (GitTree.staged(root), {}) if staged else _work_tree(root)
    project = open_project(
        root, cache, tree=tree, baseline=baseline, requirements=requirements, progress=progress
    )

    def at(revision: str | None) -> Project:
        files = GitTree.of_commit(root, revision) if revision else GitTree(root, {})
        return move_project(fork_project(project), files.changed(absent), requirements, progress)

    earlier = at(commit_id)
    old, new = _file_counts(earlier), _file_counts(project)
    old_requirements = earlier.requirements
    merged = _merge_heads(root) if commit_id == head else []
    if head and merged:
        branches = [(at(each), at(git.merge_base(root, head, each))) for each in merged]
        old = _merged(new, old, [(_file_counts(tip), _file_counts(base)) for tip, base in branches])
        old_requirements = project.requirements
    paths = sorted(each for each in old.keys() | new.keys() if old.get(each) != new.get(each))
    deltas = {each: new.get(each, _NOTHING) - old.get(each, _NOTHING) for each in paths}
    delta = total(deltas.values())
    cases = assertions = others = 0
    if not merged:
        cases, assertions = count_new_tests(
            _outlines(earlier.index, paths), _outlines(project.index, paths)
        )
        others = count_new_other_tests(earlier.index.tree, tree, project.index.layout)
    return project, Change(
        against=against,
        commit_id=commit_id,
        staged=staged,
        is_merge=bool(merged),
        before=assess(project.index.counts - delta, project.baseline, "project", old_requirements),
        after=project.assess(),
        classes=_class_changes(earlier.index, project.index, deltas),
        new_test_cases=max(cases, delta.test_cases),
        new_assertions=max(assertions, delta.assertions),
        new_other_tests=others,
        exempt_lines=sum(
            counts.sloc
            for each, counts in deltas.items()
            if (file := project.index.file(each) or earlier.index.file(each))
            and is_beside_the_product(file.path, file.package)
        ),
    )


def _starting_point(root: Path, against: str, head: str | None, staged: bool) -> str:
    commit_id = git.resolve_commit(root, against)
    if staged or head is None:
        return commit_id
    # Halfway through a merge, the work tree already holds the merged branches.
    if base := git.merge_base(root, commit_id, head, *_merge_heads(root)):
        return base
    if git.is_shallow(root):
        raise InputError(
            f"This clone is too shallow to find where HEAD parted from '{against}'. "
            "Run 'git fetch --unshallow', or clone with the whole history."
        )
    raise InputError(f"HEAD and '{against}' share no history. Give the branch that it came from.")


def _work_tree(root: Path) -> tuple[Folder, dict[str, None]]:
    """The files on disk that a commit could hold, and those that a sparse checkout leaves out."""
    listing = git.run_git(root, "ls-files", "-z", "-t", "--stage", "-o", "--exclude-standard")
    paths = []
    absent: dict[str, None] = {}
    for record in git.split_records(listing):
        path = record[2:] if record[0] == "?" else record.partition("\t")[2]
        if record[0] == "S" and not (root / path).exists():
            absent[path] = None
        elif record[0] == "?" or not record.startswith("120000", 2):  # A link.
            paths.append(path)
    return Folder(root, paths), absent


def _merge_heads(root: Path) -> list[str]:
    try:
        names = git.git_path(root, "MERGE_HEAD").read_text("ascii", "replace").split()
    except OSError:
        return []
    return [git.resolve_commit(root, name) for name in names]


def _file_counts(project: Project) -> _FileCounts:
    return {file.path: file.counts for file in project.index.files()}


def _merged(
    result: _FileCounts, ours: _FileCounts, branches: list[tuple[_FileCounts, _FileCounts]]
) -> _FileCounts:
    expected = {}
    for path in set(result).union(ours, *(tip for tip, _ in branches)):
        others = [(tip.get(path, _NOTHING), base.get(path, _NOTHING)) for tip, base in branches]
        counts = merged_counts(result.get(path, _NOTHING), ours.get(path, _NOTHING), others)
        if counts != _NOTHING:
            expected[path] = counts
    return expected


def _outlines(index: Index, paths: list[str]) -> Iterator[CaseOutline]:
    hierarchy = index.hierarchy()
    for path in paths:
        if (file := index.file(path)) and file.counts.test_cases:
            for tests in hierarchy.tests_in(path):
                for case in tests.enabled:
                    yield CaseOutline(case.name, case.code_lines, case.assertions)


def _class_changes(before: Index, after: Index, deltas: _FileCounts) -> tuple[ClassChange, ...]:
    added = [file for path in deltas if not before.file(path) and (file := after.file(path))]
    removed = [file for path in deltas if not after.file(path) and (file := before.file(path))]
    origins = _origins(added, removed)
    moved_away = set(origins.values())
    changes = []
    for path, delta in deltas.items():
        old, new = before.file(path), after.file(path)
        if new and path in origins:
            delta += deltas[origins[path]]
            if delta != _NOTHING:
                changes.append(ClassChange(*_subject(new, None), "moved", delta))
        elif new:
            changes.append(ClassChange(*_subject(new, old), "changed" if old else "added", delta))
        elif old and path not in moved_away:
            changes.append(ClassChange(*_subject(old, None), "removed", delta))
    changes.sort(key=lambda each: (-max(each.delta.sloc, 0), each.delta.test_cases, each.name))
    return tuple(changes)


def _origins(added: list[MeasuredFile], removed: list[MeasuredFile]) -> dict[str, str]:
    """For each moved or renamed file, its old path: one with the same name, or the same counts."""
    likenesses: list[Callable[[MeasuredFile], Hashable]] = [
        lambda file: (posixpath.basename(file.path), file.counts),
        lambda file: (posixpath.basename(file.path), file.kind),
        lambda file: file.counts,
    ]
    origins: dict[str, str] = {}
    for likeness in likenesses:
        taken = set(origins.values())
        candidates: dict[Hashable, list[str]] = defaultdict(list)
        for file in removed:
            if file.path not in taken:
                candidates[likeness(file)].append(file.path)
        for file in added:
            if file.path not in origins and candidates[likeness(file)]:
                origins[file.path] = candidates[likeness(file)].pop()
    return origins


def _subject(file: MeasuredFile, earlier: MeasuredFile | None) -> tuple[str, str, int]:
    """The name, path and line of the file's class that changed most."""
    name, line = posixpath.basename(file.path).removesuffix(".java"), file.line
    if file.source_classes:
        sizes = {each.name: each.counts.sloc for each in earlier.source_classes} if earlier else {}
        most = max(
            file.source_classes, key=lambda each: abs(each.counts.sloc - sizes.get(each.name, 0))
        )
        name, line = most.name, most.line
    return qualify(file.package, name), file.path, line
