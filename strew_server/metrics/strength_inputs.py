"""What the models of seeded faults take from a project, and on which scale."""

import math
from collections.abc import Mapping
from typing import Protocol

from msgspec import Struct

from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RATIOS, RatioValues

REACH = "reach"
REACHABLE = "reachable"
"""The share of lines that a test may run. It is a ceiling, and has no coefficient."""
COVERAGE = "coverage_estimate"
"""The share of lines that the tests run: measured, or from each method's chance."""
FROM_REACH = frozenset({REACH, COVERAGE})
SIZE = "sloc"
# Added before the logarithm, so that zero has one. Each is a tenth of a common value.
RATIO_OFFSETS: Mapping[str, float] = {"R1": 0.005, "R3": 0.1, "R4": 0.01}
TITLES: Mapping[str, str] = {
    **{name: RATIOS[name].title for name in RATIO_OFFSETS},
    REACH: "Share of lines that tests reach",
    COVERAGE: "Line coverage",
    SIZE: "Source lines",
}
_SHARE_OFFSET = 0.02


class ReachedLines(Protocol):
    @property
    def reached_lines(self) -> int: ...

    @property
    def unreached_lines(self) -> int: ...

    @property
    def unknown_lines(self) -> int: ...

    @property
    def coverage(self) -> float | None: ...


class Lines(Struct, frozen=True):
    reached_lines: int
    unreached_lines: int
    unknown_lines: int
    coverage: float | None = None


def method_lines(reach: ReachedLines) -> int:
    return reach.reached_lines + reach.unreached_lines + reach.unknown_lines


def reach_values(reach: ReachedLines | None) -> dict[str, float | None]:
    """A line that only a guess leads to counts as half reached."""
    if reach is None or not (lines := method_lines(reach)):
        return {REACH: None, REACHABLE: None, COVERAGE: None}
    return {
        REACH: (reach.reached_lines + reach.unknown_lines / 2) / lines,
        REACHABLE: (reach.reached_lines + reach.unknown_lines) / lines,
        COVERAGE: reach.coverage,
    }


def strength_values(counts: Counts, reach: ReachedLines | None) -> RatioValues:
    ratios = {name: RATIOS[name].value(counts) for name in RATIO_OFFSETS}
    return {**ratios, **reach_values(reach), SIZE: counts.sloc}


def at_best(values: RatioValues) -> RatioValues:
    """With every unknown line taken as reached."""
    reachable = values.get(REACHABLE)
    return values if reachable is None else {**values, REACH: reachable}


def scaled(name: str, value: float) -> float:
    if name in FROM_REACH:
        return share_logit(value)
    return math.log(value + RATIO_OFFSETS.get(name, 0))


def share_logit(share: float) -> float:
    """Finite at 0 and at 1."""
    return math.log((share + _SHARE_OFFSET) / (1 - share + _SHARE_OFFSET))
