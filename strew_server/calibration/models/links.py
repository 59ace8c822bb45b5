"""The two scales that reliability is regressed on, and each one's error on held-out projects."""

from contextlib import suppress
from dataclasses import dataclass
from statistics import median_low

import numpy as np
from scipy import special

from strew_server.calibration.models.folds import Fold, fold_numbers
from strew_server.calibration.models.least_squares import LeastSquares, fit_least_squares
from strew_server.calibration.models.observations import LinkChoice, Selection
from strew_server.calibration.models.results import CannotFitError, RegressionTrial
from strew_server.calibration.models.samples import Array, spearman, standing
from strew_server.metrics.baseline import Link
from strew_server.metrics.reliability import logit_interval

LINKS: tuple[Link, ...] = ("linear", "logit")


@dataclass(frozen=True, slots=True)
class Runs:
    """Each project's metrics and its black-box run."""

    x: Array
    reliability: Array
    cases: Array
    groups: list[str]
    log_size: Array | None

    def response(self, link: Link) -> Array:
        """Half a case is added to each side, so that 0 and 1 have a logit."""
        if link == "linear":
            return self.reliability
        result: Array = special.logit((self.reliability * self.cases + 0.5) / (self.cases + 1))
        return result


def held_out_estimates(runs: Runs, folds: list[Fold], select: Selection) -> dict[LinkChoice, Array]:
    """For each held-out row: its place, estimate, interval, constant guess and guess by size.

    The metrics and the link are chosen again in each fold, or the held-out rows would have a say.
    """
    found: dict[LinkChoice, list[Array]] = {"linear": [], "logit": [], "auto": []}
    numbers = fold_numbers(runs.groups)
    for fold in folds:
        with suppress(CannotFitError):
            models = {
                link: fit_least_squares(runs.x[fold.train], runs.response(link)[fold.train], select)
                for link in LINKS
            }
            errors = {}
            for link, model in models.items():
                found[link].append(_predict(runs, fold, model, link))
                inner = _as_shares(model.held_out(numbers[fold.train]), link)
                errors[link] = np.abs(inner - runs.reliability[fold.train]).mean()
            better = min(LINKS, key=errors.__getitem__)
            found["auto"].append(found[better][-1])
    return {link: np.vstack([np.empty((0, 6)), *rows]) for link, rows in found.items()}


def regression_trial(held_out: Array, runs: Runs) -> RegressionTrial:
    places, estimates, low, high, constants, by_size = held_out.T
    actual = runs.reliability[places.astype(int)]
    groups = [runs.groups[int(at)] for at in places]
    errors, constant_errors, size_errors = np.abs([estimates, constants, by_size] - actual)
    correlation = spearman(estimates.tolist(), actual.tolist())
    has_size = runs.log_size is not None
    return RegressionTrial(
        rows=len(actual),
        error=float(errors.mean()),
        constant_error=float(constant_errors.mean()),
        standing=standing(constant_errors - errors, groups),
        spearman=correlation[0] if correlation else None,
        interval_coverage=float(np.mean((low <= actual) & (actual <= high))),
        size_error=float(size_errors.mean()) if has_size else None,
        size_standing=standing(size_errors - errors, groups) if has_size else None,
    )


def _predict(runs: Runs, fold: Fold, model: LeastSquares, link: Link) -> Array:
    predicted = model.predict(runs.x[fold.test])
    shown = _as_shares(predicted, link)
    if link == "logit":
        cases = int(median_low(runs.cases[fold.train].tolist()))
        shown[:, 1:] = [logit_interval(low, high, cases) for _, low, high in predicted]
    # No constant has a smaller absolute error than the median.
    by_size = constant = np.full(len(fold.test), np.median(runs.reliability[fold.train]))
    if runs.log_size is not None and np.ptp(sizes := runs.log_size[fold.train]):
        line = np.polynomial.Polynomial.fit(sizes, runs.response(link)[fold.train], 1)
        by_size = _as_shares(line(runs.log_size[fold.test]), link)
    return np.column_stack([fold.test, shown, constant, by_size])


def _as_shares(estimates: Array, link: Link) -> Array:
    result: Array = special.expit(estimates) if link == "logit" else estimates.clip(0, 1)
    return result
