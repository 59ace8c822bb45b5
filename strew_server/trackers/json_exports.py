"""A tracker's JSON: the answers of its REST or GraphQL interface, or of its command-line client."""

import json
import re
from collections.abc import Iterator
from typing import Any

from strew_server.errors import InputError
from strew_server.files.records import parse_json
from strew_server.files.table import name_key
from strew_server.trackers.fields import FIRST_FILLED, Cells, Export, Page
from strew_server.trackers.names import ALIASES, DATE_FIELDS

_DATE_KEYS = {name_key(alias) for field in DATE_FIELDS for alias in ALIASES[field]}
_WRAPPERS = (
    *("issues", "value", "bugs", "items", "nodes", "edges", "node", "data"),
    *("repository", "search", "project", "group", "team"),
)
_TOTALS = ("total", "totalcount", "totalmatches", "issuecount")
_NAME_KEYS = ("name", "title", "votes", "nodes", "value", "identifier", "id")
_Record = dict[str, Any]


def json_export(text: str, source: object) -> Export | None:
    """None if the text is not a tracker's JSON. Its pages may follow one another."""
    if not re.match(r"\s*(?:\[\s*)*\{", text):
        return None
    try:
        documents = [parse_json(text, source)]
    except InputError:
        documents = _documents(text, source)
    wrappers: list[_Record] = []
    records = list(_records(documents, wrappers))
    if not records:
        return None
    present = {key for record in records for key in record}
    fields: dict[str, Cells] = {}
    for field, aliases in ALIASES.items():
        if keys := [key for key in map(name_key, aliases) if key in present]:
            keys = keys if field in FIRST_FILLED else keys[:1]
            fields[field] = [_first_filled(record, keys) for record in records]
    discussions = [_discussion(record) for record in records]
    fields["comment dates"] = [dates for _, dates in discussions]
    if any(count for count, _ in discussions):
        fields["comments"] = [count for count, _ in discussions]
    if "pullrequest" in present:
        fields["pull request"] = [("yes",) * bool(each.get("pullrequest")) for each in records]
    if any(categories := list(map(_status_category, records))):
        fields["status category"] = categories
    pages = (_page(wrappers, len(records)),)
    return Export(
        str(source), len(records), fields, lambda at: f"{source}, issue {at + 1}", pages=pages
    )


def _documents(text: str, source: object) -> list[Any]:
    decoder, documents, at = json.JSONDecoder(), [], 0
    try:
        while start := re.compile(r"\S").search(text, at):
            document, at = decoder.raw_decode(text, start.start())
            documents.append(document)
    except (ValueError, RecursionError):
        parse_json(text, source)
    return documents


def _records(data: Any, wrappers: list[_Record]) -> Iterator[_Record]:
    """Adds to `wrappers` the objects that hold the issues."""
    pending = [data]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            pending += reversed(item)
        elif isinstance(item, dict):
            record = _flattened(item)
            if _DATE_KEYS & record.keys():
                yield record
            else:
                wrappers.append(record)
                pending += [record[key] for key in _WRAPPERS if key in record]


def _flattened(item: _Record) -> _Record:
    """YouTrack lists most of its fields as names and values, and Mantis and Redmine their own."""
    record: _Record = {}
    for key in ("customFields", "custom_fields", "fields"):
        for each in item[key] if isinstance(item.get(key), list) else ():
            if isinstance(each, dict):
                owner = each.get("projectCustomField")
                owner = owner if isinstance(owner, dict) else each
                for name in _names(each.get("name") or owner.get("field")):
                    record[name_key(name)] = each.get("value")
    for part in (item, item.get("fields"), item.get("_links"), item.get("pageInfo")):
        if isinstance(part, dict):
            # YouTrack's $type is the class of the object.
            record |= {name_key(key): value for key, value in part.items() if key[:1] != "$"}
    return record


def _page(wrappers: list[_Record], size: int) -> Page:
    totals = [each[key] for each in wrappers for key in _TOTALS if isinstance(each.get(key), int)]
    ends = [end for each in wrappers if (end := _is_last(each)) is not None]
    return Page(size, max(totals, default=None), any(ends) if ends else None)


def _is_last(wrapper: _Record) -> bool | None:
    if isinstance(is_last := wrapper.get("islast"), bool):
        return is_last
    if isinstance(has_next := wrapper.get("hasnextpage"), bool):
        return not has_next
    return None


def _first_filled(record: _Record, keys: list[str]) -> tuple[str, ...]:
    return next(filter(None, (_names(record.get(key)) for key in keys)), ())


def _names(value: Any, depth: int = 3) -> tuple[str, ...]:
    if isinstance(value, dict | list):
        if isinstance(value, dict):
            value = [value[key] for key in _NAME_KEYS if key in value][:1]
        return tuple(name for each in value if depth for name in _names(each, depth - 1))
    return () if value is None or value is False or value == "" else (str(value).strip(),)


def _status_category(record: _Record) -> tuple[str, ...]:
    """Where the tracker itself says whether a team's own status is an open one."""
    status = record.get("status") or record.get("state")
    status = status if isinstance(status, dict) else {}
    if isinstance(category := status.get("statusCategory"), dict):
        return _names(category.get("key") or category)
    for is_closed in (status.get("is_closed"), status.get("isResolved")):
        if isinstance(is_closed, bool):
            return ("closed" if is_closed else "open",)
    if isinstance(is_open := record.get("isopen"), bool):
        return ("open" if is_open else "closed",)
    return _names(status.get("type"))


def _discussion(record: _Record) -> tuple[tuple[str, ...], tuple[str, ...]]:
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
