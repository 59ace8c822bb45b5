"""A tracker's export -> the bugs in it, with a count of what was left out and why."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta

from strew_server.errors import InputError
from strew_server.files.dates import DateOrder, decide_order, parse_date, parse_dates
from strew_server.trackers.fields import Cells, Export
from strew_server.trackers.filters import (
    NO_VERSION,
    WISHES,
    DateField,
    Filter,
    Selection,
    commonest,
    distinct_rows,
    issue_filters,
    read_components,
    read_versions,
    type_filters,
    value_filters,
)
from strew_server.trackers.names import DATE_FIELDS
from strew_server.trackers.pages import missing_pages, suspect_size
from strew_server.trackers.records import Bug, Bugs, Lifespan, Tracking, left_out_phrase
from strew_server.trackers.states import States, read_severities, read_states
from strew_server.trackers.vocabulary import severity_rank, worst_first

__all__ = ["WISHES", "read_bugs", "within_dates"]


_LONG_SILENCE = 365
_SHORT_SILENCE = 14
_SPRINT = re.compile(r"sprint|iteration|cycle", re.IGNORECASE)
_DOUBTFUL = re.compile(
    r"invalid|not a (?:bug|problem)|worksforme|(?:cannot|can't|unable to) reproduce|as designed"
    r"|no change required|rejected"
)


def read_bugs(export: Export, options: Selection) -> Bugs:
    if not export.size:
        raise InputError(f"{export.source} has no rows. Export the bugs again.")
    states = read_states(export)
    notes = [*export.notes, *filter(None, (suspect_size(export), states.note))]
    field = _date_field(export, options.date_field, notes)
    dated = (text for each in DATE_FIELDS for text in export.texts(each))
    order = options.date_order or decide_order(dated, export.source)

    def blame(index: int, message: str) -> InputError:
        return InputError(f"{export.where(index)}, {field} date: {message}")

    days = parse_dates(export.texts(field), order, blame)
    if field == "created" and None in days:
        raise blame(days.index(None), "it has no value. Fill it in, or remove the row.")
    left_out: dict[str, int] = {}

    def passing(rows: list[int], filters: Iterable[Filter]) -> list[int]:
        for reason, passes in filters:
            before, rows = len(rows), list(filter(passes, rows))
            if len(rows) < before:
                left_out[reason] = before - len(rows)
        return rows

    versions, borrowed = read_versions(export)
    issues = passing(list(range(export.size)), issue_filters(export))
    in_scope = passing(issues, _scope_filters(export, options, states, versions, notes))
    kept = passing(in_scope, _ending_filters(export, options, states, field, days))
    notes += _doubtful(states, kept, options)
    named = [e for e in commonest([versions[row] for row in kept]) if not _SPRINT.search(e)]
    if (options.versions or len(named) > 1) and (count := len(borrowed.intersection(kept))):
        notes.append(
            f"{count:,} of the bugs name no affected version, so their fix version stands in."
        )
    tracking = _tracking(export, states, issues, in_scope, set(kept), order, {field: days})
    if tracking and NO_VERSION in left_out:
        unplaced = _open_without_version(export, options, states, versions, issues)
        if 2 * len(borrowed.intersection(kept)) > len(kept):
            tracking = replace(tracking, unplaced=[day for row in unplaced if (day := days[row])])
        notes += [f"The open bugs that name no version are not counted: {len(unplaced):,}."] * bool(
            unplaced
        )
    bugs = Bugs(
        list(_bugs(export, kept, days, versions, order)),
        last_day=max(filter(None, days), default=date.min),
        source=export.source,
        layout=f"bug reports, by {field} date",
        rows=export.size,
        left_out=left_out,
        notes=tuple(notes),
        tracking=tracking,
        mixed_versions=None if options.versions else _mixed_versions(named, versions, kept, days),
        missing_pages=missing_pages(export, len(list(distinct_rows(export)))),
    )
    return within_dates(bugs, options)


def within_dates(bugs: Bugs, options: Selection) -> Bugs:
    if isinstance(options.until, float):
        raise InputError(f"{bugs.source} holds dates. Give --until as a date, such as 2024-03-31.")
    first, last = options.since or date.min, options.until or bugs.last_day
    kept = [bug for bug in bugs.bugs if first <= bug.day <= last]
    left_out = dict(bugs.left_out)
    if len(kept) < len(bugs.bugs):
        left_out["outside the dates"] = len(bugs.bugs) - len(kept)
    if not kept:
        reasons = left_out_phrase(left_out)
        raise InputError(f"{bugs.source} has no bugs to count ({reasons}). Loosen the filters.")
    notes = (*bugs.notes, *_strays(sorted(bug.day for bug in kept)))
    tracking = bugs.tracking and replace(bugs.tracking, until=options.until)
    return replace(
        bugs,
        bugs=kept,
        first_day=options.since,
        last_day=last,
        left_out=left_out,
        notes=notes,
        tracking=tracking,
        doubts=(*bugs.doubts, *_silence(bugs, min(bug.day for bug in kept), last)),
    )


def _silence(bugs: Bugs, first: date, last: date) -> Iterator[str]:
    """Days after an export was made look like days without a fault."""
    latest = max(bugs.last_day, bugs.tracking.exported if bugs.tracking else date.min)
    if last > max(latest, date.today() + timedelta(1)):
        raise InputError(
            f"--until {last} is still to come, so nothing was observed up to then. "
            f"To forecast that far, give --horizon {last}."
        )
    if (quiet := (last - latest).days) > max(_SHORT_SILENCE, (latest - first).days / 10):
        yield (
            f"The input ends on {latest}, and the {quiet:,} days from then to --until count as "
            "free of faults. If it is merely old, the answers are too hopeful: give a fresh one."
        )


def _strays(days: list[date]) -> Iterator[str]:
    """One mistyped year would stretch the history, and make the rest look like a spike."""
    few = max(1, len(days) // 100)
    if len(days) >= 10:
        first, last = days[few], days[-1 - few]
        for stray, nearest, flag in ((days[0], first, "since"), (days[-1], last, "until")):
            if abs(stray - nearest).days > max(_LONG_SILENCE, 2 * (last - first).days):
                yield (
                    f"The date {stray} lies far from the rest, and sways every answer. "
                    f"If it is wrong, correct it or add --{flag} {nearest}."
                )


def _date_field(export: Export, wanted: DateField | None, notes: list[str]) -> str:
    present = [field for field in DATE_FIELDS if field in export.fields]
    if wanted and wanted not in present:
        raise InputError(
            f"{export.source} has no {wanted} date. Export that column, or use --date {present[0]}."
        )
    if not wanted and present[0] != "created":
        notes.append(
            f"There is no created date, so the {present[0]} date stands in, which forecasts worse. "
            "Export the Created or Opened column too."
        )
    return wanted or present[0]


def _scope_filters(
    export: Export, options: Selection, states: States, versions: Cells, notes: list[str]
) -> Iterator[Filter]:
    yield from type_filters(export, options.types, notes)
    if not options.resolutions:
        yield "duplicates", lambda row: states.resolutions[row] != ("duplicate",)
    yield from value_filters(export, "version", options.versions, versions)
    places = read_components(export)
    if "component" not in export.fields:
        places = [own + team for own, team in zip(places, export.cells("team"), strict=True)]
    yield from value_filters(export, "component", options.components, places)
    if options.severities:
        severities: Cells = [(each,) if each else () for each in read_severities(export)]
        yield from value_filters(export, "severity", options.severities, severities)


def _ending_filters(
    export: Export, options: Selection, states: States, field: str, days: list[date | None]
) -> Iterator[Filter]:
    """These may drop a bug just because it is still open."""
    yield from value_filters(export, "resolution", options.resolutions, states.resolutions)
    # Some exports fill in the resolved date of open bugs too.
    is_open = states.is_open if field == "resolved" else None
    yield f"not {field}", lambda row: days[row] is not None and not (is_open and is_open[row])


def _doubtful(states: States, kept: list[int], options: Selection) -> Iterator[str]:
    doubtful = sum(bool(_DOUBTFUL.search(states.resolutions[row][0].lower())) for row in kept)
    if doubtful and not options.resolutions:
        yield (
            f"{doubtful:,} of those counted {'was' if doubtful == 1 else 'were'} closed as invalid "
            "or not reproducible. To count only the fixed and the open, add "
            "--resolution fixed,unresolved."
        )


def _mixed_versions(
    names: list[str], versions: Cells, kept: list[int], days: list[date | None]
) -> str | None:
    if len(names) < 2 or all(names[0] in versions[row] for row in kept):
        return None
    # The release in hand is the one that the latest bugs name.
    latest = sorted(kept, key=lambda row: days[row] or date.min)[-len(kept) // 4 :]
    lately = commonest([versions[row] for row in latest])
    name = next((each for each in lately if each in names), names[0])
    example = f'"{name}"' if re.search(r"[^\w.-]", name) else name
    return (
        "The bugs are of several versions, and each release starts the growth anew. "
        f"To follow one, add --version {example} or the like."
    )


def _open_without_version(
    export: Export, options: Selection, states: States, versions: Cells, issues: list[int]
) -> list[int]:
    rows = [row for row in issues if states.is_open and states.is_open[row] and not versions[row]]
    for _, passes in _scope_filters(export, replace(options, versions=()), states, versions, []):
        rows = list(filter(passes, rows))
    return rows


def _tracking(
    export: Export,
    states: States,
    issues: list[int],
    in_scope: list[int],
    kept: set[int],
    order: DateOrder,
    parsed: dict[str, list[date | None]],
) -> Tracking | None:
    if (is_open := states.is_open) is None:
        return None
    is_guessed = "resolved" not in export.fields
    start = next(field for field in DATE_FIELDS if field in export.fields)
    opened = parsed.get(start) or [parse_date(text, order) for text in export.texts(start)]
    ends = export.texts("updated" if is_guessed else "resolved")
    closed = [
        None if still else parse_date(end or canceled, order)
        for still, end, canceled in zip(is_open, ends, export.texts("canceled"), strict=True)
    ]
    severities = read_severities(export)
    return Tracking(
        [
            Lifespan(
                opened[row] or date.min, is_open[row], closed[row], severities[row], row in kept
            )
            for row in in_scope
            if not (is_open[row] and states.resolutions[row] == ("duplicate",))
        ],
        worst_first(set(severities)),
        rank_of=severity_rank,
        has_open=any(is_open[row] for row in issues),
        has_closed=not all(is_open[row] for row in issues),
        exported=max(filter(None, (*opened, *closed)), default=date.min),
        closing_is_guessed=is_guessed and "updated" in export.fields,
    )


def _bugs(
    export: Export, rows: list[int], days: list[date | None], versions: Cells, order: DateOrder
) -> Iterator[Bug]:
    components, talk = read_components(export), export.cells("comment dates")
    comments, votes = export.texts("comments"), export.texts("votes")
    for row in rows:
        if day := days[row]:
            comment_days = tuple(filter(None, (parse_date(text, order) for text in talk[row])))
            undated = 0 if comment_days else _amount(comments[row]) or len(talk[row])
            yield Bug(
                day, versions[row], components[row], _amount(votes[row]), undated, comment_days
            )


def _amount(text: str) -> int:
    whole = re.fullmatch(r"(\d{1,9})(?:[.,]0+)?", text) if text else None
    return int(whole[1]) if whole else 0
