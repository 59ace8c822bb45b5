"""Which methods an application itself uses. The public methods of a library are all in use."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from strew_server.program.reach import graph
from strew_server.program.reach.doubt import KIND_SHIFT, Guess
from strew_server.program.reach.joining import SLOT_BITS, SLOT_MASK, ProjectGraph
from strew_server.program.reach.linked import FileFlag, MethodFlag, MethodRecord

_CALLS = {Guess.OVERLOAD >> KIND_SHIFT, Guess.UNKNOWN_TYPE >> KIND_SHIFT}
_WHILE_IT_RUNS = (
    graph.EVERYWHERE,
    graph.ANY_CONTEXT,
    graph.ANY_SETTINGS,
    graph.ANY_REQUEST,
    graph.GETTERS,
    graph.SETTERS,
)


class Uses(NamedTuple):
    paths: set[str]
    """The files of applications."""
    called: set[int]
    """Calls lead to these methods from what a framework calls, or from `main`."""
    possible: set[int]
    """Any guess counts too."""


def find_uses(
    joined: ProjectGraph, files: Mapping[str, int], records_of: Callable[[str], list[MethodRecord]]
) -> Uses:
    """`files` has each file of the product, with its `FileFlag`s."""
    modules: defaultdict[str, list[str]] = defaultdict(list)
    for path in files:
        modules[graph.module_of(path)].append(path)
    paths = set()
    for members in modules.values():
        mains = [each for each in members if files[each] & FileFlag.MAIN]
        if any(files[each] & FileFlag.APPLICATION for each in members) or (
            mains and _is_mostly_run_by(mains, members, joined, records_of)
        ):
            paths.update(members)
    if not paths:
        return Uses(paths, set(), set())
    public = (
        each.node
        for path in files.keys() - paths
        for each in records_of(path)
        if not each.flags & MethodFlag.PRIVATE
    )
    met = bytearray(len(joined.tags))
    called = _follow((graph.ENTRIES, *public), joined, met, _CALLS.__contains__)
    possible = _follow((*called, *_WHILE_IT_RUNS, graph.ENTRIES), joined, bytearray(len(met)), _any)
    return Uses(paths, called, possible)


def _is_mostly_run_by(
    mains: list[str],
    members: list[str],
    joined: ProjectGraph,
    records_of: Callable[[str], list[MethodRecord]],
) -> bool:
    """Many a library has a stray `main`."""
    roots = (each.node for path in mains for each in records_of(path) if each.name == "main")
    called = _follow(roots, joined, bytearray(len(joined.tags)), _CALLS.__contains__)
    methods = [e.node for path in members for e in records_of(path) if e.flags & MethodFlag.LOGIC]
    return 2 * len(called.intersection(methods)) >= len(methods)


def _any(_: int) -> bool:
    return True


def _follow(
    roots: Iterable[int], joined: ProjectGraph, met: bytearray, takes: Callable[[int], bool]
) -> set[int]:
    """The methods that are called, whether or not anything creates their classes."""
    order = [slot for slot in map(joined.slot_of, roots) if slot is not None]
    for slot in order:
        targets = [*joined.sure[slot]]
        targets += (each & SLOT_MASK for each in joined.guessed[slot] if takes(each >> SLOT_BITS))
        if joined.tags[slot] == graph.CALLED:
            targets.append(joined.run_slot(slot))
        for target in targets:
            if not met[target]:
                met[target] = 1
                order.append(target)
    return {joined.nodes[each] for each in order if joined.tags[each] == graph.RUN}
