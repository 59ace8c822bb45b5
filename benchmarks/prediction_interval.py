"""How often a calibrated baseline's 95% prediction interval holds a new project, in simulation."""

import numpy as np

from benchmarks.harness import Scorecard
from strew_server.calibration.models.observations import Observation, Outcome, Selection
from strew_server.calibration.models.regression import fit_stored_regression
from strew_server.calibration.models.samples import make_sample
from strew_server.metrics.baseline import FORMAT_VERSION, Baseline
from strew_server.metrics.ratios import RATIOS
from strew_server.metrics.reliability import estimate_reliability

_CASES = 200
_NEW_PROJECTS = 40
_TYPICAL = np.array([0.045, 1.5, 0.8, 0.1, 0.5, 0.09, 70])


def run(card: Scorecard) -> None:
    for rows in (12, 31, 100):
        share = coverage(rows, baselines=1000)
        card.at_least(f"coverage from {rows} projects", share, 0.93)
        card.at_most(f"coverage from {rows} projects", share, 0.97)
    for select in ("cp", "pca"):
        card.note(f"from 31, with --select {select}", f"{coverage(31, 1000, select):.3f}")


def coverage(rows: int, baselines: int, select: Selection = "none") -> float:
    random = np.random.default_rng(rows)
    held = []
    for _ in range(baselines):
        sample = make_sample(_projects(random, rows), RATIOS)
        regression = fit_stored_regression(sample, select)
        baseline = Baseline(FORMAT_VERSION, "simulated", {}, regression=regression)
        for project in _projects(random, _NEW_PROJECTS):
            low, high = estimate_reliability(project.values, baseline).prediction
            held.append(low <= project.outcome.reliability <= high)
    return float(np.mean(held))


def _projects(random: np.random.Generator, count: int) -> list[Observation]:
    """Skewed, correlated ratios, and binomial failures around a noisy linear trend."""
    care = random.normal(size=(count, 1)) * [0.3, 0.3, 0.3, 0.3, 0.3, 0, 0]
    x = _TYPICAL * np.exp(care + 0.2 * random.normal(size=(count, 7)))
    chance = 0.2 - 0.7 * x[:, 3] + x[:, 5] + 0.03 * random.normal(size=count)
    failures = random.binomial(_CASES, chance.clip(0, 1))
    return [
        Observation("", dict(zip(RATIOS, row, strict=True)), Outcome(failed, _CASES))
        for row, failed in zip(x.tolist(), failures.tolist(), strict=True)
    ]
