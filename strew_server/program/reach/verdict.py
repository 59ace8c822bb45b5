"""The closure's outcome, in the compact form that is cached, and when a change leaves it true."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import compress

from msgspec import Struct

from strew_server.program.reach import graph
from strew_server.program.reach.closure import Closure, Level, Plan
from strew_server.program.reach.doubt import Doubt
from strew_server.program.reach.joining import ProjectGraph

_OPENED_BY = {gate: tag for tag, gates in graph.GATES.items() for gate in gates}
_DECIDE_SOMETHING = (graph.RUN, graph.SUPPLIED, graph.REPLACED, *graph.GATES)


class Verdict(Struct, array_like=True, gc=False):
    """Which methods are reached, and which unknown, by their nodes. All others are unreached."""

    reached: set[int]
    unknown: dict[int, int]
    """With the position of each one's doubt."""
    doubts: list[Doubt]
    direct: set[int]
    """Test code calls them itself."""


class Footprint(Struct, frozen=True, array_like=True, gc=False):
    """All that a verdict rested on. It holds for one `ProjectGraph` and its patched successors."""

    plan: Plan
    met: bytes
    """For each slot, whether any walk met it."""


def judge(closure: Closure, plan: Plan) -> tuple[Verdict, Footprint]:
    joined = closure.joined
    sure = bytearray(len(joined.tags))
    seen: defaultdict[Level, set[int]] = defaultdict(set)
    firsts: defaultdict[Level, list[tuple[str, set[int]]]] = defaultdict(list)
    for walk in closure.walks():
        _mark(sure, walk.sure)
        suite = walk.suites[0] if len(walk.suites) == 1 else ""
        for level, slots in walk.guessed:
            if fresh := set(slots) - seen[level]:
                seen[level] |= fresh
                firsts[level].append((suite, fresh))
    is_method = joined.tags.translate(b"\1" + bytes(255))
    reached = set(compress(joined.nodes, _both(sure, is_method)))
    verdict = Verdict(reached, {}, [], _called_by_tests(joined, sure) & reached)
    met = sure
    for level in sorted(firsts):
        for suite, fresh in firsts[level]:
            if methods := [joined.nodes[e] for e in fresh if is_method[e] and not met[e]]:
                verdict.unknown |= dict.fromkeys(methods, len(verdict.doubts))
                verdict.doubts.append(Doubt(*level, suite))
            _mark(met, fresh)
    _mark(met, closure.met_in_vain)
    return verdict, Footprint(plan, bytes(met))


def still_holds(earlier: Footprint, joined: ProjectGraph, plan: Plan) -> Footprint | None:
    """The footprint now, if the patches leave the verdict as it was. New untested code does.

    Each edge must start where no walk came, or end where nothing follows.
    """
    if joined.changes is None or plan != earlier.plan:
        return None
    met = bytearray(earlier.met.ljust(len(joined.tags), b"\0"))
    test_code = joined.slot_of(graph.TEST_CODE)
    sources = {source for source, _ in joined.changes}
    ends = set()
    for source, target in joined.changes:
        gate = _OPENED_BY.get(joined.tags[source])
        origin = target if source == test_code else joined.sibling(source, gate) if gate else source
        if origin is not None and met[origin]:
            if gate or target in sources or source == test_code:
                return None
            ends.add(target)
    _mark(met, ends)
    return Footprint(plan, bytes(met)) if all(_is_dead_end(e, joined, met) for e in ends) else None


def _is_dead_end(slot: int, joined: ProjectGraph, met: bytearray) -> bool:
    tag = joined.tags[slot]
    if tag in _DECIDE_SOMETHING or joined.sure[slot] or joined.guessed[slot]:
        return False
    if tag > graph.AVAILABLE:
        return True
    run = joined.run_slot(slot)
    return met[run] + met[run + graph.CALLED] + met[run + graph.AVAILABLE] == 1


def _mark(flags: bytearray, slots: Iterable[int]) -> None:
    for each in slots:
        flags[each] = 1


def _both(first: bytearray, second: bytearray) -> bytes:
    return (int.from_bytes(first) & int.from_bytes(second)).to_bytes(len(first))


def _called_by_tests(joined: ProjectGraph, sure: bytearray) -> set[int]:
    """With the overrides, and the handlers of the routes that they ask for."""
    tags, table = joined.tags, joined.sure
    met: set[int] = set()
    frontier = [e for e in joined.after(joined.slot_of(graph.TEST_CODE), table) if sure[e]]
    while following := set().union(*map(table.__getitem__, frontier)) - met:
        met |= following
        frontier = [each for each in following if tags[each] in (graph.CALLED, graph.ROUTE)]
    return {joined.nodes[joined.run_slot(each)] for each in met if tags[each] <= graph.CALLED}
