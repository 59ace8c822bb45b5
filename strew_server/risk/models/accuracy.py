"""How well an order of files or classes put the faulty ones first. Ties share their places."""

import numpy as np

from strew_server.risk.models.scaling import Array


def auc(scores: Array, faulty: Array) -> float | None:
    """The chance that a faulty one scores above a clean one. None without both kinds."""
    if not 0 < faulty.sum() < len(faulty):
        return None
    clean, found = _curve(scores, 1 - faulty, faulty)
    return float(np.trapezoid(found, clean))


def found_within(scores: Array, faulty: Array, costs: Array, budget: float) -> float:
    """The share of the faulty ones met, going down the order, for `budget` of the whole cost."""
    return float(np.interp(budget, *_curve(scores, costs, faulty)))


def _curve(scores: Array, costs: Array, gains: Array) -> tuple[Array, Array]:
    _, places = np.unique(-scores, return_inverse=True)
    spent, gained = (np.cumsum([0, *np.bincount(places, each)]) for each in (costs, gains))
    return spent / spent[-1], gained / gained[-1]
