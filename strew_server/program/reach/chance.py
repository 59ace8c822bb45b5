"""The chance that the tests run an unknown method: a logistic regression on the way to it.

The share of its class that is reached, whether a test names it, its size, and the project's own
share of doubt were tried too. With whole projects held out, none of them did better.
"""

import math
from functools import cache

from strew_server.program.reach import chance_weights
from strew_server.program.reach.doubt import KINDS

MOST_FOR_UNTESTED = 0.35
"""A method is called untested at this chance or below."""

_MOST_FURTHER_COST = 8


def inputs_of(kind: int, cost: int) -> dict[str, float]:
    """Of a way whose costliest guess has this position in `KINDS`, and which costs this in all."""
    name, own_cost, _ = KINDS[kind]
    further = min(cost - own_cost, _MOST_FURTHER_COST)
    return {"constant": 1, name: 1, "cost": own_cost, "further cost": further}


@cache
def chance_of(kind: int, cost: int) -> float:
    inputs = inputs_of(kind, cost)
    score = sum(chance_weights.WEIGHTS.get(name, 0) * value for name, value in inputs.items())
    return round(1 / (1 + math.exp(-score)), 3)
