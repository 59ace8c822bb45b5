"""Observations -> a baseline, with all the statistics behind it."""

import dataclasses
from collections.abc import Sequence
from itertools import combinations

from msgspec.structs import replace

from strew_server.calibration.models import verdict
from strew_server.calibration.models.coloring import (
    LEAST_PROJECTS,
    colors_of,
    fit_suite_limits,
    overall_color,
)
from strew_server.calibration.models.discriminant import fit_discriminant
from strew_server.calibration.models.folds import LEAST_GROUPS
from strew_server.calibration.models.labels import FAILURES, fit_labels, is_fault_prone
from strew_server.calibration.models.limits import SIGNIFICANCE
from strew_server.calibration.models.observations import Method, Observation
from strew_server.calibration.models.quantile_limits import part_limits
from strew_server.calibration.models.results import (
    Calibration,
    CannotFitError,
    Correlation,
    LimitsFit,
    Verdict,
)
from strew_server.calibration.models.samples import Sample, log_sizes, make_sample, spearman
from strew_server.calibration.models.strength_part import with_strength
from strew_server.errors import InputError
from strew_server.metrics.baseline import FORMAT_VERSION, Baseline
from strew_server.metrics.suites import SIZE_METRIC, SUITES

MAX_PROJECTS = 20_000
_FEW_PROJECTS = 8


def calibrate(
    rows: Sequence[Observation],
    method: Method,
    *,
    name: str = "team",
    packages: Sequence[Observation] = (),
    kind: str = "projects",
) -> Calibration:
    """Fits what the rows allow, and gives the reason for the rest.

    `packages`, with their defects, take the projects' place in the discriminant. The baseline
    for the nine-metric suite holds the seven ratios' parts too, where the rows have them.
    `kind` is what the caveat of test strength calls the rows.
    """
    if len(rows) > MAX_PROJECTS:
        raise InputError(f"There are over {MAX_PROJECTS:,} projects. Calibrate on a sample.")
    if method.suite == "seven":
        return _calibrate_suite(rows, method, name, packages, kind)
    smallest = min(filter(None, (row.values.get(SIZE_METRIC) for row in rows)), default=None)
    nine = _calibrate_suite([_relative_size(row, smallest) for row in rows], method, name, (), kind)
    seven = Baseline(FORMAT_VERSION, name, {}, nine.baseline.description)
    if sum(row.values.get("R1") is not None for row in rows) >= LEAST_PROJECTS:
        seven_method = dataclasses.replace(method, suite="seven")
        plain = _calibrate_suite(rows, seven_method, name, packages, kind)
        seven = plain.baseline
        nine = _with_verdict(nine, test_strength=plain.verdict.test_strength)
        nine = dataclasses.replace(nine, test_strength=plain.test_strength)
        nine.notes.append(
            f"The baseline also holds R1 to R7. {plain.verdict.limits} Their regression: "
            f"{plain.verdict.regression} Their discriminant: {plain.verdict.discriminant}"
        )
    both = replace(seven, nine_metrics=replace(nine.baseline, smallest_sloc=smallest))
    return dataclasses.replace(nine, baseline=both)


def _relative_size(row: Observation, smallest: float | None) -> Observation:
    size = row.values.get(SIZE_METRIC)
    relative = size / smallest if size and smallest else None
    return dataclasses.replace(row, values={**row.values, SIZE_METRIC: relative})


def _calibrate_suite(
    rows: Sequence[Observation],
    method: Method,
    name: str,
    packages: Sequence[Observation],
    kind: str,
) -> Calibration:
    result = _with_limits(rows, method, name)
    result = _with_regression(result, rows)
    result = _with_discriminant(result, packages or rows, bool(packages))
    if method.suite == "seven":
        result = with_strength(result, rows, kind)
    return dataclasses.replace(
        result, notes=list(dict.fromkeys(result.notes)), correlations=_correlations(result, rows)
    )


def _with_limits(all_rows: Sequence[Observation], method: Method, name: str) -> Calibration:
    rows = _successful(all_rows, method) if method.successful_only else all_rows
    kind = "successful projects" if method.successful_only else "projects"
    fits = fit_suite_limits(rows, method) if len(rows) >= LEAST_PROJECTS else {}
    if not fits:
        first, *_, last = SUITES[method.suite]
        measured = sum(
            any(row.values.get(n) is not None for n in SUITES[method.suite]) for row in rows
        )
        raise InputError(
            f"A baseline needs {LEAST_PROJECTS} or more {kind} with some of {first} to {last}, "
            f"and this has {measured}. Add projects, or use a repository's --tags or --modules."
        )
    red = sum(overall_color(row, fits) == "red" for row in rows)
    summary = verdict.limits_verdict(fits.values(), len(rows), red)
    rule = "the quartiles" if method.limits == "quantile" else "Eq. 3"
    has_parts = method.suite == "seven"
    baseline = Baseline(
        version=FORMAT_VERSION,
        name=name,
        limits={metric: fit.limits for metric, fit in fits.items()},
        description=f"{len(rows)} {kind}, by {rule}",
        verdict=summary,
        package_limits=part_limits(rows, "package") if has_parts else None,
        class_limits=part_limits(rows, "class") if has_parts else None,
    )
    notes = _limit_notes(rows, fits, method)
    if len(rows) < len(all_rows):
        notes.append(f"The limits are from the {len(rows)} {kind}, of {len(all_rows)}.")
    names = [row.name for row in all_rows]
    return Calibration(
        Verdict(summary, "", ""), notes, method, names, fits, None, None, None, [], baseline
    )


def _successful(rows: Sequence[Observation], method: Method) -> list[Observation]:
    if any(row.outcome.successful is not None for row in rows):
        return [row for row in rows if row.outcome.successful]
    try:
        labels = fit_labels(rows, method.transform)
    except CannotFitError:
        raise InputError(
            "--successful needs to know which projects were. Give failures, defects or a "
            "column 'successful'."
        ) from None
    return [row for row in rows if is_fault_prone(row, labels) is False]


def _limit_notes(
    rows: Sequence[Observation], fits: dict[str, LimitsFit], method: Method
) -> list[str]:
    notes = []
    if len(rows) < _FEW_PROJECTS:
        notes.append(f"Limits from {len(rows)} projects are rough: one more can move them far.")
    if len({row.group or row.name for row in rows}) < min(LEAST_GROUPS, len(rows)):
        notes.append(
            "The rows are parts or releases of the same code, and are held out one by one. "
            "Expect worse on another project."
        )
    for name, metric in SUITES[method.suite].items():
        fit = fits.get(name)
        if fit is None:
            if metric.better:
                notes.append(f"{name} has no limits: fewer than {LEAST_PROJECTS} projects have it.")
        elif fit.normality is None:
            notes.append(f"{name} is the same in every project, so its orange band has no width.")
        elif metric.better == "higher" and fit.limits.lower_limit <= 0:
            notes.append(f"{name} can never be red: its lower limit is not above zero.")
        elif method.limits == "mean" and fit.normality.p < SIGNIFICANCE and not fit.box_cox:
            notes.append(f"{name} is not normal, as Eq. 3 assumes. Try --limits quantile.")
    return notes


def _with_regression(result: Calibration, rows: Sequence[Observation]) -> Calibration:
    known = [row for row in rows if row.outcome.reliability is not None]
    try:
        if not known:
            raise CannotFitError("no project has failures and cases")
        # Only a regression is worth the second that statsmodels takes to import.
        from strew_server.calibration.models.regression import (
            fit_stored_regression,
            study_regression,
        )

        sample = _sample(result, known, rows)
        fit = study_regression(sample, result.method)
        model = fit_stored_regression(sample, result.method.select, fit.link)
    except CannotFitError as reason:
        return _with_verdict(result, regression=f"Not fitted: {reason}.")
    caveat = verdict.regression_verdict(fit)
    baseline = replace(result.baseline, regression=replace(model, caveat=caveat))
    result = dataclasses.replace(result, regression=fit, baseline=baseline)
    return _with_verdict(result, regression=caveat)


def _with_discriminant(
    result: Calibration, rows: Sequence[Observation], are_packages: bool
) -> Calibration:
    try:
        labels = fit_labels(rows, result.method.transform)
        result = dataclasses.replace(result, labels=labels)
        known = [row for row in rows if is_fault_prone(row, labels) is not None]
        model, fit = fit_discriminant(_sample(result, known, rows), labels, result.method.seed)
    except CannotFitError as reason:
        return _with_verdict(result, discriminant=f"Not fitted: {reason}.")
    cases = [row.outcome.cases for row in known if row.outcome.cases]
    if labels.measure == FAILURES and len(set(cases)) > 1:
        result.notes.append(
            f"The suites have {min(cases):,} to {max(cases):,} cases, but most projects give no "
            "number. So the fault-prone label counts failures, and is hard on large suites."
        )
    unit = (
        f"packages of {len({row.group for row in rows})} projects" if are_packages else "projects"
    )
    caveat = verdict.discriminant_verdict(fit, unit)
    baseline = replace(result.baseline, discriminant=replace(model, caveat=caveat))
    result = dataclasses.replace(result, discriminant=fit, baseline=baseline)
    return _with_verdict(result, discriminant=caveat)


def _sample(
    result: Calibration, known: Sequence[Observation], rows: Sequence[Observation]
) -> Sample:
    """Also adds to the result's notes whatever is left out."""
    if len(known) < len(rows):
        result.notes.append(
            f"{len(rows) - len(known)} of {len(rows)} projects lack an outcome that a model "
            "needs, and are left out of it."
        )
    sample = make_sample(known, SUITES[result.method.suite])
    result.notes.extend(sample.notes)
    if log_sizes(sample.rows) is None:
        result.notes.append("To compare the models with size alone, give every project's sloc.")
    return sample


def _with_verdict(result: Calibration, **parts: str) -> Calibration:
    return dataclasses.replace(result, verdict=dataclasses.replace(result.verdict, **parts))


def _correlations(result: Calibration, rows: Sequence[Observation]) -> list[Correlation]:
    """Among the metrics (section 6.5), and of each and of the colours with reliability (6.2.2)."""
    columns = {name: [row.values.get(name) for row in rows] for name in SUITES[result.method.suite]}
    columns["reliability"] = [row.outcome.reliability for row in rows]
    pairs = [*combinations(columns, 2), ("greens", "reliability")]
    columns["greens"] = [[*colors_of(row, result.limits).values()].count("green") for row in rows]
    correlations = []
    for first, second in pairs:
        both = zip(columns[first], columns[second], strict=True)
        known = [(a, b) for a, b in both if a is not None and b is not None]
        if test := spearman([a for a, _ in known], [b for _, b in known]):
            correlations.append(Correlation(first, second, *test))
    return correlations
