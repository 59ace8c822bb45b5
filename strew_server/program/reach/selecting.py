"""Which test classes may run some code: those whose walks meet it, surely or by a guess."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from strew_server.java.shapes import fingerprint
from strew_server.program.reach import graph
from strew_server.program.reach.closure import Closure, Plan, Walk
from strew_server.program.reach.joining import SLOT_MASK, ProjectGraph
from strew_server.program.reach.linked import LinkedFile, decode_methods
from strew_server.program.symbols import qualify

_OF_A_CLASS = (graph.CREATED, graph.LOADED, graph.USED)
_STEP_RUNNERS = ("Cucumber", "CucumberOptions", "IncludeEngines", "AbstractTestNGCucumberTests")


class Selected(NamedTuple):
    """A top-level test class."""

    name: str
    path: str
    has_nested: bool = False
    """Some of the tests in question are in a class inside it."""


class _Rank(NamedTuple):
    """It sorts the surest first."""

    is_shared: bool
    """It comes from a walk of many suites."""
    cost: int
    missed: int
    steps: int


def class_nodes(path: str, name: str) -> list[int]:
    """What a test meets if it depends on a class's fields or annotations."""
    return [graph.node_of(f"{path} {name}", tag) for tag in _OF_A_CLASS]


def select_tests(
    joined: ProjectGraph, plan: Plan, links: Mapping[str, LinkedFile], nodes: Iterable[int]
) -> list[Selected]:
    """The surest first."""
    targets = {slot for each in nodes if (slot := joined.slot_of(each)) is not None}
    ranks = dict(_ranks(joined, plan, targets)) if targets else {}
    found: defaultdict[tuple[str, str], list[tuple[_Rank, bool]]] = defaultdict(list)
    for path, linked in links.items() if ranks else ():
        for _, suite in linked.graph.suites:
            if suite in ranks and suite != graph.STEPS_SUITE:
                name = _top_level(suite, path, linked)
                found[name, path].append((ranks[suite], suite not in (name, path)))
        if graph.STEPS_SUITE in ranks and _runs_steps(linked):
            name = qualify(linked.package, _stem(path))
            found[name, path].append((ranks[graph.STEPS_SUITE], False))
    order = sorted(found, key=lambda key: (min(found[key]), key))
    return [Selected(*key, any(is_nested for _, is_nested in found[key])) for key in order]


def _ranks(joined: ProjectGraph, plan: Plan, targets: set[int]) -> Iterator[tuple[str, _Rank]]:
    """A large project's suites share a walk. Those that could meet a target get a second turn."""
    for walk in Closure(joined, plan).walks():
        if (rank := _rank(walk, targets)) and rank.is_shared:
            suspects = Plan(_leading_to(targets, walk, joined), plan.budget)
            for again in Closure(joined, suspects).walks():
                if closer := _rank(again, targets):
                    yield from (
                        (suite, closer._replace(steps=closer.steps + place))
                        for place, suite in enumerate(again.suites)
                    )
        elif rank:
            yield from ((suite, rank) for suite in walk.suites)


def _rank(walk: Walk, targets: set[int]) -> _Rank | None:
    for cost, slots in ((0, walk.sure), *((level.cost, slots) for level, slots in walk.guessed)):
        if met := targets.intersection(slots):
            first = next(place for place, slot in enumerate(slots) if slot in met)
            return _Rank(len(walk.suites) > 1, cost, len(targets) - len(met), first)
    return None


def _leading_to(targets: set[int], walk: Walk, joined: ProjectGraph) -> list[str]:
    """The walk's suites from which edges lead to a target, whatever is created. Nearest first."""
    before: defaultdict[int, list[int]] = defaultdict(list)
    for slot in chain(walk.sure, *(slots for _, slots in walk.guessed)):
        for target in _after(slot, joined):
            before[target].append(slot)
    order, met = sorted(targets, key=joined.nodes.__getitem__), set(targets)
    for slot in order:  # It grows meanwhile.
        fresh = set(before.get(slot, ())) - met
        met |= fresh
        order += sorted(fresh, key=joined.nodes.__getitem__)
    suites = {joined.slot_of(graph.suite_node(each)): each for each in walk.suites}
    return [suites[each] for each in order if each in suites]


def _after(slot: int, joined: ProjectGraph) -> Iterator[int]:
    yield from joined.sure[slot]
    yield from (each & SLOT_MASK for each in joined.guessed[slot])
    tag = joined.tags[slot]
    if tag == graph.CALLED:
        yield joined.run_slot(slot)
    elif tag in graph.GATES:
        yield from joined.after(joined.sibling(slot, graph.GATES[tag][0]), joined.sure)


def _runs_steps(linked: LinkedFile) -> bool:
    is_glue = any(suite == graph.STEPS_SUITE for _, suite in linked.graph.suites)
    return not is_glue and any(fingerprint(each) in linked.names for each in _STEP_RUNNERS)


def _top_level(suite: str, path: str, linked: LinkedFile) -> str:
    if suite == path:  # A file in another language is one suite, and one method named after it.
        return decode_methods(linked.methods)[0].class_name
    return qualify(linked.package, suite[len(linked.package) :].lstrip(".").partition(".")[0])


def _stem(path: str) -> str:
    return path.rpartition("/")[2].partition(".")[0]
