"""How often "Converging" is false or missed, and how true the faults remaining are."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import stats

from benchmarks import growth_data as data
from benchmarks.harness import Scorecard
from strew_server.growth import History, analyse
from strew_server.growth.models.catalogue import shortfall
from strew_server.growth.models.holdout import first_part
from strew_server.growth.models.trend import laplace_test

Random = np.random.Generator

FAMILIES: dict[str, Callable[[Random], Any]] = {
    "exponential": lambda _: stats.expon(),
    "gamma": lambda random: stats.gamma(random.uniform(0.7, 3)),
    "Weibull": lambda random: stats.weibull_min(random.uniform(0.8, 2.5)),
    "log-normal": lambda random: stats.lognorm(random.uniform(0.5, 1.2)),
    "log-logistic": lambda random: stats.fisk(random.uniform(1.5, 3.5)),
    "Pareto": lambda random: stats.lomax(random.uniform(1.5, 4)),
}
SHUFFLES = 50
HISTORIES = 600
BURSTY = 3


def run(card: Scorecard) -> None:
    public = [each for each in map(data.series, data.series_names()) if not shortfall(each)]
    random = np.random.default_rng(31)
    false = converging_share(shuffled(history, random) for history in public * SHUFFLES)
    card.at_most(f"converging, of {SHUFFLES * len(public)} shuffled real histories", false, 0.05)
    card.note("real histories, cut at seven points", _real_verdicts(public))
    for name, family in FAMILIES.items():
        for dispersion in (1, BURSTY):
            label = f"{name}{', bursty' * (dispersion > 1)}"
            cases = [simulated(family(random), dispersion, random) for _ in range(HISTORIES)]
            _score_remaining(card, label, [each for each in cases if not shortfall(each[0])])


def converging_share(histories: Iterator[History]) -> float:
    return float(np.mean([laplace_test(each).verdict == "growth" for each in histories]))


def shuffled(history: History, random: Random) -> History:
    """The same counts, or the same times between failures, with no trend left in them."""
    if history.kind == "counts":
        return History.from_counts(random.permutation(history.counts))
    gaps = np.diff(history.times, prepend=0)
    return History.from_times(np.cumsum(random.permutation(gaps) + 1e-9 * history.end))


def simulated(distribution: Any, dispersion: float, random: Random) -> tuple[History, int]:
    """50 to 1,000 faults, of which 60 to 98% are found in 15 to 52 periods; and those left."""
    total, share = random.uniform(50, 1_000), random.uniform(0.6, 0.98)
    edges = np.linspace(0, distribution.ppf(share), random.integers(15, 53) + 1)
    means = total * np.diff(distribution.cdf(edges), append=1)
    if dispersion > 1:
        means = random.gamma(means / (dispersion - 1), dispersion - 1)
    counts = random.poisson(means)
    return History.from_counts(counts[:-1]), int(counts[-1])


def _real_verdicts(histories: list[History]) -> str:
    """A history was truly converging if the rest of it came at under half the earlier rate."""
    rows = []
    for history in histories:
        for held_out in (0.5, 0.45, 0.4, 1 / 3, 0.25, 0.2, 0.15):
            if not shortfall(early := first_part(history, held_out)):
                later = (history.faults - early.faults) / (history.end - early.end)
                trend = laplace_test(early)
                change = later / (early.faults / early.end)
                rows.append((trend.verdict == "growth", change < 0.5, change > 1))
    said, fell, rose = np.array(rows).T
    return (
        f"converging for {said[fell].mean():.0%} of the {fell.sum()} whose rate went on to halve, "
        f"and for {said[rose].mean():.0%} of the {rose.sum()} whose rate went on to rise"
    )


def _score_remaining(card: Scorecard, label: str, cases: list[tuple[History, int]]) -> None:
    falling = [each for each in cases if laplace_test(each[0]).verdict == "growth"]
    given = [(found, left) for history, left in falling if (found := analyse(history).remaining)]
    ratio = float(np.median([found.value / max(left, 0.5) for found, left in given]))
    inside = [found.low <= left <= (found.high or np.inf) for found, left in given]
    card.note(
        label,
        f"converging for {len(falling) / len(cases):.0%}, "
        f"faults remaining given for {len(given) / len(cases):.0%}",
    )
    card.at_least(f"{label}: median estimate over the truth", ratio, 0.8)
    card.at_most(f"{label}: median estimate over the truth", ratio, 1.25)
    card.at_least(f"{label}: coverage", float(np.mean(inside)), 0.9)
