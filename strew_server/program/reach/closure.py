"""Follows the graph from the tests: first along sure edges, and then along guesses too.

Each suite is followed alone, so that what one test creates or mocks says nothing about another.
Where that would take too long, the rest are followed together, which can only reach more.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from operator import length_hint
from typing import NamedTuple

from strew_server.program.reach import graph
from strew_server.program.reach.joining import ProjectGraph

# How many methods the suites may meet while they are followed apart. A large project pays for the
# walk of all the rest too, so it has less.
_MOST_APART, _LEAST_APART, _LESS_FOR_500_FILES = 450_000, 12_000, 37_000
_LEAST_FOR_ONE = 1_200
_NODES_PER_LOOK = 2_000

_PAIRED = {graph.CALLED: 1, graph.AVAILABLE: -1}
_NEEDS_MORE = bytes(each in (*_PAIRED, graph.USED, graph.BEAN) for each in range(256))


class Walk(NamedTuple):
    suites: Sequence[str]
    sure: list[int]
    possible: list[int]
    """Slots in the order met, without those that are guessed under every suite."""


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
        self.met_apart: set[int] = set()
        """What `walks` met while it followed suites apart, in those that it gave up on too."""
        self._kinds = joined.tags.translate(_NEEDS_MORE)
        self._met_everywhere = bytearray(len(joined.tags))
        start = joined.slot_of(graph.EVERYWHERE)
        self.everywhere = self._follow([] if start is None else [start], self._met_everywhere, True)

    def walks(self) -> Iterator[Walk]:
        left = self._budget
        most = max(_LEAST_FOR_ONE, left // 25)
        together = []
        for name in self._suites:
            if left > 0:
                walk = self._walk([name], most)
                self.met_apart.update(walk.sure, walk.possible)
                sizes = self._methods_in(walk.sure), self._methods_in(walk.possible)
                left -= most if max(sizes) > most else sum(sizes)
                if max(sizes) <= most:
                    yield walk
                    continue
            together.append(name)
        if together:
            yield self._walk(together, None)

    def starts(self, suites: Iterable[str]) -> list[int]:
        slots = (self.joined.slot_of(graph.suite_node(each)) for each in suites)
        return [each for each in slots if each is not None]

    def _methods_in(self, slots: list[int]) -> int:
        return bytes(map(self.joined.tags.__getitem__, slots)).count(graph.RUN)

    def _walk(self, suites: Sequence[str], most: int | None) -> Walk:
        sure = self._follow(self.starts(suites), bytearray(len(self._kinds)), False, most)
        if most is not None and self._methods_in(sure) > most:
            return Walk(suites, sure, [])
        return Walk(suites, sure, self._follow(sure, bytearray(self._met_everywhere), True, most))

    def _follow(
        self, roots: list[int], met: bytearray, guesses: bool, most: int | None = None
    ) -> list[int]:
        """It gives up once it has met more than `most` methods."""
        order: list[int] = []
        beans: list[int] = []
        used: list[int] = []
        while fresh := [each for each in dict.fromkeys(roots) if not met[each]]:
            for each in fresh:
                met[each] = 1
            pending, counted = iter(fresh), 0
            while most is not None and length_hint(pending):
                self._spread(islice(pending, _NODES_PER_LOOK), fresh, met, guesses, beans, used)
                most, counted = most - self._methods_in(fresh[counted:]), len(fresh)
                if most < 0:
                    return order + fresh
            self._spread(pending, fresh, met, guesses, beans, used)
            order += fresh
            # Beans come first, since they account for values that would otherwise be guessed at.
            roots = self._started(beans, met) or (self._unseen(used, met) if guesses else [])
        return order

    def _spread(
        self,
        pending: Iterable[int],
        order: list[int],
        met: bytearray,
        guesses: bool,
        beans: list[int],
        used: list[int],
    ) -> None:
        """The loop in which a warm check of a large project spends its time.

        `pending` runs over `order`, which grows meanwhile. `slot - tag` is `run_slot`, inlined.
        """
        kinds, tags, add = self._kinds, self.joined.tags, order.append
        starts, ends, targets = (
            self.joined.sure.starts,
            self.joined.sure.ends,
            self.joined.sure.targets,
        )
        guessed = self.joined.guessed
        for slot in pending:
            if end := ends[slot]:
                for target in targets[starts[slot] : end]:
                    if not met[target]:
                        met[target] = 1
                        add(target)
            if guesses and (end := guessed.ends[slot]):
                for target in guessed.targets[guessed.starts[slot] : end]:
                    if not met[target]:
                        met[target] = 1
                        add(target)
            if kinds[slot]:
                tag = tags[slot]
                if tag > graph.AVAILABLE:
                    (used if tag == graph.USED else beans).append(slot)
                elif met[slot + _PAIRED[tag]] and not met[slot - tag]:
                    met[slot - tag] = 1
                    add(slot - tag)

    def _started(self, beans: list[int], met: bytearray) -> list[int]:
        joined = self.joined
        found: list[int] = []
        while beans:
            bean = beans.pop()
            stand_ins = joined.after(joined.sibling(bean, graph.STAND_INS), joined.sure)
            if not any(map(met.__getitem__, stand_ins)):
                found += joined.after(joined.sibling(bean, graph.STARTED), joined.sure)
        return [each for each in found if not met[each]]

    def _unseen(self, used: list[int], met: bytearray) -> list[int]:
        joined = self.joined
        found: list[int] = []
        while used:
            value = used.pop()
            supplied = joined.sibling(value, graph.SUPPLIED)
            if supplied is None or not met[supplied]:
                found += joined.after(joined.sibling(value, graph.UNSEEN), joined.guessed)
        return found
