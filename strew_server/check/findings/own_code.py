"""Tells the code that a team is expected to test from what merely lives beside it."""

import re
from weakref import WeakKeyDictionary

from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
from strew_server.project.measures import MeasuredFile

_COPYRIGHT = re.compile(rb"Copyright\W+(?:\([cC]\)|[cC]\)|[\d\s,-]|present)*([A-Za-z][A-Za-z ]*)")
_TESTS_SAMPLED = 5
_copied_by_index: WeakKeyDictionary[Index, dict[str, bool]] = WeakKeyDictionary()
_holder_by_index: WeakKeyDictionary[Index, bytes | None] = WeakKeyDictionary()


def is_own_product(index: Index, file: MeasuredFile) -> bool:
    if is_beside_the_product(file.path, file.package):
        return False
    copied = _copied_by_index.setdefault(index, {})
    if file.package not in copied:
        copied[file.package] = _is_copied(index, file.package)
    return not copied[file.package]


def _is_copied(index: Index, package: str) -> bool:
    """The tests agree on a copyright holder, and most of the package names others."""
    if index not in _holder_by_index:
        _holder_by_index[index] = _holder_of_tests(index)
    if (ours := _holder_by_index[index]) is None:
        return False
    theirs = _holders(index, [each.path for each in index.files() if each.package == package])
    return sum(holder != ours for holder in theirs) > len(theirs) / 2


def _holder_of_tests(index: Index) -> bytes | None:
    tests = sorted(each.path for each in index.files() if each.counts.test_cases)
    if len(tests) < _TESTS_SAMPLED:
        return None
    holders = set(_holders(index, tests[:: len(tests) // _TESTS_SAMPLED]))
    return holders.pop() if len(holders) == 1 else None


def _holders(index: Index, paths: list[str]) -> list[bytes]:
    saved = sorted(set(paths).intersection(index.tree.paths))
    notices = (
        _COPYRIGHT.search(data, 0, 1000)
        for data in index.tree.read(saved)
        if isinstance(data, bytes)
    )
    return [notice[1].strip().lower() for notice in notices if notice]
