"""Test strength: the share of seeded faults that the tests would catch, from a stored model."""

import math
from collections.abc import Iterator

from msgspec import Struct

from strew_server.metrics.baseline import INTERCEPT, SeededFaults, StrengthModel
from strew_server.metrics.counts import Counts
from strew_server.metrics.measured import SeededRun
from strew_server.metrics.ratios import RatioValues
from strew_server.metrics.reliability import logistic, wilson_interval
from strew_server.metrics.strength_inputs import (
    FROM_REACH,
    RATIO_OFFSETS,
    REACHABLE,
    SIZE,
    ReachedLines,
    at_best,
    method_lines,
    reach_values,
    scaled,
    share_logit,
    strength_values,
)

SMALL_SLOC = 1000
SMALL = f"With under {SMALL_SLOC:,} lines of code, the truth may lie outside the range."
WITHOUT_REACH = "It is from the ratios alone, without reach."
NO_METHODS = "It has no method with a body, so there is nowhere to put a fault."
_FEW_ASSERTIONS = 0.25
"""For each test case. The libraries behind the default all have over three times as many."""
_OUTSIDE = 2
"""How many times past the data's extremes a value must be, to be worth a warning."""


class Strength(Struct, frozen=True):
    estimate: float
    low: float
    high: float
    """With `low`, where 95% of such projects lie."""
    warnings: tuple[str, ...] = ()
    caveat: str = ""
    uses_reach: bool = False
    has_tests: bool = True
    measured: SeededRun | None = None
    """Where this is PIT's own score. The range is then its Wilson interval."""


def measured_strength(run: SeededRun) -> Strength:
    share = run.caught / run.seeded
    edited = f"{run.changed_files:,} of the files" if run.changed_files > 1 else "One file"
    warnings = (f"{edited} changed after PIT ran.",) if run.changed_files else ()
    return Strength(share, *wilson_interval(share, run.seeded), warnings, measured=run)


def estimate_strength(
    counts: Counts, reach: ReachedLines | None, stored: SeededFaults | None
) -> Strength | None:
    """None without a model, or without source code."""
    if stored is None or not counts.sloc:
        return None
    values = strength_values(counts, reach)
    model = best_model(counts, reach, stored)
    if model is None:
        return _without_tests(counts, reach)
    return Strength(
        *predict_share(values, model),
        tuple(_warnings(counts, reach, model, stored)),
        model.caveat,
        uses_reach(model),
    )


def has_methods(counts: Counts, reach: ReachedLines | None) -> bool:
    """Without them, as in a module of interfaces, there is nowhere to put a fault."""
    return bool(method_lines(reach) if reach else counts.source_classes or counts.conditionals)


def uses_reach(model: StrengthModel) -> bool:
    return not FROM_REACH.isdisjoint(model.inputs)


def best_model(
    counts: Counts, reach: ReachedLines | None, stored: SeededFaults
) -> StrengthModel | None:
    """The first that has its inputs. None where no test runs any of the code."""
    if not counts.test_cases and not (reach and reach.reached_lines):
        return None
    known = {name for name, value in strength_values(counts, reach).items() if value is not None}
    usable = [model for model in stored.models if known.issuperset(model.inputs)]
    if not counts.test_cases:  # Another module's tests run it, which its ratios do not show.
        usable.sort(key=lambda model: not RATIO_OFFSETS.keys().isdisjoint(model.inputs))
    return usable[0]


def expected_share(values: RatioValues, model: StrengthModel) -> float:
    """No amount of test code catches a fault in a method that no test reaches."""
    terms = _terms(values, model)
    share = logistic(sum(model.coefficients[name] * term for name, term in terms.items()))
    ceiling = values.get(REACHABLE) if uses_reach(model) else None
    return share if ceiling is None else min(share, ceiling)


def flag_log_odds(values: RatioValues, model: StrengthModel) -> float:
    """Of being fault-prone. They are even where the model has no flag."""
    if model.flag is None:
        return 0
    share = expected_share(as_the_flag_takes(values, model), model)
    return model.flag.intercept + model.flag.slope * share_logit(share)


def as_the_flag_takes(values: RatioValues, model: StrengthModel | None) -> RatioValues:
    return at_best(values) if model and model.flag and model.flag.lenient else values


def predict_share(values: RatioValues, model: StrengthModel) -> tuple[float, float, float]:
    """The estimate and its 95% prediction interval.

    A share's variance goes with p(1 - p), so on the arcsine scale it is the same for every p.
    """
    terms, share = _terms(values, model), expected_share(values, model)
    spread = sum(
        terms[row] * weight * terms[column]
        for row, weights in model.leverage.items()
        for column, weight in weights.items()
    )
    margin = model.margin * math.sqrt(1 + share * (1 - share) * max(0.0, spread)) / 2
    angle = math.asin(math.sqrt(share))
    low, high = max(0.0, angle - margin), min(math.pi / 2, angle + margin)
    return share, min(share, math.sin(low) ** 2), max(share, math.sin(high) ** 2)


def _without_tests(counts: Counts, reach: ReachedLines | None) -> Strength:
    high, warnings = reach_values(reach)[REACHABLE] or 0.0, []
    if not has_methods(counts, reach):
        warnings.append(NO_METHODS)
    elif reach is None:
        warnings.append("Without reach, tests in other modules are not seen.")
    elif high:
        warnings.append("Tests that strew cannot follow may run some of it.")
    caveat = "With no test, no fault is caught."
    return Strength(0.0, 0.0, high, tuple(warnings), caveat, reach is not None, has_tests=False)


def _terms(values: RatioValues, model: StrengthModel) -> dict[str, float]:
    return {INTERCEPT: 1.0, **{name: scaled(name, values[name] or 0) for name in model.inputs}}


def _warnings(
    counts: Counts, reach: ReachedLines | None, model: StrengthModel, stored: SeededFaults
) -> Iterator[str]:
    values = strength_values(counts, reach)
    if counts.assertions < _FEW_ASSERTIONS * counts.test_cases:
        yield "Most of these tests have no assertion that strew knows, so they may catch far less."
    if not has_methods(counts, reach):
        yield NO_METHODS
    elif not uses_reach(model):
        yield WITHOUT_REACH
    elif not counts.test_cases:
        yield "It has no tests of its own, so this is from what other modules' tests reach."
    is_small = counts.sloc < SMALL_SLOC
    if is_small:
        yield SMALL
    outside = [
        f"{'size' if name == SIZE else name} far {'higher' if value > span.most else 'lower'}"
        for name, span in stored.spans.items()
        if (value := values[name]) is not None
        and not span.least / _OUTSIDE <= value <= span.most * _OUTSIDE
        and (counts.test_cases if name in RATIO_OFFSETS else not is_small)
    ]
    if outside:
        yield f"It is outside the data that this was fitted on: {', '.join(outside)}."
