"""Cheung's model: the chance that a run passes through the modules without a failure.

Eq. 4 and 5 of the RNN paper. The series of Eq. 4 sums to the inverse of I - Q, of which one row
and one column give the system's figure and every module's sensitivity.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import bicgstab, splu

from strew_server.architecture.models.flow import Architecture, Group, State, reachable
from strew_server.errors import InputError

_Vector = NDArray[np.float64]
_LEAST_STATES_TO_ITERATE = 200
_MOST_ITERATIONS = 200
_MOST_RESIDUAL = 1e-12
_LEAST_ITERATED_VALUE = 1e-5
_MOST_STEPS = 1e12
_MODULES_TO_TRY = 10


@dataclass(frozen=True, slots=True)
class ModuleResult:
    name: str
    reliability: float
    visits: float
    """Expected in a run that meets no failure."""
    sensitivity: float
    """The derivative of the system's reliability by this module's."""
    if_perfect: float | None
    """The system's reliability if this one never failed, for the ten with the most to gain."""


@dataclass(frozen=True, slots=True)
class Solution:
    reliability: float
    modules: list[ModuleResult]
    """The most sensitive first."""
    visits: Mapping[State, float]


def solve(architecture: Architecture) -> Solution:
    chain = _Chain(architecture)
    given = architecture.reliabilities
    reliability, sensitivities = chain.sensitivities(given)
    visits = chain.visits()
    gains = {name: sensitivities.get(name, 0) * (1 - value) for name, value in given.items()}
    promising = sorted((name for name in given if gains[name] > 0), key=lambda name: -gains[name])
    perfect = {name: chain.reliability({**given, name: 1}) for name in promising[:_MODULES_TO_TRY]}
    modules = [
        ModuleResult(
            name, value, visits.get(name, 0), sensitivities.get(name, 0), perfect.get(name)
        )
        for name, value in given.items()
    ]
    return Solution(reliability, sorted(modules, key=lambda each: -each.sensitivity), visits)


class _Chain:
    """The states that transfers reach, each with its calls folded into its reliability."""

    def __init__(self, architecture: Architecture) -> None:
        self._architecture = architecture
        self._states = reachable(architecture.start, architecture.transfers)
        self._order = architecture.run_order(self._states)
        place = {state: position for position, state in enumerate(self._states)}
        rows, columns, values = [], [], []
        for state in self._states:
            targets = architecture.transfers.get(state, {})
            total = sum(targets.values())
            for target, probability in targets.items():
                rows.append(place[state])
                columns.append(place[target])
                values.append(probability / total)
        size = len(place)
        self._steps = sparse.csr_array((values, (rows, columns)), (size, size), dtype=float)
        self._start, self._end = np.zeros(size), np.zeros(size)
        self._start[0] = self._end[place[architecture.end]] = 1
        self._iterates = size >= _LEAST_STATES_TO_ITERATE

    def reliability(self, given: Mapping[str, float]) -> float:
        return float(self._onward(self._state_reliabilities(given))[1][0])

    def sensitivities(self, given: Mapping[str, float]) -> tuple[float, dict[str, float]]:
        whole = self._state_reliabilities(given)
        transfer, onward = self._onward(whole)
        arrivals = self._solve(transfer.T, self._start)
        slopes: dict[State, float] = defaultdict(float)
        slopes.update(
            zip(self._states, (arrivals * (self._steps @ onward + self._end)).tolist(), strict=True)
        )
        by_module = {}
        for state in reversed(self._order):
            calls = self._architecture.calls.get(state, {})
            not_returned = 1 - sum(share * whole[callee] for callee, share in calls.items())
            for callee, share in calls.items():
                slopes[callee] += slopes[state] * whole[state] * share / not_returned
            slope = slopes[state] * (1 - sum(calls.values())) / not_returned
            if isinstance(state, Group):
                factors = _factors(state, whole)
                for member, others in zip(state.members, _without_each(factors), strict=True):
                    slopes[member] += slope * others
            else:
                by_module[state] = slope
        return float(onward[0]), by_module

    def visits(self) -> dict[State, float]:
        counts = self._solve(self._steps.T, self._start)
        if not counts.sum() < _MOST_STEPS:
            raise _no_exit()
        visits: dict[State, float] = defaultdict(float)
        visits.update(zip(self._states, counts.tolist(), strict=True))
        for state in reversed(self._order):
            calls = self._architecture.calls.get(state, {})
            for callee, share in calls.items():
                visits[callee] += visits[state] * share / (1 - sum(calls.values()))
            for member in state.members if isinstance(state, Group) else ():
                visits[member] += visits[state]
        return dict(visits)

    def _state_reliabilities(self, given: Mapping[str, float]) -> dict[State, float]:
        """A caller counts once, however often control returns to it."""
        whole: dict[State, float] = {}
        for state in self._order:
            if isinstance(state, Group):
                product = math.prod(_factors(state, whole))
                value = product if state.kind == "parallel" else 1 - product
            else:
                value = given[state]
            if calls := self._architecture.calls.get(state):
                returned = sum(share * whole[callee] for callee, share in calls.items())
                value *= (1 - sum(calls.values())) / (1 - returned)
            whole[state] = value
        return whole

    def _onward(self, whole: Mapping[State, float]) -> tuple[sparse.csr_array, _Vector]:
        """Q, and for each state the chance of getting from it to the end without a failure."""
        reliabilities = np.array([whole[state] for state in self._states], dtype=float)
        transfer = sparse.diags_array(reliabilities) @ self._steps
        return transfer, np.minimum(self._solve(transfer, reliabilities * self._end), 1)

    def _solve(self, steps: sparse.csr_array, right: _Vector) -> _Vector:
        """Tangled graphs fill an LU factorisation, and long thin ones defeat iteration."""
        system = sparse.eye_array(len(right), format="csr") - steps
        solution: _Vector
        if self._iterates:
            with np.errstate(all="ignore"):
                # From zero, the method breaks down at once on a right side with one entry.
                guess = np.random.default_rng(0).random(len(right)) / len(right)
                solution, _ = bicgstab(system, right, guess, rtol=1e-14, maxiter=_MOST_ITERATIONS)
                residual = np.abs(system @ solution - right).max()
                ends = min(solution[0], solution @ self._end)
            if residual < _MOST_RESIDUAL and ends > _LEAST_ITERATED_VALUE:
                return np.maximum(solution, 0)
            self._iterates = False
        try:
            solution = splu(system.tocsc()).solve(right)
        except RuntimeError:
            raise _no_exit() from None
        return np.maximum(solution, 0)


def _factors(group: Group, whole: Mapping[State, float]) -> list[float]:
    return [whole[each] if group.kind == "parallel" else 1 - whole[each] for each in group.members]


def _without_each(factors: list[float]) -> list[float]:
    """The product of all the others, for each factor. Dividing would fail at zero."""
    before, after = np.cumprod([1, *factors[:-1]]), np.cumprod([1, *factors[:0:-1]])[::-1]
    return [float(each) for each in before * after]


def _no_exit() -> InputError:
    return InputError("A loop's exit is so unlikely that a run never ends. Raise its probability.")
