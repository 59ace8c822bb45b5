# mypy: disable-error-code="no-any-return"
"""The growth curves. To add one, write a class here and name it in `MODELS`.

Time `u` is scaled so that the last fault falls at 1. A model's coordinates `x` and `y` are chosen
so that its limits (the exponential model, a power law) lie along the axes, where Newton's method
reaches them in a few steps. The size of the curve is not a coordinate: it is solved for exactly.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy import cosh, exp, expm1, log, log1p, sinh
from scipy.special import gammaln

from strew_server.growth.models.history import Array
from strew_server.growth.models.logs import (
    log_difference,
    log_exponential_cdf,
    log_extreme_cdf,
    log_gamma_cdf,
    log_logistic_cdf,
    log_normal_cdf,
    log_normal_pdf,
)
from strew_server.growth.models.newton import Axis

_LOG_RATE: Axis = ((-3, -1.5, -0.5, 0.5, 1.3, 2.2, 3.5), -18, 25)
_LOG_SHAPE: Axis = ((-1.5, -0.6, 0, 0.5, 1.1, 2), -18, 9)
_SINH: Axis = ((-2.6, -1.7, -0.8, 0, 0.8, 1.6, 2.4), -7, 7)


class Model(ABC):
    """A family of curves. An instance holds a column of values of each coordinate."""

    axes: ClassVar[tuple[Axis, ...]]
    same_as: ClassVar[str | None] = None
    """Another model with the same likelihood, which an average must not count twice."""

    @abstractmethod
    def __init__(self, *coordinates: Array) -> None: ...

    @abstractmethod
    def log_mean(self, u: Array) -> Array:
        """The log of the faults expected by `u`, up to a constant. It takes 0 and infinity."""

    @abstractmethod
    def log_rate(self, u: Array) -> Array:
        """The log of the mean's derivative, up to the same constant."""

    @abstractmethod
    def parameters(self, unit: float) -> dict[str, Array]:
        """The usual parameters, where `u` = 1 is time `unit`."""

    def log_printed_mean(self, u: Array) -> Array:
        """The curve that least squares fits, for the models whose m(0) is not 0."""
        return self.log_mean(u)


class GoelOkumoto(Model):
    axes = (_LOG_RATE,)

    def __init__(self, x: Array) -> None:
        self.rate = exp(x)

    def log_mean(self, u: Array) -> Array:
        return log_exponential_cdf(self.rate * u)

    def log_rate(self, u: Array) -> Array:
        return log(self.rate) - self.rate * u

    def parameters(self, unit: float) -> dict[str, Array]:
        return {"rate": self.rate / unit}


class DelayedS(GoelOkumoto):
    def log_mean(self, u: Array) -> Array:
        return log_gamma_cdf(2, self.rate * u)

    def log_rate(self, u: Array) -> Array:
        return 2 * log(self.rate) + log(u) - self.rate * u


class MusaOkumoto(GoelOkumoto):
    def log_mean(self, u: Array) -> Array:
        return log(log1p(self.rate * u))

    def log_rate(self, u: Array) -> Array:
        return log(self.rate) - log1p(self.rate * u)


class Gamma(Model):
    axes = (((-1, -0.3, 0.3, 1, 2), -12, 9), ((-3, -1, 0.2, 1, 2.2), -18, 25))

    def __init__(self, x: Array, y: Array) -> None:
        self.shape, self.rate = exp(x), exp(x + y)

    def log_mean(self, u: Array) -> Array:
        return log_gamma_cdf(self.shape, self.rate * u)

    def log_rate(self, u: Array) -> Array:
        constant: Array = self.shape * log(self.rate) - gammaln(self.shape)
        return constant + (self.shape - 1) * log(u) - self.rate * u

    def parameters(self, unit: float) -> dict[str, Array]:
        return {"shape": self.shape, "rate": self.rate / unit}


class Pareto(Model):
    axes = (_LOG_RATE, _LOG_RATE)

    def __init__(self, x: Array, y: Array) -> None:
        # y is the log of the cumulative hazard at 1.
        self.scale = exp(-x)
        self.shape = exp(y) / log1p(exp(x))

    def log_mean(self, u: Array) -> Array:
        return log_exponential_cdf(self.shape * log1p(u / self.scale))

    def log_rate(self, u: Array) -> Array:
        return log(self.shape / self.scale) - (self.shape + 1) * log1p(u / self.scale)

    def parameters(self, unit: float) -> dict[str, Array]:
        return {"shape": self.shape, "scale": self.scale * unit}


class YamadaExponential(Model):
    axes = (_LOG_RATE, _LOG_RATE)

    def __init__(self, x: Array, y: Array) -> None:
        self.rate = exp(x)
        self.r = exp(y) / -expm1(-self.rate)

    def log_mean(self, u: Array) -> Array:
        return log_exponential_cdf(-self.r * expm1(-self.rate * u))

    def log_rate(self, u: Array) -> Array:
        return log(self.r * self.rate) - self.rate * u + self.r * expm1(-self.rate * u)

    def parameters(self, unit: float) -> dict[str, Array]:
        return {"r": self.r, "rate": self.rate / unit}


class LogLogistic(Model):
    axes = (_SINH, _LOG_SHAPE)

    def __init__(self, x: Array, y: Array) -> None:
        self.last, self.slope = sinh(x), exp(y)

    def log_mean(self, u: Array) -> Array:
        return log_logistic_cdf(self.last + self.slope * log(u))

    def log_rate(self, u: Array) -> Array:
        z = self.last + self.slope * log(u)
        return 2 * log_logistic_cdf(z) - z + log(self.slope) - log(u)

    def parameters(self, unit: float) -> dict[str, Array]:
        return {"location": log(unit) - self.last / self.slope, "scale": 1 / self.slope}


class LogNormal(LogLogistic):
    def __init__(self, x: Array, y: Array) -> None:
        self.last, self.slope = sinh(x), exp(y) / (1 + exp(-x))

    def log_mean(self, u: Array) -> Array:
        return log_normal_cdf(self.last + self.slope * log(u))

    def log_rate(self, u: Array) -> Array:
        return log_normal_pdf(self.last + self.slope * log(u)) + log(self.slope) - log(u)


class Weibull(LogLogistic):
    def log_mean(self, u: Array) -> Array:
        return log_extreme_cdf(self.last + self.slope * log(u))

    def log_rate(self, u: Array) -> Array:
        z = self.last + self.slope * log(u)
        return z - exp(z) + log(self.slope) - log(u)

    def parameters(self, unit: float) -> dict[str, Array]:
        return {"shape": self.slope, "scale": unit * exp(-self.last / self.slope)}


class LogExtremeMax(LogLogistic):
    def __init__(self, x: Array, y: Array) -> None:
        self.last, self.slope = sinh(x) + y, exp(y)

    def log_mean(self, u: Array) -> Array:
        return -exp(-self.last) * expm1(-self.slope * log(u))

    def log_rate(self, u: Array) -> Array:
        return self.log_mean(u) - self.last + log(self.slope) - (self.slope + 1) * log(u)


class InflectionS(Model):
    axes = (_SINH, _LOG_RATE)

    def __init__(self, x: Array, y: Array) -> None:
        self.first, self.slope = sinh(x), exp(y)

    def log_mean(self, u: Array) -> Array:
        return log_exponential_cdf(self.slope * u) + log_logistic_cdf(self.first + self.slope * u)

    def log_rate(self, u: Array) -> Array:
        constant = log(self.slope) - log_logistic_cdf(self.first)
        return constant - self.slope * u + 2 * log_logistic_cdf(self.first + self.slope * u)

    def parameters(self, unit: float) -> dict[str, Array]:
        return {"location": -self.first / self.slope * unit, "scale": unit / self.slope}


class Logistic(InflectionS):
    same_as = "inflection-s"

    def log_mean(self, u: Array) -> Array:
        return super().log_mean(u) + log_logistic_cdf(-self.first)

    def log_rate(self, u: Array) -> Array:
        return super().log_rate(u) + log_logistic_cdf(-self.first)

    def log_printed_mean(self, u: Array) -> Array:
        return log_logistic_cdf(self.first + self.slope * u)


class TruncatedNormal(InflectionS):
    def __init__(self, x: Array, y: Array) -> None:
        self.first, self.slope = sinh(x), exp(y) / cosh(x)

    def log_mean(self, u: Array) -> Array:
        # The normal is symmetric: take the difference in whichever tail the start lies.
        side = np.where(self.first > 0, -1, 1)
        start = log_normal_cdf(side * self.first)
        now = log_normal_cdf(side * (self.first + self.slope * u))
        return log_difference(np.maximum(start, now), np.minimum(start, now))

    def log_rate(self, u: Array) -> Array:
        return log_normal_pdf(self.first + self.slope * u) + log(self.slope)


class TruncatedExtremeMin(InflectionS):
    def __init__(self, x: Array, y: Array) -> None:
        self.first, self.slope = sinh(x) - y, exp(y)

    def log_mean(self, u: Array) -> Array:
        return log_extreme_cdf(self.first + self.slope * u + log(-expm1(-self.slope * u)))

    def log_rate(self, u: Array) -> Array:
        z = self.first + self.slope * u
        return log(self.slope) + z + exp(z) * expm1(-self.slope * u)


class Gompertz(InflectionS):
    def __init__(self, x: Array, y: Array) -> None:
        self.first, self.slope = sinh(x) + y, exp(y)

    def log_mean(self, u: Array) -> Array:
        since_start = -exp(-self.first) * expm1(-self.slope * u)
        return self.log_printed_mean(u) + log_exponential_cdf(since_start)

    def log_rate(self, u: Array) -> Array:
        return self.log_printed_mean(u) + log(self.slope) - self.first - self.slope * u

    def log_printed_mean(self, u: Array) -> Array:
        # Relative to u = 1, since the curve itself is vanishingly small near its limit.
        gap: Array = np.sign(1 - u) * expm1(-self.slope * np.abs(1 - u))
        return exp(-self.first - self.slope * np.minimum(u, 1)) * gap


MODELS: dict[str, type[Model]] = {
    "goel-okumoto": GoelOkumoto,
    "delayed-s": DelayedS,
    "gamma": Gamma,
    "pareto": Pareto,
    "truncated-normal": TruncatedNormal,
    "log-normal": LogNormal,
    "inflection-s": InflectionS,
    "log-logistic": LogLogistic,
    "gompertz": Gompertz,
    "log-extreme-max": LogExtremeMax,
    "truncated-extreme-min": TruncatedExtremeMin,
    "weibull": Weibull,
    "musa-okumoto": MusaOkumoto,
    "yamada-exponential": YamadaExponential,
    "logistic": Logistic,
}
