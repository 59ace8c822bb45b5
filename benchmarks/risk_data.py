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
from benchmarks.risk_candidates import candidate_signals
from strew_server.program.symbols import qualify
from strew_server.project.index import Index
from strew_server.project.project import Project, open_project
from strew_server.risk.inputs.metric_tables import commits_since, metric_table, source_classes
from strew_server.risk.inputs.releases import commit_at
from strew_server.risk.inputs.sources import measure_signals
from strew_server.risk.models.logistic import LabelledRelease
from strew_server.risk.models.metric_series import MetricTable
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
_DESIGN_2017 = ("falcon", "kafka", "kylin", "storm", "zeppelin")
_ASIDE_2017 = {"archiva": "apache/archiva", "wss4j": "apache/ws-wss4j"}
# The last releases of three of these are left out: PROMISE calls most of their classes faulty.
_ASIDE_TAGS = {
    ("log4j", "apache/logging-log4j1"): {"1.0": "v_1_0", "1.1": "v_1_1"},
    ("velocity", "apache/velocity-engine"): {"1.4": "VEL_1_4", "1.5": "Velocity_1.5", "1.6": "1.6"},
    ("xalan", "apache/xalan-java"): {f"2.{n}": f"xalan-j_2_{n}_0" for n in (4, 5, 6)},
    ("xerces", "apache/xerces2-j"): {f"1.{n}": f"Xerces-J_1_{n}_0" for n in (2, 3)},
}
# Derby's repository has no tags, so its trunk stands in, some weeks before each release.
_DERBY_DAYS = {"10.2.1.6": "2006-08-01", "10.3.1.4": "2007-06-01", "10.5.1.1": "2009-03-01"}
_TIPS = {"kylin": "kylin-2.0.0"}  # Its main branch was begun afresh later.


@dataclass(frozen=True)
class Snapshot:
    project: str
    release: str
    folder: Path
    commit_id: str
    labels: dict[str, int]
    """Bugs by path, or by class."""

    def opened(self) -> Project:
        return open_project(self.folder, CACHE, tree=GitTree.of_commit(self.folder, self.commit_id))

    def index(self) -> Index:
        return self.opened().index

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
        project = self.opened()
        index = project.index
        commits = read_history(self.folder, CACHE, self.commit_id).commits
        files, signals, pasts = measure_signals(index, commits)
        signals |= candidate_signals(project, files, pasts, commits)
        bugs = np.array([self.bugs(index, file.path) for file in files], dtype=float)
        return LabelledRelease(
            self.project, self.release, signals, bugs, [file.package_name for file in files]
        )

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


def first_snapshots() -> Iterator[Snapshot]:
    """The releases to which the shipped networks are fitted."""
    with (DATA / "post-release/releases.csv").open() as file:
        for row in csv.DictReader(file):
            key = row["project"], row["release"]
            labels = promise_labels(*key) if row["dataset"] == "promise" else _file_labels()[key]
            yield Snapshot(*key, corpora.clone(row["repository"]), row["commit"], labels)


def further_snapshots() -> Iterator[Snapshot]:
    """Unseen by the networks. The ranking was designed on these and the first."""
    for project in _DESIGN_2017:
        yield _on_day(project, f"apache/{project}", "2017", "2017-01-01")
    yield from _at_tags("jedit", JEDIT, JEDIT_TAGS)


def later_snapshots() -> Iterator[Snapshot]:
    """Projects that were set aside while signals were sought and settings chosen."""
    for project, repository in _ASIDE_2017.items():
        yield _on_day(project, repository, "2017", "2017-01-01")
    for release, day in _DERBY_DAYS.items():
        yield _on_day("derby", "apache/derby", release, day)
    for (project, repository), tags in _ASIDE_TAGS.items():
        yield from _at_tags(project, repository, tags)


def _on_day(project: str, repository: str, release: str, day: str) -> Snapshot:
    folder = corpora.clone(repository)
    time = int(datetime.fromisoformat(day).replace(tzinfo=UTC).timestamp())
    commit_id = commit_at(folder, time, _TIPS.get(project, "HEAD"))
    assert commit_id, f"{repository} has no commit before {day}"
    return Snapshot(project, release, folder, commit_id, _file_labels()[project, release])


def _at_tags(project: str, repository: str, tags: dict[str, str]) -> Iterator[Snapshot]:
    folder = corpora.clone(repository)
    for release, tag in tags.items():
        labels = promise_labels(project, release)
        yield Snapshot(project, release, folder, resolve_commit(folder, tag), labels)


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
