"""Test strength for a baseline, and how it does on held-out projects beside simpler rivals."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import median

import numpy as np

from strew_server.calibration.models.flag_scores import balanced_accuracy, balanced_standing
from strew_server.calibration.models.folds import Fold, groups_of, make_folds
from strew_server.calibration.models.observations import Observation
from strew_server.calibration.models.results import (
    CannotFitError,
    Inputs,
    StrengthEstimate,
    StrengthFit,
    StrengthTrial,
)
from strew_server.calibration.models.samples import Array, standing
from strew_server.calibration.models.strength_models import Seeded, fit_strength_model
from strew_server.metrics.baseline import SeededFaults, Span, StrengthModel
from strew_server.metrics.strength import flag_log_odds, predict_share
from strew_server.metrics.strength_inputs import FROM_REACH, RATIO_OFFSETS, REACHABLE, SIZE, TITLES

LEAST_PROJECTS = 5
_LEAST_PER_KIND = 2
_SPANNED = (*RATIO_OFFSETS, SIZE)
_STORED: tuple[Inputs, ...] = ("ratios and reach", "reach", "ratios")
"""Best first."""
_FALLBACKS: dict[Inputs, tuple[Inputs, ...]] = {"ratios and reach": ("reach", "ratios")}


def fit_strength(rows: Sequence[Observation]) -> tuple[SeededFaults, StrengthFit]:
    """From rows that all have seeded faults. The models are in the order of `fit.stored`."""
    if len(rows) < LEAST_PROJECTS:
        raise CannotFitError(
            f"it needs {LEAST_PROJECTS} projects (or --modules) with seeded faults, "
            f"and has {len(rows)}"
        )
    values = [{**row.values, SIZE: row.sloc or None} for row in rows]
    known = {
        name: column
        for name in (*TITLES, REACHABLE)
        if len(column := [v for each in values if (v := each.get(name)) is not None]) == len(rows)
    }
    seeded = Seeded(
        [{name: each[name] for name in known} for each in values],
        np.array([row.outcome.strength for row in rows], dtype=float),
    )
    if not np.ptp(seeded.shares):
        raise CannotFitError(f"every project's tests caught {seeded.shares[0]:.0%} of its faults")
    models = _stored_models(seeded)
    prone = seeded.fault_prone
    stored = SeededFaults(
        tuple(models.values()),
        {name: Span(min(each), max(each)) for name, each in known.items() if name in _SPANNED},
        {
            name: median(np.array(column, dtype=float)[~prone].tolist())
            for name, column in known.items()
            if name in (*RATIO_OFFSETS, *FROM_REACH) and not prone.all()
        },
    )
    return stored, _study(rows, seeded, list(models))


def _stored_models(seeded: Seeded) -> dict[Inputs, StrengthModel]:
    """Without reach there must still be an answer, even if it is only the projects' median."""
    models = {}
    for inputs in _STORED:
        try:
            models[inputs] = fit_strength_model(seeded, inputs)
        except CannotFitError:
            if inputs == _STORED[-1]:
                if not models:
                    raise
                models["constant"] = fit_strength_model(seeded, "constant")
    return models


@dataclass(frozen=True, slots=True)
class _HeldOut:
    estimates: Array
    low: Array
    high: Array
    log_odds: Array
    """Of being fault-prone."""


def _study(rows: Sequence[Observation], seeded: Seeded, stored: list[Inputs]) -> StrengthFit:
    groups = groups_of(rows)
    folds = make_folds(groups, 0)["leave-one-out"]
    rivals: list[Inputs] = ["size", "constant"] if SIZE in seeded.values[0] else ["constant"]
    tried = [each for each in _STORED if FROM_REACH & seeded.values[0].keys() or each == "ratios"]
    held_out = {each: _hold_out(seeded, folds, each) for each in (*tried, *rivals)}
    best = held_out[tried[0]]
    has_flag = min(seeded.fault_prone.sum(), (~seeded.fault_prone).sum()) >= _LEAST_PER_KIND
    return StrengthFit(
        rows=len(rows),
        faults=sum(row.outcome.faults_seeded or 0 for row in rows),
        fault_prone=int(seeded.fault_prone.sum()),
        stored=stored,
        trials={inputs: _trial(inputs, held_out, seeded, groups, has_flag) for inputs in held_out},
        estimates=[
            StrengthEstimate(
                row.name,
                float(seeded.shares[at]),
                float(best.estimates[at]),
                float(best.low[at]),
                float(best.high[at]),
                bool(best.log_odds[at] > 0) if has_flag else None,
            )
            for at, row in enumerate(rows)
        ],
    )


def _hold_out(seeded: Seeded, folds: list[Fold], inputs: Inputs) -> _HeldOut:
    """A fold falls back as the whole fit would, and one that can fit nothing still answers."""
    found = np.empty((len(seeded.shares), 4))
    for fold in folds:
        train = seeded.only(fold.train)
        found[fold.test] = [np.median(train.shares), 0, 1, 0]
        for each in (inputs, *_FALLBACKS.get(inputs, ()), "constant"):
            with suppress(CannotFitError):
                model = fit_strength_model(train, each)
                found[fold.test] = [
                    [*predict_share(values, model), flag_log_odds(values, model)]
                    for values in seeded.only(fold.test).values
                ]
                break
    return _HeldOut(*found.T)


def _trial(
    inputs: Inputs,
    held_out: dict[Inputs, _HeldOut],
    seeded: Seeded,
    groups: list[str],
    has_flag: bool,
) -> StrengthTrial:
    actual, prone, own = seeded.shares, seeded.fault_prone, held_out[inputs]
    errors = {name: np.abs(each.estimates - actual) for name, each in held_out.items()}
    flags = {name: each.log_odds > 0 for name, each in held_out.items()}
    rivals = [each for each in held_out if each in ("constant", "size") and each != inputs]
    return StrengthTrial(
        error=float(errors[inputs].mean()),
        interval_coverage=float(np.mean((own.low <= actual) & (actual <= own.high))),
        interval_width=float(np.mean(own.high - own.low)),
        balanced_accuracy=balanced_accuracy(prone, flags[inputs]) if has_flag else None,
        standings={each: standing(errors[each] - errors[inputs], groups) for each in rivals},
        flag_standings={
            each: balanced_standing(
                prone, flags[inputs], flags[each] if each == "size" else None, groups
            )
            for each in rivals
            if has_flag
        },
    )
