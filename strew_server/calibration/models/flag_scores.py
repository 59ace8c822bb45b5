"""How good a flag is. Plain accuracy would reward never raising it where few are fault-prone."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from strew_server.calibration.models.fisher import Flags
from strew_server.calibration.models.limits import SIGNIFICANCE
from strew_server.calibration.models.results import Standing
from strew_server.calibration.models.samples import standing


def balanced_accuracy(actual: Flags, flagged: Flags) -> float | None:
    """The mean of the shares right within each kind, so any constant scores one half."""
    if actual.all() or not actual.any():
        return None
    return float(flagged[actual].mean() + (~flagged[~actual]).mean()) / 2


def balanced_standing(
    actual: Flags, flagged: Flags, rival: Flags | None, groups: Sequence[str]
) -> Standing:
    """Against another flag, or with none against a constant."""
    if actual.all() or not actual.any():
        return "no better"
    weights = 0.5 / np.where(actual, actual.mean(), 1 - actual.mean())
    right = (flagged == actual).astype(float)
    found = standing(weights * (right - (0.5 if rival is None else rival == actual)), groups)
    if found == "better" and rival is None:
        # With few projects the t test alone passes too much noise.
        table = np.bincount(2 * actual + flagged, minlength=4).reshape(2, 2)
        if stats.fisher_exact(table, alternative="greater").pvalue >= SIGNIFICANCE:
            return "unclear"
    return found
