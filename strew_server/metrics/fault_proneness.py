"""The fault-prone flag, from a stored discriminant (the paper's section 6.4), and its causes."""

import math
from collections.abc import Iterable, Iterator, Mapping

from msgspec import Struct
from msgspec.structs import replace

from strew_server.metrics.baseline import Baseline, SeededFaults, StrengthModel
from strew_server.metrics.counts import Counts
from strew_server.metrics.measured import SeededRun
from strew_server.metrics.ratios import RatioValues, ratio_values
from strew_server.metrics.reliability import has_source, input_warnings, linear_value, logistic
from strew_server.metrics.remedies import CAUGHT_FAULTS, Remedy, joint_remedy, single_remedies
from strew_server.metrics.strength import (
    NO_METHODS,
    Strength,
    as_the_flag_takes,
    best_model,
    flag_log_odds,
    has_methods,
)
from strew_server.metrics.strength_inputs import (
    FROM_REACH,
    REACHABLE,
    TITLES,
    ReachedLines,
    strength_values,
)
from strew_server.metrics.suites import METRICS

BY_OUTCOMES = "Fault-prone means that its ratios resemble those of code that proved faulty."
_BY_SEEDED_FAULTS = (
    "Fault-prone means that over half of the faults put into such code get past its tests."
)
_BORDERLINE = "It is borderline: the estimate is near one half, so the flag could go either way."
_UNSURE = "The flag is not raised, since it takes the code that strew cannot tell about as reached."
_LENIENT = "The flag takes the code that strew cannot tell about as reached, which is much here."
_MOST_DRIVERS = 3


class Driver(Struct, frozen=True):
    name: str
    title: str
    value: float
    typical: float
    log_odds: float
    """What it adds to those of being fault-prone, by not being typical."""


class FaultProneness(Struct, frozen=True):
    flag: bool
    probability: float
    warnings: tuple[str, ...] = ()
    caveat: str = ""
    meaning: str = BY_OUTCOMES
    uses_reach: bool = False
    drivers: tuple[Driver, ...] = ()
    """The strongest first. Only a raised flag has drivers and remedies."""
    remedies: tuple[Remedy, ...] = ()
    """Any one of them clears the flag."""


def flag_project(
    counts: Counts,
    requirements: int | None,
    reach: ReachedLines | None,
    strength: Strength | None,
    baseline: Baseline,
) -> FaultProneness | None:
    """By real failures or defects if the baseline knows of any, and else by seeded faults."""
    if baseline.discriminant is None:
        if strength and strength.measured and baseline.can_flag:
            return _by_measure(strength.measured)
        if strength is None or baseline.test_strength is None or not baseline.can_flag:
            return None
        return _by_seeded_faults(counts, reach, strength, baseline.test_strength)
    result = classify(ratio_values(counts, requirements), baseline)
    if result is None or not result.flag:
        return result
    model = baseline.discriminant

    def clears(changed: Counts, _: ReachedLines | None) -> bool:
        values = ratio_values(changed, requirements)
        return linear_value(values, model.intercept, model.predictors) <= 0

    return replace(result, remedies=single_remedies(counts, clears))


def classify(values: RatioValues, baseline: Baseline) -> FaultProneness | None:
    """By the discriminant on failures or defects. None without one, or without source code."""
    discriminant = baseline.discriminant
    if discriminant is None or not has_source(values):
        return None
    log_odds = linear_value(values, discriminant.intercept, discriminant.predictors)
    warnings = tuple(input_warnings(values, discriminant.predictors))
    drivers = _strongest(
        Driver(name, METRICS[name].title, value, each.mean, each.coefficient * (value - each.mean))
        for name, each in discriminant.predictors.items()
        if log_odds > 0 and (value := values.get(name)) is not None
    )
    return FaultProneness(
        log_odds > 0, logistic(log_odds), warnings, discriminant.caveat, drivers=drivers
    )


def _by_measure(run: SeededRun) -> FaultProneness:
    """The probability is that of more such faults, by the normal form of a sign test."""
    excess = run.seeded - 2 * run.caught
    probability = (1 + math.erf(excess / math.sqrt(2 * run.seeded))) / 2
    remedies = ({CAUGHT_FAULTS: (excess + 1) // 2},) if excess > 0 else ()
    return FaultProneness(excess > 0, probability, meaning=_BY_SEEDED_FAULTS, remedies=remedies)


def _by_seeded_faults(
    counts: Counts, reach: ReachedLines | None, strength: Strength, stored: SeededFaults
) -> FaultProneness:
    if not has_methods(counts, reach):
        return FaultProneness(False, 0.0, (), NO_METHODS, _BY_SEEDED_FAULTS, reach is not None)
    log_odds = _seeded_log_odds(counts, reach, stored)
    model = best_model(counts, reach, stored)
    warnings, is_lenient = strength.warnings, model and model.flag and model.flag.lenient
    if log_odds > 0 and strength.estimate >= 0.5:
        warnings += (_BORDERLINE,)
    elif log_odds <= 0 and strength.estimate < 0.5:
        warnings += (_UNSURE if reach and reach.unknown_lines else _BORDERLINE,)
    elif log_odds <= 0 and is_lenient and reach and reach.unknown_lines > reach.reached_lines:
        warnings += (_LENIENT,)
    result = FaultProneness(
        log_odds > 0,
        logistic(log_odds),
        warnings,
        model.flag.caveat if model and model.flag else strength.caveat,
        _BY_SEEDED_FAULTS,
        strength.uses_reach,
    )
    if not result.flag:
        return result
    # With no tests there is no model, and the first test would bring this one.
    model = model or best_model(counts + Counts(test_cases=1), reach, stored)
    values, typical = as_the_flag_takes(strength_values(counts, reach), model), stored.typical
    drivers = _strongest(_seeded_drivers(values, typical, model)) if model else ()
    remedies = joint_remedy(
        counts, reach, typical, lambda more, wider: _seeded_log_odds(more, wider, stored) <= 0
    )
    return replace(result, drivers=drivers, remedies=remedies)


def _seeded_log_odds(counts: Counts, reach: ReachedLines | None, stored: SeededFaults) -> float:
    model = best_model(counts, reach, stored)
    return flag_log_odds(strength_values(counts, reach), model) if model else float("inf")


def _seeded_drivers(
    values: RatioValues, typical: Mapping[str, float], model: StrengthModel
) -> Iterator[Driver]:
    """What each input would add to a typical project's log odds, if it alone were as it is here."""
    usual = flag_log_odds(typical, model)
    for name in model.inputs:
        own = {name: values[name], REACHABLE: values[REACHABLE] if name in FROM_REACH else None}
        added = flag_log_odds({**typical, **own}, model) - usual
        yield Driver(name, TITLES[name], values[name] or 0, typical[name], added)


def _strongest(drivers: Iterable[Driver]) -> tuple[Driver, ...]:
    raising = (each for each in drivers if each.log_odds > 0)
    return tuple(sorted(raising, key=lambda each: -each.log_odds)[:_MOST_DRIVERS])
