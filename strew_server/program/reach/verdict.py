"""The closure's outcome for each source file, in the compact form that is cached."""

from collections.abc import Mapping, Set

from msgspec import Struct

from strew_server.program.reach import graph
from strew_server.program.reach.closure import Program, walks
from strew_server.program.reach.estimate import Tally
from strew_server.program.reach.linked import Mark, MethodRecord


class Verdict(Struct, array_like=True, gc=False):
    reached: set[int]
    unknown: set[int]
    """Of the source files' methods. The rest are unreached."""
    tallies: dict[str, dict[str, Tally]]
    """By path and top-level class."""


def judge(
    program: Program,
    methods: Mapping[str, list[MethodRecord]],
    in_tests: Set[int],
    broken: Set[str],
) -> Verdict:
    """`in_tests` has the methods of test files. No claim is made about the `broken` files."""
    sure: set[int] = set()
    possible: set[int] = set()
    for walk in walks(program):
        sure |= walk.sure
        possible |= walk.possible
    direct = _called_by(program, sure & in_tests)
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


def _called_by(program: Program, callers: Set[int]) -> set[int]:
    """With the overrides, and the handlers of the routes that they ask for."""
    met: set[int] = set()
    frontier = callers
    while following := set().union(*filter(None, map(program.sure.get, frontier))) - met:
        met |= following
        frontier = {
            each for each in following if each & graph.TAG_BITS in (graph.CALLED, graph.ROUTE)
        }
    return {each & ~graph.TAG_BITS for each in met if each & graph.TAG_BITS <= graph.CALLED}
