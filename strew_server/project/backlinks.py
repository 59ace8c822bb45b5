"""Who refers to what: the index's references turned around, so that none needs a search."""

from collections.abc import Iterable

from strew_server.project.links import Target
from strew_server.project.measures import Link, MeasuredFile


class Backlinks:
    """`consulted` and `mentioned` are names joined by spaces, as in the index's entries."""

    def __init__(self) -> None:
        self._consulting: dict[str, set[str]] = {}
        self._mentioning: dict[str, set[str]] = {}
        self._tests: dict[Target, dict[str, Link]] = {}

    def consulting(self, names: Iterable[str]) -> set[str]:
        """The files whose test cases depend on a type with one of these simple names."""
        return {path for name in names for path in self._consulting.get(name, ())}

    def mentioning(self, names: Iterable[str]) -> set[str]:
        """The files that use a type with one of these simple names."""
        return {path for name in names for path in self._mentioning.get(name, ())}

    def tests_of(self, target: Target) -> list[tuple[str, Link]]:
        return list(self._tests.get(target, {}).items())

    def add(self, file: MeasuredFile, consulted: str, mentioned: str) -> None:
        for users, names in ((self._consulting, consulted), (self._mentioning, mentioned)):
            for name in names.split():
                users.setdefault(name, set()).add(file.path)
        for link in file.links:
            self._tests.setdefault((link.path, link.name), {})[file.path] = link

    def remove(self, file: MeasuredFile, consulted: str, mentioned: str) -> None:
        # Empty sets go, or every half-typed name would stay for good.
        for users, names in ((self._consulting, consulted), (self._mentioning, mentioned)):
            for name in names.split():
                users[name].remove(file.path)
                if not users[name]:
                    del users[name]
        for link in file.links:
            target = link.path, link.name
            del self._tests[target][file.path]
            if not self._tests[target]:
                del self._tests[target]
