"""Test next: the untested methods whose tests would newly run the most logic."""

import heapq
from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct

from strew_server.program.reach import graph
from strew_server.program.reach.joining import ProjectGraph
from strew_server.program.reach.judging import Judged
from strew_server.program.reach.linked import NEEDS_NO_TEST, MethodFlag

_NO_TEST_CAN_CALL = MethodFlag.PRIVATE | MethodFlag.HIDDEN
_DEEPEST_CALL = 3
"""A test of a method seldom exercises what lies further down."""
_MOST_CHOICES, _ENOUGH_CHOICES = 10, 5
_LEAST_FOR_FILLING = 10
_MOST_CANDIDATES = 2_000
_STATEMENTS_PER_BRANCH = 3


class Choice(Struct, frozen=True, array_like=True, gc=False):
    path: str
    node: int
    branches: int
    lines: int
    methods: int


def choose_tests(
    joined: ProjectGraph,
    untested: Sequence[Judged],
    live: Sequence[tuple[str, Judged]],
    doubtful: Sequence[tuple[str, Judged]],
) -> list[Choice]:
    """Among methods with their paths: those that calls lead to, and those that only guesses do."""
    chooser = _Chooser(joined, untested)
    choices = chooser.choose(live, _MOST_CHOICES)
    if len(choices) < _ENOUGH_CHOICES:
        # What an earlier choice would run from afar is still worth a test of its own.
        taken = {each.node for each in choices}
        chooser = _Chooser(joined, (each for each in untested if each.record.node not in taken))
        choices += chooser.choose(live, _ENOUGH_CHOICES - len(choices))
    if len(choices) < _ENOUGH_CHOICES and (
        not choices or len(live) + len(doubtful) >= _LEAST_FOR_FILLING
    ):
        choices += chooser.choose(doubtful, _ENOUGH_CHOICES - len(choices))
    return choices


class _Chooser:
    """What an earlier choice would run does not count again."""

    def __init__(self, joined: ProjectGraph, untested: Iterable[Judged]) -> None:
        self._joined = joined
        self._left = {each.record.node: each for each in untested}

    def choose(self, among: Iterable[tuple[str, Judged]], most: int) -> list[Choice]:
        """`among` has methods with their paths."""
        candidates = [
            (path, each.record.line, each.record.node)
            for path, each in among
            if not each.record.flags & _NO_TEST_CAN_CALL
            and each.record.name not in NEEDS_NO_TEST
            and each.record.node in self._left
        ]
        if len(candidates) > _MOST_CANDIDATES:
            candidates.sort(key=lambda each: (_rank(self._gain(each[2], 1)), each))
            del candidates[_MOST_CANDIDATES:]
        queue = [(_rank(self._gain(each[2])), *each) for each in candidates]
        heapq.heapify(queue)
        chosen: list[Choice] = []
        while queue and len(chosen) < most:
            rank, path, line, node = heapq.heappop(queue)
            if node not in self._left:
                continue
            gain = self._gain(node)
            if _rank(gain) != rank:  # An earlier choice took some of it.
                heapq.heappush(queue, (_rank(gain), path, line, node))
                continue
            branches = sum(each.record.branches for each in gain)
            lines = sum(each.record.code_lines for each in gain)
            chosen.append(Choice(path, node, branches, lines, len(gain)))
            for each in gain:
                del self._left[each.record.node]
        return chosen

    def _gain(self, start: int, depth: int = _DEEPEST_CALL) -> list[Judged]:
        left = self._left
        found = {start: left[start]}
        frontier = [start]
        for _ in range(depth):
            callees = (each for node in frontier for each in _callees(node, self._joined))
            frontier = [e for e in dict.fromkeys(callees) if e in left and e not in found]
            found.update((each, left[each]) for each in frontier)
        return list(found.values())


def _rank(gain: list[Judged]) -> int:
    """Each method's logic counts by the chance that no test runs it yet."""
    return -sum(
        round(1000 * (1 - each.chance))
        * (each.record.statements + _STATEMENTS_PER_BRANCH * each.record.branches)
        for each in gain
    )


def _callees(node: int, joined: ProjectGraph) -> Iterator[int]:
    """Where several classes implement a method, a test will take only one, so none counts."""
    nodes, tags = joined.nodes, joined.tags
    for target in joined.after(joined.slot_of(node), joined.sure):
        if tags[target] == graph.RUN:
            yield nodes[target]
        elif tags[target] == graph.CALLED:
            overrides = {each for each in joined.sure[target] if tags[each] == graph.CALLED}
            yield nodes[target] ^ graph.CALLED
            if len(overrides) == 1:
                yield nodes[overrides.pop()] ^ graph.CALLED
