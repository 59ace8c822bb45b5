"""From a path to a bug history and its analysis. Every front end starts here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from strew_server.errors import InputError
from strew_server.files.table import Table
from strew_server.growth.inputs.bug_history import open_bug_history, open_pages
from strew_server.growth.inputs.fix_commits import FIX_COMMITS, fix_commits
from strew_server.growth.inputs.options import InputOptions
from strew_server.growth.inputs.series import read_series
from strew_server.growth.models.analysis import Analysis, Options, analyse_with
from strew_server.growth.models.bugs import judged_reading, reading_of
from strew_server.growth.models.calendar import Reading
from strew_server.growth.models.catalogue import MIN_FAULTS, shortfall
from strew_server.growth.models.evidence import without_imports
from strew_server.growth.models.history import History
from strew_server.growth.models.readiness import Growth
from strew_server.growth.models.whole_trend import trend_of
from strew_server.store.cache import Cache
from strew_server.trackers.bugs import read_bugs
from strew_server.trackers.fields import Export
from strew_server.trackers.filters import DateField
from strew_server.trackers.records import Bug, Bugs, left_out_phrase

LEAST_BUGS_IN_RELEASE = 20
_FOR_EXPORTS = ("types", "resolutions", "versions", "components", "date_field", "whole")
Releases = dict[str, dict[str, History]]


def assess_growth(path: Path, cache: Cache | None = None, versions: tuple[str, ...] = ()) -> Growth:
    """What `strew growth PATH` shows. `path` is a bug history, or a git repository."""
    reading = read_bug_history(path, InputOptions(versions=versions), cache)
    return Growth(reading, analyse_reading(reading, Options()))


def analyse_reading(reading: Reading, options: Options) -> Analysis:
    return analyse_with(trend_of(require_enough(reading)), reading.history, options)


def read_bug_history(
    paths: Path | Sequence[Path],
    options: InputOptions | None = None,
    cache: Cache | None = None,
    covariates: Sequence[str] = (),
) -> Reading:
    """Several files are the pages of one export.

    A flaw in a column named in `covariates` is an error; other flawed columns are ignored.
    """
    options = options or InputOptions()
    found = open_bugs([paths] if isinstance(paths, Path) else paths, options, cache or Cache())
    if isinstance(found, Bugs):
        reading = judged_reading(found, options.period or "week", options.whole)
    else:
        reading = read_series(found, options, covariates)
    return replace(reading, scope=_scope(options))


def _scope(options: InputOptions) -> str:
    filters = {
        "version": options.versions,
        "component": options.components,
        "severity": options.severities,
        "type": options.types,
        "resolution": options.resolutions,
    }
    return ", ".join(f"{name} {' or '.join(own)}" for name, own in filters.items() if own)


def open_bugs(paths: Sequence[Path], options: InputOptions, cache: Cache) -> Bugs | Table:
    """Dated bugs, or else a table of times or counts."""
    path = paths[0]
    if len(paths) == 1 and path.is_dir():
        _refuse_flags(path, options, (*_FOR_EXPORTS, "severities", "layout", "sheet"))
        found: Bugs = fix_commits(path, options, cache)
    elif isinstance(export := open_pages(paths, options), Export):
        found = read_bugs(export, options)
    else:
        _refuse_flags(path, options, (*_FOR_EXPORTS, "since", "period", "keep_imports"))
        return export
    return found if options.keep_imports else without_imports(found)


def require_enough(reading: Reading) -> Reading:
    if lack := shortfall(reading.history):
        left_out = left_out_phrase(reading.left_out)
        remedy = f"Loosen the filters (left out: {left_out})." if left_out else "Add rows."
        if reading.layout == FIX_COMMITS:
            remedy = f"Give a tracker's export, or more of the history (left out: {left_out})."
        if reading.calendar and reading.history.faults >= MIN_FAULTS:
            shorter = ", or add --period day" * (reading.calendar.period != "day")
            remedy = f"Give a longer history{shorter}."
        if reading.gap and reading.gap.is_shallow:
            remedy = reading.gap.message
        raise InputError(f"{reading.source} has too little data: {lack}. {remedy}")
    return reading


def read_releases(
    paths: Sequence[Path], options: InputOptions, cache: Cache
) -> tuple[Releases, list[str]]:
    """Each version of an export, or else each file, by created and by updated date; and notes."""
    releases: Releases = defaultdict(dict)
    notes: list[str] = []
    for path in paths:
        name = (
            path.resolve().stem if len({each.stem for each in paths}) == len(paths) else str(path)
        )
        export = None if path.is_dir() else open_bug_history(path, options)
        if not isinstance(export, Export):
            reading = require_enough(read_bug_history(path, options, cache))
            releases[name]["as given"] = reading.history
            notes += reading.notes
            continue
        dates: dict[DateField, DateField] = {"created": "created", "updated": "updated"}
        if options.date_field == "resolved" or "updated" not in export.fields:
            dates["updated"] = "resolved"
        if dates["updated"] not in export.fields:
            del dates["updated"]
        elif dates["updated"] == "resolved":
            notes.append(f"{path}: the resolved date stands in for the updated date.")
        for label, field in dates.items():
            bugs = read_bugs(export, replace(options, date_field=field))
            notes += filter(None, [bugs.missing_pages])
            if label == "created":
                notes += bugs.notes
            for version, history in _by_version(bugs, options, notes).items():
                release = f"{name} {version}".strip() if len(paths) > 1 or not version else version
                releases[release][label] = history
    if not releases:
        raise InputError(
            f"No release has {LEAST_BUGS_IN_RELEASE} bugs or more. Give larger exports."
        )
    return dict(sorted(releases.items())), list(dict.fromkeys(notes))


def _by_version(bugs: Bugs, options: InputOptions, notes: list[str]) -> dict[str, History]:
    versions: dict[str, list[Bug]] = defaultdict(list)
    for bug in bugs.bugs:
        for version in bug.versions:
            versions[version].append(bug)
    histories = {}
    for version, own in (versions or {"": list(bugs.bugs)}).items():
        # As in the paper, a release's history ends with its last bug.
        last = bugs.last_day if options.until else max(bug.day for bug in own)
        history = reading_of(
            replace(bugs, bugs=own, last_day=last), options.period or "week"
        ).history
        if len(own) >= LEAST_BUGS_IN_RELEASE and not shortfall(history):
            histories[version] = history
        else:
            notes.append(f"Releases with fewer than {LEAST_BUGS_IN_RELEASE} bugs are left out.")
    return histories


def _refuse_flags(path: Path, options: InputOptions, fields: Sequence[str]) -> None:
    for field in fields:
        if getattr(options, field):
            flag = field.replace("ies", "y").removesuffix("_field").replace("_", "-")
            flag = flag if "-" in flag else flag.removesuffix("s")
            raise InputError(f"--{flag} does not apply to what {path} holds. Leave it out.")
