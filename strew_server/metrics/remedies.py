"""The least change in a project's counts that would clear its fault-prone flag."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping

from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RATIOS
from strew_server.metrics.strength_inputs import (
    COVERAGE,
    RATIO_OFFSETS,
    REACH,
    REACHABLE,
    Lines,
    ReachedLines,
    method_lines,
    reach_values,
)

Remedy = dict[str, int]
"""Changes to make together, by the name of a count or `reached_lines`."""
Clears = Callable[[Counts, ReachedLines | None], bool]

CAUGHT_FAULTS = "caught_faults"
REACHED_LINES = "reached_lines"
# A team can add tests, remove branches and split classes. It is never told to do the opposite.
_DIRECTIONS = {
    "test_cases": 1,
    "assertions": 1,
    "tloc": 1,
    "test_classes": 1,
    "conditionals": -1,
    "source_classes": 1,
}
_STEPS = 1024
_FARTHEST = 2


def single_remedies(counts: Counts, clears: Clears) -> tuple[Remedy, ...]:
    """Each count that clears it alone, the least work first. Over one a line is out of reason."""
    found = []
    for name, direction in _DIRECTIONS.items():

        def is_enough(amount: int, name: str = name, direction: int = direction) -> bool:
            return clears(counts + Counts(**{name: direction * amount}), None)

        most = counts.sloc if direction > 0 else getattr(counts, name)
        if is_enough(most):
            found.append((bisect_left(range(most), True, key=is_enough), name, direction))
    found.sort(key=lambda each: each[0])
    return tuple({name: direction * amount} for amount, name, direction in found)


def joint_remedy(
    counts: Counts, reach: ReachedLines | None, typical: Mapping[str, float], clears: Clears
) -> tuple[Remedy, ...]:
    """The first point that clears it, on the way to a typical project that is not fault-prone.

    Real tests lift all of these at once, and the data says nothing of lifting one alone.
    """
    gaps = {
        RATIOS[name].numerator: typical[name] * counts.sloc
        - getattr(counts, RATIOS[name].numerator)
        for name in RATIO_OFFSETS
        if name in typical
    }
    share = reach_values(reach)[REACHABLE]
    most_lines = reach.unreached_lines if reach else 0
    if reach and reach.coverage is not None and COVERAGE in typical:
        run = min(reach.coverage, share or 0)
        gaps[REACHED_LINES] = (typical[COVERAGE] - run) * method_lines(reach)
        most_lines = math.ceil((1 - run) * method_lines(reach))
    elif reach and share is not None and REACH in typical:
        gaps[REACHED_LINES] = (typical[REACH] - share) * method_lines(reach)

    def remedy_at(step: int) -> Remedy:
        remedy = {name: math.ceil(gap * step / _STEPS) for name, gap in gaps.items() if gap > 0}
        if REACHED_LINES in remedy:
            remedy[REACHED_LINES] = min(remedy[REACHED_LINES], most_lines)
        return remedy

    def is_enough(step: int) -> bool:
        return clears(*applied(remedy_at(step), counts, reach))

    last = _FARTHEST * _STEPS
    if not is_enough(last):
        return ()
    return (remedy_at(bisect_left(range(last), True, key=is_enough)),)


def applied(
    remedy: Remedy, counts: Counts, reach: ReachedLines | None
) -> tuple[Counts, ReachedLines | None]:
    counts += Counts(**{name: each for name, each in remedy.items() if name != REACHED_LINES})
    if reach is None:
        return counts, None
    lines, coverage = remedy.get(REACHED_LINES, 0), reach.coverage
    if lines and coverage is not None:
        coverage = min(1.0, coverage + lines / method_lines(reach))
    moved = min(lines, reach.unreached_lines)
    return counts, Lines(
        reach.reached_lines + moved, reach.unreached_lines - moved, reach.unknown_lines, coverage
    )
