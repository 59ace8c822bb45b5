"""Which rows of an export count: each filter with the reason for what it leaves out."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from typing import Literal

from strew_server.errors import InputError, did_you_mean
from strew_server.files.dates import DateOrder
from strew_server.trackers.fields import Cells, Export
from strew_server.trackers.states import is_filled
from strew_server.trackers.vocabulary import means_bug

NO_VERSION = "with no version"
DateField = Literal["created", "updated", "resolved"]
Filter = tuple[str, Callable[[int], bool]]
"""Why a row is left out, and whether a row passes."""

WISHES = ("enhancement", "feature")  # Severities in Bugzilla and Mantis.
_NO_VERSION = ("---", "unspecified", "unscheduled", "no affected versions")
_PERHAPS_BUGS = re.compile(r"exception|problem|cosmetic|vulnerab", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Which bugs count. In `types` and `resolutions`, `all` lifts the default filter."""

    types: Sequence[str] = ()
    resolutions: Sequence[str] = ()
    versions: Sequence[str] = ()
    components: Sequence[str] = ()
    severities: Sequence[str] = ()
    since: date | None = None
    until: date | float | None = None
    """The end of observation: a date, or a time in the data's own unit."""
    date_field: DateField | None = None
    date_order: DateOrder | None = None


def issue_filters(export: Export) -> Iterator[Filter]:
    pulls, moves = export.texts("pull request"), export.texts("moved to")
    yield "pull requests", lambda row: pulls[row].lower() in ("", "false", "no", "0")
    firsts = set(distinct_rows(export))
    yield "listed twice", firsts.__contains__
    # GitLab closes an issue that is moved, and makes a copy with the same date.
    yield "moved to another project", lambda row: not is_filled(moves[row])


def distinct_rows(export: Export) -> Iterable[int]:
    """An id may be a project's own, so only a row that repeats its date too is the same issue."""
    keys = list(zip(export.texts("id"), export.texts("created"), strict=True))
    return {key if key[0] else row: row for row, key in reversed(list(enumerate(keys)))}.values()


def type_filters(export: Export, wanted: Sequence[str], notes: list[str]) -> Iterator[Filter]:
    # GitLab gives nearly everything the type "issue", and says the rest in labels.
    stated = [
        tuple(each for each in cell if each.lower() != "issue") for cell in export.cells("type")
    ]
    types = [own or labels for own, labels in zip(stated, export.cells("labels"), strict=True)]
    if wanted:
        yield from value_filters(export, "type", wanted, types)
        return
    is_wish = [text.lower() in WISHES for text in export.texts("severity")]
    if names := commonest([tuple(filter(means_bug, cell)) for cell in types]):
        if not all(stated):
            labels = ", ".join(f"'{name}'" for name in names[:5]) + ", ..." * (len(names) > 5)
            notes.append(f"Only issues labelled {labels} are counted. For all, add --type all.")
        near = [each for each in commonest(stated) if _PERHAPS_BUGS.search(each)]
        if near := [each for each in near if not means_bug(each)]:
            notes.append(
                f"Issues of type {', '.join(near)} are not counted. If they are faults, add "
                f'--type "{",".join([*names[:3], *near])}".'
            )
        yield "not bugs", lambda row: any(map(means_bug, types[row])) and not is_wish[row]
    elif any(stated):
        raise InputError(
            f"{export.source} has no issue of a type such as Bug. "
            f"Name the types to count with --type: {', '.join(commonest(types))}."
        )
    elif any(is_wish):
        yield "not bugs", lambda row: not is_wish[row]
    elif "id" in export.fields:
        notes.append("The export does not say which issues are bugs, so all are counted.")


def value_filters(
    export: Export, name: str, wanted: Sequence[str], cells: Cells
) -> Iterator[Filter]:
    if not wanted or "all" in map(str.lower, wanted):
        return
    present = {value for cell in cells for value in cell}
    if not present:
        raise InputError(f"{export.source} gives no {name}. Export it, or leave out --{name}.")
    chosen: set[str] = set()
    for pattern in wanted:
        matches = {value for value in present if _matches(value.lower(), pattern.lower())}
        if not matches and pattern.lower() not in ("fixed", "unresolved"):
            hint = did_you_mean(pattern, commonest(cells))
            raise InputError(f"{export.source} has no {name} '{pattern}'. {hint}")
        chosen |= matches
    if name == "version":
        yield NO_VERSION, lambda row: bool(cells[row])
    yield f"of another {name}", lambda row: not chosen.isdisjoint(cells[row])


def read_versions(export: Export) -> tuple[Cells, set[int]]:
    """The affected versions, or else those of the fix; and the rows that have only the latter."""
    affected, fixed = (
        [tuple(each for each in cell if each.lower() not in _NO_VERSION) for cell in cells]
        for cells in map(export.cells, ("version", "fix version"))
    )
    borrowed = {row for row, cell in enumerate(fixed) if cell and not affected[row]}
    return [own or other for own, other in zip(affected, fixed, strict=True)], borrowed


def read_components(export: Export) -> Cells:
    """GitHub, GitLab and Linear have labels in their place."""
    return export.cells("component" if "component" in export.fields else "labels")


def commonest(cells: Cells) -> list[str]:
    return [value for value, _ in Counter(v for cell in cells for v in cell).most_common(30)]


def _matches(value: str, pattern: str) -> bool:
    """A step of a path such as Azure DevOps' `Shop\\Web`, or the path above it, names it too."""
    steps = value.split("\\")
    parts = (*steps, *("\\".join(steps[:end]) for end in range(2, len(steps) + 1)))
    parts += (re.sub(r"^\d - ", "", value),)
    return any(fnmatchcase(part, pattern.replace("[", "[[]")) for part in parts)
