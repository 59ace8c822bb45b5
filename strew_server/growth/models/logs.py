"""Logarithms of probabilities, accurate in both tails."""

import numpy as np
from scipy import special

from strew_server.growth.models.history import Array


def log_exponential_cdf(x: Array) -> Array:
    """log(1 − e^−x)."""
    return np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))


def log_extreme_cdf(z: Array) -> Array:
    """log(1 − e^−e^z)."""
    return np.where(z < -35, z, log_exponential_cdf(np.exp(z)))


def log_logistic_cdf(z: Array) -> Array:
    return np.asarray(special.log_expit(z))


def log_normal_cdf(z: Array) -> Array:
    return np.asarray(special.log_ndtr(z))


def log_normal_pdf(z: Array) -> Array:
    return np.asarray(-0.5 * z * z - 0.5 * np.log(2 * np.pi))


def log_gamma_cdf(shape: Array | float, x: Array) -> Array:
    shapes, x = np.broadcast_arrays(shape, x)
    logs: Array = np.log(special.gammainc(shapes, x))
    tail = logs > -1e-3
    logs[tail] = np.log1p(-special.gammaincc(shapes[tail], x[tail]))
    return logs


def log_difference(larger: Array, smaller: Array) -> Array:
    """log(e^larger − e^smaller)."""
    return larger + log_exponential_cdf(larger - smaller)
