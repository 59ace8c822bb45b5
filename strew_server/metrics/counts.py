"""The counts that every ratio is made of."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import astuple


class Counts(Struct, frozen=True, array_like=True, gc=False):
    sloc: int = 0
    tloc: int = 0
    test_cases: int = 0
    assertions: int = 0
    source_classes: int = 0
    test_classes: int = 0
    conditionals: int = 0
    """In source files only."""
    disabled_tests: int = 0
    source_files: int = 0
    test_files: int = 0
    placeholder_tests: int = 0
    """Their whole body is one call of `fail`."""
    never_run_tests: int = 0
    """They are in an inner class without `@Nested`."""

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*map(int.__add__, astuple(self), astuple(other)))

    def __sub__(self, other: "Counts") -> "Counts":
        return Counts(*map(int.__sub__, astuple(self), astuple(other)))


def total(parts: Iterable[Counts]) -> Counts:
    return Counts(*map(sum, zip(*map(astuple, parts), strict=True)))
