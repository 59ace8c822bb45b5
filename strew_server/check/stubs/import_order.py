"""The order and the groups of imports, learnt from pairs of them in the project's files."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations, pairwise

from strew_server.check.stubs.sources import Import, JavaFile

_Kind = tuple[bool, str]
_Pair = tuple[int, _Kind, _Kind]
_DEPTHS = (2, 1, 0, -1)
"""Imports are alike by the first parts of their names, by being the JDK's, or just as statics."""


class ImportOrder:
    """Where nothing tells, statics come first and apart, and each group is in ASCII order."""

    def __init__(self, files: Iterable[JavaFile], own: JavaFile | None = None) -> None:
        self._swapped: Counter[_Pair] = Counter()
        self._apart: Counter[_Pair] = Counter()
        for file in files:
            self._learn(file, 1)
        if own:
            self._learn(own, 100)

    def place(self, new: Import, others: Sequence[Import]) -> int:
        """The position at which it is out of order with the fewest of them."""
        costs = accumulate((1 if self._is_before(new, e) else -1 for e in others), initial=0)
        return min(enumerate(costs), key=lambda each: each[1])[0]

    def gap(self, first: Import, second: Import) -> str:
        votes = _asked(self._apart, *sorted((first, second), key=_plain_order))
        return "\n\n" if (votes > 0 if votes else first.is_static != second.is_static) else "\n"

    def sorted(self, imports: Iterable[Import]) -> list[Import]:
        ordered: list[Import] = []
        for each in sorted(imports, key=_plain_order):
            ordered.insert(self.place(each, ordered), each)
        return ordered

    def joined(self, imports: Sequence[Import]) -> str:
        rest = (self.gap(above, each) + str(each) for above, each in pairwise(imports))
        return "".join((*map(str, imports[:1]), *rest))

    def _is_before(self, first: Import, second: Import) -> bool:
        low, high = sorted((first, second), key=_plain_order)
        return (low == first) != (_asked(self._swapped, low, high) > 0)

    def _learn(self, file: JavaFile, weight: int) -> None:
        places: dict[_Kind, tuple[Import, int]] = {}
        group, row = 0, 0
        for each, node in file.imports.items():
            group += node.start_point.row > row + 1
            row = node.end_point.row
            places.setdefault(_kind(each, _DEPTHS[0]), (each, group))
        for (above, ours), (below, theirs) in combinations(places.values(), 2):
            low, high = sorted((above, below), key=_plain_order)
            for depth in _DEPTHS:
                pair = depth, _kind(low, depth), _kind(high, depth)
                self._swapped[pair] += weight if low != above else -weight
                self._apart[pair] += weight if ours != theirs else -weight


def _asked(votes: Counter[_Pair], low: Import, high: Import) -> int:
    """The votes on the narrowest kinds that have any."""
    if _kind(low, _DEPTHS[0]) == _kind(high, _DEPTHS[0]):
        return -1
    found = (votes[depth, _kind(low, depth), _kind(high, depth)] for depth in _DEPTHS)
    return next(filter(None, found), 0)


def _kind(each: Import, depth: int) -> _Kind:
    parts = each.name.split(".")
    if depth > 0:
        return each.is_static, ".".join(parts[:depth])
    is_of_jdk = not (depth or each.is_static) and parts[0] in ("java", "javax")
    return each.is_static, "java" * is_of_jdk


def _plain_order(each: Import) -> tuple[bool, str]:
    return not each.is_static, each.name
