"""Ties a JaCoCo report's results to the prints of the methods that they are of.

This is done when strew first sees the report, and kept: the text that was run may soon be gone.
"""

import hashlib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import cached_property

import msgspec
from msgspec import Struct

from strew_server.errors import InputError
from strew_server.files.jacoco_lines import ReportedFile, read_lines
from strew_server.files.text import read_bytes
from strew_server.java.prints import FilePrint
from strew_server.metrics.measured import LineRun
from strew_server.program.reach.answer import Reach
from strew_server.program.reach.ran import RANKS
from strew_server.project.build_files import read_build_files
from strew_server.project.project import Project, fork_project, measurement_key
from strew_server.project.reports.doubts import AGAIN, Doubt, passed_over
from strew_server.project.reports.fitting import results_in
from strew_server.project.reports.outcomes import classes_in
from strew_server.project.reports.past import Mixed
from strew_server.project.reports.places import Report, of_kind
from strew_server.project.reports.times import last_edit
from strew_server.project.reports.witnesses import Disk, Then, Witness
from strew_server.store.cache import code_fingerprint
from strew_server.store.git import GitError
from strew_server.store.trees import Folder

_MOST_MISFITS = 0.25
_LEAST_IDLE = 0.25
_CLOCK_SLACK_NS = 2 * 10**9


class PinnedMethod(Struct, frozen=True, array_like=True, gc=False):
    ran: bool | None
    lines: list[LineRun]
    is_sure: bool
    """False if it may have been edited, within its lines, between the run and this print."""


class PinnedFile(Struct, frozen=True, array_like=True, gc=False):
    content_id: str
    text: FilePrint
    methods: list[PinnedMethod] = []
    """One for each of the text's, if the report has this file."""
    other_lines: list[LineRun] = []
    is_left_out: bool = False
    """The report lacks it, as JaCoCo's settings may ask."""


class Pin(Struct, frozen=True, array_like=True):
    path: str
    time: float = 0
    modules: frozenset[str] = frozenset()
    """Empty for a report that is passed over."""
    sources: dict[str, PinnedFile] = {}
    tests: dict[str, PinnedFile] = {}
    """Those that took part."""
    has_lost_tests: bool = False
    ranks: dict[int, int] = {}
    doubts: dict[str, Doubt] = {}
    """By path."""
    note: str = ""


class Pinner:
    """`reach_of` measures a project by its source alone."""

    def __init__(self, project: Project, reach_of: Callable[[Project], Reach]) -> None:
        self._project, self._reach_of = project, reach_of
        self._last: tuple[Mapping[str, str], Project, Reach] | None = None

    def pin(self, report: Report) -> Pin:
        root, index = self._project.root, self._project.index
        cache = index.store.cache
        try:
            content = hashlib.sha1(read_bytes(root / report.path), usedforsecurity=False)
            settings = measurement_key(root, index.configuration, index.store)
            key = f"pin {code_fingerprint('files')} {settings} {report.path} {content.hexdigest()}"
            # A report that tells when it was made is the same one after a copy or a touch.
            keys = key, f"{key} {report.time_ns}"
            if saved := next(iter(cache.get_many(keys).values()), None):
                return msgspec.msgpack.decode(saved, type=Pin)
            coverage = read_lines(root / report.path)
        except InputError:
            return _passed_over(report, "is broken or half written")
        start = self._disk.start_of(report, coverage.started_ms)
        try:
            pin = self._pin(report, coverage.files, start)
        except GitError:
            return _passed_over(report, "is of earlier code, and git cannot give that")
        with suppress(UnicodeEncodeError):  # A file name in no encoding.
            is_dated = pin.modules and start != report.time_ns
            cache.put_many({keys[not is_dated]: msgspec.msgpack.encode(pin)})
        return pin

    def _pin(self, report: Report, files: list[ReportedFile], start: int) -> Pin:
        disk = self._disk
        reported = disk.locate(files, report)
        if not files or (reported and not any(e.ran for file in files for e in file.methods)):
            return _passed_over(report, "records no run", "Run the tests with JaCoCo's agent.")
        if reported and not any(each.lines for each in reported.values()):
            return _passed_over(report, "has no lines", "Compile with debug information.")
        modules = {disk.files[path].module for path in reported}
        modules.update(e.module for p, e in disk.files.items() if disk.is_in_module_of(report, p))
        paths = [path for path, file in disk.files.items() if file.module in modules]
        then = disk.then(reported, paths, start)
        if not reported or len(then.misfits) > _MOST_MISFITS * len(reported):
            return _passed_over(report, "is of other code")
        pinned = {path: _pinned(each, reported.get(path)) for path, each in then.witnesses.items()}
        sources = {path: e for path, e in pinned.items() if disk.files[path].kind == "source"}
        recompiled = self._recompiled(sources, report, start)
        project, reach = self._as_it_was(then)
        ran = _ran_by_node(sources, project, reach)
        tests = {path: each for path, each in pinned.items() if path not in sources}
        calls = {
            path: reach.called_from(path)
            for path in tests
            if path in reach.links and disk.files[path].counts.test_cases
        }
        absent = self._unlisted(report, start, calls, reach) | _idle(calls, ran)
        doubted = _not_watched(
            sources, set().union(*(calls[e] for e in calls.keys() - absent)), reach
        )
        sources |= {
            path: PinnedFile(sources[path].content_id, sources[path].text)
            for path in (*recompiled, *doubted)
        }
        unsure = [p for p in reported if p not in sources or then.witnesses[p].sure is not None]
        doubts: dict[str, Doubt] = dict.fromkeys([*unsure, *recompiled], "unsure")
        doubts |= dict.fromkeys(then.misfits, "misfit")
        doubts |= dict.fromkeys(absent, "absent")
        doubts |= dict.fromkeys(doubted, "silent")
        if sources.keys().isdisjoint(reported):
            return _passed_over(report, "is older than the code")
        return Pin(
            report.path,
            start / 1e9,
            frozenset(modules),
            sources,
            {path: each for path, each in tests.items() if path not in absent},
            any(e.kind == "test" and e.path not in disk.files for e in project.index.files()),
            {e.node: RANKS[e.status] for path in reported for e in reach.methods(path)},
            doubts,
        )

    def _recompiled(
        self, sources: Mapping[str, PinnedFile], report: Report, start: int
    ) -> list[str]:
        """JaCoCo shows nothing of a class that was compiled anew between the run and the report."""
        disk = self._disk
        return [
            path
            for path, each in sources.items()
            if start < disk.times[path] <= report.time_ns
            and each.content_id != disk.ids[path]
            and _is_silent(each)
        ]

    def _unlisted(
        self, report: Report, start: int, tests: Collection[str], reach: Reach
    ) -> set[str]:
        """The test files that JUnit's reports of this run lack, if there are any such reports."""
        disk = self._disk
        suites = {
            path: {name for _, name in reach.links[path].graph.suites}
            for path in tests
            if path.endswith(".java") and reach.links[path].graph.suites
        }
        modules = {disk.files[path].module for path in tests}
        edit = last_edit(
            (disk.times[p] for p, e in disk.files.items() if e.module in modules), start
        )
        assert self._project.reports
        results = of_kind("junit", self._project.reports.files)
        until = report.time_ns + _CLOCK_SLACK_NS
        listed = classes_in(disk.root, (each for each in results if edit <= each.time_ns <= until))
        unlisted = {
            path
            for path, names in suites.items()
            if listed.isdisjoint({*names, *disk.index.state.entries[path].declares})
        }
        return unlisted if len(unlisted) < len(suites) else set()

    def _as_it_was(self, then: Then) -> tuple[Project, Reach]:
        if self._last is None or self._last[0] != then.in_git:
            project = self._saved
            if then.in_git:
                project, tree = fork_project(project), project.index.tree
                assert isinstance(tree, Folder)
                paths = list(dict.fromkeys([*tree.paths, *then.in_git]))
                mixed = Mixed(project.root, paths, tree.gaps, {**tree.in_git, **then.in_git})
                project.index.sync(mixed, project.index.state.build_files)
            self._last = then.in_git, project, self._reach_of(project)
        return self._last[1:]

    @cached_property
    def _saved(self) -> Project:
        """Tests run on saved files, whether what is measured is staged or still being typed."""
        project, tree = fork_project(self._project), Folder.scan(self._project.root)
        project.index.sync(tree, read_build_files(tree))
        return project

    @cached_property
    def _disk(self) -> Disk:
        return Disk(self._project.root, self._saved.index)


def _pinned(witness: Witness, reported: ReportedFile | None) -> PinnedFile:
    text, sure = witness.text, witness.sure
    if reported is None:
        return PinnedFile(witness.content_id, text, is_left_out=True)
    results, others = results_in(reported, text)
    methods = [
        PinnedMethod(ran, lines, sure is None or method.digest in sure)
        for method, (ran, lines) in zip(text.methods, results, strict=True)
    ]
    return PinnedFile(witness.content_id, text, methods, others if sure is None or sure else [])


def _ran_by_node(sources: Mapping[str, PinnedFile], then: Project, reach: Reach) -> dict[int, bool]:
    found = {}
    for path, file in sources.items():
        if (
            file.methods
            and (e := then.index.state.entries.get(path))
            and e.content_id == file.content_id
        ):
            ran = {m.place: own.ran for m, own in zip(file.text.methods, file.methods, strict=True)}
            for each in reach.methods(path):
                if (said := ran.get((each.name_line, each.name_column))) is not None:
                    found[each.node] = said
    return found


def _idle(calls: Mapping[str, set[int]], ran: Mapping[int, bool]) -> set[str]:
    """The test files most of whose own calls did not run. A few are mocks that strew missed."""
    said = {path: [ran[each] for each in own if each in ran] for path, own in calls.items()}
    idle = {path for path, own in said.items() if own.count(False) > own.count(True)}
    return idle if len(idle) >= _LEAST_IDLE * sum(map(bool, said.values())) else set()


def _not_watched(sources: Mapping[str, PinnedFile], called: set[int], reach: Reach) -> list[str]:
    """A class that the agent excludes, or that a test's class loader rewrites, shows as not run."""
    return [
        path
        for path, file in sources.items()
        if _is_silent(file) and any(e.has_logic and e.node in called for e in reach.methods(path))
    ]


def _is_silent(file: PinnedFile) -> bool:
    said = [each.ran for each in file.methods] + [each.ran for each in file.other_lines]
    return False in said and True not in said


def _passed_over(report: Report, why: str, remedy: str = AGAIN) -> Pin:
    return Pin(report.path, note=passed_over(report.path, why, remedy))
