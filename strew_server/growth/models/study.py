"""The eight-model study: many releases at once, each by created and by updated date."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from strew_server.errors import InputError
from strew_server.growth.models import catalogue
from strew_server.growth.models.curves import MODELS
from strew_server.growth.models.fits import Fit, Method
from strew_server.growth.models.fitting import fit_curve
from strew_server.growth.models.history import History
from strew_server.growth.models.holdout import first_part, score_prediction

Score = Literal["r2", "theil", "pre"]
SCORES: tuple[Score, ...] = ("r2", "theil", "pre")


@dataclass(frozen=True)
class StudyFit:
    release: str
    date: str
    model: str
    faults: int
    scores: Mapping[Score, float]
    """Without those whose fit failed."""


@dataclass(frozen=True)
class Comparison:
    """A two-sided Mann-Whitney test over all models and releases. For PRE it is of the size."""

    score: Score
    created: float
    updated: float
    """With `created`, the medians."""
    u: float
    p_value: float


@dataclass(frozen=True)
class Study:
    models: Sequence[str]
    method: Method
    fits: list[StudyFit]
    comparisons: list[Comparison]

    @property
    def dates(self) -> list[str]:
        return list(dict.fromkeys(fit.date for fit in self.fits))

    def values(self, score: Score, date: str, model: str | None = None) -> list[float]:
        return [
            fit.scores[score]
            for fit in self.fits
            if fit.date == date and model in (None, fit.model) and score in fit.scores
        ]


def study_releases(
    releases: Mapping[str, Mapping[str, History]],
    models: Sequence[str] = (),
    method: Method = "ls",
    holdout: float = 1 / 3,
) -> Study:
    """`releases` holds each release's histories by the date that they count, such as `created`."""
    names = catalogue.model_names(models or ["eight"])
    if other := next((name for name in names if name not in MODELS), None):
        raise InputError(f"A study compares the models without covariates. Leave out {other}.")
    fits = [
        StudyFit(release, date, name, history.faults, _scores(history, name, method, holdout))
        for release, histories in releases.items()
        for date, history in histories.items()
        for name in names
    ]
    paired = [fit for fit in fits if {"created", "updated"} <= set(releases[fit.release])]
    comparisons = (_compare(Study(names, method, paired, []), score) for score in SCORES)
    return Study(names, method, fits, [each for each in comparisons if each])


def _scores(history: History, model: str, method: Method, holdout: float) -> dict[Score, float]:
    def fitted(part: History) -> Fit | None:
        fit = None if catalogue.shortfall(part) else fit_curve(part, model, method)
        return fit if isinstance(fit, Fit) else None

    scores: dict[Score, float] = {}
    if (whole := fitted(history)) and whole.r2 is not None:
        scores["r2"] = whole.r2
    if early := fitted(first_part(history, holdout)):
        prediction = score_prediction(early, history)
        scores |= {"theil": prediction.theil, "pre": prediction.pre}
    return {name: value for name, value in scores.items() if np.isfinite(value)}


def _compare(study: Study, score: Score) -> Comparison | None:
    from scipy.stats import mannwhitneyu

    samples = [np.array(study.values(score, date)) for date in ("created", "updated")]
    if not all(map(len, samples)):
        return None
    created, updated = map(np.abs, samples) if score == "pre" else samples
    test = mannwhitneyu(created, updated)
    medians = float(np.median(created)), float(np.median(updated))
    return Comparison(score, *medians, float(test.statistic), float(test.pvalue))
