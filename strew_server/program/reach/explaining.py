"""Why a method is reached: the nearest tests, and the chain of calls."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from strew_server.program.reach import graph
from strew_server.program.reach.closure import Closure, Walk
from strew_server.program.reach.joining import ProjectGraph

MOST_TESTS = 5

Cases = Mapping[int, tuple[bool, str, int]]
"""Each test case's slot in the graph, with what orders it among those equally near."""


class Trail(NamedTuple):
    """How a method is reached within one walk. Methods are known by their slots."""

    calls: int
    suites: Sequence[str]
    cases: tuple[int, ...]
    callers: Mapping[int, int]
    """For each node of the walk, the method before it."""


def trails(closure: Closure, cases: Cases) -> dict[int, list[Trail]]:
    """For each reached method, those of the walks that are nearest to it."""
    found: dict[int, list[Trail]] = {}
    for walk in closure.walks():
        for slot, trail in _Tracer(closure, walk, cases).trails():
            nearest = found.setdefault(slot, [])
            if len(nearest) < MOST_TESTS or trail.calls < nearest[-1].calls:
                nearest.append(trail)
                nearest.sort(key=lambda each: each.calls)
                del nearest[MOST_TESTS:]
    return found


def _surely_after(slot: int, joined: ProjectGraph) -> list[int]:
    tag = joined.tags[slot]
    is_gated = tag in (graph.BEAN, graph.HELD)
    started = joined.sibling(slot, graph.GATES[tag][0]) if is_gated else None
    targets = _in_order(
        [*joined.sure[slot], *joined.after(started, joined.sure)],
        joined,
    )
    return [joined.run_slot(slot), *targets] if tag == graph.CALLED else targets


def _in_order(slots: Sequence[int], joined: ProjectGraph) -> list[int]:
    """Slots depend on the order of past edits, and an explanation must not."""
    return sorted(slots, key=joined.nodes.__getitem__)


class _Tracer:
    """Breadth first, a call at a time. What only the set-up reaches goes to the first cases."""

    def __init__(self, closure: Closure, walk: Walk, cases: Cases) -> None:
        self._closure, self._suites, self._cases = closure, walk.suites, cases
        self._left = set(walk.sure)
        self._labels: dict[int, tuple[int, ...]] = {}
        self._callers: dict[int, int] = {}

    def trails(self) -> Iterator[tuple[int, Trail]]:
        joined = self._closure.joined
        cases = sorted(self._left & self._cases.keys(), key=self._cases.__getitem__)
        self._labels |= {each: (each,) for each in cases}
        yield from self._spread(cases, 0)
        starts = self._closure.starts(self._suites)
        for start in starts:
            holders = (each for each in joined.sure[start] if joined.tags[each] == graph.CASES)
            declared = {joined.run_slot(each) for holder in holders for each in joined.sure[holder]}
            known = filter(self._cases.__contains__, declared)
            self._labels[start] = tuple(sorted(known, key=self._cases.__getitem__))[:MOST_TESTS]
        yield from self._spread(starts, 1)

    def _spread(self, level: list[int], calls: int) -> Iterator[tuple[int, Trail]]:
        joined, labels, left = self._closure.joined, self._labels, self._left
        left.difference_update(level)
        level = list(level)
        while level:
            calls += 1
            fresh: dict[int, None] = {}
            for slot in level:  # It grows by the nodes between one method and the next.
                label = labels[slot]
                caller = self._callers.get(slot, -1) if joined.tags[slot] else slot
                for target in _surely_after(slot, joined):
                    if target in left:
                        left.remove(target)
                        labels[target], self._callers[target], fresh[target] = label, caller, None
                        if joined.tags[target] != graph.RUN:
                            level.append(target)
                    elif target in fresh and len(labels[target]) < MOST_TESTS:
                        labels[target] = tuple(dict.fromkeys(labels[target] + label))[:MOST_TESTS]
            level = [each for each in fresh if not joined.tags[each]]
            yield from ((e, Trail(calls, self._suites, labels[e], self._callers)) for e in level)
