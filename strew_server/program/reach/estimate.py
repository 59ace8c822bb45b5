"""From what is said of methods to shares, and to the line coverage that a test run would show."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from msgspec import Struct, structs

from strew_server.program.reach.linked import NEEDS_NO_TEST, MethodFlag

if TYPE_CHECKING:
    from strew_server.program.reach.judging import Judged

MEAN_ERROR = {"project": 0.09, "package": 0.13, "class": 0.19}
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
    expected_size: int = 0
    """In thousandths, so that a sum does not depend on its order."""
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

    @property
    def lines(self) -> int:
        return self.reached_lines + self.unreached_lines + self.unknown_lines


def tallies_of(methods: "Iterable[Judged]") -> dict[str, Tally]:
    """By top-level class."""
    tallies: dict[str, Tally] = {}
    for method in methods:
        record = method.record
        name, lines = record.top_level, record.code_lines
        tally = tallies.get(name) or tallies.setdefault(name, Tally())
        size, has_logic = record.statements + record.branches, record.flags & MethodFlag.LOGIC
        runs = _RUNS_IF_DIRECT if method.is_direct else _RUNS_OTHERWISE
        tally.size += size
        tally.expected_size += round(1000 * size * method.chance * runs)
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
        elif method.status == "unknown":
            tally.doubtful_lines += lines
    return tallies


def total(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*map(structs.astuple, tallies), strict=True)))


def shares_of(tally: Tally) -> Shares:
    return Shares(
        tally.reached_lines,
        tally.unreached_lines,
        tally.unknown_lines,
        tally.untested_lines,
        tally.doubtful_lines,
        tally.expected_size / 1000 / tally.size if tally.size else 0.0,
        tally.branches,
        tally.unreached_branches,
        tally.untested_branches,
        has_logic=bool(tally.with_logic),
        is_bare=bool(tally.with_logic) and tally.size - tally.untested_size < BARE * tally.size,
        has_untested_logic=bool(tally.untested_with_logic),
        wants_tests=bool(tally.wanting_tests),
    )
