"""Which rows are held out: each project in turn, or a seeded third of them (section 6.3)."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from strew_server.calibration.models.observations import Observation
from strew_server.calibration.models.results import Scheme

LEAST_GROUPS = 3
_MOST_FOLDS = 100


@dataclass(frozen=True, slots=True)
class Fold:
    train: list[int]
    test: list[int]


def groups_of(rows: Sequence[Observation]) -> list[str]:
    """With too few projects to hold out, as with one repository's tags, each row stands alone."""
    groups = [row.group or row.name for row in rows]
    return groups if len(set(groups)) >= LEAST_GROUPS else list(map(str, range(len(rows))))


def fold_numbers(groups: Sequence[str]) -> NDArray[np.float64]:
    """For each row, which of the leave-one-out folds holds it out."""
    return (np.unique(groups, return_inverse=True)[1] % _MOST_FOLDS).astype(float)


def make_folds(groups: Sequence[str], seed: int) -> dict[Scheme, list[Fold]]:
    names = sorted(set(groups))

    def holding_out(chosen: list[str]) -> Fold:
        held = set(chosen)
        return Fold(
            [at for at, group in enumerate(groups) if group not in held],
            [at for at, group in enumerate(groups) if group in held],
        )

    folds = min(len(names), _MOST_FOLDS)
    third = random.Random(seed).sample(names, max(1, round(len(names) / 3)))
    return {
        "leave-one-out": [holding_out(names[first::folds]) for first in range(folds)],
        "split": [holding_out(third)],
    }
