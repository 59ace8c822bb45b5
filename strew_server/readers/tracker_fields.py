"""The fields of a Jira, Bugzilla, GitHub or GitLab export, from a table or from JSON alike."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from strew_server.errors import InputError
from strew_server.readers.dates import looks_like_dates
from strew_server.readers.records import parse_json
from strew_server.readers.table import Table, name_key

ALIASES = {
    "created": (
        *("created", "created at", "created at utc", "creation time", "creation ts", "opened"),
        *("opendate", "created date", "created on", "date created", "creation date", "reported"),
        *("date reported", "date opened", "opened at", "submitted", "date submitted", "erstellt"),
    ),
    "updated": (
        *("updated", "updated at", "updated at utc", "last change time", "changed", "changeddate"),
        *("delta ts", "last updated", "changed date", "updated on", "modified", "aktualisiert"),
    ),
    "resolved": (
        *("resolved", "resolutiondate", "closed at", "closed at utc", "cf last resolved"),
        *(
            "last resolved",
            "resolved date",
            "resolved at",
            "closed date",
            "date closed",
            "erledigt",
        ),
    ),
    "id": ("issue key", "key", "bug id", "url", "id", "issue id", "number"),
    "type": (
        "issue type",
        "type",
        "bug type",
        "work item type",
        "work type",
        "tracker",
        "vorgangstyp",
    ),
    "labels": ("labels", "label", "tags"),
    "severity": ("severity", "bug severity"),
    "resolution": ("resolution", "lösung"),
    "reason": ("state reason",),
    "status": ("status", "bug status", "state"),
    "version": (
        *("affects version/s", "affects versions", "affects version", "affected version"),
        *("versions", "version", "release", "milestone"),
    ),
    "component": ("component/s", "components", "component", "module", "komponente(n)"),
    "comments": (
        "comment count",
        "user notes count",
        "number of comments",
        "longdescs.count",
        "comments",
    ),
    "votes": ("votes", "upvotes"),
    "pull request": ("pull request", "is pull request", "source branch", "head ref name"),
    "duplicate of": ("dupe of", "closed as duplicate of"),
    "comment dates": ("comment",),
}
DATE_FIELDS = ("created", "updated", "resolved")
_DATE_KEYS = {name_key(alias) for field in DATE_FIELDS for alias in ALIASES[field]}
_WRAPPERS = ("issues", "bugs", "items", "nodes", "edges", "node", "data", "repository", "search")
_LISTS = ("labels", "version", "component")

Cells = list[tuple[str, ...]]
"""For each row, the values that it has in a field."""


@dataclass(frozen=True)
class Export:
    source: str
    size: int
    fields: Mapping[str, Cells]
    """By the keys of `ALIASES`, for those that the export has."""
    where: Callable[[int], str]
    notes: tuple[str, ...] = ()

    def cells(self, field: str) -> Cells:
        return self.fields.get(field) or [()] * self.size

    def texts(self, field: str) -> list[str]:
        return [cell[0] if cell else "" for cell in self.cells(field)]


def table_export(table: Table) -> Export | None:
    """None if the table has no column of dates."""
    fields: dict[str, Cells] = {}
    for field, aliases in ALIASES.items():
        if columns := table.find_all(*aliases):
            rows = zip(*(column.texts for column in columns), strict=True)
            fields[field] = [_values(field, row) for row in rows]
    notes = list(table.notes)
    if "created" not in fields:
        known = {key for aliases in ALIASES.values() for key in map(name_key, aliases)}
        others = (each for each in table.columns if name_key(each.name) not in known)
        dated = [
            each for each in others if name_key(each.name) == "date" or looks_like_dates(each.texts)
        ]
        if dated:
            fields["created"] = [(text,) if text else () for text in dated[0].texts]
        if len(dated) > 1:
            notes.append(
                f"Took '{dated[0].name}' as the created date. To use another, name it Created."
            )
    if not any(field in fields for field in DATE_FIELDS):
        return None
    return Export(table.source, len(table.rows), fields, table.where, tuple(notes))


def json_export(text: str, source: object) -> Export | None:
    """None if the text is not a tracker's JSON. Its pages may follow one another."""
    if not re.match(r"\s*(?:\[\s*)*\{", text):
        return None
    try:
        data = parse_json(text, source)
    except InputError:
        data = _pages(text, source)
    records = list(_records(data))
    if not records:
        return None
    present = {key for record in records for key in record}
    fields: dict[str, Cells] = {}
    for field, aliases in ALIASES.items():
        if keys := [key for key in map(name_key, aliases) if key in present]:
            fields[field] = [_names(record.get(keys[0])) for record in records]
    discussions = [_discussion(record) for record in records]
    fields["comment dates"] = [dates for _, dates in discussions]
    if any(count for count, _ in discussions):
        fields["comments"] = [count for count, _ in discussions]
    if "pullrequest" in present:
        fields["pull request"] = [("yes",) * bool(each.get("pullrequest")) for each in records]
    return Export(str(source), len(records), fields, lambda index: f"{source}, issue {index + 1}")


def _values(field: str, row: tuple[str, ...]) -> tuple[str, ...]:
    if field in _LISTS:
        return tuple(part for cell in row for part in re.split(r"\s*[,;]\s*", cell) if part)
    if field == "comment dates":  # Jira writes a comment as "date;author;text".
        return tuple(cell.partition(";")[0] for cell in row if cell)
    return tuple(filter(None, row))


def _pages(text: str, source: object) -> list[Any]:
    import json

    decoder, pages, at = json.JSONDecoder(), [], 0
    try:
        while start := re.compile(r"\S").search(text, at):
            page, at = decoder.raw_decode(text, start.start())
            pages.append(page)
    except (ValueError, RecursionError):
        parse_json(text, source)
    return pages


def _records(data: Any) -> Iterator[dict[str, Any]]:
    pending = [data]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            pending += reversed(item)
        elif isinstance(item, dict):
            inner = (item.get(key) for key in ("fields", "_links"))
            parts = [item, *(each for each in inner if isinstance(each, dict))]
            record = {_key(key): value for part in parts for key, value in part.items()}
            if _DATE_KEYS & record.keys():
                yield record
            else:
                pending += [record[key] for key in _WRAPPERS if key in record]


@cache
def _key(name: str) -> str:
    return name_key(name)


def _names(value: Any, depth: int = 3) -> tuple[str, ...]:
    if isinstance(value, dict | list):
        if isinstance(value, dict):
            value = [value[key] for key in ("name", "title", "votes", "nodes") if key in value][:1]
        return tuple(name for each in value if depth for name in _names(each, depth - 1))
    return () if value is None or value is False or value == "" else (str(value).strip(),)


def _discussion(record: dict[str, Any]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The number of comments, and their dates, where the export lists them."""
    comments = record.get("comment") or record.get("comments")
    if isinstance(comments, dict):
        if "totalCount" in comments:
            return _names(comments["totalCount"]), ()
        comments = comments.get("comments")
    if not isinstance(comments, list):
        return (), ()
    keys = ("created", "createdAt", "created_at", "creation_time")
    dates = (
        each[key] for each in comments if isinstance(each, dict) for key in keys if key in each
    )
    return (str(len(comments)),), tuple(map(str, dates))
