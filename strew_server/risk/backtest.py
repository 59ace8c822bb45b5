"""Tries the ranking on a team's own past releases, and fits it to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from msgspec.structs import replace

from strew_server.project.project import Project
from strew_server.risk.inputs.releases import (
    ReleaseChoice,
    fix_pattern,
    indices_at,
    past_releases,
)
from strew_server.risk.inputs.saved_models import packages_of, shipped_ranking
from strew_server.risk.inputs.sources import measure_signals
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
    fit_ranking,
)
from strew_server.risk.models.trials import Trial, try_ranking
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.history import read_history

_FEW_FAULTS = 30


@dataclass(frozen=True, slots=True)
class Lessons:
    trials: list[Trial]
    trained: RankingModel | None
    """None if that was not asked for, or if there was nothing to learn from."""
    warnings: list[str]
    package_trials: Sequence[PackageTrial] = ()
    is_worse: bool = False
    """The trained model's backtest is, than the shipped one's."""


def learn_from_releases(
    project: Project,
    cache: Cache,
    choice: ReleaseChoice,
    model: RankingModel,
    *,
    train: bool = False,
    by_line: bool = False,
    progress: Progress | None = None,
) -> Lessons:
    """With `train`, each release is tried with a model fitted to the earlier ones only."""
    releases, warnings = _labelled_releases(project, cache, choice, progress)
    if not releases:
        purpose = "train on, so the model is unchanged" if train else "backtest on"
        warnings.append(f"There are too few releases to {purpose}. Name some with --release.")
        return Lessons([], None, warnings)
    trials = []
    for position, release in enumerate(releases):
        then = fit_ranking(releases[:position], "", model) if train and position else model
        trials.append(try_ranking(then.with_history, release, by_line))
    if (faulty := sum(trial.faulty for trial in trials)) < _FEW_FAULTS:
        warnings.append(
            f"Those releases have few fixed files ({faulty}), so chance plays a large part."
        )
    if model != shipped_ranking():
        warnings.append("If the model was trained on these releases, a backtest flatters it.")
    trained_on = f"{project.root.name} {', '.join(each.name for each in releases)}"
    package_trials, packages = _learn_packages(releases, packages_of(model), train)
    if train and not package_trials:
        warnings.append(
            "No release has both fixed and unfixed packages, so their flag was not trained."
        )
    trained = (
        replace(fit_ranking(releases, trained_on, model), packages=packages) if train else None
    )
    setback = _setback(trials, releases, by_line) if train else []
    return Lessons(trials, trained, warnings + setback, package_trials, bool(setback))


def _setback(
    trials: Sequence[Trial], releases: Sequence[LabelledRelease], by_line: bool
) -> list[str]:
    formula = shipped_ranking().with_history
    shipped = round(fmean(try_ranking(formula, each, by_line).auc for each in releases), 3)
    own = round(fmean(trial.auc for trial in trials), 3)
    return [
        f"Trained on your releases, the model did worse in the backtest than the shipped one: "
        f"a mean AUC of {own:.3f} against {shipped:.3f}."
    ] * (own < shipped)


def _learn_packages(
    of_files: Sequence[LabelledRelease], model: PackageModel, train: bool
) -> tuple[list[PackageTrial], PackageModel]:
    """A trained model's record is that of the fits to earlier releases."""
    releases = package_releases(of_files)
    tried = [
        (fit_packages(releases[:position], model) if train and position else model, release)
        for position, release in enumerate(releases)
    ]
    trials = [try_packages(then.with_history, release) for then, release in tried]
    if not train or not releases:
        return trials, model
    code_trials = [try_packages(then.code_only, release) for then, release in tried]
    fitted = fit_packages(releases, model)
    tried_on = f"{releases[0].project} {', '.join(each.name for each in releases)}"
    return trials, PackageModel(
        replace(fitted.with_history, record=record_of(trials, tried_on)),
        replace(fitted.code_only, record=record_of(code_trials, tried_on)),
    )


def _labelled_releases(
    project: Project, cache: Cache, choice: ReleaseChoice, progress: Progress | None
) -> tuple[Sequence[LabelledRelease], list[str]]:
    releases, warnings = past_releases(project, cache, choice)
    indices = indices_at(project, cache, [each.commit_id for each in releases], progress)
    labelled = []
    for release, index in zip(releases, indices, strict=True):
        commits = read_history(project.root, cache, release.commit_id, fix_pattern(project)).commits
        files, signals, _ = measure_signals(index, commits)
        bugs = np.array([release.bugs[file.path] for file in files], dtype=float)
        each = LabelledRelease(
            project.root.name, release.name, signals, bugs, [file.package_name for file in files]
        )
        if each.has_both_kinds:
            labelled.append(each)
        else:
            which = "every" if bugs.any() else "no"
            warnings.append(
                f"Left out {release.name}: {which} source file was fixed after it, "
                "so its labels are of one class only."
            )
    return labelled, warnings
