"""The reliability estimate against real black-box runs: the default, Eq. 5, a calibrated one."""

import csv

import numpy as np

from benchmarks.corpora import SHARED
from benchmarks.harness import Scorecard
from benchmarks.rebuild_reliability import each_specification_held_out, programs
from strew_server.calibration.inputs.plan import Sources, make_plan
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.observations import Method
from strew_server.files.baseline import load_baseline
from strew_server.metrics.reliability import estimate_reliability

TABLE = SHARED / "data" / "black-box" / "exercises.csv"


def run(card: Scorecard) -> None:
    default = each_specification_held_out(programs())
    card.note("the default, each specification held out", default)
    card.at_least("share inside its 95% prediction interval", default.holds, 0.9)
    rows = make_plan(Sources((TABLE,))).rows
    exercises = [row["exercise"] for row in csv.DictReader(TABLE.read_text().splitlines())]
    for exercise in sorted(set(exercises)):
        own = [row for row, name in zip(rows, exercises, strict=True) if name == exercise]
        fit = calibrate(own, Method()).regression
        trial = fit.trials["leave-one-out"]
        card.note(
            f"{exercise}, {len(own)} programs",
            f"auto {trial.error:.3f}, linear {fit.link_errors['linear']:.3f}, constant "
            f"{trial.constant_error:.3f}, size {trial.size_error:.3f}, "
            f"{trial.interval_coverage:.0%} in the interval",
        )
        if exercise == "bowling":
            card.at_most("its held-out error", trial.error, 0.15)
    paper = load_baseline("ncsu-inventory")
    shown = [
        (estimate.estimate, row.outcome.reliability)
        for row in rows
        if (estimate := estimate_reliability(row.values, paper)).usable
    ]
    estimated, actual = np.mean(shown, axis=0)
    card.note("Eq. 5", f"usable for {len(shown)}, where it is {estimated:.2f} against {actual:.2f}")
