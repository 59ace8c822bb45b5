"""Whether each issue is open, and how it ended. Trackers spread that over several fields."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache

from strew_server.trackers.fields import Cells, Export
from strew_server.trackers.redmine import locales
from strew_server.trackers.vocabulary import DUPLICATE, stage_of

_NOTHING = ("", "0", "none", "null")
_SEVERITY_LABEL = re.compile(r"(?:sev|prio)[a-z]*\W|[ps]\d\b|critical|blocker", re.IGNORECASE)


@dataclass(frozen=True)
class States:
    is_open: list[bool] | None
    """None where the export does not tell."""
    resolutions: Cells
    """The tracker's own word, and then `fixed` where that is what it means."""
    note: str | None = None


def read_states(export: Export) -> States:
    statuses = export.texts("status")
    resolutions = [text.strip("- ") for text in export.texts("resolution")]
    closings = [
        bool(canceled or (resolved and not resolved.startswith("0001")))
        for resolved, canceled in zip(*map(export.texts, ("resolved", "canceled")), strict=True)
    ]
    stages = [
        stage_of(category) or stage_of(status)
        for category, status in zip(export.texts("status category"), statuses, strict=True)
    ]
    has_resolution = "resolution" in export.fields
    is_open = [
        stage == "open"
        if stage
        else (not resolution or stage_of(resolution) == "open" if has_resolution else not closed)
        for stage, resolution, closed in zip(stages, resolutions, closings, strict=True)
    ]
    cells = [
        ("duplicate",) if is_duplicate else ("unresolved",) if still else _ending(*words)
        for is_duplicate, still, *words in zip(
            _duplicates(export), is_open, resolutions, export.texts("reason"), statuses, strict=True
        )
    ]
    if has_resolution or "resolved" in export.fields:
        return States(is_open, cells)
    unknown = Counter(name for name, stage in zip(statuses, stages, strict=True) if not stage)
    names = ", ".join(f"'{name}'" for name, _ in unknown.most_common(4))
    remedy = "Export the resolution or the closing date too."
    if any(stages):
        return States(
            is_open, cells, f"Took the status {names} as open. {remedy}" if names else None
        )
    note = f"The status {names} does not tell which bugs are open. {remedy}"
    return States(None, cells, note if any(statuses) else None)


def read_severities(export: Export) -> list[str]:
    """The severity, or else the priority, or else a label that gives one. GitLab's is `UNKNOWN`."""
    for field in ("severity", "priority"):
        texts = ["" if text.lower() in ("unknown", "--") else text for text in export.texts(field)]
        if any(texts):
            return texts
    return [next(filter(_SEVERITY_LABEL.match, cell), "") for cell in export.cells("labels")]


def is_filled(text: str) -> bool:
    """Of a reference to another issue. Mantis writes 0000000 for none."""
    return text.lower().lstrip("0") not in _NOTHING


def _ending(resolution: str, reason: str, status: str) -> tuple[str, ...]:
    word = resolution or (status if stage_of(status) == "dropped" else reason) or "fixed"
    is_fixed = stage_of(word) == "fixed" or word.lower().startswith(("fixed", "work finished"))
    return tuple(dict.fromkeys((word, "fixed"))) if is_fixed else (word,)


def _duplicates(export: Export) -> list[bool]:
    names = ("resolution", "reason", "status", "duplicate of", "relations")
    return [
        is_filled(original)
        or bool(DUPLICATE.search(f"{resolution} {reason} {status}".lower()))
        or (not resolution and any(DUPLICATE.search(label.lower()) for label in labels))
        or bool(relations and _duplicate_relation().search(relations))
        for labels, resolution, reason, status, original, relations in zip(
            export.cells("labels"), *map(export.texts, names), strict=True
        )
    ]


@cache
def _duplicate_relation() -> re.Pattern[str]:
    words = "|".join(re.escape(each.duplicates) for each in locales() if each.duplicates)
    return re.compile(rf"(?:^|, )(?:{words}) #\d")
