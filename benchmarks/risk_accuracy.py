"""The ranking and the package flag against size alone, on projects that they were not fitted to."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict
from statistics import fmean
from typing import TypeVar

import numpy as np

from benchmarks.harness import Scorecard
from benchmarks.risk_candidates import CANDIDATES
from benchmarks.risk_data import first_snapshots, further_snapshots, later_snapshots
from strew_server.risk.models.discriminant import (
    PackageTrial,
    fit_packages,
    package_releases,
    record_of,
    try_packages,
)
from strew_server.risk.models.logistic import (
    LabelledRelease,
    PackageModel,
    RankingModel,
    fit_formula,
    fit_ranking,
)
from strew_server.risk.models.signals import CODE_SIGNALS, HISTORY_SIGNALS
from strew_server.risk.models.trials import Trial, try_ranking

_RESAMPLES = 10_000
_Model = TypeVar("_Model")


def run(card: Scorecard) -> None:
    design = [each.labelled() for each in (*first_snapshots(), *further_snapshots())]
    later = [each.labelled() for each in later_snapshots()]
    report(card, design, later)


def report(card: Scorecard, design: list[LabelledRelease], later: list[LabelledRelease]) -> None:
    releases, designed_on = design + later, {each.project for each in design}
    files = left_out(releases, lambda others: fit_ranking(others, ""))
    flags = left_out(package_releases(releases), fit_packages)
    for name, is_design in (("design", True), ("later", False)):
        group = {each.project for each in releases if (each.project in designed_on) == is_design}
        _files(card, f"files, {name}", [case for case in files if case[1].project in group])
        _packages(card, f"packages, {name}", [case for case in flags if case[1].project in group])
    card.at_least("files: mean AUC above size", _files(card, "files, all", files), 0.05)
    card.at_least("packages: mean AUC above size", _packages(card, "packages, all", flags), 0.04)
    try_candidates(card, releases)


def left_out(
    releases: Sequence[LabelledRelease], fit: Callable[[Sequence[LabelledRelease]], _Model]
) -> list[tuple[_Model, LabelledRelease]]:
    """Each release with the model of all other projects."""
    models = {
        project: fit([each for each in releases if each.project != project])
        for project in {each.project for each in releases}
    }
    return [(models[each.project], each) for each in releases]


def try_candidates(card: Scorecard, releases: Sequence[LabelledRelease]) -> None:
    def aucs(names: Sequence[str]) -> np.ndarray:
        cases = left_out(releases, lambda others: fit_formula(others, names))
        return np.array([try_ranking(*case).auc for case in cases])

    for base, names in (("the model", CODE_SIGNALS + HISTORY_SIGNALS), ("size", ("lines",))):
        without = aucs(names)
        for candidate, more in CANDIDATES.items():
            card.note(f"{candidate} added to {base}", _gain(releases, aucs(names + more) - without))


def _files(
    card: Scorecard, name: str, cases: Sequence[tuple[RankingModel, LabelledRelease]]
) -> float:
    trials = [try_ranking(model.with_history, release) for model, release in cases]
    by_line = [try_ranking(model.with_history, release, by_line=True) for model, release in cases]
    code_only = [try_ranking(model.code_only, release) for model, release in cases]
    for figure, pairs in (
        ("AUC", [(each.auc, each.size_auc) for each in trials]),
        ("AUC by the code alone", [(each.auc, each.size_auc) for each in code_only]),
        ("found in a fifth of the files", [(each.found, each.size_found) for each in trials]),
        ("found in a fifth of the lines", [(each.found, each.size_found) for each in by_line]),
    ):
        ours, size = np.mean(pairs, axis=0)
        card.note(f"{name}, {figure}", f"{ours:.3f}, size alone {size:.3f}")
    return _against_size(card, name, [release for _, release in cases], trials)


def _packages(
    card: Scorecard, name: str, cases: Sequence[tuple[PackageModel, LabelledRelease]]
) -> float:
    trials = [try_packages(model.with_history, release) for model, release in cases]
    code_only = [try_packages(model.code_only, release) for model, release in cases]
    for figure in ("auc", "size_auc", "balanced_accuracy", "size_balanced_accuracy"):
        card.note(f"{name}, {figure}", f"{fmean(asdict(each)[figure] for each in trials):.3f}")
    record = record_of(trials, "")
    shares = f"{record.faulty_if_flagged:.1%} if flagged, {record.faulty_if_not:.1%} if not"
    card.note(f"{name}, faulty", shares)
    card.note(f"{name}, AUC by the code alone", f"{record_of(code_only, '').auc:.3f}")
    return _against_size(card, name, [release for _, release in cases], trials)


def _against_size(
    card: Scorecard,
    name: str,
    releases: Sequence[LabelledRelease],
    trials: Sequence[Trial | PackageTrial],
) -> float:
    gains = np.array([each.auc - each.size_auc for each in trials])
    means = {key: round(fmean(own), 3) for key, own in _by_project(releases, gains).items()}
    card.note(f"{name}, gain by project", means)
    card.note(f"{name}, gain", _gain(releases, gains))
    return float(gains.mean())


def _gain(releases: Sequence[LabelledRelease], gains: np.ndarray) -> str:
    """Releases of one project are alike, so the bootstrap draws whole projects."""
    projects = _by_project(releases, gains)
    sums, counts = np.array([(sum(each), len(each)) for each in projects.values()]).T
    draws = np.random.default_rng(0).integers(len(sums), size=(_RESAMPLES, len(sums)))
    low, high = np.quantile(sums[draws].sum(axis=1) / counts[draws].sum(axis=1), [0.025, 0.975])
    return (
        f"{gains.mean():+.4f} ({low:+.4f} to {high:+.4f}), {(sums / counts).mean():+.4f} by "
        f"project; ahead in {(gains > 0).sum()} of {len(gains)} releases of {len(sums)} projects"
    )


def _by_project(releases: Sequence[LabelledRelease], gains: np.ndarray) -> dict[str, list[float]]:
    projects = defaultdict(list)
    for release, gain in zip(releases, gains.tolist(), strict=True):
        projects[release.project].append(gain)
    return projects
