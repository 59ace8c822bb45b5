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


def main_packages(
    references: Iterable[tuple[str, str]], sizes: Mapping[str, int], with_main: Iterable[str]
) -> list[str]:
    """Those with a `main` that leads to most of the program, unlike a library's stray tool."""
    edges: dict[State, set[State]] = defaultdict(set)
    for source, target in references:
        edges[source].add(target)
    most = sum(sizes.values()) / 2
    return [
        name
        for name in sorted(set(with_main))
        if sum(sizes[str(each)] for each in reachable(name, edges)) > most
    ]
