"""Test strength and the fault-prone flag on libraries that they were not fitted on."""

import csv
from contextlib import closing

import numpy as np

from benchmarks.harness import Scorecard
from benchmarks.reach_data import applications
from benchmarks.rebuild_strength import TABLE
from strew_server.calibration.inputs.plan import Sources, make_plan
from strew_server.calibration.models.fitting import calibrate
from strew_server.calibration.models.flag_scores import balanced_accuracy
from strew_server.calibration.models.observations import Method, Observation
from strew_server.metrics.assessment import assess
from strew_server.metrics.strength import flag_log_odds, predict_share
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache


def run(card: Scorecard) -> None:
    rows = make_plan(Sources((TABLE,))).rows
    sets = [row["set"] for row in csv.DictReader(TABLE.read_text().splitlines())]
    design = [row for row, name in zip(rows, sets, strict=True) if name == "design"]
    _each_held_out(card, rows)
    _each_held_out(card, design)
    _set_aside(card, design, [row for row in rows if row not in design])
    _applications(card)


def _each_held_out(card: Scorecard, rows: list[Observation]) -> None:
    trials = calibrate(rows, Method()).test_strength.trials
    for inputs, trial in trials.items():
        card.note(
            f"{len(rows)} libraries in turn, from {inputs}",
            f"error {trial.error:.3f}, interval holds {trial.interval_coverage:.0%} and is "
            f"{trial.interval_width:.2f} wide, balanced accuracy {trial.balanced_accuracy:.2f}",
        )
    best = trials["ratios and reach"]
    card.at_most("mean error", best.error, 0.10)
    card.at_least("share inside the 95% interval", best.interval_coverage, 0.9)
    card.at_most("its mean width", best.interval_width, 0.6)
    card.at_least("the flag's balanced accuracy", best.balanced_accuracy, 0.85)


def _set_aside(card: Scorecard, design: list[Observation], aside: list[Observation]) -> None:
    """These had no say in the model's form either."""
    result = calibrate(design, Method())
    actual = np.array([row.outcome.strength for row in aside])
    for inputs, model in zip(
        result.test_strength.stored, result.baseline.test_strength.models, strict=True
    ):
        estimate, low, high = np.array([predict_share(row.values, model) for row in aside]).T
        flagged = np.array([flag_log_odds(row.values, model) > 0 for row in aside])
        card.note(
            f"{len(aside)} set aside, from {inputs}",
            f"error {np.abs(estimate - actual).mean():.3f}, interval holds "
            f"{np.mean((low <= actual) & (actual <= high)):.0%} and is {np.mean(high - low):.2f} "
            f"wide, balanced accuracy {balanced_accuracy(actual < 0.5, flagged):.2f}",
        )
    constant = np.mean([row.outcome.strength for row in design])
    card.note(f"{len(aside)} set aside, from a constant", f"{np.abs(actual - constant).mean():.3f}")


def _applications(card: Scorecard) -> None:
    """No faults were seeded in these, so line coverage stands in. It is higher, as a rule."""
    found = []
    with closing(Cache.for_user()) as cache:
        for subject in applications():
            project = open_project(subject.folder, cache, with_shapes=True)
            shares = measure_reach(project).shares()
            result = assess(project.index.counts, project.baseline, reach=shares)
            covered = sum(each.covered for each in subject.classes.values())
            coverage = covered / (covered + sum(each.missed for each in subject.classes.values()))
            gap = result.test_strength.estimate - coverage
            found.append((gap, abs(gap), result.fault_prone.flag == (coverage < 0.5)))
    bias, distance, agreement = np.mean(found, axis=0)
    card.note(
        f"{len(found)} applications, against line coverage",
        f"{distance:.2f} away and {bias:+.2f} on average; the flag matches a coverage under half "
        f"in {agreement * len(found):.0f}",
    )
