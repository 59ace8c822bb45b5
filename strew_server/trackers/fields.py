"""The fields of a Jira, Bugzilla, GitHub or GitLab export, from a table or from JSON alike."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from strew_server.errors import InputError
from strew_server.files.dates import looks_like_dates
from strew_server.files.records import parse_json
from strew_server.files.table import Column, Table, name_key
from strew_server.trackers.names import ALIASES, DATE_FIELDS, DUPLICATE, means_bug

_DATE_KEYS = {name_key(alias) for field in DATE_FIELDS for alias in ALIASES[field]}
_WRAPPERS = (
    "issues",
    "value",
    "bugs",
    "items",
    "nodes",
    "edges",
    "node",
    "data",
    "repository",
    "search",
)
_TOTALS = ("total", "totalcount", "totalmatches", "issuecount")
_PAGE_SIZES = (30, 50, 100, 500, 1_000, 10_000)
_MOST_KINDS = 30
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
    known = {key for aliases in ALIASES.values() for key in map(name_key, aliases)}
    others = [each for each in table.columns if name_key(each.name) not in known]
    if "created" not in fields and (dated := list(filter(_holds_dates, others))):
        fields["created"] = [(text,) if text else () for text in dated[0].texts]
        if len(table.header) > 1:
            notes.append(
                f"Took each row as one report, created on the date in column '{dated[0].name}'. "
                "To use another date, name it Created. If a column holds counts, name it faults."
            )
    if not any(field in fields for field in DATE_FIELDS):
        return None
    # In a language whose names are not known, the values can still tell.
    for field, rivals, tells in (
        ("type", ("type", "labels"), means_bug),
        ("resolution", ("resolution", "status"), lambda text: DUPLICATE.match(text.lower())),
    ):
        if fields.keys().isdisjoint(rivals) and (column := _column_of_kinds(others, tells)):
            fields[field] = [_values("labels", (text,)) for text in column.texts]
            notes.append(f"Took column '{column.name}' as the {field}, from its values.")
    if "id" in fields:
        notes += _cut_short(len(table.rows))
    return Export(table.source, len(table.rows), fields, table.where, tuple(notes))


def json_export(text: str, source: object) -> Export | None:
    """None if the text is not a tracker's JSON. Its pages may follow one another."""
    if not re.match(r"\s*(?:\[\s*)*\{", text):
        return None
    try:
        data = parse_json(text, source)
    except InputError:
        data = _pages(text, source)
    totals: list[int] = []
    records = list(_records(data, totals))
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
    notes = tuple(_cut_short(len(records), max(totals, default=None)))
    return Export(str(source), len(records), fields, lambda at: f"{source}, issue {at + 1}", notes)


def _cut_short(size: int, total: int | None = None) -> list[str]:
    """Trackers give one page unless asked for more, and part of a history misleads."""
    if total is not None and total > size:
        return [f"This is only {size:,} of the {total:,} issues that matched. Export every page."]
    if total is None and size in _PAGE_SIZES:
        return [f"Exports often stop at {size:,} issues, as this one does. Check that it is whole."]
    return []


def _holds_dates(column: Column) -> bool:
    name = name_key(column.name)
    if name in ("time", "timestamp") and all(
        re.fullmatch(r"1\d{9}(?:\d{3}|\.\d+)?", text) for text in column.texts
    ):
        return bool(column.texts)  # Unix time.
    return name == "date" or looks_like_dates(column.texts)


def _column_of_kinds(columns: list[Column], tells: Callable[[str], object]) -> Column | None:
    """The first with a few short values that repeat, of which one `tells`."""
    for column in columns:
        kinds = set(column.texts)
        if len(kinds) <= min(_MOST_KINDS, len(column.texts) / 4) and any(
            len(kind.split()) <= 2 and tells(kind) for kind in kinds
        ):
            return column
    return None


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


def _records(data: Any, totals: list[int]) -> Iterator[dict[str, Any]]:
    """Adds to `totals` the number of matches that each page states."""
    pending = [data]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            pending += reversed(item)
        elif isinstance(item, dict):
            inner = (item.get(key) for key in ("fields", "_links"))
            parts = [item, *(each for each in inner if isinstance(each, dict))]
            record = {name_key(key): value for part in parts for key, value in part.items()}
            if _DATE_KEYS & record.keys():
                yield record
            else:
                totals += [record[key] for key in _TOTALS if isinstance(record.get(key), int)]
                pending += [record[key] for key in _WRAPPERS if key in record]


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
