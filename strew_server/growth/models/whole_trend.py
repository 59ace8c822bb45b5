"""The verdict on a project whose faults are split into modules."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from strew_server.growth.models.calendar import Reading
from strew_server.growth.models.history import History
from strew_server.growth.models.trend import Trend, laplace_test


def trend_of(reading: Reading) -> Trend:
    trend = laplace_test(reading.history)
    is_barred = reading.gap and reading.gap.bars_verdict
    return replace(trend, reason="incomplete") if is_barred else trend


def trend_of_sum(histories: Sequence[History]) -> Trend | None:
    """None unless they have the same periods, since nothing else tells how they line up."""
    first = histories[0]
    if not all(e.kind == "counts" and np.array_equal(e.times, first.times) for e in histories):
        return None
    counts = np.sum([each.counts for each in histories], axis=0)
    return laplace_test(History.from_counts(counts, first.times))
