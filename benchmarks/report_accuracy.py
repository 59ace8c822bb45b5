"""What a JaCoCo report in the build folder adds: one of this very code, and one 20 commits old."""

import gzip
import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks import maven_data
from benchmarks.harness import Scorecard, scratch
from benchmarks.maven_data import Module
from benchmarks.reach_accuracy import matched_in
from strew_server.program.reach.answer import Method, Reach
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.project.reports.found import Wanted
from strew_server.store.cache import Cache


def run(card: Scorecard) -> None:
    modules = [
        each
        for kind in ("application", "library")
        for each in maven_data.modules(maven_data.SHARED, kind)
    ]
    for is_set_aside in (False, True):
        score_fresh(card, [each for each in modules if each.is_set_aside == is_set_aside])


def score_fresh(card: Scorecard, modules: list[Module]) -> None:
    agreed: dict[str, list[bool]] = {}
    named: list[bool] = []
    errors = []
    for module in modules:
        with scratch() as folder:
            shutil.copytree(module.folder, folder / "p", symlinks=True, ignore=_history)
            put_report(module.report, folder / "p")
            reach = reach_of(folder / "p", Cache())
            ran = dict(truth(module, reach))
        agreed[module.repository] = [each.ran == ran[each] for each in ran]
        named += (each.method.ran is False for each in reach.test_next())
        errors.append(abs(reach.shares().coverage_estimate - module.coverage))
    title = f"{len(modules)} projects {'set aside' if modules[0].is_set_aside else 'developed on'}"
    pooled = [each for own in agreed.values() for each in own]
    card.at_least(f"{title}: ran agrees, of {len(pooled):,}", sum(pooled) / len(pooled), 0.98)
    worst = min((sum(own) / len(own), name) for name, own in agreed.items())
    card.note(f"{title}: the worst", worst)
    card.at_least(f"{title}: Test next did not run, of {len(named)}", sum(named) / len(named), 1)
    card.note(f"{title}: the coverage figure's largest error", f"{max(errors):.4f}")


def put_report(packed: Path, module: Path) -> None:
    report = module / "target/site/jacoco/jacoco.xml"
    report.parent.mkdir(parents=True, exist_ok=True)
    report.write_bytes(gzip.decompress(packed.read_bytes()))


def reach_of(folder: Path, cache: Cache, search: bool = True) -> Reach:
    return measure_reach(open_project(folder, cache, with_shapes=True).with_reports(Wanted(search)))


def truth(module: Module, reach: Reach) -> Iterator[tuple[Method, bool]]:
    for path in reach.paths:
        for method, true in matched_in(reach.methods(path), module.methods.get(path, [])):
            if method.has_logic:
                yield method, true.ran


def _history(_: str, names: list[str]) -> list[str]:
    return [each for each in names if each == ".git"]
