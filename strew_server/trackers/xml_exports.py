"""The XML exports of Jira and Bugzilla."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from strew_server.errors import InputError
from strew_server.files.xml_text import first_tag, parse_xml
from strew_server.trackers.fields import Cells, Export, Page
from strew_server.trackers.names import DATE_FIELDS

_JIRA = {
    **{name: name for name in (*DATE_FIELDS, "type", "status", "resolution", "priority", "votes")},
    "id": "key",
    "version": "version",
    "fix version": "fixVersion",
    "component": "component",
    "labels": "labels/label",
    "status category": "statusCategory@key",
    "comment dates": "comments/comment@created",
}
_BUGZILLA = {
    **{name: name for name in ("resolution", "priority", "version", "component", "votes")},
    "id": "bug_id",
    "created": "creation_ts",
    "updated": "delta_ts",
    "resolved": "cf_last_resolved",
    "type": "bug_type",
    "status": "bug_status",
    "severity": "bug_severity",
    "fix version": "target_milestone",
    "duplicate of": "dup_id",
    "comment dates": "long_desc/bug_when",
}
_FORMATS = {"rss": ("channel/item", _JIRA), "bugzilla": ("bug", _BUGZILLA)}


def xml_export(text: str, source: object) -> Export:
    tag = first_tag(text) or ""
    if tag not in _FORMATS:
        raise InputError(
            f"{source} is XML or HTML, but not Jira's or Bugzilla's XML export. "
            "Export the bugs as CSV or JSON."
        )
    place, paths = _FORMATS[tag]
    steps = (path.partition("@")[0] for path in (place, "issue", *paths.values()))
    kept = frozenset("/".join(steps).split("/"))
    root = parse_xml(text, source, kept, "Export it again.", with_text=True)
    # Bugzilla lists a bug that the user may not see with an error in place of its fields.
    issues = [each for each in root.findall(place) if not each.get("error")]
    hidden = len(root.findall(place)) - len(issues)
    fields: dict[str, Cells] = {
        field: [tuple(_values(issue, path)) for issue in issues]
        for field, path in paths.items()
        if any(issue.find(path.partition("@")[0]) is not None for issue in issues)
    }
    if issues and fields.keys().isdisjoint(DATE_FIELDS):
        raise InputError(f"{source} lists issues, but no dates. Export the Created field too.")
    notes = [f"{source} withholds {hidden:,} of its bugs, which are not counted."] * bool(hidden)
    total = next((each.get("total", "") for each in root.findall("channel/issue")), "")
    page = Page(len(issues), int(total) if total.isdecimal() and len(total) < 10 else None)
    return Export(
        str(source), len(issues), fields, lambda at: f"{source}, issue {at + 1}", (*notes,), (page,)
    )


def _values(issue: Element, path: str) -> Iterator[str]:
    place, _, attribute = path.partition("@")
    for each in issue.findall(place):
        # Jira names "unresolved" in the user's language, but always gives it this id.
        if each.get("id") != "-1" and (text := each.get(attribute) if attribute else each.text):
            yield text.strip()
