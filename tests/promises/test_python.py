"""A program that was written against the first release's Python names keeps working."""

import json
import re
import sys
from subprocess import check_output

import pytest

from tests.promises.release import assert_same, lost_keys

pytestmark = pytest.mark.external

PROGRAM = """
import dataclasses, inspect, json
import numpy as np
import strew_server.growth as growth
from strew_server.errors import InputError
from strew_server.growth import *

def parameters(function):
    return [
        [each.name, each.kind.name, each.default is each.empty]
        for each in inspect.signature(function).parameters.values()
    ]

def plain(value):
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value)]
        return {name: plain(getattr(value, name)) for name in names if name not in INTERNAL}
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return list(map(plain, value))
    return value.item() if isinstance(value, np.generic) else value

INTERNAL = ("forecaster", "curve")
history = History.from_counts([30, 24, 21, 15, 13, 11, 8, 6, 6, 4, 3, 3])
asked = dict(horizon=4, targets=[Target("remaining", 5)], costs=Costs(1, 10, 5), holdout=0.25)
analysis = analyse(history, Options(**asked))
one = analyse(history, Options(models=["gamma"], **asked))
fit, times = one.fits[0], np.array([1.0, 20.0])
histories = {f"m{k}": History.from_counts(history.counts * k) for k in (1, 2, 3, 5)}
design = {f"m{k}": {"size": k} for k in (1, 2, 3, 5)}
modules = analyse_modules(histories, design, ModuleOptions(models=["gamma"]))
try:
    analyse(History.from_times([1, 2], end=3))
except InputError as error:
    refusal = str(error)
callables = [History.from_counts, History.from_times, analyse, analyse_modules]
callables += [Options, ModuleOptions, Target, Costs, Estimate]
print(json.dumps({
    "names": growth.__all__,
    "signatures": {each.__name__: parameters(each) for each in callables},
    "analysis": plain(analysis) | {
        "verdict": analysis.trend.verdict, "fault_free": analysis.fault_free_probability
    },
    "one": plain(one) | {"fault_free": one.fault_free_probability},
    "fit": plain({
        **{name: getattr(fit, name) for name in ("aic", "bic", "mse", "r2", "remaining_faults")},
        "ks": fit.kolmogorov_smirnov(),
        "curve": [fit.curve.mean(times), fit.curve.intensity(times)],
    }),
    "modules": {"variants": list(modules.variants), "chosen": modules.chosen.name},
    "refusal": refusal,
}))
"""


def test_names_signatures_and_results(release):
    done = release.python("-c", PROGRAM)
    assert done.returncode == 0, done.stderr
    then, now = json.loads(done.stdout), json.loads(check_output([sys.executable, "-c", PROGRAM]))
    assert set(then["names"]) <= set(now["names"])
    for name, old in then["signatures"].items():
        new = now["signatures"][name]
        positional = [each for each in old if each[1] != "KEYWORD_ONLY"]
        assert new[: len(positional)] == positional, name
        assert all(each in new for each in old), name
        assert not any(each[2] for each in new if each not in old), name
    assert lost_keys(then, now) == []
    one_model = ("one.forecast.value", "one.remaining.value", "one.reliability", "one.fault_free")
    assert_same(then, now, "fit", "modules", "analysis.fits[].llf", "one.targets", *one_model)


def test_the_manuals_example_runs(release):
    [example] = re.findall(r"(?s)```python\n(.*?)```", (release.folder / "docs/api.md").read_text())
    assert check_output([sys.executable, "-c", example], text=True).count("Estimate(") == 2
