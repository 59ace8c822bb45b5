"""The logic that a change adds, as a reviewer would count it: not layout, moves or renames."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from strew_server.java.statements import Routine, Statement

Routines = Mapping[str, Sequence[Routine]]
"""Those of the changed source files, by path."""


class Edit(NamedTuple):
    path: str
    owner: str
    name: str
    line: int
    """Of the routine's name."""
    lines: int
    is_new: bool = False


@dataclass(frozen=True, slots=True)
class NewLogic:
    grown: tuple[Edit, ...]
    """Each routine that is new or longer, with its growth."""
    net_lines: int
    """Added less removed."""
    plain_files: frozenset[str]
    """The changed files that only declare."""
    edits: tuple[Edit, ...]
    """Each routine that is new or differs, with the lines of logic that it gains or rewrites."""
    shrunk_files: frozenset[str]
    """Those that lose a routine."""

    @property
    def written_lines(self) -> int:
        """Code that is deleted elsewhere takes nothing off."""
        return sum(each.lines for each in self.edits)


class _Placed(NamedTuple):
    path: str
    routine: Routine


_REWORDED = 1.1
# How a routine is known again, the surest way first.
_LIKENESSES: tuple[Callable[[str, Routine], Hashable], ...] = (
    lambda path, each: (path, each.owner, each.text),
    lambda path, each: (each.owner, each.text),
    lambda path, each: (path, each.owner, each.name, each.shape),
    lambda path, each: (path, each.owner, each.name, each.statements[0].text),
    lambda path, each: (each.name, each.shape),
    lambda path, each: each.shape,
    lambda path, each: (path, each.owner, each.name),
    lambda path, each: (each.owner, each.name),
    lambda path, each: each.statements[0].text,
)


def new_logic(before: Routines, after: Routines) -> NewLogic:
    old, new = _placed(before), _placed(after)
    pairs, deleted = _pair(*([e for e in side if e.routine.has_logic] for side in (old, new)))
    edits = [(now, *_difference(then, now.routine)) for then, now in pairs]
    removed = [each for _, _, gone in edits for each in gone]
    removed += (each for _, routine in deleted for each in routine.statements)
    added = [each for _, fresh, _ in edits for each in fresh]
    arrivals = _texts(added) & _texts(removed)
    departures = arrivals.copy()
    grown, written = [], {}
    net_lines = 0
    for (path, routine), come, gone in edits:
        fresh = _without(come, arrivals)
        lines = _growth(fresh, _without(gone, departures))
        net_lines += lines
        if routine.name:
            written[path, routine] = _lines(_not_renamed(fresh, gone))
            grown += [Edit(path, routine.owner, routine.name, routine.line, lines)] * (lines > 0)
    net_lines -= sum(_lines(_without(each.statements, departures)) for _, each in deleted)
    plain = frozenset(path for path in after if not any(each.has_logic for each in after[path]))
    pairs, deleted = _pair(old, new)
    changed = [
        Edit(path, now.owner, now.name, now.line, written.get((path, now), 0), then is None)
        for then, (path, now) in pairs
        if then is None or then.text != now.text
    ]
    shrunk = frozenset(each.path for each in deleted)
    return NewLogic(tuple(grown), net_lines, plain, tuple(changed), shrunk)


def merged_routines(parents: Iterable[Sequence[Routine]]) -> list[Routine]:
    """One file's routines, each with all the statements that it has in any parent of a merge."""
    merged: dict[Hashable, Routine] = {}
    for routines in parents:
        for each in routines:
            key = each.owner, each.statements[0].text
            known = merged.get(key)
            if known and known != each:
                more = _without(each.statements, _texts(known.statements))
                statements, has_logic = (*known.statements, *more), known.has_logic | each.has_logic
                each = replace(each, statements=statements, shape=b"?", has_logic=has_logic)
            merged[key] = each
    return list(merged.values())


def _placed(routines: Routines) -> list[_Placed]:
    return [_Placed(path, each) for path in sorted(routines) for each in routines[path]]


def _pair(
    old: list[_Placed], new: list[_Placed]
) -> tuple[list[tuple[Routine | None, _Placed]], list[_Placed]]:
    """Each new routine with its earlier self, and the old ones that are left."""
    pairs: list[tuple[Routine | None, _Placed]] = []
    for likeness in _LIKENESSES:
        candidates: dict[Hashable, list[_Placed]] = defaultdict(list)
        for each in reversed(old):
            candidates[likeness(*each)].append(each)
        unpaired = []
        for each in new:
            if alike := candidates.get(likeness(*each)):
                pairs.append((alike.pop().routine, each))
            else:
                unpaired.append(each)
        old, new = [each for rest in candidates.values() for each in reversed(rest)], unpaired
    return [*pairs, *((None, each) for each in new)], old


def _difference(old: Routine | None, new: Routine) -> tuple[list[Statement], list[Statement]]:
    """The statements that come, and those that go."""
    if old is None:
        return list(new.statements), []
    if old.shape == new.shape:
        return [], []
    return (
        _without(new.statements, _texts(old.statements)),
        _without(old.statements, _texts(new.statements)),
    )


def _growth(fresh: list[Statement], gone: list[Statement]) -> int:
    """Statements that are only reworded add nothing, however they are then wrapped."""
    lines = _lines(fresh) - _lines(gone)
    new_size, old_size = (sum(len(each.text) for each in side) for side in (fresh, gone))
    return min(0, lines) if 0 < new_size <= _REWORDED * old_size else lines


def _not_renamed(fresh: list[Statement], gone: list[Statement]) -> Iterator[Statement]:
    """A statement that differs from an earlier one in its names alone is not rewritten."""
    shapes = Counter(each.shape for each in gone)
    for each in fresh:
        shapes[each.shape] -= 1
        if shapes[each.shape] < 0:
            yield each


def _without(statements: Iterable[Statement], texts: Counter[bytes]) -> list[Statement]:
    """Uses up `texts`, each of which takes away one statement."""
    kept = []
    for each in statements:
        if texts[each.text] > 0:
            texts[each.text] -= 1
        else:
            kept.append(each)
    return kept


def _texts(statements: Iterable[Statement]) -> Counter[bytes]:
    return Counter(each.text for each in statements)


def _lines(statements: Iterable[Statement]) -> int:
    return sum(each.lines for each in statements)
