"""Class metrics release by release, and each class's way through those releases."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from strew_server.risk.models.scaling import Array, standardised

STEPS = 4
"""How many releases a network looks at, as in the paper."""


@dataclass(frozen=True, slots=True)
class MetricTable:
    """The top-level classes of one release, as in a PROMISE file."""

    release: str
    classes: Sequence[str]
    columns: Mapping[str, Sequence[float | None]]
    """By metric. A metric that was not measured is absent."""
    bugs: Sequence[int] | None = None
    paths: Sequence[str] = ()
    former_paths: Mapping[str, str] = field(default_factory=dict)
    """For the files that git saw renamed since the release before."""

    @property
    def has_both_kinds(self) -> bool:
        return bool(self.bugs and any(self.bugs) and not all(self.bugs))

    def has(self, metric: str) -> bool:
        return any(value is not None for value in self.columns.get(metric, ()))


def predecessors(earlier: MetricTable, later: MetricTable) -> list[int]:
    """For each class of `later`, its row in `earlier`, or -1 if it is new.

    A class that left one package as its only namesake arrived in another is taken to have moved.
    """
    rows = {name: row for row, name in enumerate(earlier.classes)}
    gone = rows.keys() - set(later.classes)
    new = set(later.classes) - rows.keys()
    namesakes = Counter(map(_simple, [*gone, *new]))
    moved = {_simple(name): rows[name] for name in gone if namesakes[_simple(name)] == 2}
    # A file that was renamed with its class is the surer sign.
    by_path = {path: row for row, path in enumerate(earlier.paths) if earlier.classes[row] in gone}
    renamed = {
        name: by_path[later.former_paths[path]]
        for name, path in zip(later.classes, later.paths, strict=False)
        if later.former_paths.get(path) in by_path and path.endswith(f"{_simple(name)}.java")
    }
    return [
        rows.get(name, renamed.get(name, moved.get(_simple(name), -1))) for name in later.classes
    ]


def with_past_defects(series: Sequence[MetricTable]) -> list[MetricTable]:
    """Where NDPV is not given, it is the class's `bug` in the release before."""
    filled = list(series[:1])
    for earlier, later in pairwise(series):
        if earlier.bugs is None or later.has("ndpv"):
            filled.append(later)
        else:
            past = [earlier.bugs[row] if row >= 0 else 0 for row in predecessors(earlier, later)]
            filled.append(replace(later, columns={**later.columns, "ndpv": past}))
    return filled


def sequences_to_last(series: Sequence[MetricTable], metrics: Sequence[str]) -> Array:
    """By step, class of the last release, and metric.

    As in the paper, a class that is younger than the sequence repeats its first values.
    """
    rows = np.arange(len(series[-1].classes))
    inputs = np.zeros((STEPS, len(rows), len(metrics)))
    for back in range(1, min(STEPS, len(series)) + 1):
        table, alive = series[-back], rows >= 0
        unmeasured = [None] * len(table.classes)
        values = np.array([table.columns.get(each, unmeasured) for each in metrics], dtype=float)
        inputs[: STEPS - back + 1, alive] = standardised(values.T)[rows[alive]]
        if back < len(series):
            rows = np.array([*predecessors(series[-back - 1], table), -1])[rows]
    return inputs


def _simple(name: str) -> str:
    return name.rpartition(".")[2]
