"""What is said of each method of a file: its reach, its chance, and the verdict `untested`."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from strew_server.program.reach import chance_weights
from strew_server.program.reach.chance import MOST_FOR_UNTESTED, chance_of
from strew_server.program.reach.doubt import IN_A_BROKEN_FILE, Doubt
from strew_server.program.reach.linked import MethodFlag, MethodRecord
from strew_server.program.reach.verdict import Verdict

Status = Literal["reached", "unreached", "unknown"]


class Judged(NamedTuple):
    record: MethodRecord
    status: Status
    chance: float
    is_direct: bool = False
    doubt: Doubt | None = None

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
