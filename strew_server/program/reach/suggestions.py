"""Test next: the unreached methods whose tests would newly reach the most logic."""

import heapq
from collections.abc import Iterable, Iterator, Mapping

from msgspec import Struct

from strew_server.program.reach import graph
from strew_server.program.reach.joining import ProjectGraph
from strew_server.program.reach.linked import NEEDS_NO_TEST, MethodFlag, MethodRecord

_NO_TEST_CAN_CALL = MethodFlag.PRIVATE | MethodFlag.HIDDEN
_DEEPEST_CALL = 3
"""A test of a method seldom exercises what lies further down."""
_MOST_CANDIDATES = 2_000


class Choice(Struct, frozen=True, array_like=True, gc=False):
    path: str
    node: int
    branches: int
    lines: int
    methods: int


def choose_tests(
    joined: ProjectGraph,
    unreached: Mapping[str, list[MethodRecord]],
    reported: Iterable[tuple[str, MethodRecord]],
    most: int,
) -> list[Choice]:
    """Among `reported`, with their paths. What an earlier choice reaches does not count again."""
    left = {each.node: each for records in unreached.values() for each in records}
    candidates = [
        (path, each)
        for path, each in reported
        if not each.flags & _NO_TEST_CAN_CALL and each.name not in NEEDS_NO_TEST
    ]
    if len(candidates) > _MOST_CANDIDATES:
        candidates.sort(key=lambda each: (_rank(_gain(each[1], joined, left, 1)), each[0]))
        del candidates[_MOST_CANDIDATES:]
    queue = [
        (_rank(_gain(each, joined, left)), path, each.line, each.node) for path, each in candidates
    ]
    heapq.heapify(queue)
    chosen: list[Choice] = []
    while queue and len(chosen) < most:
        rank, path, line, node = heapq.heappop(queue)
        if node not in left:
            continue
        gain = _gain(left[node], joined, left)
        if _rank(gain) != rank:  # An earlier choice took some of it.
            heapq.heappush(queue, (_rank(gain), path, line, node))
            continue
        chosen.append(Choice(path, node, -rank[0], -rank[1], len(gain)))
        for each in gain:
            del left[each.node]
    return chosen


def _rank(gain: list[MethodRecord]) -> tuple[int, int]:
    return -sum(each.branches for each in gain), -sum(each.code_lines for each in gain)


def _gain(
    start: MethodRecord,
    joined: ProjectGraph,
    left: Mapping[int, MethodRecord],
    depth: int = _DEEPEST_CALL,
) -> list[MethodRecord]:
    found = {start.node: start}
    frontier = [start.node]
    for _ in range(depth):
        frontier = [
            each
            for node in frontier
            for each in _callees(node, joined)
            if each in left and each not in found
        ]
        found.update((each, left[each]) for each in frontier)
        frontier = list(dict.fromkeys(frontier))
    return list(found.values())


def _callees(node: int, joined: ProjectGraph) -> Iterator[int]:
    """Where several classes implement a method, a test will take only one, so none counts."""
    nodes, tags = joined.nodes, joined.tags
    for target in joined.after(joined.slot_of(node), joined.sure):
        if tags[target] == graph.RUN:
            yield nodes[target]
        elif tags[target] == graph.CALLED:
            overrides = set(joined.sure[target])
            yield nodes[target] ^ graph.CALLED
            if len(overrides) == 1:
                yield nodes[overrides.pop()] & ~graph.TAG_MASK
