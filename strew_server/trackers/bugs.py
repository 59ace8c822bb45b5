"""A tracker's export -> the bugs in it, with a count of what was left out and why."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from strew_server.errors import InputError, did_you_mean
from strew_server.files.dates import DateOrder, decide_order, parse_date, parse_dates
from strew_server.trackers.fields import Cells, Export
from strew_server.trackers.names import DATE_FIELDS, DUPLICATE, means_bug
from strew_server.trackers.records import Bug, Bugs

DateField = Literal["created", "updated", "resolved"]

MIXED_VERSIONS = "The bugs are of several versions, and each release starts the growth anew."
WISHES = ("enhancement", "feature")  # Severities in Bugzilla and Mantis.
_LONG_SILENCE = 365
_DOUBTFUL = re.compile(r"invalid|not a (?:bug|problem)|worksforme|cannot reproduce")
_Test = Callable[[int], bool]


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Which bugs count. In `types` and `resolutions`, `all` lifts the default filter."""

    types: Sequence[str] = ()
    resolutions: Sequence[str] = ()
    versions: Sequence[str] = ()
    components: Sequence[str] = ()
    since: date | None = None
    until: date | float | None = None
    """The end of observation: a date, or a time in the data's own unit."""
    date_field: DateField | None = None
    date_order: DateOrder | None = None


def read_bugs(export: Export, options: Selection) -> Bugs:
    if not export.size:
        raise InputError(f"{export.source} has no rows. Export the bugs again.")
    notes = list(export.notes)
    field = _date_field(export, options.date_field, notes)
    dated = (text for each in DATE_FIELDS for text in export.texts(each))
    order = options.date_order or decide_order(dated, export.source)

    def blame(index: int, message: str) -> InputError:
        return InputError(f"{export.where(index)}, {field} date: {message}")

    days = parse_dates(export.texts(field), order, blame)
    if field == "created" and None in days:
        raise blame(days.index(None), "it has no value. Fill it in, or remove the row.")
    kept = list(range(export.size))
    left_out: dict[str, int] = {}
    for reason, passes in _filters(export, options, field, days, notes):
        before, kept = len(kept), list(filter(passes, kept))
        if len(kept) < before:
            left_out[reason] = before - len(kept)
    resolutions = export.texts("resolution")
    doubtful = sum(bool(_DOUBTFUL.search(resolutions[row].lower())) for row in kept)
    if doubtful and not options.resolutions:
        notes.append(
            f"{doubtful:,} of those counted were closed as invalid or not reproducible. "
            "To leave them out, add --resolution fixed,unresolved."
        )
    versions = export.cells("version")
    commonest = _commonest([versions[row] for row in kept])
    if len(commonest) > 1 and not options.versions:
        notes.append(f"{MIXED_VERSIONS} To follow one, add --version {commonest[0]} or the like.")
    bugs = Bugs(
        list(_bugs(export, kept, days, order)),
        last_day=max(filter(None, days), default=date.min),
        source=export.source,
        layout=f"bug reports, by {field} date",
        rows=export.size,
        left_out=left_out,
        notes=tuple(notes),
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
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in left_out.items())
        raise InputError(f"{bugs.source} has no bugs to count ({reasons}). Loosen the filters.")
    notes = (*bugs.notes, *_strays(sorted(bug.day for bug in kept)))
    return replace(
        bugs, bugs=kept, first_day=options.since, last_day=last, left_out=left_out, notes=notes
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


def _filters(
    export: Export, options: Selection, field: str, days: list[date | None], notes: list[str]
) -> Iterator[tuple[str, _Test]]:
    pulls = export.texts("pull request")
    yield "pull requests", lambda row: pulls[row].lower() in ("", "false", "no", "0")
    # An id may be a project's own, so only a row that repeats its date as well is the same issue.
    ids = list(zip(export.texts("id"), export.texts("created"), strict=True))
    firsts = {key: row for row, key in reversed(list(enumerate(ids)))}
    yield "listed twice", lambda row: not ids[row][0] or firsts[ids[row]] == row
    yield from _type_filter(export, options.types, notes)
    resolutions = _resolutions(export)
    if not options.resolutions:
        yield "duplicates", lambda row: resolutions[row] != ("duplicate",)
    for name, wanted, cells in (
        ("resolution", options.resolutions, resolutions),
        ("version", options.versions, export.cells("version")),
        ("component", options.components, _components(export)),
    ):
        if wanted and "all" not in map(str.lower, wanted):
            yield f"of another {name}", _matching(export, name, wanted, cells)
    # Some exports fill in the resolved date of open bugs too.
    is_settled = field != "resolved" or "resolution" not in export.fields
    yield (
        f"not {field}",
        lambda row: days[row] is not None and (is_settled or resolutions[row] != ("unresolved",)),
    )


def _type_filter(
    export: Export, wanted: Sequence[str], notes: list[str]
) -> Iterator[tuple[str, _Test]]:
    # GitLab gives nearly everything the type "issue", and says the rest in labels.
    stated = [
        tuple(each for each in cell if each.lower() != "issue") for cell in export.cells("type")
    ]
    types = [own or labels for own, labels in zip(stated, export.cells("labels"), strict=True)]
    if wanted:
        if "all" not in map(str.lower, wanted):
            yield "of another type", _matching(export, "type", wanted, types)
        return
    is_wish = [text.lower() in WISHES for text in export.texts("severity")]
    if names := _commonest([tuple(filter(means_bug, cell)) for cell in types]):
        if not all(stated):
            labels = ", ".join(f"'{name}'" for name in names[:5]) + ", ..." * (len(names) > 5)
            notes.append(f"Only issues labelled {labels} are counted. For all, add --type all.")
        yield "not bugs", lambda row: any(map(means_bug, types[row])) and not is_wish[row]
    elif any(stated):
        raise InputError(
            f"{export.source} has no issue of a type such as Bug. "
            f"Name the types to count with --type: {', '.join(_commonest(types))}."
        )
    elif any(is_wish):
        yield "not bugs", lambda row: not is_wish[row]
    elif "id" in export.fields:
        notes.append("The export does not say which issues are bugs, so all are counted.")


def _resolutions(export: Export) -> Cells:
    names = ("resolution", "reason", "status", "duplicate of", "resolved")
    cells: Cells = []
    for labels, resolution, reason, status, original, closed in zip(
        export.cells("labels"), *map(export.texts, names), strict=True
    ):
        if (
            original
            or DUPLICATE.search(" ".join((resolution, reason, status)).lower())
            or (not resolution and any(DUPLICATE.search(label.lower()) for label in labels))
        ):
            resolution = "duplicate"
        elif "resolution" not in export.fields and (closed or status.lower() == "closed"):
            resolution = "fixed" if reason.lower() in ("", "completed") else reason
        cells.append((resolution.strip("- ") or "unresolved",))
    return cells


def _matching(export: Export, name: str, wanted: Sequence[str], cells: Cells) -> _Test:
    from fnmatch import fnmatchcase

    present = {value for cell in cells for value in cell}
    if not present:
        raise InputError(f"{export.source} gives no {name}. Export it, or leave out --{name}.")
    chosen: set[str] = set()
    for pattern in wanted:
        literal = pattern.lower().replace("[", "[[]")
        matches = {value for value in present if fnmatchcase(value.lower(), literal)}
        if not matches and pattern.lower() not in ("fixed", "unresolved"):
            hint = did_you_mean(pattern, _commonest(cells))
            raise InputError(f"{export.source} has no {name} '{pattern}'. {hint}")
        chosen |= matches
    return lambda row: not chosen.isdisjoint(cells[row])


def _components(export: Export) -> Cells:
    """GitHub and GitLab have labels in their place."""
    return export.cells("component" if "component" in export.fields else "labels")


def _commonest(cells: Cells) -> list[str]:
    return [value for value, _ in Counter(v for cell in cells for v in cell).most_common(30)]


def _bugs(
    export: Export, rows: list[int], days: list[date | None], order: DateOrder
) -> Iterator[Bug]:
    versions, talk = export.cells("version"), export.cells("comment dates")
    components = _components(export)
    comments, votes = export.texts("comments"), export.texts("votes")
    for row in rows:
        if day := days[row]:
            comment_days = tuple(filter(None, (parse_date(text, order) for text in talk[row])))
            undated = 0 if comment_days else _amount(comments[row]) or len(talk[row])
            yield Bug(
                day, versions[row], components[row], _amount(votes[row]), undated, comment_days
            )


def _amount(text: str) -> int:
    whole = re.fullmatch(r"(\d{1,9})(?:[.,]0+)?", text)
    return int(whole[1]) if whole else 0
