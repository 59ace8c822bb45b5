"""Which packages are fault-prone: a linear discriminant on their size and history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from strew_server.risk.models.accuracy import auc
from strew_server.risk.models.logistic import (
    Discriminant,
    Formula,
    LabelledRelease,
    PackageModel,
    Record,
    matrix,
)
from strew_server.risk.models.scaling import Array
from strew_server.risk.models.signals import (
    PACKAGE_CODE_SIGNALS,
    PACKAGE_HISTORY_SIGNALS,
    Signals,
)

FLAG_ABOVE = 0.5
_SHRINKAGE = 0.1
_LEAST_VARIANCE = 0.05
# A team's own labels count as much as the shipped weights once this many packages are faulty.
_FAULTS_WORTH_THE_PRIOR = 50


def _typical(values: Array) -> float:
    return float(np.expm1(np.log1p(values).mean()))


_FROM_FILES: dict[str, Callable[[Array], float]] = {
    "issue_commits": np.max,
    "quiet_days": np.min,
    "issues_in_used": _typical,
    "is_example": _typical,
}
"""Any other signal is the sum over a package's files."""


@dataclass(frozen=True, slots=True)
class PackageTrial:
    """How the flag did on a past release, beside a flag for packages of above typical size."""

    release: str
    packages: int
    faulty: int
    auc: float
    size_auc: float
    balanced_accuracy: float
    size_balanced_accuracy: float
    flagged: int
    flagged_faulty: int


def package_signals(packages: Sequence[str], signals: Signals) -> tuple[list[str], Signals]:
    """The packages by name and their signals, from each file's package and signals."""
    rows = _rows_by_package(packages)
    names = [each for each in PACKAGE_CODE_SIGNALS + PACKAGE_HISTORY_SIGNALS if each in signals]
    columns = {name: np.array(signals[name], dtype=float) for name in names}
    return list(rows), {
        name: [float(_FROM_FILES.get(name, np.sum)(column[each])) for each in rows.values()]
        for name, column in columns.items()
    }


def by_package(release: LabelledRelease) -> LabelledRelease:
    """A package is faulty if any of its files is."""
    names, signals = package_signals(release.packages, release.signals)
    of_files = (release.bugs[rows] for rows in _rows_by_package(release.packages).values())
    bugs = np.array([np.nan if np.isnan(each).all() else np.nansum(each) for each in of_files])
    return LabelledRelease(release.project, release.name, signals, bugs, names)


def package_releases(releases: Sequence[LabelledRelease]) -> list[LabelledRelease]:
    """Those that have faulty and clean packages, `by_package`."""
    return [each for each in map(by_package, releases) if each.has_both_kinds]


def fit_packages(
    releases: Sequence[LabelledRelease], prior: PackageModel | None = None
) -> PackageModel:
    """From releases `by_package`, each with faulty and clean ones. The result has no record."""
    with_history = ("lines", "is_example", *PACKAGE_HISTORY_SIGNALS)
    return PackageModel(
        _fit(releases, with_history, prior.with_history if prior else None),
        _fit(releases, PACKAGE_CODE_SIGNALS, prior.code_only if prior else None),
    )


def try_packages(formula: Formula, release: LabelledRelease) -> PackageTrial:
    faulty = release.faulty
    scores = formula.scores(release.signals)[release.known]
    flags = scores > FLAG_ABOVE
    is_large = matrix(release.signals, ["lines"])[release.known, 0] > 0
    return PackageTrial(
        release.name,
        len(faulty),
        int(faulty.sum()),
        auc(scores, faulty) or 0,
        auc(np.array(release.signals["lines"])[release.known], faulty) or 0,
        # The AUC of a yes or no is its balanced accuracy.
        auc(flags.astype(float), faulty) or 0,
        auc(is_large.astype(float), faulty) or 0,
        int(flags.sum()),
        int(faulty[flags].sum()),
    )


def record_of(trials: Sequence[PackageTrial], tried_on: str) -> Record:
    flagged, found = sum(e.flagged for e in trials), sum(e.flagged_faulty for e in trials)
    cleared = sum(each.packages for each in trials) - flagged
    return Record(
        tried_on,
        fmean(each.auc for each in trials),
        fmean(each.size_auc for each in trials),
        fmean(each.balanced_accuracy for each in trials),
        fmean(each.size_balanced_accuracy for each in trials),
        found / (flagged or 1),
        (sum(each.faulty for each in trials) - found) / (cleared or 1),
    )


def _rows_by_package(packages: Sequence[str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {name: [] for name in sorted(set(packages))}
    for row, name in enumerate(packages):
        rows[name].append(row)
    return rows


def _fit(
    releases: Sequence[LabelledRelease], names: Sequence[str], prior: Formula | None
) -> Discriminant:
    """Fisher's, with equal priors. Each release's faulty and clean packages weigh the same."""
    values = np.vstack([matrix(each.signals, names)[each.known] for each in releases])
    faulty = np.concatenate([each.faulty for each in releases]) > 0
    projects = [each.project for each in releases]
    weights = np.concatenate(
        [
            projects.count(e.project) ** -0.5
            / np.where(e.faulty, e.faulty.sum(), (1 - e.faulty).sum())
            for e in releases
        ]
    )
    bad, good = (np.average(values[rows], 0, weights[rows]) for rows in (faulty, ~faulty))
    deviations = values - np.where(faulty[:, None], bad, good)
    covariance = (deviations.T * weights) @ deviations / weights.sum()
    variances = np.diag(np.maximum(np.diag(covariance), _LEAST_VARIANCE))
    slopes = np.linalg.solve((1 - _SHRINKAGE) * covariance + _SHRINKAGE * variances, bad - good)
    fitted = np.array([*slopes, -slopes @ (bad + good) / 2])
    if prior:
        # A few packages may be told apart perfectly by chance, so their weights' size is capped.
        earlier = np.array([*(prior.weights.get(name, 0) for name in names), prior.intercept])
        fitted *= min(1, 2 * np.linalg.norm(earlier) / (np.linalg.norm(fitted) or 1))
        fitted = np.average([fitted, earlier], 0, [faulty.sum(), _FAULTS_WORTH_THE_PRIOR])
    return Discriminant(float(fitted[-1]), dict(zip(names, fitted[:-1].tolist(), strict=True)))
