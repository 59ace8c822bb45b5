"""From what is reached to the line coverage that a test run would show."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from msgspec import Struct, structs

from strew_server.program.reach.linked import (
    NEEDS_NO_TEST,
    MethodFlag,
    MethodRecord,
    Status,
    is_worth_reporting,
)

if TYPE_CHECKING:
    from strew_server.program.reach.verdict import Verdict

MEAN_ERROR = {"project": 0.09, "package": 0.13, "class": 0.19}
"""Against JaCoCo, on the projects set aside. `benchmarks.reach_accuracy` measures it."""

BARE = 0.25
"""Below this share of reached and unknown code, the tests barely reach a class or a package."""

# The share of a method's lines that ran, rounded from a fit to the projects not set aside.
_RUNS_IF_DIRECT, _RUNS_IF_REACHED, _RUNS_IF_UNKNOWN = 0.95, 0.85, 0.6


class Tally(Struct, array_like=True, gc=False):
    """Sums over methods. A size is statements plus branches, which follows JaCoCo's lines."""

    reached_lines: int = 0
    unreached_lines: int = 0
    unknown_lines: int = 0
    reached_size: int = 0
    unreached_size: int = 0
    unknown_size: int = 0
    direct_size: int = 0
    direct_methods: int = 0
    """Of those reached, the ones that test code calls itself."""
    branches: int = 0
    unreached_branches: int = 0
    with_logic: int = 0
    unreached_with_logic: int = 0
    wanting_tests: int = 0
    """The methods that are worth reporting, less those of a kind that needs no test."""


class Shares(Struct, frozen=True):
    reached_lines: int
    unreached_lines: int
    unknown_lines: int
    coverage_estimate: float
    branches: int
    unreached_branches: int
    has_logic: bool
    is_bare: bool
    has_unreached_logic: bool
    wants_tests: bool

    @property
    def lines(self) -> int:
        return self.reached_lines + self.unreached_lines + self.unknown_lines


def status_of(node: int, verdict: "Verdict", is_whole: bool) -> Status:
    """No claim is made about a file that could not be read whole."""
    if node in verdict.reached:
        return "reached"
    return "unknown" if node in verdict.unknown or not is_whole else "unreached"


def tallies_of(
    methods: Iterable[MethodRecord], verdict: "Verdict", is_whole: bool
) -> dict[str, Tally]:
    """By top-level class."""
    tallies: dict[str, Tally] = {}
    for each in methods:
        name = each.class_name.partition(".")[0]
        tally = tallies.get(name) or tallies.setdefault(name, Tally())
        size = each.statements + each.branches
        tally.branches += each.branches
        tally.with_logic += each.flags & MethodFlag.LOGIC
        status = status_of(each.node, verdict, is_whole)
        if is_worth_reporting(each, status):
            tally.wanting_tests += each.name not in NEEDS_NO_TEST
        if status == "reached":
            tally.reached_lines += each.code_lines
            tally.reached_size += size
            if each.node in verdict.direct:
                tally.direct_size += size
                tally.direct_methods += 1
        elif status == "unknown":
            tally.unknown_lines += each.code_lines
            tally.unknown_size += size
        else:
            tally.unreached_lines += each.code_lines
            tally.unreached_size += size
            tally.unreached_branches += each.branches
            tally.unreached_with_logic += each.flags & MethodFlag.LOGIC
    return tallies


def total(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*map(structs.astuple, tallies), strict=True)))


def shares_of(tally: Tally) -> Shares:
    size = tally.reached_size + tally.unreached_size + tally.unknown_size
    expected = (
        _RUNS_IF_DIRECT * tally.direct_size
        + _RUNS_IF_REACHED * (tally.reached_size - tally.direct_size)
        + _RUNS_IF_UNKNOWN * tally.unknown_size
    )
    return Shares(
        tally.reached_lines,
        tally.unreached_lines,
        tally.unknown_lines,
        expected / size if size else 0.0,
        tally.branches,
        tally.unreached_branches,
        has_logic=bool(tally.with_logic),
        is_bare=bool(tally.with_logic) and tally.reached_size + tally.unknown_size < BARE * size,
        has_unreached_logic=bool(tally.unreached_with_logic),
        wants_tests=bool(tally.wanting_tests),
    )
