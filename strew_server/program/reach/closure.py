"""Follows the graph from the tests: first along sure edges, and then along guesses too.

Each suite is followed alone, so that what one test creates or mocks says nothing about another.
Where that would take too long, the suites that reach most are followed together.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from strew_server.program.reach import graph
from strew_server.program.reach.graph import TAG_BITS, FileGraph, Gate, Suite
from strew_server.program.reach.routes import match_requests

_MOST_NODES_APART = 1_500_000
"""What all suites together may meet before the rest are followed as one."""
_PAIRED = graph.CALLED ^ graph.AVAILABLE


class Program:
    """Every file's graph as one."""

    def __init__(self, parts: Sequence[FileGraph]) -> None:
        self.sure: dict[int, Sequence[int]] = {}
        self.guessed: dict[int, Sequence[int]] = {}
        self.gates: dict[int, Gate] = {}
        for part in parts:
            self.sure.update(part.sure)
            self.guessed.update(part.guessed)
            self.gates.update(part.gates)
        sure_into = [part.sure_into for part in parts]
        guessed_into = [part.guessed_into for part in parts]
        requests = [each for part in parts for each in part.requests]
        routes = [each for part in parts for each in part.routes]
        for node, sure, guessed in match_requests(requests, routes):
            sure_into.append({node: tuple(sure)})
            guessed_into.append({node: tuple(guessed)})
        guessed_into.append({graph.ANY_CONTEXT: (graph.ANY_SLICE, graph.BY_NAME)})
        _merge(sure_into, self.sure)
        _merge(guessed_into, self.guessed)
        self.everywhere = [node for part in parts for node in part.everywhere]
        by_name: defaultdict[str, list[Suite]] = defaultdict(list)
        for suite in chain.from_iterable(part.suites for part in parts):
            by_name[suite.name].append(suite)
        self.suites = [_joined(name, group) for name, group in sorted(by_name.items())]


class Walk:
    """What one suite leads to."""

    def __init__(self, program: Program, suite: Suite) -> None:
        self._program, self.suite = program, suite
        self._met: set[int] = set()
        self._waiting: set[int] = set()
        self._follow(set(suite.roots), [program.sure])
        self.sure = set(self._met)
        guesses = chain.from_iterable(filter(None, map(program.guessed.get, self.sure)))
        roots = {*guesses, *suite.guessed_roots, *program.everywhere}
        self._follow(roots, [program.sure, program.guessed])
        self.possible = self._met

    def _follow(self, frontier: set[int], tables: list[Mapping[int, Sequence[int]]]) -> None:
        met, gates = self._met, self._program.gates
        while frontier := frontier - met:
            met |= frontier
            self._waiting |= frontier & gates.keys()
            following = {
                node & ~TAG_BITS
                for node in frontier
                if 0 < node & TAG_BITS <= graph.AVAILABLE and node ^ _PAIRED in met
            }
            for table in tables:
                following.update(*filter(None, map(table.get, frontier)))
            frontier = following if not following <= met else self._through_gates()

    def _through_gates(self) -> set[int]:
        """Beans first, since they account for values that would otherwise be guessed at."""
        for tag in (graph.BEAN, graph.USED):
            waiting = {node for node in self._waiting if node & TAG_BITS == tag}
            self._waiting -= waiting
            gates = map(self._program.gates.__getitem__, waiting)
            opened = (each.targets for each in gates if self._met.isdisjoint(each.unless))
            if targets := set().union(*opened) - self._met:
                return targets
        return set()


def walks(program: Program) -> Iterator[Walk]:
    spent = 0
    for position, suite in enumerate(program.suites):
        if spent > _MOST_NODES_APART:
            yield Walk(program, _joined("", program.suites[position:]))
            return
        walk = Walk(program, suite)
        spent += len(walk.possible)
        yield walk
    if not program.suites and program.everywhere:
        yield Walk(program, Suite("", ()))


def _merge(additions: Iterable[graph.Edges], table: dict[int, Sequence[int]]) -> None:
    merged: defaultdict[int, list[int]] = defaultdict(list)
    for edges in additions:
        for node, targets in edges.items():
            merged[node] += targets
    for node in merged.keys() & table.keys():
        merged[node] += table[node]
    table.update(merged)


def _joined(name: str, suites: Sequence[Suite]) -> Suite:
    if len(suites) == 1:
        return suites[0]
    return Suite(
        name,
        tuple(chain.from_iterable(each.roots for each in suites)),
        tuple(chain.from_iterable(each.guessed_roots for each in suites)),
    )
