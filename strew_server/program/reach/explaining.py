"""Why a method is reached or unknown: the nearest tests, the chain of calls, or the guess."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from strew_server.program.reach import graph
from strew_server.program.reach.closure import Program, Walk, walks
from strew_server.program.reach.graph import TAG_BITS

MOST_TESTS = 5

Cases = Mapping[int, tuple[str, int]]
"""Each test case with its path and its line."""

_UNREAD = "code that strew cannot follow names it, or what leads to it"
_CALLBACK = "a library or a framework may call it, or what leads to it"
_REFLECTION = "reflection or data binding may lead to it"
_CONTAINER = "a container that a test starts may lead to it"
_UNSEEN = "the way to it needs an object that is made out of sight"
_REASONS = {
    graph.UNREAD: _UNREAD,
    graph.SIGNATURE: "a call on a value of unknown type may lead to it",
    graph.WORD: "a name in a string, or one that does not resolve, may lead to it",
    graph.CONTAINER: _CONTAINER,
    graph.BEAN: _CONTAINER,
    graph.ROUTE: "a request whose path is not known in full may lead to it",
    graph.USED: _UNSEEN,
    **dict.fromkeys((graph.REFLECTION, graph.BOUND, graph.OPENED, graph.STORED), _REFLECTION),
}
_OVERLOAD = "a call that fits several overloads may lead to it"
BROKEN = "its file cannot be read in full"


class Trail(NamedTuple):
    """How a method is reached within one suite."""

    calls: int
    suite: str
    cases: tuple[int, ...]
    callers: Mapping[int, int]
    """For each node of the suite, the method before it."""


def trails(program: Program, cases: Cases) -> dict[int, list[Trail]]:
    """For each reached method, those of the suites that are nearest to it."""
    found: dict[int, list[Trail]] = {}
    for walk in walks(program):
        for node, trail in _trails_in(walk, program, cases):
            nearest = found.setdefault(node, [])
            if len(nearest) < MOST_TESTS or trail.calls < nearest[-1].calls:
                nearest.append(trail)
                nearest.sort(key=lambda each: each.calls)
                del nearest[MOST_TESTS:]
    return found


def reasons(program: Program, reached: Set[int]) -> dict[int, str]:
    """For each method that is only guessed at, the last guess on a shortest way to it."""
    found: dict[int, str] = {}
    for walk in walks(program):
        met = dict.fromkeys(sorted(walk.sure), "")
        met.update(dict.fromkeys(sorted({*walk.suite.guessed_roots} - walk.sure), _CALLBACK))
        met.update(dict.fromkeys(program.everywhere, _UNREAD))
        pending = list(met)
        for node in pending:
            for target, reason in _guesses_from(node, met[node], program):
                if target in walk.possible and target not in met:
                    met[target] = reason
                    pending.append(target)
        for node in met.keys() - walk.sure - found.keys():
            if not node & TAG_BITS and node not in reached:
                found[node] = met[node] or _UNSEEN
    return found


def _guesses_from(node: int, reason: str, program: Program) -> Iterator[tuple[int, str]]:
    tag = node & TAG_BITS
    for target in _surely_after(node, program):
        yield target, reason
    if reason and tag == graph.AVAILABLE:
        yield node ^ tag, reason
    if tag == graph.USED and node in program.gates:
        yield from ((target, _UNSEEN) for target in program.gates[node].targets)
    for target in program.guessed.get(node, ()):
        if reason in (_UNREAD, _CONTAINER) and tag != graph.RUN:
            yield target, reason
        else:
            default = _OVERLOAD if tag in (graph.RUN, graph.CONSTRUCTED) else _CALLBACK
            yield target, _REASONS.get(target & TAG_BITS) or _REASONS.get(tag, default)


def _surely_after(node: int, program: Program) -> Sequence[int]:
    targets = program.sure.get(node, ())
    tag = node & TAG_BITS
    if tag == graph.CALLED:
        return (node ^ tag, *targets)
    return program.gates[node].targets if tag == graph.BEAN and node in program.gates else targets


def _trails_in(walk: Walk, program: Program, all_cases: Cases) -> Iterator[tuple[int, Trail]]:
    """Breadth first, a call at a time. What only the set-up reaches goes to the first cases."""
    cases = sorted(all_cases.keys() & walk.sure, key=all_cases.__getitem__)
    labels: dict[int, tuple[int, ...]] = {each: (each,) for each in cases}
    callers: dict[int, int] = {}
    yield from _spread(cases, 0, labels, callers, walk, program)
    roots = [each for each in walk.suite.roots if each not in labels]
    for root in roots:
        own = (each & ~TAG_BITS for each in program.sure.get(root & ~TAG_BITS | graph.CASES, ()))
        labels[root] = tuple(filter(all_cases.__contains__, own))[:MOST_TESTS] or tuple(
            cases[:MOST_TESTS]
        )
    yield from _spread(roots, 1, labels, callers, walk, program)


def _spread(
    level: list[int],
    calls: int,
    labels: dict[int, tuple[int, ...]],
    callers: dict[int, int],
    walk: Walk,
    program: Program,
) -> Iterator[tuple[int, Trail]]:
    while level:
        calls += 1
        fresh: dict[int, None] = {}
        for node in level:  # It grows by the nodes between one method and the next.
            label = labels[node]
            caller = callers.get(node, 0) if node & TAG_BITS else node
            for target in _surely_after(node, program):
                if target in fresh:
                    if len(labels[target]) < MOST_TESTS:
                        labels[target] = tuple(dict.fromkeys(labels[target] + label))[:MOST_TESTS]
                elif target not in labels and target in walk.sure:
                    labels[target], callers[target], fresh[target] = label, caller, None
                    level += [target] * bool(target & TAG_BITS)
        level = [each for each in fresh if not each & TAG_BITS]
        yield from ((each, Trail(calls, walk.suite.name, labels[each], callers)) for each in level)
