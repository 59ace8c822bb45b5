"""The RNN paper's method from end to end: metrics, six networks, and each package's index."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from strew_server.errors import InputError
from strew_server.program.class_graph import ClassNode
from strew_server.project.project import Project
from strew_server.project.settings import Configuration
from strew_server.project.units import DEFAULT_PACKAGE
from strew_server.risk.inputs.metric_tables import measure_series
from strew_server.risk.inputs.releases import ReleaseChoice, past_releases
from strew_server.risk.inputs.saved_models import read_model, shipped_networks
from strew_server.risk.models.accuracy import auc
from strew_server.risk.models.metric_series import STEPS, MetricTable
from strew_server.risk.models.networks import CATEGORIES, Networks, train_networks
from strew_server.risk.models.package_index import (
    ClassVerdict,
    PackageIndex,
    category_weights,
    classify,
    fold_packages,
    package_indices,
)
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress

INDEX_MEANING = (
    "A reliability index is the weighted share of a package's classes that the networks call "
    "clean. It compares the packages of one project, and is not the chance of a successful run."
)


@dataclass(frozen=True, slots=True)
class Indexed:
    releases: list[str]
    """Oldest first. The last is the one that was assessed."""
    networks: Networks
    is_trained: bool
    """The networks were fitted in this run."""
    classes: list[ClassVerdict]
    package_of: Mapping[str, str]
    packages: list[PackageIndex]
    weights: Mapping[str, float]
    auc: float | None
    size_auc: float | None
    """These two need the last release's labels, which are used for nothing else."""
    warnings: list[str]


def index_project(
    project: Project,
    cache: Cache,
    *,
    networks: Networks | None = None,
    train: bool = False,
    choice: ReleaseChoice | None = None,
    depth: int | None = None,
    progress: Progress | None = None,
) -> tuple[Indexed, list[ClassNode]]:
    """Past releases are read only to train, for a team's own networks, or if they are named."""
    configuration, choice = project.index.configuration, choice or ReleaseChoice()
    networks = networks or configured_networks(configuration)
    looks_back = train or networks or choice.names or choice.bug_ids
    releases, notes = past_releases(project, cache, choice) if looks_back else ([], [])
    measured = measure_series(project, cache, releases, progress)
    name = project.root.name if train else None
    indexed = index_packages(
        measured.series, configuration, networks=networks, train_as=name, depth=depth
    )
    return replace(indexed, warnings=measured.warnings + notes + indexed.warnings), measured.classes


def index_packages(
    series: Sequence[MetricTable],
    configuration: Configuration,
    *,
    networks: Networks | None = None,
    train_as: str | None = None,
    depth: int | None = None,
) -> Indexed:
    """With `train_as`, a name for the data, networks are fitted to all but the last release."""
    last = series[-1]
    if not last.classes:
        raise InputError("There is no source class to assess. Check source_roots in strew.toml.")
    trained, warnings = _train(series[:-1], train_as) if train_as is not None else (None, [])
    if warnings:
        warnings = [f"{warnings[0]} The {'given' if networks else 'shipped'} networks are used."]
    networks = trained or networks or shipped_networks()
    verdicts = classify(networks, series)
    weights = category_weights(configuration.settings.risk.category_weights, verdicts[0].outputs)
    package_of = fold_packages(last.classes, depth, DEFAULT_PACKAGE)
    return Indexed(
        [each.release for each in series],
        networks,
        trained is not None,
        verdicts,
        package_of,
        package_indices(verdicts, package_of, weights),
        weights,
        *_accuracy(last, verdicts),
        warnings + _missing(networks, last, weights),
    )


def configured_networks(configuration: Configuration) -> Networks | None:
    own = configuration.settings.risk.model
    model = read_model(configuration.folder / own) if own else None
    return model if isinstance(model, Networks) else None


def _train(earlier: Sequence[MetricTable], name: str) -> tuple[Networks | None, list[str]]:
    """As in the paper, the labels are those of the latest release, and the others give its past."""
    if all(each.bugs is None for each in earlier):
        return None, ["Too few releases to train on: it takes an earlier one with its bugs."]
    past = list(earlier)
    while past and not past[-1].has_both_kinds:
        past.pop()
    if not past:
        return None, ["In each earlier release, all labels are of one class only."]
    releases = ", ".join(each.release for each in past[-STEPS:])
    networks = train_networks([past], f"{name} {releases}".strip())
    return (
        (networks, []) if networks.networks else (None, ["The earlier releases have no metrics."])
    )


def _accuracy(
    table: MetricTable, verdicts: Sequence[ClassVerdict]
) -> tuple[float | None, float | None]:
    if table.bugs is None:
        return None, None
    scores = {each.name: each.score for each in verdicts}
    faulty = (np.array(table.bugs) > 0).astype(float)
    sizes = np.array([each or 0 for each in table.columns.get("loc", ())], dtype=float)
    ours = auc(np.array([scores[name] for name in table.classes]), faulty)
    return ours, auc(sizes, faulty) if table.has("loc") else None


def _missing(networks: Networks, table: MetricTable, present: Mapping[str, float]) -> list[str]:
    warnings = []
    used = {name for each in networks.networks for name in each.metrics if table.has(name)}
    for category, metrics in CATEGORIES.items():
        lacking = ", ".join(name.upper() for name in metrics if name not in used)
        if category not in present:
            warnings.append(
                f"The {category} category is missing ({lacking}); the others share its weight."
            )
        elif lacking:
            warnings.append(f"The {category} network does without {lacking}.")
    return warnings
