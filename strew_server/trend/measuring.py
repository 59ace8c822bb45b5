"""The ratios over git history, read from git's objects without checking anything out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from strew_server.errors import InputError
from strew_server.metrics.assessment import Assessment, assess
from strew_server.metrics.baseline import Baseline
from strew_server.metrics.counts import Counts
from strew_server.project.index import Index
from strew_server.project.project import (
    Project,
    measurement_key,
    move_project,
    open_project,
    project_folder,
)
from strew_server.project.units import units_by
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.fact_store import FactStore
from strew_server.store.git import is_shallow
from strew_server.store.history import former_names
from strew_server.store.revisions import Edits, Over, Revision, choose_revisions, edits_between
from strew_server.store.trees import GitTree
from strew_server.trend.grown_classes import GrownClass, most_grown

DEFAULT_POINTS = 20
MAX_POINTS = 10_000
_FILES_PER_BATCH = 5_000
_Totals = tuple[Counts, int | None]
"""A commit's counts, and its number of requirements."""


@dataclass(frozen=True, slots=True)
class TrendPoint:
    revision: Revision
    assessment: Assessment


@dataclass(frozen=True, slots=True)
class Trend:
    root: Path
    baseline: Baseline
    over: Over
    points: tuple[TrendPoint, ...]
    """Oldest first."""
    grown: tuple[GrownClass, ...]
    """The classes that gained most lines between `start` and the last point."""
    warnings: tuple[str, ...]

    @property
    def start(self) -> TrendPoint:
        """The first point that has source code."""
        return next((each for each in self.points if each.assessment.counts.sloc), self.points[0])


def measure_trend(
    path: Path,
    cache: Cache,
    *,
    over: Over | None = None,
    points: int = DEFAULT_POINTS,
    since: str | None = None,
    until: str = "HEAD",
    baseline: str | None = None,
    requirements: int | None = None,
    progress: Progress | None = None,
) -> Trend:
    """Today's settings and baseline measure every revision, so that the points compare."""
    root = project_folder(path)
    over, revisions = choose_revisions(root, over, points, since, until)
    # From the newest back: the index that the hook keeps for this project is nearest to that end.
    newest = GitTree.of_commit(root, revisions[-1].commit_id)
    project = open_project(root, cache, tree=newest, baseline=baseline)
    last_classes, omissions = units_by(project.index, "class"), project.omissions()
    totals = _totals(project, newest, [each.commit_id for each in reversed(revisions)], progress)
    measured = tuple(
        TrendPoint(revision, assess(counts, project.baseline, "project", requirements or counted))
        for revision, (counts, counted) in zip(revisions, reversed(totals), strict=True)
    )
    if not any(counts.source_files + counts.test_files for counts, _ in totals):
        raise InputError(f"No Java files in these commits of {root}. Commit the project first.")
    warnings = (*omissions, *_warnings(root, len(totals)))
    trend = Trend(root, project.baseline, over, measured, (), warnings)
    start = move_project(project, GitTree.of_commit(root, trend.start.revision.commit_id))
    formers = former_names(root, cache, trend.start.revision.commit_id, revisions[-1].commit_id)
    return replace(trend, grown=most_grown(units_by(start.index, "class"), last_classes, formers))


def _totals(
    project: Project, tree: GitTree, commit_ids: list[str], progress: Progress | None
) -> list[_Totals]:
    """For each commit, of which `project` is at the first. Later runs find them in the cache."""
    index, cache = project.index, project.index.store.cache
    prefix = f"totals {measurement_key(project.root, index.configuration, index.store)} "
    keys = [prefix + commit_id for commit_id in commit_ids]
    saved = cache.get_many(keys)
    totals = {key: msgspec.msgpack.decode(value, type=_Totals) for key, value in saved.items()}
    totals[keys[0]] = (index.counts, project.requirements)
    missing = [commit_id for commit_id in commit_ids if prefix + commit_id not in totals]
    steps = _parsed_ahead(index, tree.folder, edits_between(tree.folder, [commit_ids[0], *missing]))
    for commit_id, edits in zip(missing, steps, strict=True):
        tree = tree.changed(edits)
        project = move_project(project, tree)
        found = totals[prefix + commit_id] = (index.counts, project.requirements)
        cache.put_many({prefix + commit_id: msgspec.msgpack.encode(found)})
        if progress:
            progress(len(totals), len(keys))
    return [totals[key] for key in keys]


def _parsed_ahead(index: Index, root: Path, steps: list[Edits]) -> Iterator[Edits]:
    """Yields the steps once their files are cached. One commit's few files would use one core."""
    cache = index.store.cache
    cache.put_many({"probe": b"kept"})
    if not cache.get("probe"):  # Switched off or read-only: every file would be parsed twice.
        yield from steps
        return
    batch: list[Edits] = []
    for position, edits in enumerate(steps, 1):
        batch.append(edits)
        if position == len(steps) or sum(map(len, batch)) >= _FILES_PER_BATCH:
            blob_ids = {
                blob_id: blob_id
                for each in batch
                for path, blob_id in each.items()
                if blob_id and path.endswith(".java") and not index.layout.excludes(path)
            }
            FactStore(cache, index.store.assertion_names).load(
                GitTree(root, blob_ids), list(blob_ids)
            )
            yield from batch
            batch = []


def _warnings(root: Path, points: int) -> Iterator[str]:
    if is_shallow(root):
        yield "This clone is shallow: 'git fetch --unshallow' brings the earlier history."
    elif points == 1:
        yield "There is only one revision, so no trend yet."
