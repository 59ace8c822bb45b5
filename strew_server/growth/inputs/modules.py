"""The GLM-based model's input: from tables, or straight from a repository and a bug history."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.table import name_key
from strew_server.growth.inputs.components import (
    Groups,
    matching_components,
    natural_components,
    stated_components,
)
from strew_server.growth.inputs.design_metrics import measure_design
from strew_server.growth.inputs.design_table import read_design
from strew_server.growth.inputs.fix_commits import SHALLOW
from strew_server.growth.inputs.histories import open_bugs, read_bug_history
from strew_server.growth.inputs.options import InputOptions
from strew_server.growth.inputs.tests_written import measure_tests_written
from strew_server.growth.models.bugs import judged_reading, reading_of
from strew_server.growth.models.calendar import Period, Reading
from strew_server.growth.models.catalogue import MIN_FAULTS, shortfall
from strew_server.growth.models.modules import MAX_MODULES
from strew_server.growth.models.trend import Trend
from strew_server.growth.models.whole_trend import trend_of, trend_of_sum
from strew_server.project.project import Project, open_project, project_folder, require_java
from strew_server.project.reading_notes import reading_notes
from strew_server.project.settings import SETTINGS_FILE
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.git import GitError, is_shallow
from strew_server.trackers.records import Bug, Bugs

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".json")
_REMEDY = f"Map them under [growth.components] in {SETTINGS_FILE}."


@dataclass(frozen=True)
class ModuleInput:
    source: str
    readings: Mapping[str, Reading]
    design: Mapping[str, Mapping[str, float]]
    notes: list[str]
    trend: Trend | None = None
    """That of all the faults together, where the modules' periods line up."""

    @property
    def withholds_remaining(self) -> bool:
        return self.trend is not None and self.trend.verdict != "growth"


def read_module_tables(
    folder: Path,
    design_path: Path,
    options: InputOptions,
    covariates: tuple[str, ...],
    metrics: tuple[str, ...],
) -> ModuleInput:
    """One history for each module, in a file named after it."""
    if not folder.is_dir():
        raise InputError(
            f"{folder} is not a folder. Give the one that holds a table for each module."
        )
    design, notes = read_design(design_path, metrics)
    spelled = {name_key(name): name for name in design} | {name: name for name in design}
    paths = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in _TABLE_SUFFIXES
        and path.name[0] not in ".~"
        and path.is_file()
        and not path.samefile(design_path)
    ]
    if not 2 <= len(paths) <= MAX_MODULES:
        raise InputError(
            f"{folder} holds {len(paths)} tables. Give 2 to {MAX_MODULES:,}, one for each module."
        )
    readings: dict[str, Reading] = {}
    for path in paths:
        name = spelled.get(path.stem) or spelled.get(name_key(path.stem))
        if name is None and _is_design(path, design):
            continue
        if (name := name or path.stem) in readings:
            raise InputError(f"{path} is a second table for module '{name}'. Remove one.")
        readings[name] = read_bug_history(path, options, covariates=covariates)
        notes += (f"{path.name}: {note}" for note in readings[name].notes)
    trend = trend_of_sum([each.history for each in readings.values()])
    return ModuleInput(str(folder), readings, design, notes, trend)


def measure_modules(
    pages: Sequence[Path],
    repository: Path,
    options: InputOptions,
    cache: Cache,
    progress: Progress | None = None,
) -> ModuleInput | Reading:
    """An export without components gives one history, with the tests written as covariates."""
    history, bugs = pages[0], open_bugs(pages, options, cache)
    if not isinstance(bugs, Bugs):
        raise InputError(
            f"{history} holds no dated bugs. With --repository, give a tracker's export."
        )
    project = open_project(project_folder(repository), cache, progress=progress)
    require_java(project, repository)
    sources = sorted((f for f in project.index.files() if f.kind == "source"), key=lambda f: f.path)
    groups = stated_components(sources, project.index.configuration.settings.growth.components)
    period = options.period or "month"
    together = judged_reading(bugs, period, options.whole)
    unread = reading_notes(project)
    notes = [*unread, *together.notes]
    if history.is_dir():
        groups = groups or natural_components(sources)
        bugs = _by_changed_files(bugs, groups)
    elif components := {name for bug in bugs.bugs for name in bug.components}:
        spelled = {name.casefold(): name for name in components}
        groups = {spelled.get(name.casefold(), name): files for name, files in groups.items()}
        groups |= matching_components(sources, sorted(components - groups.keys()))
    else:
        notes.append("The export has no components, so the project is taken as one.")
        whole = _with_tests(project, {"": sources}, {"": together}, bugs, cache, progress, notes)
        return replace(whole[""], notes=tuple(notes), doubts=(*unread, *together.doubts))
    readings = _split(bugs, groups, period, notes)
    groups = {name: groups[name] for name in readings}
    readings = _with_tests(project, groups, readings, bugs, cache, progress, notes)
    design = measure_design(project.index, groups, cache, progress)
    # By week, so that the verdict is the one that this history gets without its modules.
    trend = trend_of(judged_reading(bugs, options.period or "week", options.whole))
    return ModuleInput(bugs.source, readings, design, notes, trend)


def _is_design(path: Path, design: Mapping[str, object]) -> bool:
    """A folder may keep a fuller table of metrics than the one that was given."""
    try:
        return not read_design(path, ())[0].keys().isdisjoint(design)
    except InputError:
        return False


def _by_changed_files(bugs: Bugs, groups: Groups) -> Bugs:
    owners = defaultdict(list)
    for name, files in groups.items():
        for file in files:
            owners[file.path].append(name)
    placed = [
        bug._replace(components=tuple({name for path in bug.components for name in owners[path]}))
        for bug in bugs.bugs
    ]
    return replace(bugs, bugs=placed)


def _split(bugs: Bugs, groups: Groups, period: Period, notes: list[str]) -> dict[str, Reading]:
    own: dict[str, list[Bug]] = defaultdict(list)
    for bug in bugs.bugs:
        for name in set(bug.components):
            own[name].append(bug)
    readings = {
        name: reading_of(replace(bugs, bugs=own[name]), period)
        for name in sorted(groups)
        if name in own
    }
    unmatched = Counter({name: len(each) for name, each in own.items() if name not in groups})
    listed = ", ".join(f"'{name}' ({count:,})" for name, count in unmatched.most_common(8))
    if unmatched:
        notes.append(
            f"These components match no module or package, and are left out: {listed}. {_REMEDY}"
        )
    few = [name for name in groups if name not in readings or shortfall(readings[name].history)]
    if few:
        notes.append(
            f"Left out for having under {MIN_FAULTS} faults, or too short a history: "
            f"{', '.join(few[:12])}{', ...' * (len(few) > 12)}. To merge them with others, use "
            f"[growth.components] in {SETTINGS_FILE}."
        )
    readings = {name: reading for name, reading in readings.items() if name not in few}
    if len(readings) < 2:
        cause = (
            f"These match no module or package: {listed}. {_REMEDY}"
            if listed
            else bugs.missing_pages or "Give a longer history."
        )
        raise InputError(
            f"Fewer than two components of {bugs.source} have both code and "
            f"{MIN_FAULTS} faults. {cause}"
        )
    places = Counter(min(2, len(readings.keys() & bug.components)) for bug in bugs.bugs)
    left_out = {**bugs.left_out, "in no module": places[0]}
    notes.insert(
        0,
        f"Of {bugs.rows:,} read, left out "
        + ", ".join(f"{n:,} {why}" for why, n in left_out.items())
        + ".",
    )
    if places[2]:
        notes.append(f"{places[2]:,} faults lie in several modules, and count in each.")
    return readings


def _with_tests(
    project: Project,
    groups: Groups,
    readings: Mapping[str, Reading],
    bugs: Bugs,
    cache: Cache,
    progress: Progress | None,
    notes: list[str],
) -> dict[str, Reading]:
    calendars = {name: each.calendar for name, each in readings.items() if each.calendar}
    longest = min(calendars.values(), key=lambda calendar: calendar.start)
    days = [longest.start - timedelta(1), *map(longest.day_at, longest.period_ends(bugs.last_day))]
    try:
        if is_shallow(project.root):
            raise GitError(SHALLOW)
        written = measure_tests_written(project, groups, days, cache, progress)
    except GitError as error:
        notes.append(f"The tests written per period are not known: {error}")
        return dict(readings)
    extended = {}
    for name, reading in readings.items():
        added = {
            each: calendars[name].tally(gains, bugs.last_day)
            for each, gains in written[name].items()
        }
        history = replace(reading.history, covariates={**reading.history.covariates, **added})
        extended[name] = replace(reading, history=history)
    return extended
