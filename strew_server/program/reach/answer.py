"""What the tests reach, as every front end reads it."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import msgspec
from msgspec import Struct

from strew_server.java.shapes import fingerprint
from strew_server.metrics.measured import LineRun
from strew_server.program.reach import explaining
from strew_server.program.reach.closure import Closure, Plan, plan_for
from strew_server.program.reach.doubt import Doubt
from strew_server.program.reach.estimate import (
    Shares,
    Tally,
    shares_of,
    tallies_of,
    total,
)
from strew_server.program.reach.graph import STEPS_SUITE, UNREAD, node_of
from strew_server.program.reach.joining import ProjectGraph
from strew_server.program.reach.judging import (
    FileResults,
    Judged,
    LastRun,
    Status,
    judge_file,
    with_results,
)
from strew_server.program.reach.linked import (
    LinkedFile,
    MethodFlag,
    MethodRecord,
    decode_methods,
)
from strew_server.program.reach.suggestions import Choice, choose_tests
from strew_server.program.reach.uses import Uses, find_uses
from strew_server.program.reach.verdict import Footprint, Verdict, judge, still_holds
from strew_server.program.symbols import qualify

if TYPE_CHECKING:
    from strew_server.program.reach.ran import Evidence
    from strew_server.program.reach.selecting import Selected

__all__ = [
    "ClassReach",
    "Earlier",
    "Method",
    "Reach",
    "Roles",
    "Shares",
    "Status",
    "Step",
    "Suggestion",
    "Summary",
]

_REFUSED = re.compile(r"(?i)40[0-5]|422|unauth|forbidden|invalid|badrequest|without")
"""A test of a refusal may stop short of the method, so it is named last."""
_LEAST_LINES_FOR_A_NOTE = 2_000
_RESULTS = msgspec.msgpack.Decoder(FileResults)


@dataclass(frozen=True, slots=True)
class Method:
    """Lines and columns count from 0."""

    path: str
    class_name: str
    name: str
    parameters: tuple[str, ...]
    line: int
    end_line: int
    name_line: int
    name_column: int
    code_lines: int
    """Without those of the methods of any class inside it."""
    branches: int
    has_logic: bool
    is_private: bool
    is_static: bool
    is_constructor: bool
    status: Status
    run_chance: float
    untested: bool
    """The verdict. It is a proof only where `status` is "unreached"."""
    is_unused: bool
    """It is untested, and nothing in its application uses it."""
    is_worth_reporting: bool
    """It is in the product, and strew asks for a test of it: see `Judged.is_worth_reporting`."""
    node: int = 0
    ran: bool | None = None
    """In the last test run. None where no report speaks for it as it is now."""
    ran_before_an_edit: bool = False
    gaps: tuple[LineRun, ...] = ()
    """Its lines that did not run, or that have a branch which was not taken."""

    @property
    def is_tested(self) -> bool:
        """One that is neither this nor `untested` is in doubt."""
        return self.ran_before_an_edit or (
            self.status == "reached" if self.ran is None else self.ran
        )


@dataclass(frozen=True, slots=True)
class ClassReach:
    shares: Shares
    is_direct: bool


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A method to test, with what its test would newly reach."""

    method: Method
    branches: int
    lines: int
    methods: int


@dataclass(frozen=True, slots=True)
class Step:
    name: str
    path: str
    line: int
    is_constructor: bool = False


class Roles(NamedTuple):
    """The paths of the files that count. Other linked files only carry calls."""

    sources: frozenset[str]
    tests: frozenset[str]
    beside_the_product: frozenset[str]


class Summary(Struct, array_like=True):
    """All that a plain check needs, so that an unchanged project's graph is not read again."""

    verdict: Verdict
    tallies: dict[str, dict[str, Tally]]
    """By path and top-level class."""
    choices: list[Choice]
    unused: dict[str, set[int]]
    """By path."""
    guessed_files: dict[int, str]
    """The paths of the files that doubts are about, by their nodes."""
    results: dict[str, bytes]
    """By path, its `FileResults`. They stay encoded, since most runs need few of them."""
    run: LastRun


class Earlier(NamedTuple):
    """The answer from before the patches to the graph."""

    summary: Summary
    footprint: Footprint
    same_paths: Collection[str]
    """The files whose methods are as they were."""


class Reach:
    """A snapshot. The explanations are worked out when they are first asked for."""

    def __init__(
        self,
        links: Mapping[str, LinkedFile],
        roles: Roles,
        join: Callable[[], ProjectGraph],
        known: Summary | Earlier | None,
        evidence: "Evidence | None" = None,
    ) -> None:
        self.join = join
        self.links, self._roles = links, roles
        self.paths = sorted(roles.sources)
        self._records: dict[str, list[MethodRecord]] = {}
        self._judged: dict[str, list[Judged]] = {}
        self._by_source: dict[str, list[Judged]] = {}
        self._results = known.results if isinstance(known, Summary) else {}
        self.footprint: Footprint | None = None
        """None where the whole summary was known."""
        self.summary = known if isinstance(known, Summary) else self._summarise(known, evidence)
        self.run = self.summary.run
        self._verdict = self.summary.verdict

    def shares(self, paths: Iterable[str] | None = None) -> Shares:
        return shares_of(self._project if paths is None else self._tally(paths))

    def shares_by_source(self, paths: Iterable[str]) -> Shares:
        """As they would be with no report."""
        files = (tallies_of(self._judged_by_source(e, self._verdict), FileResults()) for e in paths)
        return shares_of(total(each for tallies in files for each in tallies.values()))

    def classes(self, path: str) -> dict[str, ClassReach]:
        """The top-level classes that hold a method with a body, by simple name."""
        return {
            name: ClassReach(shares_of(tally), bool(tally.direct_methods))
            for name, tally in self.summary.tallies.get(path, {}).items()
            if name
        }

    def methods(self, path: str) -> list[Method]:
        judged = self._judged_in(path, self._verdict) if path in self._roles.sources else []
        return [self._method(path, each) for each in judged]

    def test_next(self) -> list[Suggestion]:
        return [
            Suggestion(method, each.branches, each.lines, each.methods)
            for each in self.summary.choices
            for method in self.methods(each.path)
            if method.node == each.node
        ]

    def unused(self) -> list[Method]:
        """The untested methods with logic that nothing in an application uses."""
        paths = sorted(self.summary.unused)
        return [each for path in paths for each in self.methods(path) if each.is_unused]

    def is_application(self) -> bool:
        """Most of the product's files are in modules that run by themselves."""
        product, uses = self._uses()
        return 2 * len(uses.paths) > len(product)

    def called_from(self, path: str) -> set[int]:
        """The nodes of the methods that this test file calls itself."""
        from strew_server.program.reach.ran import callees

        own = (each.node for each in self._records_of(path))
        return callees(own, self.join()) & self._verdict.direct

    def tests_of(self, method: Method) -> list[Step]:
        steps = (
            self._case(case, trail) for trail in self._trails_to(method) for case in trail.cases
        )
        return list(dict.fromkeys(steps))[: explaining.MOST_TESTS]

    def tests_meeting(self, nodes: Iterable[int], paths: Iterable[str] = ()) -> "list[Selected]":
        """The test classes that may meet these, or any method in these files, the surest first."""
        from strew_server.program.reach.selecting import select_tests

        inside = (e.node for path in paths if path in self.links for e in self._records_of(path))
        tests = {path: self.links[path] for path in self._roles.tests}
        return select_tests(self.join(), self._plan, tests, [*nodes, *inside])

    def chain(self, method: Method) -> list[Step]:
        """From the nearest test, or from its set-up, down to the method."""
        trail = next(iter(self._trails_to(method)), None)
        if trail is None:
            return []
        slots = [self._slot(method.node)]
        while (caller := trail.callers.get(slots[-1], -1)) >= 0:
            slots.append(caller)
        first = slots.pop() if slots[-1] in self._cases else next(iter(trail.cases), None)
        steps = [self._step(each) for each in reversed(slots) if each in self._owners]
        return steps if first is None else [self._case(first, trail), *steps]

    def through(self, path: str, name: str) -> list[str]:
        """The source classes through which tests run this one, the most used first."""
        class_name = qualify(self.links[path].package, name)
        callers: Counter[str] = Counter()
        naming: set[str] = set()
        for method in self.methods(path):
            if f"{method.class_name}.".startswith(f"{class_name}."):
                steps = [step for step in self.chain(method) if step.path in self._roles.sources]
                if step := next(
                    (e for e in reversed(steps) if self._top_level(e) != class_name), None
                ):
                    callers[self._top_level(step)] += 1
                    if fingerprint(name) in self.links[step.path].names:
                        naming.add(self._top_level(step))
        # Where some name it, the others only call an interface that it happens to implement.
        named = [each for each, _ in callers.most_common() if each in naming]
        return named or [each for each, _ in callers.most_common()]

    def reason(self, method: Method) -> str:
        """For an unknown method, the weakest guess on the likeliest way to it."""
        doubt = self._doubt(method)
        return doubt.words(self.summary.guessed_files.get(doubt.file, "")) if doubt else ""

    def guessed_from(self, method: Method) -> str:
        """The test class, or test file in another language, where that way starts, if known."""
        doubt = self._doubt(method)
        return doubt.suite if doubt and doubt.suite != STEPS_SUITE else ""

    @property
    def note(self) -> str:
        tally = self._project
        lines = tally.reached_lines + tally.unreached_lines + tally.unknown_lines
        if 2 * (tally.ran_lines + tally.not_run_lines) > lines:
            return ""
        if lines >= _LEAST_LINES_FOR_A_NOTE and tally.doubtful_lines > 0.4 * lines:
            return (
                "Much of this code is run by reflection, a container or unread code, so reach "
                "tells little here. Run the tests with JaCoCo: strew reads its report."
            )
        is_indirect = tally.direct_size < 0.1 * tally.reached_size
        if lines >= _LEAST_LINES_FOR_A_NOTE and is_indirect and tally.untested_lines < 0.1 * lines:
            return (
                "The tests enter through few methods that lead nearly everywhere, so reach tells "
                "little here. Run the tests with JaCoCo: strew reads its report."
            )
        return ""

    def _summarise(self, earlier: Earlier | None, evidence: "Evidence | None") -> Summary:
        self.footprint = earlier and still_holds(earlier.footprint, self.join(), self._plan)
        if earlier and self.footprint:
            verdict, old = earlier.summary.verdict, earlier.summary.tallies
            tallies = {
                path: old[path]
                for path in earlier.same_paths
                if path in old and path in self._roles.sources
            }
        else:
            (verdict, self.footprint), tallies = judge(self._closure, self._plan), {}
        if evidence:
            from strew_server.program.reach.ran import settle

            by_source = partial(self._judged_by_source, verdict=verdict)
            settled = settle(evidence, by_source, self._records_of, self.links, self.join())
            self._results = {path: msgspec.msgpack.encode(each) for path, each in settled.items()}
        before = earlier.summary.results if earlier else {}
        for path in self._roles.sources:
            if path not in tallies or before.get(path) != self._results.get(path):
                tallies[path] = tallies_of(self._judged_in(path, verdict), self._results_in(path))
        wanted = {each.file for each in verdict.doubts if each.file}
        files = ((node_of(path, UNREAD), path) for path in self.links) if wanted else ()
        guessed_files = {node: path for node, path in files if node in wanted}
        advice, run = self._advise(verdict, tallies), evidence.run if evidence else LastRun()
        return Summary(verdict, tallies, *advice, guessed_files, self._results, run)

    @cached_property
    def _plan(self) -> Plan:
        suites = (each for linked in self.links.values() for each in linked.graph.suites)
        return plan_for(suites, len(self._roles.sources) + len(self._roles.tests))

    @cached_property
    def _closure(self) -> Closure:
        return Closure(self.join(), self._plan)

    @cached_property
    def _project(self) -> Tally:
        return self._tally(self.paths)

    @cached_property
    def _owners(self) -> dict[int, tuple[str, MethodRecord]]:
        return {
            self._slot(each.node): (path, each)
            for path in self.links
            for each in self._records_of(path)
        }

    @cached_property
    def _cases(self) -> explaining.Cases:
        records = ((path, each) for path in self._roles.tests for each in self._records_of(path))
        return {
            self._slot(each.node): (bool(_REFUSED.search(each.name)), path, each.line)
            for path, each in records
            if each.flags & MethodFlag.CASE
        }

    @cached_property
    def _trails(self) -> dict[int, list[explaining.Trail]]:
        return explaining.trails(self._closure, self._cases)

    def _doubt(self, method: Method) -> Doubt | None:
        judged = self._judged_in(method.path, self._verdict) if method.status == "unknown" else []
        return next((each.doubt for each in judged if each.record.node == method.node), None)

    def _trails_to(self, method: Method) -> list[explaining.Trail]:
        return self._trails.get(self._slot(method.node), []) if method.status == "reached" else []

    def _slot(self, node: int) -> int:
        slot = self._closure.joined.slot_of(node)
        return -1 if slot is None else slot

    def _records_of(self, path: str) -> list[MethodRecord]:
        if path not in self._records:
            self._records[path] = decode_methods(self.links[path].methods)
        return self._records[path]

    def _tally(self, paths: Iterable[str]) -> Tally:
        tallies = self.summary.tallies
        return total(each for path in paths if path in tallies for each in tallies[path].values())

    def _judged_in(self, path: str, verdict: Verdict) -> list[Judged]:
        if path not in self._judged:
            judged, results = self._judged_by_source(path, verdict), self._results_in(path).methods
            self._judged[path] = with_results(judged, results) if results else judged
        return self._judged[path]

    def _judged_by_source(self, path: str, verdict: Verdict) -> list[Judged]:
        if path not in self._by_source:
            is_whole = self.links[path].is_whole
            self._by_source[path] = judge_file(self._records_of(path), verdict, is_whole)
        return self._by_source[path]

    def _results_in(self, path: str) -> FileResults:
        return _RESULTS.decode(self._results[path]) if path in self._results else FileResults()

    def _uses(self) -> tuple[Set[str], Uses]:
        """With the files of the product."""
        product = self._roles.sources - self._roles.beside_the_product
        flags = {path: self.links[path].flags for path in sorted(product)}
        return product, find_uses(self.join(), flags, self._records_of)

    def _advise(
        self, verdict: Verdict, tallies: Mapping[str, Mapping[str, Tally]]
    ) -> tuple[list[Choice], dict[str, set[int]]]:
        """Test next, and what is unused."""
        untested = [
            (path, each)
            for path in self.paths
            if any(tally.untested_lines for tally in tallies[path].values())
            for each in self._judged_in(path, verdict)
            if each.untested
        ]
        product, uses = self._uses()
        live, doubtful = [], []
        unused: dict[str, set[int]] = {}
        for path, each in untested:
            node = each.record.node
            if path not in product or not each.is_worth_reporting:
                continue
            if path not in uses.paths or node in uses.called:
                live.append((path, each))
            elif node in uses.possible or each.status == "reached":
                doubtful.append((path, each))
            else:
                unused.setdefault(path, set()).add(node)
        judged = [each for _, each in untested]
        return choose_tests(self.join(), judged, live, doubtful), unused

    def _method(self, path: str, judged: Judged) -> Method:
        record, is_product = judged.record, path not in self._roles.beside_the_product
        return Method(
            path=path,
            class_name=qualify(self.links[path].package, record.class_name),
            name=record.name,
            parameters=tuple(filter(None, record.parameters.split(","))),
            line=record.line,
            end_line=record.end_line,
            name_line=record.name_line,
            name_column=record.name_column,
            code_lines=record.code_lines,
            branches=record.branches,
            has_logic=bool(record.flags & MethodFlag.LOGIC),
            is_private=bool(record.flags & MethodFlag.PRIVATE),
            is_static=bool(record.flags & MethodFlag.STATIC),
            is_constructor=bool(record.flags & MethodFlag.CONSTRUCTOR),
            status=judged.status,
            run_chance=judged.chance,
            untested=judged.untested,
            is_unused=record.node in self.summary.unused.get(path, ()),
            is_worth_reporting=is_product and judged.is_worth_reporting,
            node=record.node,
            ran=judged.ran,
            ran_before_an_edit=judged.result is not None and judged.ran is None,
            gaps=judged.result.gaps if judged.result else (),
        )

    def _step(self, slot: int, holder: str = "") -> Step:
        path, record = self._owners[slot]
        holder = holder or qualify(self.links[path].package, record.class_name)
        name = f"{holder}.{record.name}" if record.name else holder
        return Step(name, path, record.name_line, bool(record.flags & MethodFlag.CONSTRUCTOR))

    def _case(self, slot: int, trail: explaining.Trail) -> Step:
        """An inherited case is named after the class that runs it."""
        suite, *others = trail.suites
        is_a_class = not others and suite != STEPS_SUITE and self._owners[slot][1].name
        return self._step(slot, suite if is_a_class else "")

    def _top_level(self, step: Step) -> str:
        package = self.links[step.path].package
        return qualify(package, step.name[len(package) :].lstrip(".").partition(".")[0])
