"""What is said of each method of a file: its reach, its last result, and the verdict `untested`."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from msgspec import Struct

from strew_server.metrics.measured import LineRun
from strew_server.program.reach import chance_weights
from strew_server.program.reach.chance import MOST_FOR_UNTESTED, chance_of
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


class LastRun(Struct, frozen=True):
    """The coverage reports that are believed, and why others, or parts of them, are not."""

    paths: tuple[str, ...] = ()
    first_time: float = 0
    time: float = 0
    """When the oldest and the newest were measured."""
    notes: tuple[str, ...] = ()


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
    return [_by_reach(each, verdict, is_whole) for each in records]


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


def _by_reach(record: MethodRecord, verdict: Verdict, is_whole: bool) -> Judged:
    node = record.node
    if node in verdict.direct:
        return Judged(record, "reached", chance_weights.IF_DIRECT, True)
    if node in verdict.reached:
        return Judged(record, "reached", chance_weights.IF_REACHED)
    if not is_whole:
        return Judged(record, "unknown", 0.5, False, IN_A_BROKEN_FILE)
    if node in verdict.unknown:
        doubt = verdict.doubts[verdict.unknown[node]]
        return Judged(record, "unknown", chance_of(doubt.kind, doubt.cost), False, doubt)
    return Judged(record, "unreached", chance_weights.IF_UNREACHED)
