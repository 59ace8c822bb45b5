"""Growth results as JSON. `schemas/growth*.schema.json` describe them."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from strew_server.growth.inputs.modules import ModuleInput
from strew_server.growth.models.allocation import Allocation
from strew_server.growth.models.analysis import Analysis, Holdout
from strew_server.growth.models.backlog import Backlog
from strew_server.growth.models.calendar import Reading
from strew_server.growth.models.fits import Fit
from strew_server.growth.models.forecast import Estimate
from strew_server.growth.models.module_fits import ModuleFit
from strew_server.growth.models.modules import ModuleAnalysis, Variant
from strew_server.growth.models.readiness import Growth
from strew_server.growth.models.release import Target, Wait
from strew_server.growth.models.study import SCORES, Study
from strew_server.growth.models.trend import Trend
from strew_server.output.json_text import SCHEMA_VERSION

Json = dict[str, Any]


def growth_json(growth: Growth, fitted: Analysis | None = None) -> Json:
    """`fitted` has the faults remaining, where people are not shown them."""
    analysis, reading = growth.analysis, growth.reading
    fitted = fitted or analysis
    trend, release = analysis.trend, analysis.cheapest_release
    return _report(
        data=_data(reading),
        trend=_trend(trend),
        forecast={"horizon": analysis.horizon, **_estimate(analysis.forecast, "new_faults")},
        remaining=fitted.remaining and _estimate(fitted.remaining, "faults"),
        remaining_unknown=fitted.forecaster.why_unknown,
        intensity=analysis.intensity,
        reliability={"mission": analysis.mission, "probability": analysis.reliability},
        fault_free_probability=fitted.fault_free_probability,
        open_bugs=reading.backlog and _backlog(growth, reading.backlog),
        targets=[
            asdict(each.target) | _wait(each.wait, reading) | {"met": each.is_met}
            for each in growth.outcomes
        ],
        gate=_gate(growth) if growth.fail_on else None,
        cheapest_release=release and _wait(release, reading),
        fits=list(map(_fit, analysis.fits)),
        failed_fits=list(map(asdict, analysis.failed)),
        holdout=analysis.holdout and _holdout(analysis.holdout),
        subsets=[
            {"model": fit.model, "covariates": fit.covariates, "llf": fit.llf, "aic": fit.aic}
            for fit in analysis.subsets
        ],
        allocations=list(map(asdict, analysis.allocations)),
        least_efforts=_least_efforts(analysis.least_efforts),
    )


def modules_json(given: ModuleInput, analysis: ModuleAnalysis) -> Json:
    histories = analysis.histories
    modules = [
        {
            "name": name,
            "faults": history.faults,
            "design": {metric: values[at] for metric, values in analysis.design.items()},
            "counts": history.counts.tolist(),
            "activity": {each: values.tolist() for each, values in history.covariates.items()},
            **_module(analysis.chosen.modules[name]),
        }
        for at, (name, history) in enumerate(histories.items())
    ]
    return _report(
        data={
            "source": given.source,
            "faults": sum(history.faults for history in histories.values()),
            "notes": [*given.notes, *analysis.notes],
        },
        trend=given.trend and _trend(given.trend),
        chosen=analysis.chosen.name,
        modules=modules,
        fits=list(map(_variant, analysis.variants.values())),
        allocations=[asdict(analysis.allocation)] if analysis.allocation else [],
        least_efforts=_least_efforts(analysis.least_efforts),
    )


def study_json(study: Study, notes: Sequence[str]) -> Json:
    fits = [
        {"release": fit.release, "date": fit.date, "model": fit.model, "faults": fit.faults}
        | {score: fit.scores.get(score) for score in SCORES}
        for fit in study.fits
    ]
    comparisons = list(map(asdict, study.comparisons))
    return _report(method=study.method, comparisons=comparisons, fits=fits, notes=notes)


def _trend(trend: Trend) -> Json:
    return {"verdict": trend.verdict, **asdict(trend), "p_value": trend.p_value}


def _data(reading: Reading) -> Json:
    history, calendar = reading.history, reading.calendar
    return {
        "source": reading.source,
        "layout": reading.layout,
        "kind": history.kind,
        "records": reading.rows,
        "faults": history.faults,
        "points": len(history.times),
        "end": history.end,
        "period": calendar and calendar.period,
        "start_date": calendar and calendar.start.isoformat(),
        "end_date": calendar and calendar.day_at(history.end).isoformat(),
        "left_out": dict(reading.left_out),
        "notes": reading.notes,
    }


def _backlog(growth: Growth, backlog: Backlog) -> Json:
    def clear(days: float | None) -> str | None:
        return day.isoformat() if (day := backlog.day_after(days)) else None

    return {
        "count": backlog.count,
        "as_of": backlog.day.isoformat(),
        "by_severity": [
            {"name": name or None, "count": count} for name, count in backlog.by_severity.items()
        ],
        "closed_per_day": backlog.closed_per_day,
        "clear_date": clear(backlog.days_until()),
        "clear_date_with_new": clear(growth.days_to_clear_with_new),
    }


def _gate(growth: Growth) -> Json:
    failures = growth.failures
    return {"fail_on": sorted(growth.fail_on), "passed": not failures, "failures": failures}


def _fit(fit: Fit) -> Json:
    return {
        "model": fit.model,
        "method": fit.method,
        "covariates": fit.covariates,
        **{name: getattr(fit, name) for name in ("llf", "aic", "bic", "mse", "r2")},
        "ks": asdict(fit.kolmogorov_smirnov()),
        "total_faults": fit.total_faults,
        "remaining_faults": fit.remaining_faults,
        "parameters": dict(fit.parameters),
        "standard_errors": dict(fit.standard_errors),
    }


def _variant(variant: Variant) -> Json:
    totals = [fit.total_faults for fit in variant.modules.values()]
    return {
        "model": variant.name,
        "llf": variant.llf,
        "aic": variant.aic,
        "total_faults": None if None in totals else sum(filter(None, totals)),
        "coefficients": dict(variant.coefficients),
        "standard_errors": dict(variant.standard_errors),
        "modules": [{"name": name, **_module(fit)} for name, fit in variant.modules.items()],
    }


def _module(fit: ModuleFit) -> Json:
    return {
        "model": fit.model,
        "covariates": fit.covariates,
        "aic": fit.aic,
        "total_faults": fit.total_faults,
        "remaining": fit.remaining and _estimate(fit.remaining, "faults"),
        "fault_free_probability": fit.fault_free_probability,
        "coefficients": dict(fit.coefficients),
        "standard_errors": dict(fit.standard_errors),
    }


def _estimate(estimate: Estimate, name: str) -> Json:
    return {name: estimate.value, "low": estimate.low, "high": estimate.high}


def _wait(wait: Wait, reading: Reading) -> Json:
    date = None
    if reading.calendar and wait.time is not None:
        date = reading.calendar.day_at(reading.history.end + wait.time).isoformat()
    return {"wait": wait.time, "earliest": wait.earliest, "latest": wait.latest, "date": date}


def _holdout(holdout: Holdout) -> Json:
    return {
        "training_end": holdout.training.end,
        "training_faults": holdout.training.faults,
        "actual": holdout.actual,
        "forecast": _estimate(holdout.forecast, "new_faults"),
        "fits": list(map(asdict, holdout.predictions)),
    }


def _least_efforts(efforts: Sequence[tuple[Target, Allocation | None]]) -> list[Json]:
    return [asdict(target) | {"allocation": each and asdict(each)} for target, each in efforts]


def _report(**entries: object) -> Json:
    return {"schema": SCHEMA_VERSION} | {key: _strict(value) for key, value in entries.items()}


def _strict(value: object) -> object:
    """An optimum at a model's limit has parameters that are infinite."""
    if isinstance(value, dict):
        return {key: _strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_strict, value))
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
