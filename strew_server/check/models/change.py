"""What a change did to the counts, to each class and to the test cases."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from strew_server.metrics.assessment import Assessment
from strew_server.metrics.counts import Counts


@dataclass(frozen=True, slots=True)
class ClassChange:
    """One changed file, named after the class in it that changed most."""

    name: str
    path: str
    line: int
    status: Literal["added", "changed", "moved", "removed"]
    delta: Counts


@dataclass(frozen=True, slots=True)
class Change:
    against: str
    """The revision, as the user named it."""
    commit_id: str | None
    """None before a first commit."""
    staged: bool
    is_merge: bool
    """`before` is then what the merged branches bring between them."""
    before: Assessment
    after: Assessment
    classes: tuple[ClassChange, ...]
    """Those that add most source lines come first."""
    new_test_cases: int
    new_assertions: int
    """Unlike the net counts, these two are not cancelled by tests deleted elsewhere."""
    new_rows: int
    """More data for parameterised tests that were there."""
    new_other_tests: int
    """Test cases and assertions of kinds that no ratio counts, such as Scala's."""
    exempt_lines: int
    """The net source lines in build logic, documentation and examples, which need no test."""

    @property
    def adds_tests(self) -> bool:
        return any((self.new_test_cases, self.new_assertions, self.new_rows, self.new_other_tests))

    @property
    def delta(self) -> Counts:
        return self.after.counts - self.before.counts


class CaseOutline(NamedTuple):
    """As much of a test case as it takes to know it again after a move or a rename."""

    name: str
    code_lines: int
    assertions: int
    uses: tuple[str, ...] = ()


def count_new_tests(before: Iterable[CaseOutline], after: Iterable[CaseOutline]) -> tuple[int, int]:
    """The test cases and assertions that are new, rather than moved or renamed."""
    old, new = Counter(before), Counter(after)
    gone: dict[str, list[CaseOutline]] = defaultdict(list)
    for case in (old - new).elements():
        gone[case.name].append(case)
    assertions = 0
    unmatched: Counter[CaseOutline] = Counter()
    for case in (new - old).elements():
        if gone[case.name]:
            assertions += max(0, case.assertions - gone[case.name].pop().assertions)
        else:
            unmatched[case._replace(name="")] += 1
    unmatched -= Counter(
        each._replace(name="") for same_name in gone.values() for each in same_name
    )
    return unmatched.total(), assertions + sum(each.assertions for each in unmatched.elements())


def merged_counts(result: Counts, ours: Counts, others: Sequence[tuple[Counts, Counts]]) -> Counts:
    """What a file would hold if a merge added nothing of its own.

    `others` has the file in each merged branch, and where that branch parted from ours.
    """
    if result == ours or any(result == theirs for theirs, _ in others):
        return result
    expected = ours
    for theirs, base in others:
        if theirs != ours:  # Both sides made the same change, and it comes in once.
            expected += theirs - base
    return expected
