"""Every file's graph as one, in arrays that load at once and that a change patches in slot."""

from array import array
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain, count, pairwise
from typing import cast

from msgspec import Struct

from strew_server.program.reach import graph
from strew_server.program.reach.conditions import condition_edges
from strew_server.program.reach.doubt import KIND_SHIFT, Guess
from strew_server.program.reach.graph import TAG_MASK, Bytes, Edges, FileGraph, numbers
from strew_server.program.reach.requests import request_edges

SLOT_BITS = 24
"""Above these, the target of a guess has its kind."""
SLOT_MASK = (1 << SLOT_BITS) - 1

_NODE_MASK = (1 << KIND_SHIFT) - 1
_ALWAYS = (
    (graph.ANY_CONTEXT, graph.FOREIGN_CODE),
    (graph.FOREIGN_CODE, graph.SERIALISATION | Guess.CONTAINER),
    (graph.BY_NAME, graph.BY_CLASS),
    # It may be written in another language, or lie in another module.
    (graph.AN_APPLICATION | graph.MADE_FOR_A_TEST, graph.EVERY_BEAN),
    # Where none of a test's requests can be read, it may ask for any route.
    (graph.A_REQUEST | graph.MADE_FOR_A_TEST, graph.ANY_CLIENT),
    (graph.ANY_CLIENT, graph.any_route() | Guess.ANY_REQUEST),
    (graph.ANY_CLIENT, graph.ANY_REQUEST),
)
_MOST_FILES_PATCHED = 200
_OF_A_METHOD = (graph.RUN, graph.CALLED, graph.AVAILABLE)
_LOWEST_BYTE = array("Q", [1]).tobytes().index(1)
_KIND_BYTE = array("Q", [1 << KIND_SHIFT]).tobytes().index(1)
_KIND_BYTE_OF_A_SLOT = array("I", [1 << SLOT_BITS]).tobytes().index(1)
_TO_TAG = bytes(each & TAG_MASK for each in range(256))


class SavedGraph(Struct, frozen=True, array_like=True):
    nodes: Bytes
    sorted_count: int
    first_count: int
    """How many nodes there were before any patch."""
    tags: bytes
    tables: tuple[tuple[Bytes, Bytes, Bytes], ...]
    shared: FileGraph


class Adjacency:
    """The targets of a node's slot lie between its start and its end."""

    def __init__(self, starts: bytes, ends: bytes, targets: bytes) -> None:
        self.starts, self.ends, self.targets = (numbers("I", e) for e in (starts, ends, targets))

    def __getitem__(self, slot: int) -> Sequence[int]:
        return self.targets[self.starts[slot] : self.ends[slot]]

    def __setitem__(self, slot: int, targets: Iterable[int]) -> None:
        self.starts[slot] = len(self.targets)
        self.targets.extend(targets)
        self.ends[slot] = len(self.targets)


class ProjectGraph:
    """A node is known by its slot: its position in these arrays."""

    def __init__(self, stored: SavedGraph) -> None:
        self.nodes = numbers("Q", stored.nodes)
        self.tags = bytearray(stored.tags)
        self.sure, self.guessed = (Adjacency(*each) for each in stored.tables)
        self._first_count = stored.first_count
        self.changes: list[tuple[int, int]] | None = None
        """The edges that came or went since it was stored. None if its slots are new."""
        self._sorted_count, self._shared = stored.sorted_count, stored.shared
        self._added = dict(zip(self.nodes[stored.sorted_count :], count(stored.sorted_count)))

    def slot_of(self, node: int) -> int | None:
        slot = bisect_left(self.nodes, node, 0, self._sorted_count)
        return (
            slot
            if slot < self._sorted_count and self.nodes[slot] == node
            else self._added.get(node)
        )

    def sibling(self, slot: int, tag: int) -> int | None:
        """The node with another tag of the same class."""
        return self.slot_of(self.nodes[slot] & ~TAG_MASK | tag)

    def run_slot(self, slot: int) -> int:
        """Of the method that has this slot for one of its three."""
        return slot - self.tags[slot]

    def after(self, slot: int | None, table: Adjacency) -> Sequence[int]:
        return () if slot is None else table[slot]

    def stored(self) -> SavedGraph:
        """It shares these arrays, so none may be patched afterwards."""
        tables = tuple(
            (_view(each.starts), _view(each.ends), _view(each.targets))
            for each in (self.sure, self.guessed)
        )
        return SavedGraph(
            _view(self.nodes),
            self._sorted_count,
            self._first_count,
            bytes(self.tags),
            tables,
            self._shared,
        )

    def patch(self, old: FileGraph, new: FileGraph) -> None:
        """An edge that two files give is there twice, and so outlives one of them."""
        for table, before, after in (
            (self.sure, old.sure, new.sure),
            (self.guessed, old.guessed, new.guessed),
        ):
            changes: defaultdict[int, Counter[int]] = defaultdict(Counter)
            gone, come = (before.pairs(), after.pairs()) if before != after else (set(), set())
            for pairs, step in ((gone - come, -1), (come - gone, 1)):
                for source, target in pairs:
                    kind = target >> KIND_SHIFT << SLOT_BITS
                    slots = changes[self._slot_for(source)]
                    slots[self._slot_for(target & _NODE_MASK) | kind] += step
            for slot, change in changes.items():
                self.changes = self.changes or []
                self.changes += ((slot, target & SLOT_MASK) for target in change)
                change.update(table[slot])
                table[slot] = change.elements()

    def patch_shared(self, parts: Iterable[FileGraph]) -> None:
        shared = _shared_edges(list(parts))
        self.patch(self._shared, shared)
        self._shared = shared

    def _slot_for(self, node: int) -> int:
        if (slot := self.slot_of(node)) is not None:
            return slot
        for each in _kin(node):
            self._added[each] = len(self.nodes)
            self.nodes.append(each)
            self.tags.append(each & TAG_MASK)
            for table in (self.sure, self.guessed):
                table.starts.append(0)
                table.ends.append(0)
        return self._added[node]


def join(
    parts: Mapping[str, FileGraph],
    earlier: SavedGraph | None,
    earlier_parts: Mapping[str, FileGraph],
) -> ProjectGraph:
    """`earlier` is what was joined from `earlier_parts`."""
    nothing = FileGraph()
    changes = [
        (old, new)
        for path in parts.keys() | earlier_parts.keys()
        for old, new in [(earlier_parts.get(path, nothing), parts.get(path, nothing))]
        if old is not new and old != new
    ]
    if earlier is None or len(changes) > _MOST_FILES_PATCHED or _is_worn(earlier, parts):
        return _join_afresh(list(parts.values()))
    joined = ProjectGraph(earlier)
    joined.changes = []
    for old, new in changes:
        joined.patch(old, new)
    if any(old.facts != new.facts for old, new in changes):
        joined.patch_shared(parts.values())
    return joined


def _is_worn(stored: SavedGraph, parts: Mapping[str, FileGraph]) -> bool:
    """Patches leave the targets that they replace, and the nodes that are gone."""
    needed = sum(len(each.sure.targets) + len(each.guessed.targets) for each in parts.values()) // 8
    held = sum(len(targets) for _, _, targets in stored.tables) // 4
    return held > 3 * needed + 1_000 or len(stored.tags) > 1.2 * stored.first_count + 1_000


def _shared_edges(parts: Sequence[FileGraph]) -> FileGraph:
    """The edges that belong to no one file."""
    facts = [each.facts for each in parts if each.facts]
    edges: defaultdict[int, set[int]] = defaultdict(set)
    for source, target in (*_ALWAYS, *request_edges(facts), *condition_edges(facts)):
        edges[source].add(target)
    return FileGraph.of(edges)


def _join_afresh(parts: list[FileGraph]) -> ProjectGraph:
    shared = _shared_edges(parts)
    parts.append(shared)
    groups = [_concatenated(e.sure for e in parts), _concatenated(e.guessed for e in parts)]
    slots = _Slots(zip(_sorted_with_kin(set(groups[0][0]).union(groups[1][0])), count()))
    sorted_count = len(slots)
    targets = [_slots_of(group[2], slots) for group in groups]
    if len(slots) > SLOT_MASK:
        raise MemoryError
    tables = tuple(
        _table(group[0], group[1], each, slots) for group, each in zip(groups, targets, strict=True)
    )
    nodes = array("Q", list(slots)).tobytes()
    tags = nodes[_LOWEST_BYTE::8].translate(_TO_TAG)
    return ProjectGraph(SavedGraph(nodes, sorted_count, len(tags), tags, tables, shared))


def _slots_of(targets: "array[int]", slots: Mapping[int, int]) -> "array[int]":
    """Each keeps its kind. Slices of bytes move them all at once."""
    nodes = memoryview(targets).cast("B")
    kinds = bytes(nodes[_KIND_BYTE::8])
    nodes[_KIND_BYTE::8] = bytes(len(kinds))
    found = array("I", list(map(slots.__getitem__, targets)))
    with memoryview(found).cast("B") as view:
        view[_KIND_BYTE_OF_A_SLOT::4] = kinds
    return found


def _sorted_with_kin(sources: set[int]) -> "array[int]":
    methods = {node & ~TAG_MASK for node in sources if node & TAG_MASK <= graph.AVAILABLE}
    nodes = [node for node in sources if node & TAG_MASK > graph.AVAILABLE]
    nodes += [node | tag for node in sorted(methods) for tag in _OF_A_METHOD]
    # Read from an array, the numbers lie in order in memory, which speeds all later passes.
    return array("Q", sorted(nodes))


class _Slots(dict[int, int]):
    """Nodes that no edge starts from come after the sorted ones."""

    def __missing__(self, node: int) -> int:
        self.update(zip(_kin(node), count(len(self))))
        return self[node]


def _view(data: "array[int]") -> Bytes:
    return cast("Bytes", memoryview(data).cast("B"))


def _kin(node: int) -> list[int]:
    """The nodes that get their slots together."""
    return (
        [node & ~TAG_MASK | tag for tag in _OF_A_METHOD]
        if node & TAG_MASK in _OF_A_METHOD
        else [node]
    )


def _concatenated(edges: Iterable[Edges]) -> "list[array[int]]":
    columns = zip(*((each.sources, each.counts, each.targets) for each in edges), strict=True)
    return [array("Q", b"".join(each)) for each in columns]


def _table(
    sources: Sequence[int], counts: Sequence[int], targets: "array[int]", slots: Mapping[int, int]
) -> tuple[bytes, bytes, bytes]:
    empty = bytes(4 * len(slots))
    table = Adjacency(empty, empty, targets.tobytes())
    starts, ends = table.starts, table.ends
    further: defaultdict[int, list[Sequence[int]]] = defaultdict(list)
    spans = pairwise(accumulate(counts, initial=0))
    for slot, (start, end) in zip(map(slots.__getitem__, sources), spans, strict=True):
        if ends[slot]:
            further[slot].append(table.targets[start:end])
        else:
            starts[slot], ends[slot] = start, end
    for slot, groups in further.items():
        table[slot] = chain(table[slot], *groups)
    return starts.tobytes(), ends.tobytes(), table.targets.tobytes()
