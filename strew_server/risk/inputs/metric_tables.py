"""A project's class and process metrics, now and at its past releases."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from strew_server.program.class_graph import ClassNode
from strew_server.project.classes import read_classes
from strew_server.project.index import Index
from strew_server.project.project import Project
from strew_server.project.reading_notes import reading_notes
from strew_server.risk.inputs.history_lack import history_lack
from strew_server.risk.inputs.releases import (
    Release,
    commit_at,
    commit_time,
    fix_pattern,
    indices_at,
)
from strew_server.risk.models.class_metrics import CODE_METRICS, class_metrics
from strew_server.risk.models.metric_series import MetricTable, with_past_defects
from strew_server.risk.models.signals import DAY
from strew_server.store.cache import Cache
from strew_server.store.commits import Commit
from strew_server.store.extraction import Progress
from strew_server.store.git import resolve_commit
from strew_server.store.history import commits_before

PRESENT = "now"
_DAYS_WITHOUT_A_RELEASE = 365


@dataclass(frozen=True, slots=True)
class Measured:
    series: list[MetricTable]
    """Oldest first. The last is the present, which has no labels."""
    classes: list[ClassNode]
    """The present ones."""
    warnings: list[str]


def measure_series(
    project: Project,
    cache: Cache,
    releases: Sequence[Release] = (),
    progress: Progress | None = None,
) -> Measured:
    """Process metrics cover the time since the release before, or else one year."""
    root, pattern = project.root, fix_pattern(project)
    series: list[MetricTable] = []
    previous, warnings = None, reading_notes(project)
    indices = indices_at(project, cache, [each.commit_id for each in releases], progress)
    for release, index in zip(releases, indices, strict=True):
        commits = commits_since(root, cache, previous, release.commit_id, pattern)
        table = metric_table(release.name, source_classes(index, cache, progress), commits)
        if table.classes:
            series.append(replace(table, bugs=[release.bugs[path] for path in table.paths]))
        previous = release.commit_id
    classes = source_classes(project.index, cache, progress)
    latest = None
    if lack := history_lack(root):
        warnings.append(lack.so("there are no process metrics"))
    else:
        latest = commits_since(root, cache, previous, resolve_commit(root, "HEAD"), pattern)
    series.append(metric_table(PRESENT, classes, latest))
    # The labels may come from a tracker, and then NDPV must too.
    for position in range(1, len(series)):
        table = series[position]
        series[position] = replace(table, columns={**table.columns, "ndpv": ()})
    if any(None in table.columns.get("nml", ()) for table in series):
        warnings.append(
            "This clone lacks the contents of old files, so changed lines (NML) are not counted. "
            "Clone without --filter."
        )
    return Measured(with_past_defects(series), classes, warnings)


def source_classes(index: Index, cache: Cache, progress: Progress | None = None) -> list[ClassNode]:
    paths = sorted(file.path for file in index.files() if file.kind == "source")
    return read_classes(index, paths, cache, progress)


def commits_since(
    root: Path, cache: Cache, previous: str | None, commit_id: str, pattern: str | None = None
) -> list[Commit]:
    year_before = commit_time(root, commit_id) - _DAYS_WITHOUT_A_RELEASE * DAY
    return commits_before(
        root, cache, previous or commit_at(root, year_before, commit_id), commit_id, pattern
    )


def metric_table(
    name: str, classes: Sequence[ClassNode], commits: Sequence[Commit] | None
) -> MetricTable:
    """Top-level classes only, as in PROMISE. NDPV counts the fixes among `commits`."""
    measured = {node: values for node, values in class_metrics(classes).items() if not node.outer}
    nodes = sorted(measured, key=lambda node: (node.name, node.path))
    paths = [node.path for node in nodes]
    columns: dict[str, Sequence[float | None]] = {
        metric: [measured[node][metric] for node in nodes] for metric in CODE_METRICS
    }
    if commits is not None:
        columns |= _process_metrics(paths, commits)
    renames = {e.path: e.old_path for c in commits or () for e in c.changes if e.old_path}
    return MetricTable(name, [node.name for node in nodes], columns, None, paths, renames)


def _process_metrics(
    paths: Sequence[str], commits: Sequence[Commit]
) -> Mapping[str, list[float | None]]:
    touching: dict[str, list[Commit]] = defaultdict(list)
    lines: dict[str, int] = defaultdict(int)
    for commit in commits:
        for change in commit.changes:
            if change.status != "moved":
                touching[change.path].append(commit)
                lines[change.path] += change.lines or 0
    is_counted = all(each.lines is not None for commit in commits for each in commit.changes)
    return {
        "nr": [len(touching[path]) for path in paths],
        "ndc": [len({commit.author_name for commit in touching[path]}) for path in paths],
        "nml": [lines[path] if is_counted else None for path in paths],
        "ndpv": [sum(commit.is_fix for commit in touching[path]) for path in paths],
    }
