"""How a ranking did on a past release, beside the ranking by size alone."""

from dataclasses import dataclass

import numpy as np

from strew_server.risk.models.accuracy import auc, found_within
from strew_server.risk.models.logistic import Formula, LabelledRelease, per_line

_FIFTH = 0.2


@dataclass(frozen=True, slots=True)
class Trial:
    release: str
    files: int
    faulty: int
    auc: float
    size_auc: float
    found: float
    """The share of the faulty files that were in the top fifth."""
    size_found: float


def try_ranking(formula: Formula, release: LabelledRelease, by_line: bool = False) -> Trial:
    """With `by_line`, the fifth is of the lines, and size alone puts the smallest files first."""
    faulty = release.faulty
    lines = np.array(release.signals["lines"], dtype=float)[release.known]
    scores = formula.scores(release.signals)[release.known]
    orders = (per_line(scores, lines.tolist()), -lines) if by_line else (scores, lines)
    costs = lines + 1 if by_line else np.ones(len(lines))
    return Trial(
        release.name,
        len(faulty),
        int(faulty.sum()),
        auc(scores, faulty) or 0,
        auc(lines, faulty) or 0,
        found_within(orders[0], faulty, costs, _FIFTH),
        found_within(orders[1], faulty, costs, _FIFTH),
    )
