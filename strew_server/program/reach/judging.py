"""What is said of each method of a file: its reach, its last result, and the verdict `untested`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from msgspec import Struct

from strew_server.metrics.measured import LineRun
from strew_server.program.reach import chance_weights
from strew_server.program.reach.chance import MOST_FOR_UNTESTED, Neighbours, chance_of_unknown
from strew_server.program.reach.doubt import IN_A_BROKEN_FILE, Doubt
from strew_server.program.reach.linked import MethodFlag, MethodRecord
from strew_server.program.reach.verdict import Verdict

Status = Literal["reached", "unreached", "unknown"]


class Result(Struct, frozen=True, array_like=True, gc=False):
    """What the last test run says of a method."""

    ran: bool | None
    """None for one that ran, and has been edited a little since."""
    covered: int = 0
    missed: int = 0
    gaps: tuple[LineRun, ...] = ()
    """Its lines that did not run, or that have a branch which was not taken."""


class FileResults(Struct, frozen=True, array_like=True, gc=False):
    methods: dict[int, Result] = {}
    """By node."""
    covered: int = 0
    missed: int = 0
    """The lines outside its methods, such as those of fields."""
    is_left_out: bool = False
    """Its module's reports lack it, as JaCoCo's settings may ask."""


class Judged(NamedTuple):
    record: MethodRecord
    status: Status
    chance: float
    is_direct: bool = False
    doubt: Doubt | None = None
    result: Result | None = None

    @property
    def ran(self) -> bool | None:
        return self.result.ran if self.result else None

    @property
    def untested(self) -> bool:
        return self.chance <= MOST_FOR_UNTESTED

    @property
    def is_worth_reporting(self) -> bool:
        """Whether to ask for a test. The findings, Test next, risk and the gate all go by this."""
        flags = self.record.flags
        return self.untested and bool(flags & MethodFlag.LOGIC) and not flags & MethodFlag.EXCUSED


def judge_file(records: Sequence[MethodRecord], verdict: Verdict, is_whole: bool) -> list[Judged]:
    """No claim is made about a file that could not be read whole."""
    judged = [_by_reach(each, verdict, is_whole) for each in records]
    if not (is_whole and any(each.doubt for each in judged)):
        return judged
    classes = neighbours_in(judged)
    return [
        each._replace(
            chance=chance_of_unknown(each.record, each.doubt, classes[each.record.top_level])
        )
        if each.doubt
        else each
        for each in judged
    ]


def with_results(methods: Sequence[Judged], results: Mapping[int, Result]) -> list[Judged]:
    """What was measured beats what is estimated."""
    judged = []
    for each in methods:
        if (result := results.get(each.record.node)) is None:
            judged.append(each)
        elif result.ran is None:
            chance = max(each.chance, chance_weights.IF_REACHED)
            judged.append(each._replace(chance=chance, result=result))
        else:
            judged.append(each._replace(chance=float(result.ran), result=result))
    return judged


def neighbours_in(methods: Sequence[Judged]) -> dict[str, Neighbours]:
    """By top-level class."""
    classes: defaultdict[str, list[Judged]] = defaultdict(list)
    for each in methods:
        classes[each.record.top_level].append(each)
    found = {}
    for name, members in classes.items():
        statuses = [each.status for each in members if each.record.flags & MethodFlag.LOGIC]
        count = len(statuses) or 1
        found[name] = Neighbours(
            statuses.count("reached") / count,
            statuses.count("unreached") / count,
            any(each.is_direct for each in members),
        )
    return found


def _by_reach(record: MethodRecord, verdict: Verdict, is_whole: bool) -> Judged:
    node = record.node
    if node in verdict.direct:
        return Judged(record, "reached", chance_weights.IF_DIRECT, True)
    if node in verdict.reached:
        return Judged(record, "reached", chance_weights.IF_REACHED)
    if not is_whole:
        return Judged(record, "unknown", 0.5, False, IN_A_BROKEN_FILE)
    if node in verdict.unknown:
        return Judged(record, "unknown", 0.5, False, verdict.doubts[verdict.unknown[node]])
    return Judged(record, "unreached", chance_weights.IF_UNREACHED)
