"""The chance that a fault not yet found is found in a period, given that period's test activity.

These are the links of the GLM-based model, and the proportional hazards of M-SRAT. Each is a
baseline, plus the covariates' effect, put through a link.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy import exp, log, log1p
from scipy.special import betainc, expit, gammaln, logit, ndtri

from strew_server.growth.models.history import Array
from strew_server.growth.models.logs import (
    log_exponential_cdf,
    log_extreme_cdf,
    log_logistic_cdf,
    log_normal_cdf,
)
from strew_server.growth.models.newton import Axis

Link = Callable[[Array], tuple[Array, Array]]
"""From the linear predictor to log p and log(1 − p)."""
_LEVEL: Axis = ((-3, -1, 0, 1, 2), -25, 25)
_SHAPE: Axis = ((-0.5, 0, 0.7, 1.5), -8, 8)


@dataclass(frozen=True)
class Hazard:
    link: Link
    axes: tuple[Axis, ...]
    baseline: Callable[..., Array]
    """From the periods' numbers, how many were observed, and a column for each axis."""
    parameters: Callable[..., dict[str, Array]]
    """From how many periods were observed, and the values on each axis."""
    has_intercept: bool = True
    """The first axis adds to the predictor, so the covariates may be centred."""
    predictor: Callable[[Array], Array] | None = None
    """From p to the predictor, where the baseline is a plain intercept."""
    is_model_b: bool = False
    is_binomial: bool = False

    def log_chances(self, predictor: Array) -> tuple[Array, Array]:
        """For each period: that a given fault is found in it, and that it outlasts it."""
        found, missed = _in_sequence(*self.link(predictor))
        if self.is_model_b:
            return _in_sequence(found, log_exponential_cdf(-found))
        return found, missed


def _in_sequence(log_p: Array, log_q: Array) -> tuple[Array, Array]:
    outlasts = log_q.cumsum(axis=-1)
    found = log_p.copy()
    found[..., 1:] += outlasts[..., :-1]
    return found, outlasts


def _logit(z: Array) -> tuple[Array, Array]:
    return log_logistic_cdf(z), log_logistic_cdf(-z)


def _probit(z: Array) -> tuple[Array, Array]:
    return log_normal_cdf(z), log_normal_cdf(-z)


def _cloglog(z: Array) -> tuple[Array, Array]:
    return log_extreme_cdf(z), -exp(z)


def _regression(link: Link, predictor: Callable[[Array], Array], spread: float = 1) -> Hazard:
    return Hazard(
        link,
        ((tuple(level * spread for level in _LEVEL[0]), -25, 25),),
        lambda i, n, x: x - math.log(n) * spread,
        lambda n, x: {"intercept": x - log(n) * spread},
        predictor=predictor,
    )


def _weibull(i: Array, n: int, x: Array, shape: Array | float) -> Array:
    return np.asarray(x + shape * log(i / n) + log_exponential_cdf(-shape * log1p(-1 / i)))


def _weibull_b(n: int, x: Array, shape: Array | float) -> Array:
    return np.asarray(exp(-exp(x - shape * log(n))))


def _negbin_b(n: int, x: Array, shape: Array | float) -> Array:
    return np.asarray(expit(x + log(shape / n)))


def _negbin2(i: Array, n: int, x: Array) -> Array:
    b = _negbin_b(n, x, 2)
    return log(-log1p(-i * b * b / (1 + b * (i - 1))))


def _negbin(i: Array, n: int, x: Array, y: Array) -> Array:
    shape = exp(y)
    b = _negbin_b(n, x, shape)
    ways = gammaln(shape + i - 1) - gammaln(shape) - gammaln(i)
    outlasts = np.where(i > 1, betainc(np.maximum(i - 1, 1), shape, 1 - b), 1)
    hazard = exp(ways + shape * log(b) + (i - 1) * log1p(-b)) / outlasts
    # Far in the tail both parts underflow, and the hazard has long since settled at b.
    return log(-log1p(-np.where(outlasts > 1e-290, hazard, b)))


LINKS = {
    "logit": _regression(_logit, logit),
    "probit": _regression(_probit, ndtri, spread=0.5),
    "cloglog": _regression(_cloglog, lambda p: log(-log1p(-p))),
}
COX = {
    "cox-geometric": Hazard(
        _cloglog,
        (_LEVEL,),
        lambda i, n, x: _weibull(i, n, x, 1),
        lambda n, x: {"b": -np.expm1(-exp(x) / n)},
    ),
    "cox-negbin2": Hazard(
        _cloglog, (_LEVEL,), _negbin2, lambda n, x: {"b": _negbin_b(n, x, 2)}, has_intercept=False
    ),
    "cox-dweibull2": Hazard(
        _cloglog,
        (_LEVEL,),
        lambda i, n, x: _weibull(i, n, x, 2),
        lambda n, x: {"b": _weibull_b(n, x, 2)},
    ),
    "cox-negbin": Hazard(
        _cloglog,
        (_LEVEL, _SHAPE),
        _negbin,
        lambda n, x, y: {"b": _negbin_b(n, x, exp(y)), "gamma": exp(y)},
        has_intercept=False,
    ),
    "cox-dweibull": Hazard(
        _cloglog,
        (_LEVEL, _SHAPE),
        lambda i, n, x, y: _weibull(i, n, x, exp(y)),
        lambda n, x, y: {"b": _weibull_b(n, x, exp(y)), "gamma": exp(y)},
    ),
}
M_SRAT = {
    name + "-b" * is_model_b + "-binomial" * is_binomial: replace(
        hazard, is_model_b=is_model_b, is_binomial=is_binomial
    )
    for is_binomial, is_model_b, (name, hazard) in product(
        (False, True), (False, True), COX.items()
    )
}
HAZARDS = LINKS | M_SRAT
