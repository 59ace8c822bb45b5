"""The reports that a project has. Each kind is read when it is first asked for."""

import hashlib
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import msgspec
from msgspec import Struct

from strew_server.metrics.measured import RunResults, SeededRun
from strew_server.project.index import Index
from strew_server.project.layout import ROOT_MODULE
from strew_server.project.reports.places import Report, Search, of_kind
from strew_server.store.cache import code_fingerprint

_Value = TypeVar("_Value")
_LONGEST_REPORT_NS = 600 * 10**9
"""JaCoCo's own data may be this much newer than its XML, as when integration tests follow."""


class Wanted(Struct, frozen=True):
    """What the command line says. Reports that it names stand in for those of their kind."""

    search: bool = True
    coverage: Sequence[Path] = ()
    has_own_junit: bool = False


UNASKED = Wanted()


class Outcomes(Struct, frozen=True):
    run: RunResults | None = None
    time: float = 0
    notes: tuple[str, ...] = ()


class Faults(Struct, frozen=True):
    run: SeededRun | None = None
    notes: tuple[str, ...] = ()


class Reports:
    def __init__(self, search: Search, files: tuple[Report, ...], index: Index) -> None:
        self.search, self.files, self._index = search, files, index
        self.coverage = of_kind("jacoco", files)

    @cached_property
    def outcomes(self) -> Outcomes:
        """Of the tests."""
        if not (files := of_kind("junit", self.files)):
            return Outcomes()

        def read() -> Outcomes:
            from strew_server.project.reports.outcomes import last_outcomes

            return last_outcomes(self.search.root, files, self._index)

        # The report of a class that is gone no longer counts.
        return self._remembered(files, read, Outcomes, sorted(self._index.state.entries))

    @cached_property
    def faults(self) -> Faults:
        if not (files := of_kind("pit", self.files)):
            return Faults()
        from strew_server.project.reports import faults

        root = self.search.root
        seeded = self._remembered(files, lambda: faults.read_seeded(root, files), faults.Seeded)
        return Faults(*faults.weigh(root, seeded, self._index))

    @property
    def notes(self) -> list[str]:
        """Less those on coverage, which take reach."""
        missing = [
            f"No report is in {each.path}, which 'reports' in strew.toml names. Run the tests."
            for each in of_kind("missing", self.files)
        ]
        return [*self._without_xml(), *missing, *self.outcomes.notes, *self.faults.notes]

    def _without_xml(self) -> list[str]:
        for data in of_kind("exec", self.files):
            # An aggregate, or a report in a place of the user's, may hold any module.
            own = [each for each in self.coverage if each.module == data.module] or self.coverage
            if any(each.time_ns + _LONGEST_REPORT_NS > data.time_ns for each in own):
                continue
            how = "gradle jacocoTestReport', with reports.xml.required = true"
            if data.path.split("/")[-2] == "target":
                how = f"mvn jacoco:report{'-integration' * data.path.endswith('-it.exec')}'"
            state = "is newer than its XML" if own else "has no XML"
            return [f"{data.path} {state}, which strew reads. Make it with '{how}."]
        return []

    def _remembered(
        self,
        files: list[Report],
        read: Callable[[], _Value],
        kind: type[_Value],
        paths: Sequence[str] = (),
    ) -> _Value:
        cache, key = self._index.store.cache, f"reports {stamp(self.search.root, [*files, *paths])}"
        if saved := cache.get(key):
            return msgspec.msgpack.decode(saved, type=kind)
        value = read()
        cache.put_many({key: msgspec.msgpack.encode(value)})
        return value


def stamp(root: Path, files: Sequence[Report | str]) -> str:
    """Changes with the reports, and with the code that reads them."""
    digest = hashlib.sha1(ascii((root, files)).encode(), usedforsecurity=False)
    return f"{code_fingerprint('files', 'project/reports')} {digest.hexdigest()}"


def find_reports(root: Path, index: Index, wanted: Wanted) -> Reports:
    configuration, search = index.configuration, Search(root)
    places = configuration.settings.reports
    if wanted.search and places is not False:
        modules = {entry.module for entry in index.state.entries.values()} - {ROOT_MODULE}
        modules.update(["", *index.state.build_files.folders])
        elsewhere = () if places is True else tuple(configuration.folder / e for e in places)
        search = Search(root, tuple(sorted(modules)), elsewhere)
    files = list(search.run())
    if wanted.coverage:
        from strew_server.files.report_kinds import reports_in

        named = (
            e for place in wanted.coverage for tool, e in reports_in(place) if tool == "jacoco"
        )
        files = [each for each in files if each.kind not in ("jacoco", "exec")]
        files += {each: None for path in named for each in search.report("jacoco", path)}
    if wanted.has_own_junit:
        files = [each for each in files if each.kind != "junit"]
    return Reports(search, tuple(files), index)
