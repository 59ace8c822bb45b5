"""The six RNNs on the last release of each PROMISE project, and the shipped ones on jEdit."""

from pathlib import Path
from statistics import fmean

from benchmarks import corpora
from benchmarks.harness import Scorecard
from benchmarks.risk_data import further_snapshots
from strew_server.project.settings import Configuration, Settings
from strew_server.risk.inputs.class_tables import read_class_tables
from strew_server.risk.models.metric_series import with_past_defects
from strew_server.risk.package_indices import Indexed, index_packages

PROJECTS = ("ant", "camel", "jedit", "log4j", "velocity", "xalan", "xerces")
_NO_SETTINGS = Configuration(Settings(), Path())


def run(card: Scorecard) -> None:
    results = {project: last_release(project) for project in PROJECTS}
    for project, each in results.items():
        card.note(f"{project}, AUC", f"{each.auc:.3f}, size alone {each.size_auc:.3f}")
    card.note("mean AUC of size alone", f"{fmean(e.size_auc for e in results.values()):.3f}")
    card.at_least("mean AUC of the six RNNs", fmean(e.auc for e in results.values()), 0.72)
    unseen = [index_packages([each.metric_table()], _NO_SETTINGS) for each in further_snapshots()]
    ours, size = fmean(each.auc for each in unseen), fmean(each.size_auc for each in unseen)
    card.note("the shipped RNNs on unseen projects, AUC", f"{ours:.3f}, size alone {size:.3f}")


def last_release(project: str) -> Indexed:
    files = (corpora.SHARED / "data/promise").glob(f"{project}-*.csv")
    series, _ = read_class_tables(sorted(files, key=lambda path: ("init" not in path.name, path)))
    return index_packages(with_past_defects(series), _NO_SETTINGS, train_as=project)
