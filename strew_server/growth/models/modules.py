"""The GLM paper's four-way comparison: modules with and without activity and design metrics."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from strew_server.errors import InputError, did_you_mean
from strew_server.growth.models import catalogue
from strew_server.growth.models.allocation import Allocation, least_effort, over_modules
from strew_server.growth.models.covariates import Selection, matrix, redundancy, resolve, select
from strew_server.growth.models.curves import MODELS
from strew_server.growth.models.hazards import LINKS
from strew_server.growth.models.history import Array, History
from strew_server.growth.models.joint import JointFit, JointModel, TotalLink
from strew_server.growth.models.module_fits import (
    ModuleFit,
    Own,
    module_fit,
    own_curve,
    own_detection,
    separate_fit,
)
from strew_server.growth.models.release import FARTHEST, Target

MAX_MODULES = 1_000


@dataclass(frozen=True, kw_only=True)
class ModuleOptions:
    """Columns that are named are used as they are; otherwise Algorithm 2 chooses among them all."""

    models: Sequence[str] = ()
    """At most one link, logit by default, and the ordinary models to choose from."""
    total_link: TotalLink = "log"
    covariates: Sequence[str] | None = None
    metrics: Sequence[str] | None = None
    select: Selection | None = None
    ridge: float = 0
    """The penalty on standardised coefficients. With one, all columns are kept."""
    budget: float | None = None
    """Periods of testing to split over the modules."""
    targets: Sequence[Target] = ()
    passed_over: Sequence[str] = ()
    """Covariates that are not offered to the search."""

    def selection(self, named: Sequence[str] | None) -> Selection:
        return self.select or ("stepwise" if named is None and not self.ridge else "none")


@dataclass(frozen=True)
class Variant:
    """One column of the paper's tables: `ordinary`, `logistic`, `poisson` or `glm`."""

    name: str
    llf: float
    aic: float
    modules: Mapping[str, ModuleFit]
    coefficients: Mapping[str, float]
    """Of the design metrics, and the intercept; empty where each module has its own total."""
    standard_errors: Mapping[str, float]


@dataclass(frozen=True)
class ModuleAnalysis:
    variants: Mapping[str, Variant]
    """Those that converged."""
    chosen: Variant
    """The GLM-based model, unless it did not converge or another's AIC is clearly lower."""
    histories: Mapping[str, History]
    design: Mapping[str, Array]
    """The metrics, in the order of `histories`."""
    notes: list[str]
    allocation: Allocation | None
    least_efforts: list[tuple[Target, Allocation | None]]


def analyse_modules(
    histories: Mapping[str, History],
    design: Mapping[str, Mapping[str, ArrayLike]],
    options: ModuleOptions | None = None,
) -> ModuleAnalysis:
    """`design` holds each module's metrics by name."""
    options, notes = options or ModuleOptions(), list[str]()
    histories = _usable(histories, design, notes)
    columns = {
        metric: np.array([design[name][metric] for name in histories], float)
        for metric in design[next(iter(histories))]
    }
    metrics = _metrics(columns, len(histories), options)
    link, curves = _models(options.models)
    how = options.selection(options.covariates)
    detection = {
        name: own_detection(
            name, history, link, options.covariates, how, options.ridge, notes, options.passed_over
        )
        for name, history in histories.items()
    }
    ordinary = {name: own_curve(history, curves) for name, history in histories.items()}
    results = {
        "ordinary": _separately("ordinary", ordinary),
        "logistic": _separately("logistic", detection),
        "poisson": _jointly("poisson", ordinary, columns, metrics, options),
        "glm": _jointly("glm", detection, columns, metrics, options),
    }
    variants = {name: variant for name, variant in results.items() if variant}
    if not variants:
        raise InputError("No model converged on these modules. Use longer periods, or merge some.")
    best = min(variants.values(), key=lambda variant: variant.aic)
    chosen = variants.get("glm", best)
    notes += [
        f"The {name} model did not converge, so it is not shown."
        for name in results
        if name not in variants
    ]
    if chosen.aic > best.aic + catalogue.CLEARLY_WORSE:
        notes.append(
            f"The {best.name} model fits clearly better than the GLM-based one (AIC {best.aic:.1f} "
            f"against {chosen.aic:.1f}). So it takes the lead."
        )
        chosen = best
    return ModuleAnalysis(variants, chosen, histories, columns, notes, *_efforts(chosen, options))


def _usable(
    histories: Mapping[str, History], design: Mapping[str, object], notes: list[str]
) -> dict[str, History]:
    if len(histories) > MAX_MODULES:
        raise InputError(f"There are more than {MAX_MODULES:,} modules. Merge some.")
    for name, history in histories.items():
        if name not in design:
            spare = [each for each in design if each not in histories] or design
            raise InputError(
                f"The design metrics have no module '{name}'. {did_you_mean(name, spare)}"
            )
        if history.kind != "counts" or len(history.times) < catalogue.MIN_PERIODS:
            raise InputError(
                f"Module '{name}' needs counts for at least {catalogue.MIN_PERIODS} periods. "
                "Give those, or leave it out."
            )
        if history.faults < catalogue.MIN_FAULTS:
            fate = "too few for an estimate of its own" if history.faults else "so it is left out"
            count = {0: "no faults", 1: "one fault"}.get(history.faults, f"{history.faults} faults")
            notes.append(
                f"Module '{name}' has {count}, {fate}. Merge it with another, or remove it."
            )
    notes += [
        f"Module '{name}' has design metrics and no history, so it is left out. Check its name."
        for name in design
        if name not in histories
    ]
    usable = {name: history for name, history in histories.items() if history.faults}
    if len(usable) < 2 or max(each.faults for each in usable.values()) < catalogue.MIN_FAULTS:
        empty = [
            f"'{name}'" for name, each in histories.items() if each.faults < catalogue.MIN_FAULTS
        ]
        raise InputError(
            f"Of the modules, {', '.join(empty[:10]) or 'the rest'} have too few faults. "
            "Merge them into one history."
        )
    return usable


def _models(names: Sequence[str]) -> tuple[str, list[str]]:
    names = catalogue.model_names(names)
    links = [name for name in names if name in LINKS]
    curves = [name for name in names if name in MODELS and name != "musa-okumoto"]
    if len(links) > 1 or len(links) + len(curves) < len(names):
        raise InputError(
            "Modules take one of logit, probit and cloglog, and ordinary models with a finite "
            "total. Leave out the other models."
        )
    return next(iter(links), "logit"), curves


def _metrics(columns: Mapping[str, Array], modules: int, options: ModuleOptions) -> Sequence[str]:
    if options.metrics is None:
        names: Sequence[str] = [name for name in columns if not redundancy(columns, [name])]
    else:
        names = resolve(options.metrics, columns, "design metric")
    if options.selection(options.metrics) == "none":
        if len(names) >= modules and not options.ridge:
            raise InputError(
                f"{len(names) + 1} coefficients (the intercept, {', '.join(names)}) are more than "
                f"{modules} modules can fix. Name at most {modules - 1} with --metrics, "
                "or add --ridge."
            )
        for group in [[name] for name in names] if options.ridge else [names]:
            if problem := redundancy(columns, group):
                raise InputError(f"The design metric {problem}.")
    return names


def _separately(name: str, owns: Mapping[str, Own]) -> Variant | None:
    if not all(own.optimum.converged for own in owns.values()):
        return None
    modules = {module: separate_fit(own) for module, own in owns.items()}
    llf, aic = (sum(getattr(own, score) for own in owns.values()) for score in ("llf", "aic"))
    return Variant(name, llf, aic, modules, {}, {})


def _jointly(
    name: str,
    owns: Mapping[str, Own],
    columns: Mapping[str, Array],
    metrics: Sequence[str],
    options: ModuleOptions,
) -> Variant | None:
    likelihoods = [own.likelihood for own in owns.values()]
    how = options.selection(options.metrics)

    def fit(subset: tuple[str, ...]) -> tuple[tuple[str, ...], JointModel, JointFit] | None:
        # A search leaves one degree of freedom, or the metrics would only rename the modules.
        if (
            how != "none"
            and subset
            and (len(subset) > len(owns) - 2 or redundancy(columns, subset))
        ):
            return None
        design = matrix(columns, subset, len(owns))
        model = JointModel(likelihoods, design, options.total_link, options.ridge)
        result = model.fit([own.optimum.point for own in owns.values()])
        return (subset, model, result) if result.converged else None

    best = select(metrics, fit, lambda each: each[2].aic if each else math.inf, how)[0]
    if best is None:
        return None
    subset, model, joint = best
    modules = {
        module: module_fit(
            own,
            joint.state.points[at],
            float(joint.totals[at]),
            joint.point_covariances[at],
            float(joint.log_remaining_errors[at]),
        )
        for at, (module, own) in enumerate(owns.items())
    }
    values, errors = (
        dict(zip(("intercept", *subset), each.tolist(), strict=True))
        for each in model.estimates(joint)
    )
    return Variant(name, joint.llf, joint.aic, modules, values, errors)


def _efforts(
    variant: Variant, options: ModuleOptions
) -> tuple[Allocation | None, list[tuple[Target, Allocation | None]]]:
    fits = {name: fit for name, fit in variant.modules.items() if fit.is_informed}
    allocate = over_modules({name: (fit.curve, fit.history) for name, fit in fits.items()})
    most = FARTHEST * sum(len(fit.history.times) for fit in fits.values())
    if options.budget and options.budget > most:
        raise InputError(f"The budget is too far beyond the data. Give at most {most:,} periods.")
    remaining = sum(fit.remaining.value if fit.remaining else math.inf for fit in fits.values())
    efforts = []
    for target in options.targets:
        if (needed := target.faults_to_find(remaining)) is None:
            raise InputError(
                f"Modules take no {target.measure} target. Use remaining or new-faults."
            )
        efforts.append((target, least_effort(allocate, needed, most)))
    return allocate(options.budget) if options.budget else None, efforts
