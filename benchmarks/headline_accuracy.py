"""Coverage, test strength and the flag, as a check with no report gives them, against the truth."""

from contextlib import closing
from typing import NamedTuple, get_args

import numpy as np

from benchmarks.harness import Scorecard
from benchmarks.headline_data import Kind, measure, truths
from benchmarks.rebuild_strength import kinds, refit
from strew_server.program.reach.estimate import LEAST_MARGIN
from strew_server.store.cache import Cache

_STRENGTH_ERRORS: dict[Kind, float] = {"application": 0.10, "library": 0.10, "Debian library": 0.12}


class Guess(NamedTuple):
    actual: float
    estimate: float
    low: float
    high: float
    flag: bool = False


class Score(NamedTuple):
    error: float
    worst: float
    bias: float
    holds: float
    width: float

    def __str__(self) -> str:
        return ", ".join(f"{name} {value:.3f}" for name, value in self._asdict().items())


def run(card: Scorecard) -> None:
    with closing(Cache.for_user()) as cache:
        card.note("the least margin that holds nine in ten", f"{least_margin(cache):.3f}")
        card.note("the one in use", LEAST_MARGIN)
        _each_held_out(card)
        _set_aside(card, cache)


def least_margin(cache: Cache) -> float:
    needed = []
    for truth in truths(is_set_aside=False):
        _, shares = measure(truth, cache)
        doubt = shares.coverage_margin - LEAST_MARGIN
        needed.append(abs(shares.coverage_estimate - truth.coverage) - doubt)
    return float(np.quantile(needed, 0.9, method="weibull"))


def _each_held_out(card: Scorecard) -> None:
    fit = refit().test_strength
    for inputs, trial in fit.trials.items():
        card.note(f"{fit.rows} projects in turn, from {inputs}", f"error {trial.error:.3f}")
    rows = [Guess(e.actual, e.held_out, e.low, e.high, bool(e.flagged)) for e in fit.estimates]
    for kind in get_args(Kind):
        own = [row for row, each in zip(rows, kinds(), strict=True) if each == kind]
        right, clear = _flags(own)
        card.note(f"strength, {len(own)} in turn, {kind}", f"{_score(own)}, flag {right}/{clear}")


def _set_aside(card: Scorecard, cache: Cache) -> None:
    coverages: dict[Kind, list[Guess]] = {kind: [] for kind in get_args(Kind)}
    strengths: dict[Kind, list[Guess]] = {kind: [] for kind in get_args(Kind)}
    for truth in truths(is_set_aside=True):
        project, shares = measure(truth, cache)
        guess = Guess(truth.coverage, shares.coverage_estimate, *shares.coverage_range)
        coverages[truth.kind].append(guess)
        if truth.seeded:
            result = project.assess(shares)
            own, flag = result.test_strength, result.fault_prone.flag
            actual = truth.caught / truth.seeded
            strengths[truth.kind].append(Guess(actual, own.estimate, own.low, own.high, flag))
    for kind, own in coverages.items():
        card.note(f"coverage, {len(own)} set aside, {kind}", _score(own))
    for kind, own in strengths.items():
        right, clear = _flags(own)
        card.note(f"strength, {len(own)} set aside, {kind}", f"{_score(own)}, flag {right}/{clear}")
        card.at_most("its mean error", _score(own).error, _STRENGTH_ERRORS[kind])
    coverage, strength = _score(coverages["application"]), _score(strengths["application"])
    card.at_most("applications' coverage: mean error", coverage.error, 0.08)
    card.at_most("its worst error", coverage.worst, 0.25)
    card.at_most("applications' strength: bias", abs(strength.bias), 0.05)
    for name, score, widest in (("coverage", coverage, 0.35), ("strength", strength, 0.5)):
        card.at_least(f"share that the range of {name} holds", score.holds, 0.85)
        card.at_most("its mean width", score.width, widest)
    right, clear = _flags(strengths["application"])
    card.at_least("applications' flag, right", right / clear, 0.85)
    odd = sum(each.flag != (each.estimate < 0.5) for own in strengths.values() for each in own)
    card.at_most("flags that contradict the strength", odd, 0)


def _score(guesses: list[Guess]) -> Score:
    actual, estimate, low, high, _ = np.array(guesses).T
    misses, holds = estimate - actual, (low <= actual) & (actual <= high)
    return Score(
        abs(misses).mean(), abs(misses).max(), misses.mean(), holds.mean(), (high - low).mean()
    )


def _flags(guesses: list[Guess]) -> tuple[int, int]:
    """How many were right, of those over five points from one half."""
    clear = [each for each in guesses if abs(each.actual - 0.5) > 0.05]
    return sum(each.flag == (each.actual < 0.5) for each in clear), len(clear)
