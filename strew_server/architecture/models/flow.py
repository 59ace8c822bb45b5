"""An architecture as modules and the transfers of control between them, checked for sense."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Literal

from strew_server.errors import InputError, suggestion

MAX_MODULES = 100_000
_TOLERANCE = 1e-6
_LEAST_EXIT = 1e-12
_MOST_NAMED = 8


@dataclass(frozen=True, slots=True)
class Group:
    """Modules that run as one step: all must work (`parallel`), or any one (`fallback`)."""

    kind: Literal["parallel", "fallback"]
    members: tuple["State", ...]

    def __str__(self) -> str:
        return f"{self.kind}({', '.join(map(str, self.members))})"


State = str | Group


@dataclass(frozen=True, slots=True)
class Transfer:
    source: State
    target: State
    probability: float | None = None
    """None takes an equal share of what the source's other transfers leave."""
    returns: bool = False
    """A call: control comes back to the source."""


@dataclass(frozen=True, slots=True)
class Architecture:
    start: State
    end: State
    reliabilities: Mapping[str, float]
    transfers: Mapping[State, Mapping[State, float]]
    calls: Mapping[State, Mapping[State, float]]
    """A state's transfers and calls sum to one. With calls alone, the rest is its finishing."""

    def flow(self) -> Iterator[Transfer]:
        for returns, edges in ((False, self.transfers), (True, self.calls)):
            for source, targets in edges.items():
                yield from (Transfer(source, *each, returns) for each in targets.items())

    def parts(self, state: State) -> list[State]:
        """What runs when `state` does, before control moves on."""
        members = state.members if isinstance(state, Group) else ()
        return [*members, *self.calls.get(state, ())]

    def run_order(self, states: Iterable[State]) -> list[State]:
        """`states` and their parts, each after its own parts."""
        parts: dict[State, list[State]] = {}
        pending = list(states)
        while pending:
            if (state := pending.pop()) not in parts:
                parts[state] = self.parts(state)
                pending += parts[state]
        try:
            return list(TopologicalSorter(parts).static_order())
        except CycleError as error:
            raise InputError(
                f"The calls among {_listed(set(error.args[1]))} go round in a circle. "
                "Write one of them as a transfer, with ->."
            ) from None


def build_architecture(
    flow: Sequence[Transfer],
    reliabilities: Mapping[str, float],
    start: State | None = None,
    end: State | None = None,
) -> Architecture:
    """By default it starts at the first module named, and ends at the one that leads nowhere."""
    if len(reliabilities) > MAX_MODULES:
        raise InputError(f"There are over {MAX_MODULES:,} modules. Merge some of them.")
    if not flow and start is None:
        raise InputError("There is no flow. Add expressions such as 'A -> B'.")
    start = flow[0].source if start is None else start
    named = [start, end or start, *(state for each in flow for state in (each.source, each.target))]
    _check_modules(dict.fromkeys(named), reliabilities)
    outgoing: dict[State, list[Transfer]] = defaultdict(list)
    for transfer in flow:
        outgoing[transfer.source].append(transfer)
    edges: tuple[dict[State, dict[State, float]], ...] = ({}, {})
    for source, group in outgoing.items():
        for transfer, probability in _shared_out(source, group):
            if probability > 0:
                edges[transfer.returns].setdefault(source, {})[transfer.target] = probability
    end = _only_dead_end(start, edges[0]) if end is None else end
    architecture = Architecture(start, end, dict(reliabilities), *edges)
    _check_paths(architecture)
    architecture.run_order(architecture.calls)
    _check_parts(architecture)
    return architecture


def with_changes(
    architecture: Architecture, reliabilities: Mapping[str, float], changes: Sequence[Transfer]
) -> Architecture:
    """A source's other transfers make room for a changed one, and keep their proportions."""
    _check_modules(reliabilities, architecture.reliabilities)
    changed = {(each.source, each.target, each.returns) for each in changes}
    kept = [e for e in architecture.flow() if (e.source, e.target, e.returns) not in changed]
    for source in {each.source for each in changes if each.source in architecture.transfers}:
        taken = sum(each.probability or 0 for each in changes if each.source == source)
        others = sum(each.probability or 0 for each in kept if each.source == source)
        scale = max(0, 1 - taken) / others if others else 0
        kept = [
            replace(e, probability=(e.probability or 0) * scale) if e.source == source else e
            for e in kept
        ]
    merged = {**architecture.reliabilities, **reliabilities}
    return build_architecture([*kept, *changes], merged, architecture.start, architecture.end)


def reachable(start: State, edges: Mapping[State, Iterable[State]]) -> list[State]:
    """Breadth first, from `start` itself."""
    found, seen = [start], {start}
    for state in found:
        for target in edges.get(state, ()):
            if target not in seen:
                seen.add(target)
                found.append(target)
    return found


def _check_modules(states: Iterable[State], reliabilities: Mapping[str, float]) -> None:
    for state in states:
        if isinstance(state, Group):
            _check_modules(state.members, reliabilities)
        elif state not in reliabilities:
            remedy = suggestion(state, reliabilities) or f"Give it one, as in {state} = 0.99."
            raise InputError(f"Unknown module '{state}': it has no reliability. {remedy}")
        elif not 0 <= reliabilities[state] <= 1:
            raise InputError(
                f"The reliability of {state} is {reliabilities[state]:g}. Give one from 0 to 1."
            )


def _shared_out(source: State, group: list[Transfer]) -> list[tuple[Transfer, float]]:
    distinct: dict[tuple[State, bool], Transfer] = {}
    for each in group:
        earlier = distinct.setdefault((each.target, each.returns), each)
        if earlier is not each and (earlier.probability, each.probability) != (None, None):
            raise InputError(
                f"The transfer from {source} to {each.target} is given twice. Keep one."
            )
    transfers = list(distinct.values())
    given = sum(each.probability or 0 for each in transfers)
    only_calls = all(each.returns for each in transfers)
    shares = sum(each.probability is None for each in transfers) + only_calls
    if shares and given > 1 - _TOLERANCE:
        rest = "it to finish" if only_calls else "its transfers that have none"
        raise InputError(
            f"The probabilities out of {source} sum to {given:.7g}, which leaves nothing for "
            f"{rest}. Lower them."
        )
    if not shares and abs(given - 1) > _TOLERANCE:
        raise InputError(
            f"The probabilities out of {source} sum to {given:.7g}, not to 1. Correct them, or "
            "leave one out to give it the rest."
        )
    if not shares and sum(e.probability or 0 for e in transfers if not e.returns) < _LEAST_EXIT:
        raise InputError(f"{source} only ever calls, in a loop with no exit. Give it a transfer.")
    scale, share = (1, (1 - given) / shares) if shares else (1 / given, 0)
    return [(e, share if e.probability is None else e.probability * scale) for e in transfers]


def _only_dead_end(start: State, transfers: Mapping[State, Mapping[State, float]]) -> State:
    states = reachable(start, transfers)
    ends = [state for state in states if state not in transfers]
    if not ends:
        raise InputError(f"The loop through {_listed(states)} has no exit. Add a way to an end.")
    if len(ends) > 1:
        raise InputError(f"{_listed(ends)} all lead nowhere. Join them in one end, and name it.")
    return ends[0]


def _check_paths(architecture: Architecture) -> None:
    start, end, transfers = architecture.start, architecture.end, architecture.transfers
    states = reachable(start, transfers)
    if end not in states:
        raise InputError(
            f"The end, {end}, is unreachable from the start, {start}: control stays within "
            f"{_listed(states)}, with no exit. Add a transfer that leads to {end}."
        )
    if end in transfers:
        raise InputError(
            f"The end, {end}, has transfers out of it. Add a last module with a reliability of 1, "
            "and make that the end."
        )
    if dead := [state for state in states if state not in transfers and state != end]:
        raise InputError(f"There is no exit from {_listed(dead)}. Add a transfer towards {end}.")
    sources: dict[State, list[State]] = defaultdict(list)
    for state in states:
        for target in transfers.get(state, ()):
            sources[target].append(state)
    if trapped := set(states).difference(reachable(end, sources)):
        raise InputError(
            f"The loop through {_listed(trapped)} has no exit. Add a transfer towards {end}."
        )


def _check_parts(architecture: Architecture) -> None:
    """A callee or a group's member hands control back, so a transfer out of it is never taken."""
    steps = reachable(architecture.start, architecture.transfers)
    parts = set(architecture.run_order(steps)).difference(steps)
    if stranded := parts.intersection(architecture.transfers):
        raise InputError(
            f"The transfers out of {_listed(stranded)} are never taken: a callee or a member of a "
            "group hands control back. Write them as calls, with <->, or from the caller or group."
        )


def _listed(states: Iterable[State]) -> str:
    names = sorted(map(str, states))
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
