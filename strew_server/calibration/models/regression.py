"""Multiple regression of Nelson reliability, with Mallows' Cp and principal components.

Nagappan, Williams, Vouk and Osborne, sections 2.3, 6.1.1 and 6.3.1.
"""

from statistics import median_low

import numpy as np
from scipy import stats

from strew_server.calibration.models.folds import groups_of, make_folds
from strew_server.calibration.models.least_squares import (
    LEAST_UNEXPLAINED,
    LeastSquares,
    components_kept,
    fit_least_squares,
    principal_axes,
    ranked_by_cp,
)
from strew_server.calibration.models.links import LINKS, Runs, held_out_estimates, regression_trial
from strew_server.calibration.models.observations import Method, Selection
from strew_server.calibration.models.results import (
    CannotFitError,
    Components,
    Estimate,
    RegressionFit,
    Subset,
    Term,
)
from strew_server.calibration.models.samples import Array, Sample, log_sizes
from strew_server.metrics.baseline import Link, Regression, Scatter


def fit_stored_regression(sample: Sample, select: Selection, link: Link = "linear") -> Regression:
    """What a baseline keeps, so that scoring a project is plain arithmetic."""
    model = fit_least_squares(sample.x, _runs(sample).response(link), select)
    names = {at: sample.names[at] for at in model.used}
    leverage = {
        name: dict(zip(names.values(), model.leverage[at, model.used].tolist(), strict=True))
        for at, name in names.items()
    }
    sizes = [row.sloc or 0 for row in sample.rows]
    return Regression(
        intercept=model.intercept,
        predictors=sample.predictors({n: float(model.coefficients[at]) for at, n in names.items()}),
        cases=median_low(row.outcome.cases or 1 for row in sample.rows),
        scatter=Scatter(len(sample.rows), model.margin, leverage),
        link=link,
        largest_sloc=float(max(sizes)) if all(sizes) else None,
    )


def study_regression(sample: Sample, method: Method) -> RegressionFit:
    """The statistics of that regression and of its rivals, and its error on held-out projects."""
    runs = _runs(sample)
    held_out = {
        scheme: held_out_estimates(runs, folds, method.select)
        for scheme, folds in make_folds(runs.groups, method.seed).items()
    }
    in_turn = held_out["leave-one-out"]
    errors = {
        link: regression_trial(in_turn[link], runs).error for link in LINKS if len(in_turn[link])
    }
    best = min(errors, key=errors.__getitem__) if errors else "linear"
    link = best if method.link == "auto" else method.link
    y = runs.response(link)
    model = fit_least_squares(sample.x, y, method.select)
    left_out = {int(row[0]): float(row[1]) for row in in_turn[method.link]}
    residuals = model.ols.resid / (np.sqrt(model.ols.scale) or 1)
    return RegressionFit(
        len(y),
        method.select,
        model.intercept,
        _terms(model, sample),
        *_overall_test(model),
        subsets=_subsets(sample, y),
        components=_components(sample.x, y),
        trials={
            scheme: regression_trial(rows[method.link], runs)
            for scheme, rows in held_out.items()
            if len(rows[method.link])
        },
        estimates=[
            Estimate(row.name, float(runs.reliability[at]), left_out.get(at), float(residuals[at]))
            for at, row in enumerate(sample.rows)
        ],
        link=link,
        link_errors=errors,
    )


def _runs(sample: Sample) -> Runs:
    y = np.array([row.outcome.reliability for row in sample.rows], dtype=float)
    if not np.ptp(y):
        raise CannotFitError(f"every project has the same reliability, {y[0]:.3g}")
    cases = np.array([row.outcome.cases for row in sample.rows], dtype=float)
    return Runs(sample.x, y, cases, groups_of(sample.rows), log_sizes(sample.rows))


def _f_test(r_squared: float, rows: int, terms: int) -> tuple[float, float, float]:
    """R², F and p."""
    spare = rows - terms - 1
    f = r_squared / terms / (max(1 - r_squared, LEAST_UNEXPLAINED) / spare)
    return float(r_squared), float(f), float(stats.f.sf(f, terms, spare))


def _overall_test(model: LeastSquares) -> tuple[float, float, float]:
    return _f_test(model.ols.rsquared, int(model.ols.nobs), model.basis.shape[1])


def _subsets(sample: Sample, y: Array) -> list[Subset]:
    return [
        Subset([sample.names[at] for at in columns], float(cp), *_f_test(r2, len(y), len(columns)))
        for cp, columns, r2 in ranked_by_cp(sample.x, y)
    ]


def _components(x: Array, y: Array) -> Components:
    shares, _ = principal_axes(x)
    return Components(
        shares.tolist(), components_kept(shares), *_overall_test(fit_least_squares(x, y, "pca"))
    )


def _terms(model: LeastSquares, sample: Sample) -> dict[str, Term]:
    correlations = np.atleast_2d(np.corrcoef(sample.x[:, model.used], rowvar=False))
    terms = {}
    for at, inflation in zip(model.used, np.diag(np.linalg.inv(correlations)), strict=True):
        coefficient = float(model.coefficients[at])
        error = float(np.sqrt(model.ols.scale * model.leverage[at, at]))
        p = 2 * stats.t.sf(abs(coefficient) / error, model.ols.df_resid) if error else 0
        terms[sample.names[at]] = Term(coefficient, error, float(p), float(inflation))
    return terms
