"""The CPU that growth fits take beside pysrat's, and how it grows with the size of the input."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks import growth_data as data
from benchmarks.corpora import ROOT
from benchmarks.harness import Scorecard, scratch, side_by_side, strew
from strew_server.growth.models.covariates import activity
from strew_server.growth.models.curves import MODELS
from strew_server.growth.models.detection import DetectionLikelihood, fit_detection
from strew_server.growth.models.fitting import CurveLikelihood, fit_curve
from strew_server.growth.models.hazards import LINKS
from strew_server.growth.models.history import Array, History
from strew_server.growth.models.joint import JointModel

_PYSRAT = "pysrat==0.2.7"
_Job = tuple[str, list[History], list[str], dict[str, Array] | None]
"""A model, the histories, their covariates, and the design metrics if there are many modules."""


def run(card: Scorecard) -> None:
    curves = [
        (row["model"], [data.series(row["dataset"])], [], None)
        for row in data.reference("growth-best-known")
    ]
    _compare(card, "473 curve fits", curves, 1 / 30)
    links = [
        (row["link"], [data.series(row["dataset"])], data.covariates_of(row), None)
        for row in data.reference("covariate-glm")
        if float(row["omega"]) < 100 * data.series(row["dataset"]).faults
    ]
    _compare(card, f"{len(links)} covariate fits", links, 1 / 5)
    modules = []
    for row in data.reference("modules-tomcat5"):
        histories, design = data.tomcat(row)
        model, _, clock = row["module_model"].replace("lnorm", "log-normal").partition("_")
        modules.append((model, list(histories.values()), [clock] if clock else [], design))
    _compare(card, f"{len(modules)} multi-module fits", modules, 1 / 5)
    _scaling(card)


def _compare(card: Scorecard, name: str, jobs: list[_Job], target: float) -> None:
    peer = _pysrat(jobs)
    cpu, llfs = _timed(lambda: [_fit(*job) for job in jobs])
    card.note(name, f"strew {cpu:.2f} s CPU, pysrat {peer['cpu']:.2f} s")
    card.at_most(f"{name}, CPU over pysrat's", cpu / peer["cpu"], target)
    gaps = np.array(llfs) - np.array(peer["llf"])
    card.at_most(f"{name}, worse than pysrat by over 0.01", (gaps < -0.01).sum(), 0)
    card.note(f"{name}, better by over 0.01", (gaps > 0.01).sum())


def _scaling(card: Scorecard) -> None:
    def cpu(modules: int) -> float:
        histories, design = data.synthetic_modules(modules)
        return _timed(lambda: _fit("logit", list(histories.values()), ["effort"], design))[0]

    ratios = [cpu(200) / cpu(20) for _ in range(5)]
    card.at_most("200 modules over 20, CPU", float(np.median(ratios)), 12)
    with scratch() as folder:
        paths = [data.write_synthetic_export(folder / f"{n}.csv", n) for n in (10_000, 100_000)]
        small, large = side_by_side(*(lambda path=path: strew("growth", path) for path in paths))
    card.note("100,000-row export", large)
    card.at_most("100,000 rows over 10,000, CPU", large.cpu / small.cpu, 12)


def _fit(
    model: str, histories: list[History], covariates: list[str], design: dict[str, Array] | None
) -> float:
    if design is None and model in LINKS:
        return fit_detection(histories[0], model, covariates).llf
    if design is None:
        return fit_curve(histories[0], model).llf
    modules = [
        DetectionLikelihood(LINKS[model], history, covariates)
        if model in LINKS
        else CurveLikelihood(MODELS[model], history)
        for history in histories
    ]
    joint = JointModel(modules, np.array(list(design.values())), "log")
    return joint.fit([module.maximize().point for module in modules]).llf


def _timed(work: Callable[[], object]) -> tuple[float, object]:
    """The median CPU time of three runs, and the result."""
    times = []
    for _ in range(3):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return sorted(times)[1], result


def _pysrat(jobs: list[_Job]) -> dict:
    def as_json(history: History, covariates: list[str]) -> dict:
        columns = {name: activity(history)[name].tolist() for name in covariates}
        lists = {"times": history.times.tolist(), "counts": history.counts.tolist()}
        return {"kind": history.kind, "end": history.end, "covariates": columns, **lists}

    messages = [
        {"model": model, "series": [as_json(history, covariates) for history in histories]}
        | ({"design": [values.tolist() for values in design.values()]} if design else {})
        for model, histories, covariates, design in jobs
    ]
    command = [_pysrat_python(), "-I", Path(__file__).with_name("growth_peer.py")]
    output = subprocess.check_output(command, input=json.dumps(messages).encode())
    return json.loads(output.splitlines()[-1])


def _pysrat_python() -> Path:
    folder = ROOT / ".cache" / "pysrat"
    if not (folder / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "-q", _PYSRAT, "pandas"], check=True)
        (folder / "ready").touch()
    return folder / "bin" / "python"
