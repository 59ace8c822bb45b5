"""Refits the shipped estimate of reliability: `python -m benchmarks.rebuild_reliability`."""

import math
from collections.abc import Sequence
from statistics import median, median_low, stdev
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from benchmarks.corpora import ROOT
from strew_server.calibration.inputs.plan import Sources, make_plan
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.least_squares import fit_least_squares
from strew_server.calibration.models.observations import Method, Observation, Outcome
from strew_server.calibration.views.files import baseline_text
from strew_server.metrics.baseline import FORMAT_VERSION, Baseline, Predictor, Regression, Scatter
from strew_server.metrics.reliability import GENERIC, Reliability, estimate_reliability
from strew_server.metrics.strength_inputs import RATIO_OFFSETS, scaled

TABLE = ROOT / "baselines" / f"{GENERIC}.csv"


class HeldOut(NamedTuple):
    error: float
    median_error: float
    holds: float
    width: float


def programs() -> list[Observation]:
    return make_plan(Sources((TABLE,))).rows


def fit(rows: Sequence[Observation]) -> Regression:
    """The ratios share one coefficient, since so few programs cannot tell their effects apart."""
    logs = {name: [scaled(name, row.values[name]) for row in rows] for name in RATIO_OFFSETS}
    outcomes = [row.outcome for row in rows]
    logits = [math.log((e.cases - e.failures + 0.5) / (e.failures + 0.5)) for e in outcomes]
    model = fit_least_squares(np.mean([*logs.values()], axis=0)[:, None], np.array(logits), "none")
    slope, leverage = float(model.coefficients[0]), float(model.leverage[0, 0])
    return Regression(
        model.intercept,
        {n: Predictor(slope / len(logs), float(np.mean(e)), stdev(e)) for n, e in logs.items()},
        median_low(each.cases for each in outcomes),
        scatter=Scatter(
            len(rows),
            model.margin,
            {name: dict.fromkeys(logs, leverage / len(logs) ** 2) for name in logs},
        ),
        link="logit",
        log_offsets=dict(RATIO_OFFSETS),
    )


def each_specification_held_out(rows: Sequence[Observation]) -> HeldOut:
    found: list[tuple[float, Reliability, float]] = []
    for group in sorted({row.group for row in rows}):
        others = [row for row in rows if row.group != group]
        baseline = Baseline(FORMAT_VERSION, "", {}, regression=fit(others))
        constant = median(row.outcome.reliability for row in others)
        found += [
            (row.outcome.reliability, estimate_reliability(row.values, baseline), constant)
            for row in rows
            if row.group == group
        ]
    actual, estimate, low, high, constants = np.array(
        [(actual, each.estimate, *each.prediction, constant) for actual, each, constant in found]
    ).T
    scores = abs(estimate - actual), abs(constants - actual), (low <= actual) & (actual <= high)
    return HeldOut(*map(float, np.mean([*scores, high - low], axis=1)))


def refit() -> Baseline:
    rows = programs()
    trial = each_specification_held_out(rows)
    caveat = (
        f"It was fitted on {len(rows)} public parsers and formatters, and is hardly better than "
        f"always guessing their median: {100 * trial.error:.1f} points off against "
        f"{100 * trial.median_error:.1f}. strew calibrate fits one on your own projects."
    )
    bare = [Observation(row.name, row.values, Outcome(), row.group, row.sloc) for row in rows]
    return replace(
        calibrate(bare, Method(), name=GENERIC).baseline,
        description=f"{len(rows)} public parsers and formatters, run against conformance suites",
        regression=replace(fit(rows), caveat=caveat),
    )


if __name__ == "__main__":
    TABLE.with_suffix(".json").write_text(baseline_text(refit()))
