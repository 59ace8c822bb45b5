"""The arithmetic that the ranking and the RNNs share."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Without a floor, files that hardly differ would be set far apart.
_LEAST_SPREAD = 0.05


def standardised(values: Array) -> Array:
    """Logarithms, in standard deviations from each column's mean. NaN becomes the mean.

    Doing this within each release is what lets a model carry over between projects and tools.
    """
    known = ~np.isnan(values)
    logs = np.log1p(np.where(known, values, 0))
    counts = np.maximum(known.sum(axis=0), 1)
    centred = np.where(known, logs - logs.sum(axis=0) / counts, 0)
    result: Array = centred / np.maximum(np.sqrt((centred**2).sum(axis=0) / counts), _LEAST_SPREAD)
    return result


def sigmoid(values: Array) -> Array:
    result: Array = np.exp(-np.logaddexp(0, -values))
    return result
