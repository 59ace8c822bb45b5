"""Opens a folder or a git revision as a measured project. Every front end starts here."""

import errno
import hashlib
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from strew_server.errors import InputError
from strew_server.files.baseline import load_baseline
from strew_server.java.facts import FlawKind
from strew_server.metrics.assessment import Assessment, assess
from strew_server.metrics.baseline import Baseline
from strew_server.project.build_files import (
    BuildFiles,
    build_stamp,
    have_same_build_files,
    read_build_files,
)
from strew_server.project.index import Index, IndexState
from strew_server.project.left_out import left_out
from strew_server.project.reports.found import UNASKED, Reports, Wanted, find_reports
from strew_server.project.requirements import count_requirements
from strew_server.project.settings import SETTINGS_FILE, Configuration, find_configuration
from strew_server.store.cache import Cache, code_fingerprint
from strew_server.store.extraction import Progress
from strew_server.store.fact_store import FactStore
from strew_server.store.git import LACKS_OBJECTS, GitError, work_tree_top
from strew_server.store.trees import Folder, GitTree, Tree

if TYPE_CHECKING:
    from strew_server.program.reach.estimate import Shares

# Saving a large index costs more than looking at this many files again.
_LEAST_FILES_WORTH_SAVING = 20
_MOST_OMISSIONS = 3
_CODE = ("languages", "project", "program", "store", "metrics")


@dataclass(frozen=True, slots=True)
class Problem:
    path: str
    message: str
    kind: FlawKind

    @property
    def is_omission(self) -> bool:
        """Code may be missing from the results, where a syntax error only blurs them."""
        return self.kind in ("not counted", "not checked out")

    def __str__(self) -> str:
        return self.message if self.path == "." else f"{self.path}: {self.message}"


@dataclass(frozen=True, slots=True)
class Project:
    root: Path
    index: Index
    baseline: Baseline
    requirements: int | None
    reports: Reports | None = None
    """Of the last test run. None where they were not looked for, as at an earlier revision."""

    def assess(self, reach: "Shares | None" = None) -> Assessment:
        counts, lines = self.index.counts, reach.settled if reach else None
        seeded = self.reports.faults.run if self.reports else None
        return assess(counts, self.baseline, "project", self.requirements, lines, seeded)

    def with_reports(self, wanted: Wanted = UNASKED) -> "Project":
        return replace(self, reports=find_reports(self.root, self.index, wanted))

    def problems(self) -> list[Problem]:
        flaws = dict(self.index.problems)
        layout = self.index.layout
        for folder, flaw in self.index.tree.gaps.items():
            # What would be left out anyway is no loss.
            inside = f"{folder}/A.java"
            if folder == "." or not (layout.excludes(inside) or layout.is_vendored(inside)):
                flaws[folder] = flaw
        return [Problem(path, flaws[path].message, flaws[path].kind) for path in sorted(flaws)]

    def omissions(self) -> list[str]:
        """What is missing and why, in a few sentences that belong beside any result."""
        found = [str(each) for each in self.problems() if each.is_omission]
        if (more := len(found) - _MOST_OMISSIONS) > 1:
            return [*found[:_MOST_OMISSIONS], f"{more:,} more such: 'strew check' lists them."]
        return found


def open_project(
    path: Path,
    cache: Cache,
    *,
    tree: Tree | None = None,
    baseline: str | None = None,
    requirements: int | None = None,
    progress: Progress | None = None,
    with_shapes: bool = False,
) -> Project:
    """Measures the folder or file at `path`, or `tree` under that folder's settings.

    `baseline` and `requirements` override the settings. Having no Java is not an error here.
    `with_shapes` says that reach will follow, so that one parse of each file serves both.
    """
    root = project_root(path)
    configuration = find_configuration(root)
    if baseline is None:
        loaded = load_baseline(configuration.settings.baseline, configuration.folder)
    else:
        loaded = load_baseline(baseline)
    if tree is None:
        tree = Folder.scan(root) if path.is_dir() else Folder(root, [path.name])
    if requirements is None and path.is_dir():
        requirements = _requirements_in(tree, configuration)
    index = open_index(path.resolve(), configuration, tree, cache, progress, with_shapes)
    return Project(root, index, loaded, requirements)


def fork_project(project: Project) -> Project:
    """A copy that `move_project` can take elsewhere, while the original stays where it is."""
    index = project.index
    entries = {path: copy(entry) for path, entry in index.state.entries.items()}
    store = FactStore(index.store.cache, index.store.assertion_names)
    state = msgspec.structs.replace(index.state, entries=entries)
    return replace(
        project, index=Index(index.configuration, store, index.tree, state), reports=None
    )


def move_project(
    project: Project,
    tree: GitTree,
    requirements: int | None = None,
    progress: Progress | None = None,
) -> Project:
    """The project at another revision, at the cost of the difference. It takes over the index."""
    index = project.index
    same = have_same_build_files(index.tree, tree)
    index.sync(tree, index.state.build_files if same else read_build_files(tree), progress)
    if index.unread():
        raise GitError(f"{project.root} {LACKS_OBJECTS}")
    return replace(
        project, requirements=requirements or _requirements_in(tree, index.configuration)
    )


def project_root(path: Path) -> Path:
    try:
        resolved = path.resolve(strict=True)
    except (OSError, RuntimeError) as error:
        if isinstance(error, OSError) and error.errno in (errno.ENAMETOOLONG, errno.EACCES):
            raise InputError(f"Cannot open {path}: {error.strerror}. Give another path.") from None
        raise InputError(f"{path} does not exist. Give the folder of a Java project.") from None
    root = resolved if resolved.is_dir() else path.absolute().parent.resolve()
    if root.drive.startswith("\\\\?\\") and work_tree_top(root):  # Git knows only the usual form.
        return Path(str(root)[4:].replace("UNC\\", "\\\\", root.drive[4:7] == "UNC"))
    return root


def project_folder(path: Path) -> Path:
    """As `project_root`, for work that has no meaning on a single file."""
    root = project_root(path)
    if not path.is_dir():
        raise InputError(f"{path} is a file. Give the folder of a Java project.")
    return root


def require_java(project: Project, shown_path: object) -> None:
    index = project.index
    if index.counts.source_files or any(file.language == "Java" for file in index.files()):
        return
    if reasons := sorted({each.reason for each in left_out(index) if each.path.endswith(".java")}):
        raise InputError(
            f"Every Java file in {shown_path} is left out: {', '.join(reasons)}. "
            f"Check include, exclude and source_roots in {SETTINGS_FILE}."
        )
    if problem := next(iter(project.problems()), None):
        raise InputError(f"No Java files in {shown_path}. {problem.path}: {problem.message}")
    others = " and ".join(sorted({file.language for file in index.other_files()}))
    only = f", only {others}, and strew measures Java source" if others else ""
    raise InputError(f"No Java files in {shown_path}{only}. Give the folder of a Java project.")


def open_index(
    path: Path,
    configuration: Configuration,
    tree: Tree,
    cache: Cache,
    progress: Progress | None = None,
    with_shapes: bool = False,
) -> Index:
    """An index of `tree`, brought up to date from the last one that was saved for `path`."""
    store = FactStore(cache, configuration.settings.assertion_names, with_shapes)
    prefix = f"index {measurement_key(path, configuration, store)} "
    # Git may change line ends, so each kind of tree has its own. The other's is a good start.
    kinds = ("git", "folder") if isinstance(tree, GitTree) else ("folder", "git")
    key = prefix + kinds[0]
    saved = cache.get(key) or cache.get(prefix + kinds[1])
    state = IndexState({}, BuildFiles((), ()))
    if saved:
        state = msgspec.msgpack.decode(saved, type=IndexState)
    index = Index(configuration, store, tree, state)
    stamp = build_stamp(tree)
    build_files = (
        state.build_files if stamp and stamp == state.build_stamp else read_build_files(tree)
    )
    if index.sync(tree, build_files, progress) >= _LEAST_FILES_WORTH_SAVING:
        try:
            state = msgspec.structs.replace(index.state, build_stamp=stamp)
            cache.put_many({key: msgspec.msgpack.encode(state)})
        except UnicodeEncodeError:  # A file name in no encoding. Facts are still cached.
            return index
    return index


def measurement_key(path: Path, configuration: Configuration, store: FactStore) -> str:
    """A cache key part that changes with anything but the files that the counts depend on."""
    identity = repr((path, configuration, store.key)).encode(errors="replace")
    return f"{code_fingerprint(*_CODE)} {hashlib.sha256(identity).hexdigest()}"


def _requirements_in(tree: Tree, configuration: Configuration) -> int | None:
    try:
        return count_requirements(tree, configuration)
    except InputError:
        if isinstance(tree, GitTree):  # The settings are today's, and may name later files.
            return None
        raise
