"""Runs the analysis that the flags of `strew growth` ask for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, get_args

from strew_server.errors import InputError, did_you_mean
from strew_server.files.dates import decide_order, parse_date
from strew_server.growth.inputs.design_table import read_plan
from strew_server.growth.inputs.histories import (
    analyse_reading,
    read_bug_history,
    read_releases,
    require_enough,
)
from strew_server.growth.inputs.modules import ModuleInput, measure_modules, read_module_tables
from strew_server.growth.inputs.options import InputOptions
from strew_server.growth.models.analysis import Options, without_remaining
from strew_server.growth.models.calendar import DAYS, Reading
from strew_server.growth.models.covariates import activity, resolve
from strew_server.growth.models.modules import ModuleOptions, analyse_modules
from strew_server.growth.models.readiness import Condition, Growth
from strew_server.growth.models.release import Costs, Measure, SeverityTarget, Target
from strew_server.growth.models.study import study_releases
from strew_server.growth.request import Flags, listed
from strew_server.growth.views import figures, to_json
from strew_server.growth.views.gate import gate_failures
from strew_server.growth.views.module_outline import module_parts, study_parts
from strew_server.growth.views.outline import growth_parts
from strew_server.growth.views.sections import growth_section, parts_section
from strew_server.growth.views.to_markdown import parts_markdown
from strew_server.output.outline import Part, write_parts
from strew_server.output.result import Result
from strew_server.output.terminal import Screen
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CONDITIONS: dict[str, tuple[Condition, ...]] = {
    **dict.fromkeys(("not-converging", "trend"), ("not-converging",)),
    **dict.fromkeys(("unmet-target", "target"), ("unmet-target",)),
    "any": ("not-converging", "unmet-target"),
}
_DAYS_IN = {"d": 1, "w": 7, "m": DAYS["month"], "y": 12 * DAYS["month"]}


@dataclass(frozen=True)
class _Shown:
    json: Callable[[], dict[str, Any]]
    parts: Callable[[], Sequence[Part]]
    figure: Callable[[], "Figure"]
    growth: Growth | None = None


def run_growth(flags: Flags, cache: Cache, stages: Stages) -> tuple[Result, list[str]]:
    """The result, and why the release gate fails, if it does."""
    shown = _analyse(flags, cache, stages)
    path, growth = flags.repository or flags.modules or (flags.files or [])[0], shown.growth

    def write(screen: Screen) -> None:
        write_parts(screen, shown.parts())
        if growth and not flags.asks_for_models:
            screen.line()
            screen.paragraph(f"For the {len(growth.analysis.fits)} models, add --details.", "dim")

    result = Result(
        title=path.resolve().name,
        text=write,
        json=shown.json,
        sections=lambda: [
            growth_section(growth) if growth else parts_section(shown.parts(), shown.figure())
        ],
        figure=shown.figure,
        others={"markdown": lambda: parts_markdown(shown.parts())},
    )
    return result, gate_failures(growth) if growth else []


def _analyse(flags: Flags, cache: Cache, stages: Stages) -> _Shown:
    options, files, covariates = _input_options(flags), flags.files or [], listed(flags.covariates)
    if flags.study:
        flags.check_for("--study")
        releases, notes = read_releases(files, options, cache)
        share = _number(flags.holdout or "1/3", "holdout")
        study = study_releases(releases, listed(*flags.model or ()), flags.method or "ls", share)
        return _Shown(
            partial(to_json.study_json, study, notes),
            partial(study_parts, study, notes),
            partial(figures.study_figure, study),
        )
    given: ModuleInput | Reading
    if flags.modules and flags.design:
        metrics = _named(flags.metrics) or ()
        given = read_module_tables(flags.modules, flags.design, options, covariates, metrics)
    elif flags.repository:
        with stages("Measuring the repository") as progress:
            pages = files or [flags.repository]
            given = measure_modules(pages, flags.repository, options, cache, progress)
    else:
        given = read_bug_history(files, options, cache, covariates)
    return _modules(flags, given) if isinstance(given, ModuleInput) else _one_history(flags, given)


def _one_history(flags: Flags, reading: Reading) -> _Shown:
    flags.check_for("one history")
    history = require_enough(reading).history
    covariates = _named(flags.covariates)
    is_search = bool(flags.repository) and flags.covariates is None
    if covariates is None and (flags.covariates or flags.select or is_search):
        covariates = tuple(
            name for name in history.covariates if name != "T" or not reading.calendar
        )
        if not covariates:
            raise InputError(
                f"{reading.source} has no columns of test activity. Add some, or use CT."
            )
    covariates = resolve(covariates or (), activity(history), "covariate")
    costs = _numbers(flags.costs, "costs", "1,10,5") if flags.costs else None
    span = _numbers(flags.fault_range, "fault-range", "50,200") if flags.fault_range else None
    targets = _targets(flags)
    options = Options(
        models=listed(*flags.model or ()),
        method=flags.method or "ml",
        horizon=_time(flags.horizon, "horizon", reading, flags),
        mission=_time(flags.mission, "mission", reading, flags),
        holdout=_number(flags.holdout, "holdout") if flags.holdout else None,
        targets=[each for each in targets if each.measure != "open"],
        costs=Costs(*costs) if costs else None,
        covariates=covariates,
        select=flags.select or ("stepwise" if is_search else "none"),
        plan=read_plan(flags.plan, covariates) if flags.plan else {},
        budget=flags.budget,
        fault_range=(round(span[0]), round(span[1])) if span else None,
    )
    open_targets = [each for each in targets if each.measure == "open"]
    fitted = analysis = analyse_reading(reading, options)
    with_models = flags.asks_for_models
    if is_search and fitted.trend.verdict != "growth":
        # Tests come with fixes, so columns that nobody asked for cannot overrule the verdict.
        analysis, with_models = without_remaining(fitted, options), flags.details
    growth = Growth(reading, analysis, open_targets, _conditions(flags))
    return _Shown(
        partial(to_json.growth_json, growth, fitted),
        partial(growth_parts, growth, with_models),
        partial(figures.growth_figure, growth),
        growth,
    )


def _modules(flags: Flags, given: ModuleInput) -> _Shown:
    flags.check_for("modules")
    if any(each.measure == "open" for each in _targets(flags)):
        raise InputError("The target open does not apply to modules. Leave it out.")
    metrics = _named(flags.metrics)
    if metrics is None and flags.metrics:
        metrics = tuple(next(iter(given.design.values())))
    is_dated = all(reading.calendar for reading in given.readings.values())
    options = ModuleOptions(
        models=listed(*flags.model or ()),
        total_link=flags.total_link or "log",
        covariates=_named(flags.covariates),
        metrics=metrics,
        select=flags.select,
        ridge=flags.ridge or 0,
        budget=flags.budget,
        targets=_targets(flags),
        # A month's length is no test activity. The paper's search, by 'all', still has it.
        passed_over=("T",) if is_dated and flags.covariates is None else (),
    )
    histories = {name: reading.history for name, reading in given.readings.items()}
    analysis = analyse_modules(histories, given.design, options)
    return _Shown(
        partial(to_json.modules_json, given, analysis),
        partial(module_parts, given, analysis),
        partial(figures.modules_figure, analysis),
    )


def _input_options(flags: Flags) -> InputOptions:
    until: date | float | None = None
    if flags.until:
        is_number = re.fullmatch(r"\d*\.?\d+(?:e\d+)?", flags.until)
        until = _number(flags.until, "until") if is_number else _date(flags.until, "until", flags)
    since = _date(flags.since, "since", flags) if flags.since else None
    if since and isinstance(until, date) and until < since:
        raise InputError(f"--until {until} is before --since {since}. Swap them.")
    return InputOptions(
        types=listed(*flags.types or ()),
        resolutions=listed(*flags.resolution or ()),
        versions=listed(*flags.version or ()),
        components=listed(*flags.component or ()),
        severities=listed(*flags.severity or ()),
        sheet=flags.sheet,
        whole=flags.whole,
        keep_imports=flags.keep_imports,
        since=since,
        until=until,
        period=flags.period,
        date_field=flags.date,
        date_order=flags.date_order,
        layout=flags.layout,
    )


def _named(text: str | None) -> tuple[str, ...] | None:
    """None for all of them."""
    if text is None or text.lower() == "all":
        return None
    return () if text.lower() == "none" else listed(text)


def _targets(flags: Flags) -> list[Target]:
    targets: list[Target] = []
    for text in listed(*flags.target or ()):
        name, _, value = text.partition("=")
        if severe := re.fullmatch(r"\s*open:\s*(.*\S)\s*", name, re.IGNORECASE):
            targets.append(SeverityTarget("open", _number(value, "target"), severe[1]))
            continue
        measure = next((each for each in get_args(Measure) if each == name.strip().lower()), None)
        if measure is None:
            hint = did_you_mean(name, get_args(Measure))
            raise InputError(f"--target takes a form such as remaining=10, not '{text}'. {hint}")
        targets.append(Target(measure, _number(value, "target")))
    return targets


def _conditions(flags: Flags) -> set[Condition]:
    conditions: set[Condition] = set()
    for name in listed(*flags.fail_on or ()):
        if name.lower() not in _CONDITIONS:
            raise InputError(
                f"--fail-on cannot be '{name}'. Give not-converging, unmet-target or any."
            )
        conditions.update(_CONDITIONS[name.lower()])
    if not flags.target:
        conditions.discard("unmet-target")
    if flags.fail_on and not conditions:
        raise InputError("--fail-on has nothing to check. Add a --target, such as remaining=5.")
    return conditions


def _time(text: str | None, flag: str, reading: Reading, flags: Flags) -> float | None:
    if text is None:
        return None
    if re.fullmatch(r"[-+]?\d*\.?\d*(?:[eE][-+]?\d+)?", text):
        return _number(text, flag)
    span = re.fullmatch(r"([\d.]+) ?(d|w|m|y)(?:ay|eek|onth|ear)?s?", text.lower())
    if span and reading.unit in DAYS:
        return _number(span[1], flag) * _DAYS_IN[span[2]] / _DAYS_IN[reading.unit[0]]
    calendar = reading.calendar
    if calendar is None:
        raise InputError(
            f"{reading.source} holds no dates. Give --{flag} as a number, in its unit."
        )
    day, last = _date(text, flag, flags), calendar.day_at(reading.history.end)
    if day <= last:
        raise InputError(f"--{flag} is {day}, but the history runs to {last}. Give a later date.")
    return calendar.time_at_end_of(day) - reading.history.end


def _date(text: str, flag: str, flags: Flags) -> date:
    if day := parse_date(text, flags.date_order or decide_order([text], f"--{flag}")):
        return day
    raise InputError(f"--{flag} cannot be '{text}'. Give a date such as 2024-03-31.")


def _number(text: str, flag: str) -> float:
    top, _, bottom = text.replace("%", "/100").partition("/")
    try:
        if abs(value := float(top) / float(bottom or 1)) < 1e300:
            return value
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"--{flag} cannot be '{text}'. Give a number.")


def _numbers(text: str, flag: str, example: str) -> list[float]:
    if text.count(",") != example.count(","):
        raise InputError(f"--{flag} cannot be '{text}'. Give numbers such as {example}.")
    return [_number(each, flag) for each in text.split(",")]
