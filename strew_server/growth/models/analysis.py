"""From a history to its answers: the fits, the forecast and the release decisions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from strew_server.errors import InputError
from strew_server.growth.models import catalogue
from strew_server.growth.models.allocation import Allocation, least_effort, over_activities
from strew_server.growth.models.covariates import Selection, activity, redundancy, resolve, select
from strew_server.growth.models.curves import MODELS
from strew_server.growth.models.detection import DetectionCurve, fit_detection
from strew_server.growth.models.fits import FailedFit, Fit, Method
from strew_server.growth.models.fitting import fit_curve
from strew_server.growth.models.forecast import Estimate, Forecaster
from strew_server.growth.models.history import History
from strew_server.growth.models.holdout import Prediction, first_part, score_prediction
from strew_server.growth.models.pace import Pace
from strew_server.growth.models.release import (
    FARTHEST,
    Costs,
    Target,
    Wait,
    cheapest_release,
    time_to_target,
)
from strew_server.growth.models.trend import Trend, laplace_test

DEFAULT_SHARE_LEFT = 0.05


@dataclass(frozen=True, kw_only=True)
class Options:
    """What to ask of a history. Times are in the history's own unit."""

    models: Sequence[str] = ()
    """The default is all 15, or with covariates the three links and the five hazards."""
    method: Method = "ml"
    horizon: float | None = None
    """The default is the plan's length, or else a quarter of the history's."""
    mission: float | None = None
    """The span for the chance of no failure. The default is one period."""
    holdout: float | None = None
    targets: Sequence[Target] = ()
    costs: Costs | None = None
    covariates: Sequence[str] = ()
    select: Selection = "none"
    plan: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Each covariate's values in the periods to come."""
    budget: float | None = None
    fault_range: tuple[int, int] | None = None
    """The binomial models' candidates for the number of faults: M-SRAT's direct method."""


@dataclass(frozen=True)
class Holdout:
    training: History
    actual: int
    """The faults in the held-out part, which `forecast` tried to foretell."""
    forecast: Estimate
    predictions: list[Prediction]


@dataclass(frozen=True)
class Analysis:
    history: History
    trend: Trend
    fits: list[Fit]
    """Best first: by AIC, or for least squares by MSE."""
    failed: list[FailedFit]
    forecaster: Forecaster = field(repr=False)
    horizon: float
    forecast: Estimate
    """The new faults over the horizon."""
    remaining: Estimate | None
    """None where the data cannot tell."""
    intensity: float
    mission: float
    reliability: float
    """The chance of no failure over the mission."""
    targets: list[tuple[Target, Wait]]
    cheapest_release: Wait | None = None
    holdout: Holdout | None = None
    subsets: list[Fit] = field(default_factory=list)
    """All that a search over covariates tried."""
    allocations: list[Allocation] = field(default_factory=list)
    """The budget's best split and then, if that goes beyond the data, the best that does not."""
    least_efforts: list[tuple[Target, Allocation | None]] = field(default_factory=list)

    @property
    def fault_free_probability(self) -> float | None:
        return self.forecaster.chance_none_remain


def analyse(history: History, options: Options | None = None) -> Analysis:
    """Raises `InputError` for too little data or unsuitable options, or if no model fits."""
    return analyse_with(laplace_test(history), history, options or Options())


def analyse_with(trend: Trend, history: History, options: Options) -> Analysis:
    """For a caller that knows more about the trend than the history shows."""
    with_pace = not (options.models or options.covariates)
    options = _checked(history, options)
    fits, failed, subsets = _fit_all(history, options)
    fits = [_planned(fit, options.plan) for fit in fits]
    forecaster = _forecaster(fits, trend, with_pace)
    horizon = _horizon(history, options)
    mission = options.mission or history.period
    remaining = forecaster.remaining
    targets = list(options.targets)
    if remaining and not targets:
        targets = [default_target(history, remaining)]
    return Analysis(
        history,
        trend,
        fits,
        failed,
        forecaster,
        horizon,
        forecaster.new_faults(horizon),
        remaining,
        intensity=float(forecaster.intensity(np.zeros(1))[0]),
        mission=mission,
        reliability=forecaster.chance_of_none(mission),
        targets=[(target, time_to_target(forecaster, target, mission)) for target in targets],
        cheapest_release=cheapest_release(forecaster, options.costs) if options.costs else None,
        holdout=None
        if options.holdout is None
        else _hold_out(history, options, options.holdout, with_pace),
        subsets=subsets,
        allocations=_allocations(fits[0], options.budget),
        least_efforts=_least_efforts(fits[0], options.targets),
    )


def without_remaining(analysis: Analysis, options: Options) -> Analysis:
    """The same fits, where test activity is not trusted to explain a rate that has not fallen."""
    forecaster = Forecaster(analysis.forecaster.fits, False, analysis.forecaster.pace)
    return replace(
        analysis,
        forecaster=forecaster,
        remaining=None,
        targets=[(e, time_to_target(forecaster, e, analysis.mission)) for e in options.targets],
        cheapest_release=cheapest_release(forecaster, options.costs) if options.costs else None,
        least_efforts=[each for each in analysis.least_efforts if each[0].measure != "remaining"],
    )


def default_target(history: History, remaining: Estimate) -> Target:
    return Target("remaining", DEFAULT_SHARE_LEFT * (history.faults + remaining.value))


def _forecaster(fits: Sequence[Fit], trend: Trend, with_pace: bool) -> Forecaster:
    fits = catalogue.worth_combining(fits)
    # More effort can hide growth from the trend test, but not from a model that knows of it.
    is_explained = all(fit.covariates for fit in fits) and trend.reason != "incomplete"
    pace = Pace.of(fits[0].history) if with_pace else None
    return Forecaster(fits, trend.verdict == "growth" or is_explained, pace)


def _checked(history: History, options: Options) -> Options:
    if lack := catalogue.shortfall(history):
        raise InputError(f"Too little data: {lack}. Give a longer history, or shorter periods.")
    covariates = resolve(options.covariates, activity(history), "covariate")
    default = catalogue.WITH_COVARIATES if covariates else tuple(MODELS)
    models = catalogue.model_names(options.models) or default
    discrete = [name for name in models if name not in MODELS]
    if discrete and history.kind == "times":
        raise InputError(f"{discrete[0]} needs counts per period, not failure times. Group them.")
    if discrete and options.method == "ls":
        raise InputError(f"{discrete[0]} is fitted by likelihood only. Leave out --method ls.")
    if covariates and not discrete:
        raise InputError(f"{models[0]} takes no covariates. Add a model such as --model logit.")
    if options.select == "none" and (problem := redundancy(activity(history), covariates)):
        raise InputError(f"The covariate {problem}.")
    _check_extras(history, options, models, covariates)
    return replace(options, models=models, covariates=covariates)


def _check_extras(
    history: History, options: Options, models: Sequence[str], covariates: Sequence[str]
) -> None:
    if any(target.measure == "open" for target in options.targets):
        raise InputError("A history does not tell which bugs are open. Leave out that target.")
    if not covariates and (options.plan or options.budget or options.select != "none"):
        raise InputError("A plan, a budget or a search needs covariates. Add --covariates.")
    for name in covariates if options.plan else ():
        if name not in options.plan and name not in ("T", "CT", "time"):
            raise InputError(f"The plan has no column '{name}'. Give one for each covariate.")
    if options.fault_range:
        if not any(name.endswith("-binomial") for name in models):
            raise InputError("A fault range is for the binomial models. Add --model m-srat.")
        if options.fault_range[1] < max(options.fault_range[0], history.faults):
            raise InputError(
                f"The fault range must rise, and reach the {history.faults} faults found. Widen it."
            )
    for name, span in (("horizon", options.horizon), ("mission", options.mission)):
        if span is not None and not 0 < span <= FARTHEST * history.end:
            raise InputError(
                f"The {name} is {span:g}. Give a time above 0 and at most "
                f"{FARTHEST * history.end:g}, which is {FARTHEST} times the history's length."
            )


def _fit_all(history: History, options: Options) -> tuple[list[Fit], list[FailedFit], list[Fit]]:
    def tried(name: str) -> list[Fit | FailedFit]:
        if name in MODELS:
            return [fit_curve(history, name, options.method)]
        return select(
            options.covariates,
            lambda subset: fit_detection(history, name, subset, options.fault_range),
            lambda fit: fit.aic if isinstance(fit, Fit) else math.inf,
            options.select,
        )

    results = list(map(tried, options.models))
    fits, failed = catalogue.split(each[0] for each in results)
    if not fits:
        raise InputError(f"No model could be fitted. For {failed[0].model}, {failed[0].reason}.")
    subsets = catalogue.split(fit for each in results if len(each) > 1 for fit in each)[0]
    return fits, failed, subsets


def _planned(fit: Fit, plan: Mapping[str, ArrayLike]) -> Fit:
    if not isinstance(fit.curve, DetectionCurve):
        return fit
    columns = {name: np.asarray(values, float) for name, values in plan.items()}
    return replace(fit, curve=fit.curve.planned(columns))


def _horizon(history: History, options: Options) -> float:
    if options.horizon:
        return options.horizon
    if options.plan:
        return max(np.size(values) for values in options.plan.values()) * history.period
    return max(1, round(history.end / 4 / history.period)) * history.period


def _hold_out(history: History, options: Options, share: float, with_pace: bool) -> Holdout:
    training = first_part(history, share)
    if lack := catalogue.shortfall(training):
        raise InputError(f"Too little data before the held-out part: {lack}. Hold out less.")
    known = len(training.times)
    future = {name: values[known:] for name, values in activity(history).items()}
    fits = [_planned(fit, future) for fit in _fit_all(training, options)[0]]
    forecaster = _forecaster(fits, laplace_test(training), with_pace)
    forecast = forecaster.new_faults(history.end - training.end)
    predictions = [score_prediction(fit, history) for fit in fits]
    return Holdout(training, history.faults - training.faults, forecast, predictions)


def _allocations(fit: Fit, budget: float | None) -> list[Allocation]:
    if budget is None:
        return []
    best = over_activities(fit)(budget)
    return [best, over_activities(fit, within_data=True)(budget)] if best.beyond_data else [best]


def _least_efforts(fit: Fit, targets: Sequence[Target]) -> list[tuple[Target, Allocation | None]]:
    try:
        allocate = over_activities(fit)
    except InputError:
        return []
    usual = max(float(np.abs(fit.history.covariates[name]).max()) for name in allocate(0).effort)
    remaining = math.inf if fit.remaining_faults is None else fit.remaining_faults
    return [
        (target, least_effort(allocate, needed, FARTHEST * usual))
        for target in targets
        if (needed := target.faults_to_find(remaining)) is not None
    ]
