"""Public releases with their post-release bugs, measured from their repositories."""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks import corpora
from strew_server.program.symbols import qualify
from strew_server.project.index import Index
from strew_server.project.project import open_project
from strew_server.risk.inputs.metric_tables import commits_since, metric_table, source_classes
from strew_server.risk.inputs.releases import commit_at
from strew_server.risk.models.logistic import LabelledRelease
from strew_server.risk.models.metric_series import MetricTable
from strew_server.risk.ranking import measure_signals
from strew_server.store.cache import Cache
from strew_server.store.git import resolve_commit, run_git
from strew_server.store.history import read_history
from strew_server.store.trees import GitTree

DATA = corpora.SHARED / "data"
CACHE = Cache(corpora.CORPUS / "risk-cache.sqlite")
JEDIT = "jEdit-editor/jEdit"
JEDIT_TAGS = {
    "3.2": "v3.2.1",
    "4.0": "v4.0final",
    "4.1": "v4.1final",
    "4.2": "v4.2final",
    "4.3": "v4.3",
}
_UNSEEN_2017 = ("falcon", "kafka", "kylin", "storm", "zeppelin")
_TIPS = {"kylin": "kylin-2.0.0"}  # Its main branch was begun afresh later.
_START_OF_2017 = int(datetime(2017, 1, 1, tzinfo=UTC).timestamp())


@dataclass(frozen=True)
class Snapshot:
    project: str
    release: str
    folder: Path
    commit_id: str
    labels: dict[str, int]
    """Bugs by path, or by class."""

    def index(self) -> Index:
        tree = GitTree.of_commit(self.folder, self.commit_id)
        return open_project(self.folder, CACHE, tree=tree).index

    def commits(self) -> int:
        return int(run_git(self.folder, "rev-list", "--count", self.commit_id))

    def bugs(self, index: Index, path: str) -> float:
        file = index.file(path)
        name = qualify(file.package, Path(path).stem)
        # Ant keeps old copies of its classes among its proposals.
        by_class = np.nan if path.startswith("proposal/") else self.labels.get(name, np.nan)
        return self.labels.get(path, by_class)

    def labelled(self) -> LabelledRelease:
        """Nothing is read but this commit and its ancestors."""
        index = self.index()
        commits = read_history(self.folder, CACHE, self.commit_id).commits
        files, signals, _ = measure_signals(index, commits)
        bugs = np.array([self.bugs(index, file.path) for file in files], dtype=float)
        return LabelledRelease(self.project, self.release, signals, bugs)

    def metric_table(self) -> MetricTable:
        """The labelled classes, with a year's process metrics, as `strew architecture` has them."""
        index = self.index()
        commits = commits_since(self.folder, CACHE, None, self.commit_id)
        table = metric_table(self.release, source_classes(index, CACHE), commits)
        bugs = [self.bugs(index, path) for path in table.paths]
        rows = [row for row, count in enumerate(bugs) if not np.isnan(count)]
        return replace(
            table,
            classes=[table.classes[row] for row in rows],
            columns={name: [values[row] for row in rows] for name, values in table.columns.items()},
            bugs=[int(bugs[row]) for row in rows],
            paths=[table.paths[row] for row in rows],
        )


def design_snapshots() -> Iterator[Snapshot]:
    """The releases on which the shipped models were designed and fitted."""
    with (DATA / "post-release/releases.csv").open() as file:
        for row in csv.DictReader(file):
            key = row["project"], row["release"]
            labels = promise_labels(*key) if row["dataset"] == "promise" else _file_labels()[key]
            yield Snapshot(*key, corpora.clone(row["repository"]), row["commit"], labels)


def unseen_snapshots() -> Iterator[Snapshot]:
    """Projects that played no part in choosing the signals or the settings."""
    for project in _UNSEEN_2017:
        folder = corpora.clone(f"apache/{project}")
        commit_id = commit_at(folder, _START_OF_2017, _TIPS.get(project, "HEAD"))
        yield Snapshot(project, "2017", folder, commit_id, _file_labels()[project, "2017"])
    folder = corpora.clone(JEDIT)
    for release, tag in JEDIT_TAGS.items():
        labels = promise_labels("jedit", release)
        yield Snapshot("jedit", release, folder, resolve_commit(folder, tag), labels)


def promise_rows(project: str, release: str) -> list[dict[str, str]]:
    """Of the two columns called `name`, a dictionary keeps the second: the class."""
    with (DATA / f"promise/{project}-{release}.csv").open() as file:
        return list(csv.DictReader(file))


def promise_labels(project: str, release: str) -> dict[str, int]:
    return {row["name"]: int(row["bug"]) for row in promise_rows(project, release)}


@cache
def _file_labels() -> dict[tuple[str, str], dict[str, int]]:
    labels = defaultdict(dict)
    for path in (DATA / "post-release").glob("*.csv.gz"):
        with gzip.open(path, "rt") as file:
            for row in csv.DictReader(file):
                labels[row["project"], row["release"]][row["file"]] = int(row["bugs"])
    return labels
