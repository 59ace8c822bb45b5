"""Names the class behind each changed file, and follows files that moved."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Hashable

from strew_server.check.models.change import ClassChange
from strew_server.metrics.counts import Counts
from strew_server.program.symbols import qualify
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile


def class_changes(
    before: Index, after: Index, deltas: dict[str, Counts]
) -> tuple[ClassChange, ...]:
    added = [file for path in deltas if not before.file(path) and (file := after.file(path))]
    removed = [file for path in deltas if not after.file(path) and (file := before.file(path))]
    origins = _origins(added, removed)
    moved_away = set(origins.values())
    changes = []
    for path, delta in deltas.items():
        old, new = before.file(path), after.file(path)
        if new and path in origins:
            delta += deltas[origins[path]]
            if delta != Counts():
                changes.append(ClassChange(*_subject(new, None), "moved", delta))
        elif new:
            changes.append(ClassChange(*_subject(new, old), "changed" if old else "added", delta))
        elif old and path not in moved_away:
            changes.append(ClassChange(*_subject(old, None), "removed", delta))
    changes.sort(key=lambda each: (-max(each.delta.sloc, 0), each.delta.test_cases, each.name))
    return tuple(changes)


def _origins(added: list[MeasuredFile], removed: list[MeasuredFile]) -> dict[str, str]:
    """For each moved or renamed file, its old path: one with the same name, or the same counts."""
    likenesses: list[Callable[[MeasuredFile], Hashable]] = [
        lambda file: (posixpath.basename(file.path), file.counts),
        lambda file: (posixpath.basename(file.path), file.kind),
        lambda file: file.counts,
    ]
    origins: dict[str, str] = {}
    for likeness in likenesses:
        taken = set(origins.values())
        candidates: dict[Hashable, list[str]] = defaultdict(list)
        for file in removed:
            if file.path not in taken:
                candidates[likeness(file)].append(file.path)
        for file in added:
            if file.path not in origins and candidates[likeness(file)]:
                origins[file.path] = candidates[likeness(file)].pop()
    return origins


def _subject(file: MeasuredFile, earlier: MeasuredFile | None) -> tuple[str, str, int]:
    """The name, path and line of the file's class that changed most."""
    name, line = posixpath.splitext(posixpath.basename(file.path))[0], file.line
    if file.source_classes:
        sizes = {each.name: each.counts.sloc for each in earlier.source_classes} if earlier else {}
        most = max(
            file.source_classes, key=lambda each: abs(each.counts.sloc - sizes.get(each.name, 0))
        )
        name, line = most.name, most.line
    return qualify(file.package, name), file.path, line
