"""Follows the graph from the tests: along sure edges, and then along guesses, the cheapest first.

Each suite is followed alone, so that what one test creates or mocks says nothing about another.
Where that would take too long, the rest are followed together, which can only reach more.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from operator import length_hint
from typing import NamedTuple

from strew_server.program.reach import graph
from strew_server.program.reach.doubt import KIND_SHIFT, KINDS, OF_A_FILE, Guess
from strew_server.program.reach.joining import SLOT_BITS, SLOT_MASK, ProjectGraph

# How many methods the suites may meet while they are followed apart. A large project pays for the
# walk of all the rest too, so it has less.
_MOST_APART, _LEAST_APART, _LESS_FOR_500_FILES = 450_000, 12_000, 37_000
_LEAST_FOR_ONE = 1_200
_NODES_PER_LOOK = 2_000
_DEAREST = 16
"""Ways that cost more are not told apart."""

_PAIRED = {graph.CALLED: 1, graph.AVAILABLE: -1}
_NEEDS_MORE = bytes(each in (*_PAIRED, graph.USED, graph.HELD, graph.BEAN) for each in range(256))
_COSTS = [each.cost for each in KINDS]
_STUBBED = Guess.STUBBED >> KIND_SHIFT


class Level(NamedTuple):
    """The start of a `Doubt`. It sorts the cheapest first."""

    cost: int
    kind: int
    file: int


class Walk(NamedTuple):
    suites: Sequence[str]
    sure: list[int]
    guessed: list[tuple[Level, list[int]]]
    """Slots, in the order met."""


class Plan(NamedTuple):
    suites: list[str]
    budget: int


def plan_for(suites: Iterable[tuple[bool, str]], files: int) -> Plan:
    """Those with mocks come first, since they lose most by being followed together."""
    budget = max(_LEAST_APART, _MOST_APART - _LESS_FOR_500_FILES * (files // 500))
    return Plan(list(dict.fromkeys(name for _, name in sorted(suites))), budget)


class Closure:
    def __init__(self, joined: ProjectGraph, plan: Plan) -> None:
        self.joined = joined
        self._suites, self._budget = plan
        self.met_in_vain: set[int] = set()
        """What `walks` met in those that it gave up on."""
        self._needs_more = joined.tags.translate(_NEEDS_MORE)

    def walks(self) -> Iterator[Walk]:
        left = self._budget
        most = max(_LEAST_FOR_ONE, left // 25)
        together = []
        for name in self._suites:
            if left > 0:
                walker = _Walker(self.joined, self._needs_more, most)
                walk = walker.walk([name], self.starts([name]))
                left -= min(most, walker.methods)
                if walker.methods <= most:
                    yield walk
                    continue
                self.met_in_vain.update(walk.sure, *(slots for _, slots in walk.guessed))
            together.append(name)
        if together or not self._suites:
            yield _Walker(self.joined, self._needs_more, None).walk(together, self.starts(together))

    def starts(self, suites: Iterable[str]) -> list[int]:
        slots = map(self.joined.slot_of, (*map(graph.suite_node, suites), graph.EVERYWHERE))
        return [each for each in slots if each is not None]


class _Walker:
    """For one walk. It gives up once it has met more than `most` methods."""

    def __init__(self, joined: ProjectGraph, needs_more: bytearray, most: int | None) -> None:
        self._joined, self._needs_more, self._most = joined, needs_more, most
        self.methods = 0
        self._met = bytearray(len(joined.tags))
        self._beans: list[int] = []
        self._values: list[int] = []
        self._guesses: list[int] = []
        """Targets with their kinds, from the slots that were last followed."""

    def walk(self, suites: Sequence[str], starts: list[int]) -> Walk:
        """Dijkstra's algorithm, in which sure edges cost nothing."""
        joined = self._joined
        stubs = joined.sibling(starts[0], graph.STUBS) if len(suites) == 1 and starts else None
        stubbed = joined.after(stubs, joined.sure)
        for each in stubbed:
            self._met[joined.run_slot(each)] = 1
        walk = Walk(suites, self._follow(starts), [])
        for each in stubbed:
            run = joined.run_slot(each)
            self._met[run] = 0
            if each == run or (self._met[each] and self._met[run + graph.AVAILABLE]):
                self._guesses.append(run | _STUBBED << SLOT_BITS)
        waiting: defaultdict[Level, list[int]] = defaultdict(list)
        self._put_off(None, waiting)
        while waiting and not self._is_over():
            level = min(waiting)
            if slots := self._follow(waiting.pop(level)):
                walk.guessed.append((level, slots))
                self._put_off(level, waiting)
        return walk

    def _is_over(self) -> bool:
        return self._most is not None and self.methods > self._most

    def _put_off(self, last: Level | None, waiting: defaultdict[Level, list[int]]) -> None:
        met, by_kind = self._met, defaultdict(list)
        for guess in set(self._guesses):
            if not met[slot := guess & SLOT_MASK]:
                by_kind[guess >> SLOT_BITS].append(slot)
        self._guesses.clear()
        for kind, slots in by_kind.items():
            cost = min(_DEAREST, _COSTS[kind] + (last.cost if last else 0))
            if last and _COSTS[last.kind] >= _COSTS[kind]:
                waiting[Level(cost, last.kind, last.file)] += slots
            elif kind in OF_A_FILE:
                for slot in slots:
                    waiting[Level(cost, kind, self._joined.nodes[slot])].append(slot)
            else:
                waiting[Level(cost, kind, 0)] += slots

    def _follow(self, roots: list[int]) -> list[int]:
        met, tags = self._met, self._joined.tags
        order: list[int] = []
        while fresh := [each for each in dict.fromkeys(roots) if not met[each]]:
            for each in fresh:
                met[each] = 1
            pending, counted = iter(fresh), 0
            while self._most is not None and length_hint(pending):
                self._spread(islice(pending, _NODES_PER_LOOK), fresh)
                self.methods += bytes(map(tags.__getitem__, fresh[counted:])).count(graph.RUN)
                counted = len(fresh)
                if self._is_over():
                    return order + fresh
            self._spread(pending, fresh)
            order += fresh
            # Beans come first, since they account for values that would otherwise be guessed at.
            roots = self._started() or self._unaccounted()
        return order

    def _spread(self, pending: Iterable[int], order: list[int]) -> None:
        """The loop in which a warm check of a large project spends its time.

        `pending` runs over `order`, which grows meanwhile. `slot - tag` is `run_slot`, inlined.
        """
        met, needs_more, tags, add = self._met, self._needs_more, self._joined.tags, order.append
        sure, guessed, guesses = self._joined.sure, self._joined.guessed, self._guesses
        starts, ends, targets, guessed_ends = sure.starts, sure.ends, sure.targets, guessed.ends
        for slot in pending:
            if end := ends[slot]:
                for target in targets[starts[slot] : end]:
                    if not met[target]:
                        met[target] = 1
                        add(target)
            if end := guessed_ends[slot]:
                guesses += guessed.targets[guessed.starts[slot] : end]
            if needs_more[slot]:
                tag = tags[slot]
                if tag > graph.AVAILABLE:
                    (self._beans if tag == graph.BEAN else self._values).append(slot)
                elif met[slot + _PAIRED[tag]] and not met[slot - tag]:
                    met[slot - tag] = 1
                    add(slot - tag)

    def _started(self) -> list[int]:
        joined, met = self._joined, self._met
        found: list[int] = []
        while self._beans:
            bean = self._beans.pop()
            stand_ins = joined.after(joined.sibling(bean, graph.STAND_INS), joined.sure)
            if not any(map(met.__getitem__, stand_ins)):
                found += joined.after(joined.sibling(bean, graph.STARTED), joined.sure)
        return [each for each in found if not met[each]]

    def _unaccounted(self) -> list[int]:
        """What follows where a value is used, and neither an instance nor a mock was met."""
        joined = self._joined
        found: list[int] = []
        while self._values:
            value = self._values.pop()
            supplied = joined.sibling(value, graph.SUPPLIED)
            if supplied is None or not self._met[supplied]:
                gate = graph.GATES[joined.tags[value]][0]
                found += joined.after(joined.sibling(value, gate), joined.sure)
        return found
