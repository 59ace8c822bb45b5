"""The chance that the tests run a method: a logistic regression on what reach found."""

import math
from typing import NamedTuple

from strew_server.program.reach import chance_weights
from strew_server.program.reach.doubt import KINDS, Doubt
from strew_server.program.reach.linked import MethodRecord

MOST_FOR_UNTESTED = 0.4
"""An unknown method is called untested at this chance or below."""


class Neighbours(NamedTuple):
    """The methods with logic in one top-level class."""

    reached: float
    unreached: float
    """Their shares."""
    is_direct: bool
    """Test code calls one of the class's methods itself."""


def inputs_of(method: MethodRecord, doubt: Doubt, neighbours: Neighbours) -> dict[str, float]:
    kind = KINDS[doubt.kind]
    return {
        "constant": 1,
        kind.name: 1,
        "cost": kind.cost,
        "further cost": min(doubt.cost - kind.cost, 8),
        "class reached": neighbours.reached,
        "class unreached": neighbours.unreached,
        "class is direct": neighbours.is_direct,
    }


def chance_of_unknown(method: MethodRecord, doubt: Doubt, neighbours: Neighbours) -> float:
    inputs = inputs_of(method, doubt, neighbours)
    score = sum(chance_weights.WEIGHTS.get(name, 0) * value for name, value in inputs.items())
    return round(1 / (1 + math.exp(-score)), 3)
