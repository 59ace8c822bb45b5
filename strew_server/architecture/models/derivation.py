"""Guesses an architecture from the references between a program's packages."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from strew_server.architecture.models.flow import (
    Architecture,
    State,
    Transfer,
    build_architecture,
    reachable,
)

START, END = "(start)", "(end)"
"""Virtual modules that never fail. No Java package can have these names."""


def derive_architecture(
    references: Iterable[tuple[str, str]],
    sizes: Mapping[str, int],
    indices: Mapping[str, float],
    entries: Collection[str],
) -> Architecture:
    """`references` has a pair of packages for each class that uses another.

    Control leaves a package in proportion to its references. One that stays within the package
    ends the run, and each package has one more of those, so that every loop has an exit. A run
    starts in one of `entries`, in proportion to their sizes.
    """
    counts: dict[str, Counter[str]] = {name: Counter({END: 1}) for name in sorted(indices)}
    for source, target in references:
        counts[source][END if target == source else target] += 1
    counts = {START: Counter({name: sizes[name] for name in entries}), **counts}
    flow: list[Transfer] = []
    for source, targets in counts.items():
        total = targets.total()
        flow += (Transfer(source, name, count / total) for name, count in sorted(targets.items()))
    reliabilities = {START: 1.0, **dict(sorted(indices.items())), END: 1.0}
    return build_architecture(flow, reliabilities, START, END)


def leading_to_most(
    references: Iterable[tuple[str, str]], classes: int, with_main: Iterable[str]
) -> list[str]:
    """The classes whose `main` leads to most classes, unlike a library's stray tool.

    By packages, one reference to a large package would stand for all of it.
    """
    edges: dict[State, set[State]] = defaultdict(set)
    for source, target in references:
        edges[source].add(target)
    return [name for name in with_main if 2 * len(reachable(name, edges)) > classes]
