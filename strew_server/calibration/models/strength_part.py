"""Adds test strength to a calibration, with its verdicts, caveats and notes."""

import dataclasses
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from strew_server.calibration.models import verdict
from strew_server.calibration.models.observations import Observation
from strew_server.calibration.models.results import Calibration, CannotFitError, Inputs, StrengthFit
from strew_server.calibration.models.strength import fit_strength
from strew_server.metrics.baseline import StrengthModel
from strew_server.metrics.strength_inputs import RATIO_OFFSETS, REACH

_FEW_FAULTS = 30


def with_strength(result: Calibration, rows: Sequence[Observation], kind: str) -> Calibration:
    """A flag from real failures or defects comes before one from seeded faults."""
    known = [row for row in rows if row.outcome.strength is not None]
    try:
        if not known:
            raise CannotFitError("no project has seeded faults, such as PIT's (--mutations)")
        result.notes.extend(_notes(known, len(rows)))
        stored, fit = fit_strength(known)
    except CannotFitError as reason:
        failed = dataclasses.replace(result.verdict, test_strength=f"Not fitted: {reason}.")
        if known and result.labels is None:
            failed = dataclasses.replace(failed, discriminant=failed.test_strength)
        return dataclasses.replace(result, verdict=failed)
    models = tuple(
        _with_caveats(model, fit, inputs, kind)
        for model, inputs in zip(stored.models, fit.stored, strict=True)
    )
    baseline = replace(result.baseline, test_strength=replace(stored, models=models))
    said = dataclasses.replace(result.verdict, test_strength=verdict.strength_verdict(fit))
    if baseline.discriminant is None and baseline.can_flag:
        if result.labels:
            result.notes.append(f"The flag by {result.labels.measure}: {said.discriminant}")
        said = dataclasses.replace(said, discriminant=verdict.seeded_flag_verdict(fit))
    elif baseline.discriminant is None and result.labels is None:
        lacking = (
            f"Not fitted: {fit.fault_prone} of {fit.rows} projects let over half of their seeded "
            "faults past, and it needs 2 of each kind that the ratios tell apart."
        )
        said = dataclasses.replace(said, discriminant=lacking)
    return dataclasses.replace(result, baseline=baseline, verdict=said, test_strength=fit)


def _with_caveats(
    model: StrengthModel, fit: StrengthFit, inputs: Inputs, kind: str
) -> StrengthModel:
    flag = None
    if model.flag and fit.trials[inputs].balanced_accuracy is not None:
        caveat = verdict.seeded_flag_caveat(fit, inputs, kind)
        flag = replace(model.flag, caveat=caveat)
    caveat = verdict.strength_caveat(fit, inputs, kind)
    return replace(model, caveat=caveat, flag=flag)


def _notes(known: Sequence[Observation], rows: int) -> Iterator[str]:
    if len(known) < rows:
        yield (
            f"{rows - len(known)} of {rows} projects have no seeded faults, and are left out of "
            "test strength."
        )
    for name in (*RATIO_OFFSETS, REACH):
        lacking = [row.name for row in known if row.values.get(name) is None]
        if 0 < len(lacking) < len(known):
            yield f"Test strength does without {name}, which is unknown for {', '.join(lacking)}."
    if few := [row.name for row in known if (row.outcome.faults_seeded or 0) < _FEW_FAULTS]:
        yield (
            f"With under {_FEW_FAULTS} seeded faults, the share caught is rough for "
            f"{', '.join(few)}."
        )
