"""The closure's outcome for each source file, in the compact form that is cached."""

from collections.abc import Iterable, Mapping, Set
from itertools import filterfalse

from msgspec import Struct

from strew_server.program.reach import graph
from strew_server.program.reach.closure import Closure
from strew_server.program.reach.estimate import Tally
from strew_server.program.reach.joining import Program
from strew_server.program.reach.linked import Mark, MethodRecord


class Verdict(Struct, array_like=True, gc=False):
    reached: set[int]
    unknown: set[int]
    """Of the source files' methods. The rest are unreached."""
    tallies: dict[str, dict[str, Tally]]
    """By path and top-level class."""


def judge(closure: Closure, methods: Mapping[str, list[MethodRecord]], broken: Set[str]) -> Verdict:
    """No claim is made about the `broken` files."""
    program = closure.program
    sure_places: set[int] = set()
    possible = _methods(program, closure.everywhere)
    for walk in closure.walks():
        sure_places.update(filterfalse(program.tags.__getitem__, walk.sure))
        possible |= _methods(program, walk.possible)
    sure, direct = _methods(program, sure_places), _called_by_tests(program, sure_places)
    verdict = Verdict(set(), set(), {})
    for path, records in methods.items():
        tallies = verdict.tallies[path] = {}
        for each in records:
            name = each.class_name.partition(".")[0]
            tally = tallies.get(name) or tallies.setdefault(name, Tally())
            size = each.statements + each.branches
            tally.branches += each.branches
            tally.with_logic += each.marks & Mark.LOGIC
            if each.node in sure:
                verdict.reached.add(each.node)
                tally.reached_lines += each.code_lines
                tally.reached_size += size
                tally.direct_size += size * (each.node in direct)
                tally.direct_methods += each.node in direct
            elif each.node in possible or path in broken:
                verdict.unknown.add(each.node)
                tally.unknown_lines += each.code_lines
                tally.unknown_size += size
            else:
                tally.unreached_lines += each.code_lines
                tally.unreached_size += size
                tally.unreached_branches += each.branches
    return verdict


def _called_by_tests(program: Program, sure: Set[int]) -> set[int]:
    """With the overrides, and the handlers of the routes that they ask for."""
    tags, table = program.tags, program.sure
    met: set[int] = set()
    frontier = list(sure & set(program.after(program.place_of(graph.TEST_CODE), table)))
    while following := set().union(*map(table.__getitem__, frontier)) - met:
        met |= following
        frontier = [each for each in following if tags[each] in (graph.CALLED, graph.ROUTE)]
    return {program.nodes[each - tags[each]] for each in met if tags[each] <= graph.CALLED}


def _methods(program: Program, places: Iterable[int]) -> set[int]:
    nodes, tags = program.nodes, program.tags
    return {nodes[each] for each in places if not tags[each]}
