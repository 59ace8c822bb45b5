"""A tracker's export -> the ids of its bugs, by which their fixes are found among the commits."""

import re
from pathlib import Path

from strew_server.errors import InputError
from strew_server.store.commits import BugIds
from strew_server.trackers.bugs import WISHES
from strew_server.trackers.exports import open_export
from strew_server.trackers.fields import Cells, Export, table_export
from strew_server.trackers.names import ALIASES, means_bug

_KEY = re.compile(r"[A-Z][A-Z0-9_]*-\d+")
_ID = re.compile(r"(?:^|[/=#])([A-Z][A-Z0-9_]*-\d+|\d+)(?:\.0)?/?$")


def read_bug_ids(path: Path) -> BugIds:
    """Where the export gives types or labels, only its bugs count; never a pull request."""
    export = open_export(path)
    if not isinstance(export, Export):
        export = table_export(export) or export
    if not isinstance(export, Export):
        table = export
        fields: dict[str, Cells] = {
            field: [(text,) if text else () for text in column.texts]
            for field in ("id", "number", "type", "labels")
            if (column := table.find(*ALIASES[field]))
        }
        export = Export(table.source, len(table.rows), fields, table.where)
    if export.fields.keys().isdisjoint(("id", "number")):
        raise InputError(f"{path} has no column of ids. Export the issue key or the bug id too.")
    ids = set()
    names = list(zip(export.texts("id"), export.texts("number"), strict=True))
    rows, tells_bugs = _bug_rows(export)
    for row in rows:
        # GitLab's and GitHub's `id` is unique over the whole site, and no commit names it.
        name, number = names[row]
        is_numbered = "number" in export.fields and not _KEY.fullmatch(name)
        if not (found := _ID.search((number if is_numbered else name).upper())):
            raise InputError(f"{export.where(row)} has no id such as APP-12 or 345. Correct it.")
        ids.add(found[1])
    if not ids:
        raise InputError(f"{path} lists no issue of a type such as Bug. Export the bugs.")
    note = f"{path.name} does not say which issues are bugs, so all count as such."
    return BugIds(frozenset(ids), (*export.notes, *[note] * (not tells_bugs)))


def _bug_rows(export: Export) -> tuple[list[int], bool]:
    """And whether the export tells bugs from other issues."""
    # GitLab gives nearly everything the type "issue", and says the rest in labels.
    types = [[each for each in cell if each.lower() != "issue"] for cell in export.cells("type")]
    is_bug = [
        any(map(means_bug, own or labels))
        for own, labels in zip(types, export.cells("labels"), strict=True)
    ]
    is_mixed = any(types) or any(is_bug)
    others = zip(export.texts("pull request"), export.texts("severity"), strict=True)
    return [
        row
        for row, (pull, severity) in enumerate(others)
        if pull.lower() in ("", "false", "no", "0")
        and severity.lower() not in WISHES
        and (not is_mixed or is_bug[row])
    ], is_mixed
