"""Which results of the last test run still hold, given what the tests reach now.

The evidence has results for unchanged methods only. What is decided here takes the call graph:
a test that the run lacked outranks "did not run", and "ran" goes with the last test that led there.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from msgspec import structs

from strew_server.java.shapes import fingerprint
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import KINDS
from strew_server.program.reach.joining import SLOT_BITS, SLOT_MASK, ProjectGraph
from strew_server.program.reach.judging import FileResults, Judged, LastRun, Result
from strew_server.program.reach.linked import LinkedFile, MethodRecord

Place = tuple[int, int]
"""The line and column of a method's name."""
RANKS = {"unreached": 0, "unknown": 1, "reached": 2}
_EVERY_MODULE = -1
_IS_LIKELY = [each.cost <= 4 for each in KINDS]
_LEADS_ON = (graph.CALLED, graph.ROUTE)


class SourceEvidence(NamedTuple):
    module: int
    """One bit. A report speaks for its own modules' tests only."""
    results: dict[Place, Result]
    new_words: dict[Place, set[bytes]]
    """For each new or changed method, the fingerprints of the words that it gained."""
    rest: FileResults
    """What is said of the file itself."""


class TestEvidence(NamedTuple):
    """Each number has the bits of the modules whose reports were made without that code."""

    whole: int
    methods: dict[Place, int]


class Evidence(NamedTuple):
    run: LastRun
    sources: dict[str, SourceEvidence]
    tests: dict[str, TestEvidence]
    ranks: Mapping[int, int]
    """By node, the rank of each method's reach when the tests ran."""
    has_lost_tests: bool


def settle(
    evidence: Evidence,
    judged_in: Callable[[str], Sequence[Judged]],
    records_of: Callable[[str], Sequence[MethodRecord]],
    links: Mapping[str, LinkedFile],
    joined: ProjectGraph,
) -> dict[str, FileResults]:
    """By path. `judged_in` judges by the source alone."""
    settled: dict[str, FileResults] = {}
    disputed: list[tuple[str, int]] = []
    edited: list[tuple[int, set[bytes]]] = []
    names: dict[int, str] = {}
    stops: set[int] = set()
    for path, source in evidence.sources.items():
        results = {}
        for each in judged_in(path):
            node, place = each.record.node, _place(each.record)
            names[node] = each.record.name
            if each.status == "unreached":
                stops.add(node)
            if place in source.new_words and not each.untested:
                edited.append((node, source.new_words[place]))
            result = source.results.get(place)
            if result is None or (result.ran is not False and _is_lost(each, evidence)):
                continue
            results[node] = result
            if result.ran is False and not each.untested:
                disputed.append((path, node))
        settled[path] = structs.replace(source.rest, methods=results)
    if disputed:
        starts = _fresh_tests(evidence, records_of, links)
        for node, words in edited:
            called = (e for e in callees([node], joined) if fingerprint(names.get(e, "")) in words)
            starts |= dict.fromkeys(called, _EVERY_MODULE)
        fresh = _spread(starts, joined, stops)
        for path, node in disputed:
            if fresh.get(joined.slot_of(node), 0) & evidence.sources[path].module:
                del settled[path].methods[node]
    return settled


def callees(nodes: Iterable[int], joined: ProjectGraph) -> set[int]:
    """The methods that these surely call or request, with their overrides."""
    tags, met = joined.tags, set[int]()
    frontier = [slot for slot in map(joined.slot_of, nodes) if slot is not None]
    while following := set().union(*map(joined.sure.__getitem__, frontier)) - met:
        met |= following
        frontier = [each for each in following if tags[each] in _LEADS_ON]
    return {joined.nodes[joined.run_slot(each)] for each in met if tags[each] <= graph.CALLED}


def _place(record: MethodRecord) -> Place:
    return record.name_line, record.name_column


def _is_lost(method: Judged, evidence: Evidence) -> bool:
    """One that ran by a way that strew never saw stays, for as long as every test does."""
    is_worse = RANKS[method.status] < evidence.ranks.get(method.record.node, 0)
    if not method.untested:
        return is_worse and evidence.has_lost_tests
    return is_worse or (method.status == "unreached" and evidence.has_lost_tests)


def _fresh_tests(
    evidence: Evidence,
    records_of: Callable[[str], Sequence[MethodRecord]],
    links: Mapping[str, LinkedFile],
) -> dict[int, int]:
    starts: defaultdict[int, int] = defaultdict(int)
    for path, test in evidence.tests.items():
        if path not in links:  # A feature, which may use any step.
            starts[graph.STEPS_RUN] |= test.whole
            continue
        for each in records_of(path):
            starts[each.node] |= test.whole | test.methods.get(_place(each), 0)
        for _, name in links[path].graph.suites:
            starts[graph.suite_node(name)] |= test.whole
    return starts


def _spread(
    starts: Mapping[int, int], joined: ProjectGraph, stops: set[int]
) -> dict[int | None, int]:
    """Carries each start's bits to the slots that it may lead to, less by the wildest guesses."""
    nodes, tags = joined.nodes, joined.tags
    slots = ((joined.slot_of(node), bits) for node, bits in starts.items() if bits)
    order = [(slot, bits) for slot, bits in slots if slot is not None]
    met: dict[int | None, int] = dict(order)
    for slot, bits in order:
        tag, targets = tags[slot], [*joined.sure[slot]]
        if tag == graph.RUN and nodes[slot] in stops:
            continue
        targets += (e & SLOT_MASK for e in joined.guessed[slot] if _IS_LIKELY[e >> SLOT_BITS])
        if tag == graph.CALLED:
            targets.append(joined.run_slot(slot))
        elif tag in graph.GATES:
            targets += joined.after(joined.sibling(slot, graph.GATES[tag][0]), joined.sure)
        for target in targets:
            if new := bits & ~met.get(target, 0):
                met[target] = met.get(target, 0) | new
                order.append((target, new))
    return met
