"""Columns of covariates: finding them, checking them, choosing among them and extending them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import Literal, TypeVar

import numpy as np

from strew_server.errors import InputError, did_you_mean
from strew_server.growth.models.history import Array, History

Selection = Literal["none", "stepwise", "all"]
Result = TypeVar("Result")

MAX_SUBSET_COVARIATES = 10
_COLLINEAR = 1e-4


def activity(history: History) -> dict[str, Array]:
    """The covariates, with the paper's T (a period's length) and CT (the time so far)."""
    clock = {"T": np.diff(history.times, prepend=0), "CT": history.times, "time": history.times}
    return clock | dict(history.covariates)


def resolve(names: Iterable[str], columns: Iterable[str], what: str) -> tuple[str, ...]:
    """The names as the columns spell them, once each."""
    spelled = {name.casefold(): name for name in columns} | {name: name for name in columns}
    found = []
    for name in names:
        if not (match := spelled.get(name) or spelled.get(name.casefold())):
            raise InputError(f"There is no {what} '{name}'. {did_you_mean(name, columns)}")
        found.append(match)
    return tuple(dict.fromkeys(found))


def matrix(columns: Mapping[str, Array], names: Sequence[str], rows: int) -> Array:
    """One row for each name."""
    return np.array([columns[name] for name in names], float).reshape(len(names), rows)


def redundancy(columns: Mapping[str, Array], names: Sequence[str]) -> str | None:
    """Why the effects of these columns cannot be told apart, if they cannot."""
    earlier: list[Array] = []
    for name in names:
        values = columns[name]
        if np.ptp(values) <= 1e-12 * np.abs(values).max():
            return f"'{name}' is constant, so it can explain nothing. Leave it out"
        scaled = (values - values.mean()) / values.std()
        if earlier:
            weights = np.linalg.lstsq(np.array(earlier).T, scaled)[0]
            if (scaled - weights @ np.array(earlier)).std() < _COLLINEAR:
                others = (
                    f"'{names[int(at)]}'" for at in np.flatnonzero(np.abs(weights) > _COLLINEAR)
                )
                return f"'{name}' is collinear with {' and '.join(others)}. Leave one of them out"
        earlier.append(scaled)
    return None


def separator(columns: Mapping[str, Array], names: Sequence[str], counts: Array) -> str | None:
    """The chief column of a combination that is level in the periods with faults, and never
    higher in the others. The likelihood rises for ever along it."""
    if not names or counts.all():
        return None
    values = matrix(columns, names, len(counts))
    values = (values - values[:, counts > 0].mean(axis=1)[:, None]) / values.std(axis=1)[:, None]
    busy, idle = values[:, counts > 0], values[:, counts == 0]
    sizes, axes = np.linalg.eigh(busy @ busy.T)
    level = axes[:, sizes < 1e-12]
    if not level.size:
        return None
    from scipy.optimize import linprog

    heights = idle.T @ level
    lowest = linprog(heights.sum(axis=0), heights, np.zeros(len(heights)), bounds=(-1, 1))
    if not lowest.success or lowest.fun > -1e-6:
        return None
    return names[int(np.abs(level @ lowest.x).argmax())]


def select(
    names: Sequence[str],
    fit: Callable[[tuple[str, ...]], Result],
    aic: Callable[[Result], float],
    how: Selection,
) -> list[Result]:
    """The fits to the subsets that were tried, best first. Infinite AIC rules a subset out."""
    if how == "none":
        return [fit(tuple(names))]
    if how == "all":
        if len(names) > MAX_SUBSET_COVARIATES:
            raise InputError(
                f"{len(names)} columns have too many subsets to try. "
                f"Name at most {MAX_SUBSET_COVARIATES}, or use --select stepwise."
            )
        subsets = (each for size in range(len(names) + 1) for each in combinations(names, size))
        return sorted(map(fit, subsets), key=aic)
    tried: dict[tuple[str, ...], Result] = {(): fit(())}
    best: tuple[str, ...] = ()
    while True:
        for flipped in names:
            subset = tuple(name for name in names if (name in best) != (name == flipped))
            if subset not in tried:
                tried[subset] = fit(subset)
        previous, best = best, min(tried, key=lambda subset: aic(tried[subset]))
        if best == previous:
            return sorted(tried.values(), key=aic)


def continued(values: Array, planned: Array, periods: int) -> Array:
    """The values, then the planned ones, then as before, up to `periods` in all.

    "As before" is the mean of the last quarter. A running total keeps rising at its recent pace.
    """
    known = np.append(values, planned)
    extra = np.arange(1, periods - len(known) + 1)
    recent = len(planned) or max(1, len(values) // 4)
    if is_running_total(values):
        future = known[-1] + extra * (known[-1] - known[-1 - recent]) / recent
    else:
        future = np.full(len(extra), known[-recent:].mean())
    return np.append(known, future)[:periods]


def is_running_total(values: Array) -> bool:
    steps = np.diff(values)
    return bool(len(steps) > 2 and (steps >= 0).all() and (steps > 0).mean() > 0.5)
