"""The risk ranking against size alone, on projects that it was not fitted to."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from benchmarks.harness import Scorecard
from benchmarks.risk_data import design_snapshots, unseen_snapshots
from strew_server.risk.inputs.saved_models import shipped_ranking
from strew_server.risk.models.logistic import LabelledRelease, RankingModel, fit_ranking
from strew_server.risk.models.trials import try_ranking

_RESAMPLES = 10_000


def run(card: Scorecard) -> None:
    releases = [each.labelled() for each in design_snapshots()]
    models = {
        project: fit_ranking([each for each in releases if each.project != project], "")
        for project in {each.project for each in releases}
    }
    gain = _report(card, "left out", [(models[each.project], each) for each in releases])
    card.at_least("mean AUC above size, leaving out whole projects", gain, 0.035)
    gain = _report(card, "unseen", [(shipped_ranking(), e.labelled()) for e in unseen_snapshots()])
    card.at_least("mean AUC above size, on unseen projects", gain, 0)


def _report(
    card: Scorecard, name: str, cases: Sequence[tuple[RankingModel, LabelledRelease]]
) -> float:
    trials = [try_ranking(model.with_history, release) for model, release in cases]
    gains: dict[str, list[float]] = {}
    for (_, release), trial in zip(cases, trials, strict=True):
        gains.setdefault(release.project, []).append(trial.auc - trial.size_auc)
    card.note(f"{name}, gain by project", {key: round(fmean(v), 3) for key, v in gains.items()})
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
    # Releases of one project are alike, so whole projects are drawn.
    sums, counts = np.array([(sum(each), len(each)) for each in gains.values()]).T
    draws = np.random.default_rng(0).integers(len(gains), size=(_RESAMPLES, len(gains)))
    low, high = np.quantile(sums[draws].sum(axis=1) / counts[draws].sum(axis=1), [0.025, 0.975])
    ahead = sum(each.auc > each.size_auc for each in trials)
    card.note(f"{name}, 95% interval of the gain", f"{low:.3f} to {high:.3f}")
    card.note(f"{name}, releases ahead of size", f"{ahead} of {len(trials)}")
    return sums.sum() / counts.sum()
