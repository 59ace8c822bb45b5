"""Measures one repository's past states for calibration. This is the work that workers share."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from strew_server import __version__
from strew_server.calibration.models.quantile_limits import own_part_limits
from strew_server.errors import InputError
from strew_server.metrics.baseline import FORMAT_VERSION, Baseline, Level, Limits
from strew_server.metrics.counts import Counts, total
from strew_server.metrics.strength_inputs import reach_values
from strew_server.metrics.suites import SuiteName
from strew_server.program.symbols import qualify
from strew_server.project.build_files import have_same_build_files, read_build_files
from strew_server.project.index import Index
from strew_server.project.nine_metrics import nine_metric_values
from strew_server.project.project import Project, open_index, require_java
from strew_server.project.reach import measure_reach
from strew_server.project.reading_notes import reading_notes
from strew_server.project.requirements import count_requirements
from strew_server.project.settings import Configuration, RequirementFiles, find_configuration
from strew_server.project.units import DEFAULT_PACKAGE, Unit, units_by
from strew_server.store.cache import Cache, code_fingerprint
from strew_server.store.fact_store import grammar_fingerprint
from strew_server.store.history import read_history
from strew_server.store.trees import Folder, GitTree, Tree

_LEVELS: tuple[Level, ...] = ("package", "class")
_NO_BASELINE = Baseline(FORMAT_VERSION, "", {})


class Request(Struct, frozen=True):
    """One state of a folder, and what to measure in it."""

    commit: str | None = None
    """None for the files as they stand."""
    suite: SuiteName = "seven"
    by_module: bool = False
    author: str | None = None
    """Counts only the files that this person has the most commits on."""
    labels: dict[str, int] | None = None
    """Defects by file or class. With these, the rows are the packages that they cover."""
    for_strength: bool = False
    """Adds what test strength needs, which takes longer."""


class Measurement(Struct, frozen=True):
    counts: Counts
    part: str = ""
    """The module or package, where it is not the whole project."""
    requirements: int | None = None
    nine_metrics: dict[str, float | None] = {}
    part_limits: dict[Level, dict[str, Limits]] = {}
    defects: int | None = None
    reach: dict[str, float | None] = {}
    conditionals_by_class: dict[str, int] = {}
    notes: list[str] = []
    """What could not be read of the whole project."""
    lacks_checkout: bool = False
    """A part is not checked out, so the same commit may yet be measured otherwise."""


Result = list[Measurement] | str
"""A request's rows, or why there are none."""


@dataclass(frozen=True, slots=True)
class Job:
    folder: Path
    requests: tuple[Request, ...]
    use_cache: bool = True
    version: str = __version__


def run_job(job: Job) -> list[Result]:
    """One result for each request. Successive commits re-read only the files that differ."""
    if job.version != __version__:
        reason = f"A worker has strew {__version__}, not {job.version}. Install the same one."
        return [reason] * len(job.requests)
    results: list[Result] = []
    index = None
    with closing(Cache.for_user() if job.use_cache else Cache()) as cache:
        for request in job.requests:
            try:
                project = _open(job.folder, request, cache, index)
                index = project.index
                notes = reading_notes(project)
                lacks = any(each.kind == "not checked out" for each in project.problems())
                measured = [
                    replace(each, notes=notes, lacks_checkout=lacks)
                    for each in _measure(project, request, cache)
                ]
                results.append(
                    _for_strength(project, measured) if request.for_strength else measured
                )
                save_result(cache, job.folder, request, results[-1])
            except InputError as error:
                index = None  # It may be halfway between two commits.
                results.append(str(error))
    return results


def cached_result(cache: Cache, folder: Path, request: Request) -> Result | None:
    saved = cache.get(_key(folder, request)) if request.commit else None
    return msgspec.msgpack.decode(saved, type=list[Measurement]) if saved else None


def save_result(cache: Cache, folder: Path, request: Request, result: Result) -> None:
    """Only a commit's: a folder can change, and has its own cached index."""
    if not request.commit or isinstance(result, str):
        return
    if not any(each.lacks_checkout for each in result):
        cache.put_many({_key(folder, request): msgspec.msgpack.encode(result)})


def _key(folder: Path, request: Request) -> str:
    identity = repr((folder, request, find_configuration(folder))).encode(errors="replace")
    code = code_fingerprint(
        "java", "languages", "metrics", "store", "program", "project", "calibration"
    )
    return f"past {code} {grammar_fingerprint()} {hashlib.sha256(identity).hexdigest()}"


def _open(folder: Path, request: Request, cache: Cache, index: Index | None) -> Project:
    """Not by `open_project`: the settings may name the very baseline that is yet to be made."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder here. Give every worker the same paths.")
    configuration = find_configuration(folder)
    tree: Tree = (
        GitTree.of_commit(folder, request.commit) if request.commit else Folder.scan(folder)
    )
    if index is None:
        index = open_index(folder, configuration, tree, cache, with_shapes=request.for_strength)
    elif have_same_build_files(index.tree, tree):
        index.sync(tree, index.state.build_files)
    else:
        index.sync(tree, read_build_files(tree))
    project = Project(folder, index, _NO_BASELINE, _requirements(tree, configuration))
    require_java(project, folder)
    unread = index.unread()
    if unread and request.commit:
        raise InputError(f"{len(unread):,} files are missing from this clone. Fetch it in full.")
    return project


def _requirements(tree: Tree, configuration: Configuration) -> int | None:
    if isinstance(tree, Folder):
        return count_requirements(tree, configuration)
    if not isinstance(configuration.settings.requirements, RequirementFiles):
        return None  # A typed number is today's.
    try:
        return count_requirements(tree, configuration)
    except InputError:  # The files came later.
        return None


def _measure(project: Project, request: Request, cache: Cache) -> list[Measurement]:
    index = project.index
    if request.labels is not None:
        return _labelled_packages(index, request.labels)
    units = [*units_by(index, "package"), *units_by(index, "class")]
    if request.by_module:
        return _modules(index, units)
    if request.author:
        paths = _files_of(request.author, project, request.commit, cache)
        counts = total(file.counts for file in index.files() if file.path in paths)
        if not counts.sloc:
            raise InputError(f"'{request.author}' is the main author of no source file in it.")
        own = [unit for unit in units if unit.path in paths]
        return [Measurement(counts, part_limits=_part_limits(own))]
    if not index.counts.sloc:
        raise InputError("It has tests but no source code. Check source_roots in strew.toml.")
    nine = nine_metric_values(project, cache) if request.suite == "nine" else {}
    return [Measurement(index.counts, "", project.requirements, nine, _part_limits(units))]


def _for_strength(project: Project, measured: list[Measurement]) -> list[Measurement]:
    sources = [file for file in project.index.files() if file.kind == "source"]
    reach, completed = measure_reach(project), []
    for each in measured:
        files = [file for file in sources if not each.part or file.module == each.part]
        branches = {
            qualify(file.package, source.name): source.counts.conditionals
            for file in files
            for source in file.source_classes
        }
        shares = reach_values(reach.shares([file.path for file in files]).settled)
        completed.append(replace(each, reach=shares, conditionals_by_class=branches))
    return completed


def _part_limits(units: list[Unit]) -> dict[Level, dict[str, Limits]]:
    return {
        level: own_part_limits((unit.counts for unit in units if unit.grouping == level), level)
        for level in _LEVELS
    }


def _modules(index: Index, units: list[Unit]) -> list[Measurement]:
    within: dict[str, list[Unit]] = defaultdict(list)
    for unit in units:
        if file := index.file(unit.path):
            within[file.module].append(unit)
    return [
        Measurement(module.counts, module.name, part_limits=_part_limits(within[module.name]))
        for module in units_by(index, "module")
    ]


def _labelled_packages(index: Index, labels: Mapping[str, int]) -> list[Measurement]:
    """Those whose lines are mostly in labelled files: a file with no label is not a clean one."""
    defects: Counter[str] = Counter()
    labelled_lines: Counter[str] = Counter()
    for file in index.files():
        names = [file.path, *(qualify(file.package, each.name) for each in file.source_classes)]
        found = [labels[name] for name in names if name in labels]
        if found and file.kind == "source":
            defects[file.package or DEFAULT_PACKAGE] += sum(found)
            labelled_lines[file.package or DEFAULT_PACKAGE] += file.counts.sloc
    packages = [
        Measurement(unit.counts, unit.name, defects=defects[unit.name])
        for unit in units_by(index, "package")
        if unit.counts.source_classes and 2 * labelled_lines[unit.name] > unit.counts.sloc
    ]
    if not packages:
        raise InputError("The labels cover none of its packages. Give paths from its top folder.")
    return packages


def _files_of(author: str, project: Project, commit: str | None, cache: Cache) -> set[str]:
    """A tie goes to whoever came first."""
    commits: dict[str, Counter[str]] = defaultdict(Counter)
    history = read_history(project.root, cache, commit or "HEAD")
    if history.is_shallow:
        raise InputError(
            "This clone is shallow, so its files' authors are unknown. Run 'git fetch --unshallow'."
        )
    for each in reversed(history.commits):
        name, _, address = each.author.casefold().partition(" <")
        is_theirs = author.casefold() in (name, address.rstrip(">"), each.author.casefold())
        for change in each.changes:
            commits[change.path][author if is_theirs else each.author] += 1
    return {path for path, counts in commits.items() if counts.most_common(1)[0][0] == author}
