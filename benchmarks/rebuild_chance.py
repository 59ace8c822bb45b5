"""Refits the chance that the tests run a method, on the projects that are not set aside.

Run it as `python -m benchmarks.rebuild_chance` when the edges or the kinds of guess change.
"""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import maven_data, reach_data
from benchmarks.reach_accuracy import matched_methods
from benchmarks.untested_accuracy import Trial
from strew_server.program.reach import chance_weights
from strew_server.program.reach.answer import Method, Reach
from strew_server.program.reach.chance import inputs_of
from strew_server.program.reach.judging import judge_file
from strew_server.program.reach.linked import decode_methods
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache

PRIOR = {"constant": 1.8, "cost": -0.55, "further cost": -0.3}
"""Weights are drawn toward these, so that a kind with few examples goes by its cost."""
_PULL = 4.0
_NEWTON_STEPS = 25


class Example(NamedTuple):
    project: str
    method: Method
    inputs: dict[str, float]
    """Empty unless it is unknown."""
    is_direct: bool
    ran: bool


def examples(cache: Cache) -> Iterator[Example]:
    for kind in ("application", "library"):
        for module in maven_data.modules(maven_data.SHARED, kind):
            if not module.is_set_aside:
                trial = Trial(module, cache)
                yield from examples_in(module.repository, trial.reach, trial.ran)
                # A class that has lost its test is what a mark is most often wanted for.
                for reach, ran in trial.without_each_test() if kind == "application" else ():
                    found = examples_in(f"{module.repository}, less a test", reach, ran)
                    yield from (each for each in found if each.inputs)
    for subject in (*reach_data.libraries(), *reach_data.applications()):
        if not subject.is_set_aside:
            reach = measure_reach(open_project(subject.folder, cache, with_shapes=True))
            yield from examples_in(subject.name, reach, dict(matched_methods(subject, reach)))


def examples_in(project: str, reach: Reach, ran: dict[Method, bool]) -> Iterator[Example]:
    for path in sorted({each.path for each in ran}):
        linked = reach.links[path]
        judged = judge_file(decode_methods(linked.methods), reach.summary.verdict, True)
        for method, each in zip(reach.methods(path), judged, strict=True):
            if method in ran and method.has_logic and linked.is_whole:
                inputs = inputs_of(each.doubt.kind, each.doubt.cost) if each.doubt else {}
                yield Example(project, method, inputs, each.is_direct, ran[method])


def fit(unknown: list[Example]) -> dict[str, float]:
    """One wrong guess can mislead about a whole chain, so large projects and classes count less."""
    names = sorted({*PRIOR, *(name for each in unknown for name in each.inputs)})
    inputs = np.array([[each.inputs.get(name, 0) for name in names] for each in unknown], float)
    ran = np.array([each.ran for each in unknown], float)
    classes = Counter((each.project, each.method.class_name) for each in unknown)
    projects = Counter(each.project for each in unknown)
    sizes = [
        classes[e.project, e.method.class_name] * max(1, projects[e.project] / 30) for e in unknown
    ]
    counts = 1 / np.sqrt(sizes)
    weights = prior = np.array([PRIOR.get(name, 0) for name in names])
    for _ in range(_NEWTON_STEPS):
        chance = 1 / (1 + np.exp(-inputs @ weights))
        slope = inputs.T @ (counts * (ran - chance)) - _PULL * (weights - prior)
        curve = (inputs.T * counts * chance * (1 - chance)) @ inputs + _PULL * np.eye(len(names))
        weights = weights + np.linalg.solve(curve, slope)
    return {name: round(float(each), 2) for name, each in zip(names, weights, strict=True)}


def share_that_ran(chosen: list[Example]) -> float:
    projects = Counter(each.project for each in chosen)
    counts = [1 / math.sqrt(projects[each.project]) for each in chosen]
    return round(float(np.average([each.ran for each in chosen], weights=counts)), 3)


def write(found: list[Example]) -> None:
    reached = [each for each in found if each.method.status == "reached"]
    groups = {
        "IF_DIRECT": [each for each in reached if each.is_direct],
        "IF_REACHED": [each for each in reached if not each.is_direct],
        "IF_UNREACHED": [each for each in found if each.method.status == "unreached"],
    }
    weights = fit([each for each in found if each.inputs])
    lines = [
        '"""Written by `python -m benchmarks.rebuild_chance`."""\n',
        *(f"{name} = {share_that_ran(group)}" for name, group in groups.items()),
        "WEIGHTS = {",
        *(f'    "{name}": {weight + 0.0},' for name, weight in weights.items()),
        "}\n",
    ]
    Path(chance_weights.__file__).write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    write(list(examples(Cache())))
