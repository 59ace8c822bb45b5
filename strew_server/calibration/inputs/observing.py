"""Measures the planned projects, and joins them to their outcomes."""

import glob
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from msgspec.structs import replace

from strew_server.calibration.inputs.job_runners import run_locally, run_on_cluster
from strew_server.calibration.inputs.manifest import Entry, Manifest, read_labels
from strew_server.calibration.inputs.past_projects import (
    Job,
    Measurement,
    Request,
    Result,
    cached_result,
    save_result,
)
from strew_server.calibration.inputs.plan import Plan, Sources, make_plan, with_outcome
from strew_server.calibration.inputs.project_tables import outcome_of
from strew_server.calibration.models.observations import Observation, Outcome
from strew_server.errors import InputError
from strew_server.files.pit import read_mutations
from strew_server.metrics.ratios import ratio_values
from strew_server.metrics.suites import SuiteName
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.git import resolve_commit


@dataclass(frozen=True, slots=True)
class Observed:
    rows: list[Observation]
    manifest: Manifest
    notes: list[str]
    problems: list[tuple[str, str]]
    """The name of each project that is left out, with the reason."""
    packages: list[Observation] = field(default_factory=list)
    """Those of the manifest's labelled releases."""


def observe(
    sources: Sources,
    cache: Cache,
    *,
    suite: SuiteName = "seven",
    scheduler: str | None = None,
    workers_cache: bool = True,
    progress: Progress | None = None,
) -> Observed:
    """The rows come in the order of the sources, wherever and whenever they were measured."""
    plan = make_plan(sources)
    observed = Observed(plan.rows, plan.manifest, plan.notes, plan.problems)
    tasks = _tasks(plan, sources, suite)
    results = _run(tasks, cache, scheduler, workers_cache, progress)
    used_outcomes: set[str] = set()
    for task, result in zip(tasks, results, strict=True):
        if isinstance(result, str):
            observed.problems.append((task.entry.name, result))
        elif task.request.labels is not None:
            observed.packages.extend(_package_row(task.entry, each) for each in result)
        else:
            for measurement in result:
                _add_row(observed, task.entry, measurement, plan, sources, used_outcomes)
    observed.notes[:0] = _reading_notes(tasks, results)
    if unmatched := [each.name for key, each in plan.outcomes.items() if key not in used_outcomes]:
        example = f", such as '{observed.rows[0].name}'" if observed.rows else ""
        observed.notes.append(
            f"{sources.outcomes}: no measured project is called {', '.join(unmatched)}. "
            f"Use the projects' names{example}."
        )
    return observed


@dataclass(frozen=True, slots=True)
class _Task:
    entry: Entry
    request: Request

    @property
    def folder(self) -> Path:
        return Path(self.entry.repository)


def _reading_notes(tasks: list[_Task], results: list[Result]) -> list[str]:
    """Each is said once, since a repository's releases often lack the same thing."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for task, result in zip(tasks, results, strict=True):
        for note in result[0].notes if result and not isinstance(result, str) else ():
            names[note][task.entry.name] = None
    return [f"In {', '.join(own)}: {note}" for note, own in names.items()]


def _tasks(plan: Plan, sources: Sources, suite: SuiteName) -> list[_Task]:
    tasks = []
    seeded = bool(sources.mutations) or any(
        each.faults_seeded or each.mutations_xml
        for each in (*plan.entries, *plan.outcomes.values())
    )
    for entry in plan.entries:
        named = with_outcome(entry, plan.outcomes.get(entry.name.casefold())).author
        if sources.author and named and named.casefold() != sources.author.casefold():
            plan.notes.append(f"{entry.name} is left out: it is by {named}.")
            continue
        by_files = None if named else sources.author
        if suite == "nine" and (by_files or sources.modules):
            raise InputError(
                "The nine metrics are measured on whole projects. Leave out --modules or "
                "--author, or give each module's folder."
            )
        try:
            request = Request(_commit(entry), suite, sources.modules, by_files, for_strength=seeded)
            tasks.append(_Task(entry, request))
        except InputError as error:
            plan.problems.append((entry.name, str(error)))
    for release in plan.labelled:
        entry = Entry(release.repository, release.revision, release.name, release.repository)
        try:
            tasks.append(_Task(entry, Request(_commit(entry), labels=read_labels(release))))
        except InputError as error:
            plan.problems.append((entry.name, str(error)))
    return tasks


def _commit(entry: Entry) -> str | None:
    folder = Path(entry.repository)
    if not folder.is_dir():
        raise InputError(f"{folder} does not exist. Clone it there, or give --clones.")
    return resolve_commit(folder, entry.revision) if entry.revision else None


def _run(
    tasks: list[_Task],
    cache: Cache,
    scheduler: str | None,
    workers_cache: bool,
    progress: Progress | None,
) -> list[Result]:
    results: dict[int, Result] = {}
    waiting: dict[Path, list[int]] = defaultdict(list)
    for at, task in enumerate(tasks):
        try:
            known = cached_result(cache, task.folder, task.request)
        except InputError as error:  # Its strew.toml is bad.
            known = str(error)
        if known is None:
            waiting[task.folder].append(at)
        else:
            results[at] = known
    jobs = [
        Job(folder, tuple(tasks[at].request for at in places), workers_cache)
        for folder, places in waiting.items()
    ]
    if jobs:
        cache.close()  # SQLite's connections must not cross a fork. It opens again when needed.
        for job, finished in run_on_cluster(jobs, scheduler) if scheduler else run_locally(jobs):
            for at, result in zip(waiting[job.folder], finished, strict=True):
                results[at] = result
                if scheduler:  # A worker's own cache may be on another machine.
                    save_result(cache, job.folder, tasks[at].request, result)
            if progress:
                progress(len(results), len(tasks))
    return [results[at] for at in range(len(tasks))]


def _add_row(
    observed: Observed,
    entry: Entry,
    measurement: Measurement,
    plan: Plan,
    sources: Sources,
    used_outcomes: set[str],
) -> None:
    names = [entry.name, entry.name.partition("@")[2 if sources.tags else 0]]
    if measurement.part:
        # A project's own outcome says nothing about one of its modules.
        names = [f"{entry.name}/{measurement.part}".removesuffix("/."), measurement.part]
        entry = Entry(entry.repository, name=names[0], group=entry.group)
    if not measurement.counts.sloc:
        observed.notes.append(f"{entry.name} is left out: it has no source code.")
        return
    key = next((key for name in names if (key := name.casefold()) in plan.outcomes), "")
    if key and key in used_outcomes:
        raise InputError(
            f"{sources.outcomes}: '{plan.outcomes[key].name}' fits several projects. "
            f"Write its full name, such as '{entry.name}', or name each in a manifest."
        )
    used_outcomes.add(key)
    entry = with_outcome(entry, plan.outcomes.get(key))
    if sources.junit_xml and not entry.junit_xml and entry.failures is None:
        entry = replace(entry, junit_xml=_inside(entry, measurement, sources.junit_xml))
    if sources.mutations and not entry.mutations_xml and entry.faults_seeded is None:
        entry = replace(entry, mutations_xml=_inside(entry, measurement, sources.mutations))
    entry = _with_mutations(entry, measurement, observed.notes)
    try:
        outcome = outcome_of(entry)
    except InputError as error:
        observed.notes.append(f"{entry.name} has no test run. {error}")
        outcome = outcome_of(replace(entry, junit_xml=None))
    counts = measurement.counts
    values = {
        **ratio_values(counts, entry.requirements or measurement.requirements),
        **measurement.nine_metrics,
        **measurement.reach,
    }
    observed.rows.append(
        Observation(entry.name, values, outcome, entry.group, counts.sloc, measurement.part_limits)
    )


def _inside(entry: Entry, measurement: Measurement, place: str) -> str:
    folder = Path(entry.repository, measurement.part)
    return str(Path(glob.escape(str(folder)) if glob.has_magic(place) else folder, place))


def _with_mutations(entry: Entry, measurement: Measurement, notes: list[str]) -> Entry:
    """With PIT's report turned into counts, if it is of this code and of most of it."""
    if not entry.mutations_xml:
        return entry
    without = replace(entry, mutations_xml=None)
    try:
        mutations = read_mutations(Path(entry.mutations_xml))
    except InputError as error:
        notes.append(f"{entry.name} has no seeded faults. {error}")
        return without
    branches = measurement.conditionals_by_class
    mutated = sum(count for name, count in branches.items() if name in mutations.classes)
    if mutations.classes.isdisjoint(branches) or 2 * mutated < sum(branches.values()):
        notes.append(
            f"{entry.name} has no seeded faults. The classes that PIT mutated hold only "
            f"{mutated:,} of its {sum(branches.values()):,} conditionals: widen targetClasses."
        )
        return without
    if mutations.left_out:
        notes.append(
            f"{entry.name}: left out {mutations.left_out:,} of PIT's mutations, as non-viable, "
            "equivalent or not run."
        )
    return replace(without, faults_seeded=mutations.seeded, faults_caught=mutations.caught)


def _package_row(entry: Entry, measurement: Measurement) -> Observation:
    counts = measurement.counts
    name, outcome = f"{entry.name}/{measurement.part}", Outcome(defects=measurement.defects)
    return Observation(name, dict(ratio_values(counts)), outcome, entry.group, counts.sloc)
