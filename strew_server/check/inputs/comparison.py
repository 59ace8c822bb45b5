"""Measures what is staged, or the work tree, against a revision."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from strew_server.check.inputs.class_changes import class_changes
from strew_server.check.inputs.other_tests import count_new_other_tests, count_new_rows
from strew_server.check.models.change import (
    CaseOutline,
    Change,
    count_new_tests,
    merged_counts,
)
from strew_server.errors import InputError
from strew_server.metrics.assessment import assess
from strew_server.metrics.counts import Counts, total
from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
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
from strew_server.store.listing import list_work_tree
from strew_server.store.trees import Folder, GitTree, Tree

_NOTHING = Counts()
_FileCounts = dict[str, Counts]


@dataclass(frozen=True, slots=True)
class Base:
    """What a change is measured against. It stays good while the project is edited."""

    against: str
    commit_id: str | None
    staged: bool
    earlier: Project
    branches: tuple[tuple[Project, Project], ...] = ()
    """Halfway through a merge: each branch that comes in, and where it parted from ours."""


def open_change(
    path: Path,
    cache: Cache,
    *,
    against: str = "HEAD",
    staged: bool = False,
    until: str | None = None,
    baseline: str | None = None,
    requirements: int | None = None,
    progress: Progress | None = None,
    with_shapes: bool = False,
) -> tuple[Project, Base]:
    """Both sides of a change. The same settings measure them.

    What is staged is compared with `against` itself. The work tree, or the revision `until`, is
    compared with the merge base.
    """
    root = project_folder(path)
    tree: Tree
    absent: dict[str, None] = {}
    if until:
        last = git.resolve_commit(root, until)
        commit_id: str | None = _parting(root, against, [last], f"'{until}'")
        tree, merged, staged = GitTree.of_commit(root, last), list[str](), False
    else:
        commit_id, merged = _starting_point(root, against, staged)
        tree, absent = _staged(root) if staged else _work_tree(root)
    project = open_project(
        root,
        cache,
        tree=tree,
        baseline=baseline,
        requirements=requirements,
        progress=progress,
        with_shapes=with_shapes,
    )
    at = partial(_at_revision, project, absent, requirements, progress)
    return project, Base(against, commit_id, staged, *_sides(root, commit_id, merged, at))


def open_base(project: Project, against: str = "HEAD") -> Base:
    """For a work tree that is open already."""
    commit_id, merged = _starting_point(project.root, against, staged=False)
    at = partial(_at_revision, project, _work_tree(project.root)[1], None, None)
    return Base(against, commit_id, False, *_sides(project.root, commit_id, merged, at))


def change_since(base: Base, project: Project) -> Change:
    earlier = base.earlier
    old, new = _file_counts(earlier), _file_counts(project)
    old_requirements = earlier.requirements
    if base.branches:
        branches = [(_file_counts(tip), _file_counts(fork)) for tip, fork in base.branches]
        old = _merged(new, old, branches)
        old_requirements = project.requirements
    paths = sorted(each for each in old.keys() | new.keys() if old.get(each) != new.get(each))
    deltas = {each: new.get(each, _NOTHING) - old.get(each, _NOTHING) for each in paths}
    delta = total(deltas.values())
    cases = assertions = rows = others = 0
    if not base.branches:
        cases, assertions = count_new_tests(
            _outlines(earlier.index, paths), _outlines(project.index, paths)
        )
        rows = count_new_rows(earlier.index, project.index)
        others = count_new_other_tests(earlier.index, project.index)
    return Change(
        against=base.against,
        commit_id=base.commit_id,
        staged=base.staged,
        is_merge=bool(base.branches),
        before=assess(project.index.counts - delta, project.baseline, "project", old_requirements),
        after=assess(project.index.counts, project.baseline, "project", project.requirements),
        classes=class_changes(earlier.index, project.index, deltas),
        new_test_cases=max(cases, delta.test_cases),
        new_assertions=max(assertions, delta.assertions),
        new_rows=rows,
        new_other_tests=others,
        exempt_lines=sum(
            counts.sloc
            for each, counts in deltas.items()
            if (file := project.index.file(each) or earlier.index.file(each))
            and is_beside_the_product(file.path, file.package)
        ),
    )


def _at_revision(
    project: Project,
    absent: dict[str, None],
    requirements: int | None,
    progress: Progress | None,
    revision: str | None,
) -> Project:
    files = GitTree.of_commit(project.root, revision) if revision else GitTree(project.root, {})
    return move_project(fork_project(project), files.changed(absent), requirements, progress)


def _sides(
    root: Path, commit_id: str | None, merged: list[str], at: Callable[[str | None], Project]
) -> tuple[Project, tuple[tuple[Project, Project], ...]]:
    if commit_id is None:
        return at(None), ()
    forks = ((each, git.merge_base(root, commit_id, each)) for each in merged)
    return at(commit_id), tuple((at(tip), at(fork)) for tip, fork in forks)


def _starting_point(root: Path, against: str, staged: bool) -> tuple[str | None, list[str]]:
    """The commit to compare with, and the branches that are being merged into it."""
    head = git.find_commit(root, "HEAD")
    merged = _merge_heads(root)
    if against == "HEAD":
        commit_id = head
    elif staged or head is None:
        commit_id = git.resolve_commit(root, against)
    else:
        # Halfway through a merge, the work tree already holds the merged branches.
        commit_id = _parting(root, against, [head, *merged], "HEAD")
    return commit_id, merged if commit_id == head else []


def _parting(root: Path, against: str, tips: list[str], name: str) -> str:
    if base := git.merge_base(root, git.resolve_commit(root, against), *tips):
        return base
    if git.is_shallow(root):
        raise InputError(
            f"This clone is too shallow to find where {name} parted from '{against}'. "
            "Run 'git fetch --unshallow', or clone with the whole history."
        )
    raise InputError(f"{name} and '{against}' share no history. Give the branch that it came from.")


def _staged(root: Path) -> tuple[GitTree, dict[str, None]]:
    tree = GitTree.staged(root)
    return tree, dict.fromkeys(tree.lost)


def _work_tree(root: Path) -> tuple[Folder, dict[str, None]]:
    """The files that a commit could hold, and those of them that this clone lacks."""
    listing = list_work_tree(root)
    links = set(listing.links)
    paths = [path for path in listing.paths if path not in links]
    return Folder(root, paths, listing.gaps, listing.in_git), dict.fromkeys(listing.lost)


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
                    yield CaseOutline(case.name, case.code_lines, case.assertions, case.uses)
