"""The fields of a tracker's export, whatever its format; and how a table gives them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from strew_server.files.dates import looks_like_dates
from strew_server.files.table import Column, Table, name_key
from strew_server.trackers import redmine
from strew_server.trackers.names import ALIASES, DATE_FIELDS
from strew_server.trackers.vocabulary import DUPLICATE, means_bug

FIRST_FILLED = ("resolved", "reason", "fix version")
"""These may have several columns, of which each row takes the first with a value."""
_MOST_KINDS = 30
_LISTS = ("labels", "version", "fix version", "component")
_JIRA_FOOTER = re.compile(r"\bjira \d+\.\d[\w.-]*#", re.IGNORECASE)
_YES_NO = ("yes", "no", "true", "false", "y", "n", "x")
_TELLING = ("id", "title", "type", "status", "resolution", "severity", "priority")

Cells = list[tuple[str, ...]]
"""For each row, the values that it has in a field."""
Aliases = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class Page:
    """What one answer of a tracker says about the whole."""

    size: int
    total: int | None = None
    is_last: bool | None = None


@dataclass(frozen=True)
class Export:
    source: str
    size: int
    fields: Mapping[str, Cells]
    """By the keys of `ALIASES`, for those that the export has."""
    where: Callable[[int], str]
    notes: tuple[str, ...] = ()
    pages: tuple[Page, ...] = ()

    def cells(self, field: str) -> Cells:
        return self.fields.get(field) or [()] * self.size

    def texts(self, field: str) -> list[str]:
        return [cell[0] if cell else "" for cell in self.cells(field)]


def table_export(table: Table) -> Export | None:
    """None if the table has no column of dates on which issues were reported or changed."""
    table, aliases = _without_footers(table), _aliases(table)
    fields: dict[str, Cells] = {}
    for field in aliases:
        if columns := _columns(table, field, aliases):
            rows = zip(*(column.texts for column in columns), strict=True)
            fields[field] = [_values(field, row) for row in rows]
    notes = list(table.notes)
    known = {key for names in aliases.values() for key in map(name_key, names)}
    if not lists_issues(table):
        known -= set(map(name_key, aliases["other dates"]))
    if "severity" not in fields:  # Mantis's category is a component, but a sheet's may be the type.
        known.discard("category")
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
    pages = (Page(len(table.rows)),) if "id" in fields else ()
    return Export(table.source, len(table.rows), fields, table.where, tuple(notes), pages)


def lists_issues(table: Table) -> bool:
    """Whether its columns are a tracker's, with dates or without."""
    aliases = _aliases(table)
    # Nested JSON has columns such as fields.status.name.
    keys = {name_key(part) for name in table.header for part in (name, *name.split("."))}
    return sum(not keys.isdisjoint(map(name_key, aliases[each])) for each in _TELLING) > 1


def _without_footers(table: Table) -> Table:
    """Jira ends each page of a sheet with a line that names its build, in any language."""
    kept = [
        at for at, row in enumerate(table.rows) if any(row[1:]) or not _JIRA_FOOTER.search(row[0])
    ]
    return replace(
        table,
        rows=[table.rows[at] for at in kept],
        row_numbers=[table.row_numbers[at] for at in kept],
    )


def _aliases(table: Table) -> Aliases:
    own = redmine.aliases_for(table.header)
    return {field: (*ALIASES.get(field, ()), *own.get(field, ())) for field in {**ALIASES, **own}}


def _columns(table: Table, field: str, aliases: Aliases) -> list[Column]:
    if field not in FIRST_FILLED:
        return table.find_all(*aliases[field])
    keys = dict.fromkeys(map(name_key, aliases[field]))
    columns = [each for key in keys for each in table.find_all(key)]
    if field == "fix version":
        filled = next((each.name for each in columns if any(each.texts)), None)
        return table.find_all(filled) if filled else columns
    if field != "resolved":
        return columns
    # "Completed" may hold a yes. In Korean, the closing time and the due day have one name.
    due = set(map(name_key, aliases["other dates"]))
    return [
        each
        for each in columns
        if not any(text.lower() in _YES_NO for text in each.texts[:200])
        and (name_key(each.name) not in due or any(":" in text for text in each.texts))
    ]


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
            len(kind.split()) <= 3 and tells(kind) for kind in kinds
        ):
            return column
    return None


def _values(field: str, row: tuple[str, ...]) -> tuple[str, ...]:
    if field in _LISTS:
        return tuple(part for cell in row for part in re.split(r"\s*[,;]\s*", cell) if part)
    if field == "comment dates":  # Jira writes a comment as "date;author;text".
        return tuple(cell.partition(";")[0] for cell in row if cell)
    return tuple(filter(None, row))
