"""Whole projects with their true line coverage, and how many seeded faults were caught."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from benchmarks import maven_data, reach_data
from strew_server.program.reach.estimate import Shares
from strew_server.project.project import Project, open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache

Kind = Literal["application", "library", "Debian library"]
"""The first two were given PIT's default mutants, and the last our own two kinds of fault."""


class Truth(NamedTuple):
    name: str
    kind: Kind
    folder: Path
    coverage: float
    seeded: int
    caught: int


def truths(is_set_aside: bool) -> Iterator[Truth]:
    for tables in (maven_data.SHARED, maven_data.OURS):
        for kind in ("application", "library") if tables.exists() else ():
            for each in maven_data.modules(tables, kind):
                if each.is_set_aside == is_set_aside:
                    yield Truth(each.repository, kind, each.folder, each.coverage, *each.mutants)
    for subject in reach_data.libraries():
        if subject.is_set_aside == is_set_aside:
            covered = sum(each.covered for each in subject.classes.values())
            coverage = covered / (covered + sum(each.missed for each in subject.classes.values()))
            faults = reach_data.seeded_faults(subject.name)
            yield Truth(subject.name, "Debian library", subject.folder, coverage, *faults)


def measure(truth: Truth, cache: Cache) -> tuple[Project, Shares]:
    """With no report at hand."""
    project = open_project(truth.folder, cache, baseline="open-source", with_shapes=True)
    return project, measure_reach(project).shares()
