"""Tries the ranking on a team's own past releases, and fits it to them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from strew_server.project.project import Project
from strew_server.risk.inputs.releases import ReleaseChoice, fix_pattern, indices_at, past_releases
from strew_server.risk.inputs.saved_models import shipped_ranking
from strew_server.risk.models.logistic import LabelledRelease, RankingModel, fit_ranking
from strew_server.risk.models.trials import Trial, try_ranking
from strew_server.risk.ranking import measure_signals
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
    return Lessons(trials, fit_ranking(releases, trained_on, model) if train else None, warnings)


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
        each = LabelledRelease(project.root.name, release.name, signals, bugs)
        if each.has_both_kinds:
            labelled.append(each)
        else:
            which = "every" if bugs.any() else "no"
            warnings.append(
                f"Left out {release.name}: {which} source file was fixed after it, "
                "so its labels are of one class only."
            )
    return labelled, warnings
