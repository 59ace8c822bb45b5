"""From what is said of methods to shares, and to the line coverage that a test run would show."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from msgspec import Struct, structs

from strew_server.metrics.strength_inputs import Lines
from strew_server.program.reach.linked import NEEDS_NO_TEST, MethodFlag

if TYPE_CHECKING:
    from strew_server.program.reach.judging import FileResults, Judged

MEAN_ERROR = {"project": 0.09, "package": 0.11, "class": 0.17}
"""Against JaCoCo, on the projects set aside. `benchmarks.reach_accuracy` measures it."""

BARE = 0.25
"""Below this share of code that is not untested, the tests barely run a class or a package."""

# The share of its lines that ran, where a method ran. Rounded from the projects not set aside.
_RUNS_IF_DIRECT, _RUNS_OTHERWISE = 0.95, 0.9


class Tally(Struct, array_like=True, gc=False):
    """Sums over methods. A size is statements plus branches, which follows JaCoCo's lines."""

    reached_lines: int = 0
    unreached_lines: int = 0
    unknown_lines: int = 0
    untested_lines: int = 0
    doubtful_lines: int = 0
    size: int = 0
    reached_size: int = 0
    untested_size: int = 0
    direct_size: int = 0
    direct_methods: int = 0
    """Of those reached, the ones that test code calls itself."""
    branches: int = 0
    unreached_branches: int = 0
    untested_branches: int = 0
    with_logic: int = 0
    untested_with_logic: int = 0
    wanting_tests: int = 0
    """The methods that are worth reporting, less those of a kind that needs no test."""
    covered: int = 0
    missed: int = 0
    """JaCoCo's lines. The next two are of the methods that it does not speak for."""
    open_size: int = 0
    expected_size: int = 0
    """In thousandths, so that a sum does not depend on its order."""
    left_out_size: int = 0
    left_out_expected_size: int = 0
    """As the last two, in files that JaCoCo was told to leave out of its figure."""
    ran_lines: int = 0
    not_run_lines: int = 0
    open_reached_lines: int = 0
    open_unknown_lines: int = 0


class Shares(Struct, frozen=True):
    reached_lines: int
    unreached_lines: int
    unknown_lines: int
    untested_lines: int
    """By the verdict: the unreached ones, and the unknown ones that are probably untested."""
    doubtful_lines: int
    """The other unknown ones."""
    coverage_estimate: float
    branches: int
    unreached_branches: int
    untested_branches: int
    has_logic: bool
    is_bare: bool
    has_untested_logic: bool
    wants_tests: bool
    measured_share: float
    """How much of `coverage_estimate` rests on the last test run."""
    ran_lines: int
    not_run_lines: int
    settled: Lines
    """As the first three, with what ran as reached and what did not as unreached."""

    @property
    def lines(self) -> int:
        return self.reached_lines + self.unreached_lines + self.unknown_lines

    @property
    def tested_lines(self) -> int:
        """They ran, or are reached where no report speaks for them."""
        return self.settled.reached_lines

    @property
    def measured_lines(self) -> int:
        return self.ran_lines + self.not_run_lines


def tallies_of(methods: "Iterable[Judged]", results: "FileResults") -> dict[str, Tally]:
    """By top-level class. The lines outside methods go to the first, or to no name."""
    tallies: dict[str, Tally] = {}
    for method in methods:
        record = method.record
        name, lines = record.top_level, record.code_lines
        tally = tallies.get(name) or tallies.setdefault(name, Tally())
        size, has_logic = record.statements + record.branches, record.flags & MethodFlag.LOGIC
        tally.size += size
        _add_coverage(tally, method, size, results.is_left_out)
        tally.branches += record.branches
        tally.with_logic += has_logic
        if method.status == "reached":
            tally.reached_lines += lines
            tally.reached_size += size
        elif method.status == "unknown":
            tally.unknown_lines += lines
        else:
            tally.unreached_lines += lines
            tally.unreached_branches += record.branches
        if method.is_direct:
            tally.direct_size += size
            tally.direct_methods += 1
        if method.untested:
            tally.untested_lines += lines
            tally.untested_size += size
            tally.untested_branches += record.branches
            tally.untested_with_logic += has_logic
            tally.wanting_tests += method.is_worth_reporting and record.name not in NEEDS_NO_TEST
        elif method.status == "unknown" and method.result is None:
            tally.doubtful_lines += lines
    if results.covered or results.missed:
        first = tallies.setdefault(next(iter(tallies), ""), Tally())
        first.covered += results.covered
        first.missed += results.missed
    return tallies


def _add_coverage(tally: Tally, method: "Judged", size: int, is_left_out: bool) -> None:
    result, lines = method.result, method.record.code_lines
    if result and result.ran is not None:
        tally.covered += result.covered
        tally.missed += result.missed
        tally.ran_lines += lines * result.ran
        tally.not_run_lines += lines * (not result.ran)
        return
    runs = _RUNS_IF_DIRECT if method.is_direct else _RUNS_OTHERWISE
    expected = round(1000 * size * method.chance * runs)
    if is_left_out:
        tally.left_out_size += size
        tally.left_out_expected_size += expected
    else:
        tally.open_size += size
        tally.expected_size += expected
    if result or method.status == "reached":
        tally.open_reached_lines += lines
    elif method.status == "unknown":
        tally.open_unknown_lines += lines


def total(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*map(structs.astuple, tallies), strict=True)))


def shares_of(tally: Tally) -> Shares:
    measured = tally.covered + tally.missed
    size, expected = measured + tally.open_size, tally.covered + tally.expected_size / 1000
    if not size:
        size, expected = tally.left_out_size, tally.left_out_expected_size / 1000
    lines = tally.reached_lines + tally.unreached_lines + tally.unknown_lines
    tested, unknown = tally.ran_lines + tally.open_reached_lines, tally.open_unknown_lines
    return Shares(
        tally.reached_lines,
        tally.unreached_lines,
        tally.unknown_lines,
        tally.untested_lines,
        tally.doubtful_lines,
        expected / size if size else 0.0,
        tally.branches,
        tally.unreached_branches,
        tally.untested_branches,
        has_logic=bool(tally.with_logic),
        is_bare=bool(tally.with_logic) and tally.size - tally.untested_size < BARE * tally.size,
        has_untested_logic=bool(tally.untested_with_logic),
        wants_tests=bool(tally.wanting_tests),
        measured_share=measured / size if size else 0.0,
        ran_lines=tally.ran_lines,
        not_run_lines=tally.not_run_lines,
        settled=Lines(tested, lines - tested - unknown, unknown),
    )
