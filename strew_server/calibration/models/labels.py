"""Which projects count as fault-prone: Eq. 3 applied to their failures (section 6)."""

from collections.abc import Sequence

from strew_server.calibration.models.limits import equation_3, normality
from strew_server.calibration.models.observations import Observation, Transform
from strew_server.calibration.models.results import CannotFitError, Labels

FAILURES = "failures"
_RATE = "failures per case"
_DEFECTS = "defects"
_DENSITY = "defects per 1,000 source lines"


def fit_labels(rows: Sequence[Observation], transform: Transform) -> Labels:
    """By failures or by defects, whichever more rows have.

    Failures are a rate where the suites differ in size, and defects a density if sizes are known.
    """
    with_defects = [row for row in rows if row.outcome.defects is not None]
    measure = _DENSITY if all(row.sloc for row in with_defects) else _DEFECTS
    runs = [row.outcome for row in rows if row.outcome.failures is not None]
    if len(runs) >= len(with_defects):
        cases = [run.cases for run in runs if run.cases]
        measure = _RATE if len(set(cases)) > 1 and 2 * len(cases) >= len(runs) else FAILURES
    values = [value for row in rows if (value := _measured(row, measure)) is not None]
    if not values:
        raise CannotFitError("no project has failures or defects")
    threshold, _, box_cox = equation_3(values, transform)
    # The limit can be zero or less, but a project with no failure is not fault-prone.
    fault_prone = sum(value >= threshold and value > 0 for value in values)
    return Labels(measure, threshold, normality(values), box_cox, len(values), fault_prone)


def is_fault_prone(row: Observation, labels: Labels) -> bool | None:
    """None for a row with no such outcome."""
    value = _measured(row, labels.measure)
    return None if value is None else value >= labels.threshold and value > 0


def _measured(row: Observation, measure: str) -> float | None:
    failures, cases = row.outcome.failures, row.outcome.cases
    if measure == FAILURES:
        return failures
    if measure == _RATE:
        return failures / cases if cases and failures is not None else None
    if measure == _DENSITY and row.outcome.defects is not None and row.sloc:
        return 1000 * row.outcome.defects / row.sloc
    return row.outcome.defects
