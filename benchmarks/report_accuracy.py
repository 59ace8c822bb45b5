"""What a JaCoCo report in the build folder adds: one of this very code, and one 20 commits old."""

import gzip
import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import corpora, maven_data
from benchmarks.harness import Scorecard, scratch
from benchmarks.maven_data import Module
from benchmarks.reach_accuracy import matched_in
from strew_server.program.reach.answer import Method, Reach
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.project.reports.found import Wanted
from strew_server.store.cache import Cache

OLD = maven_data.OURS / "old_reports"
"""Each is named after its project and its commit, 20 before the one that the data has."""


def run(card: Scorecard) -> None:
    modules = [
        each
        for kind in ("application", "library")
        for each in maven_data.modules(maven_data.SHARED, kind)
    ]
    for is_set_aside in (False, True):
        score_fresh(card, [each for each in modules if each.is_set_aside == is_set_aside])
    for module in (*modules, *maven_data.modules(maven_data.OURS, "application")):
        for packed in OLD.glob(f"{module.repository.replace('/', '+')}@*.xml.gz"):
            score_old(card, module, packed)


def score_fresh(card: Scorecard, modules: list[Module]) -> None:
    agreed: dict[str, list[bool]] = {}
    named: list[bool] = []
    errors = []
    for module in modules:
        with scratch() as folder:
            reach = reach_of(copy_with_report(module, folder / "p"), Cache())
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
    card.note(f"{title}: line coverage is exact in", sum(each < 0.0005 for each in errors))


def score_old(card: Scorecard, module: Module, packed: Path) -> None:
    """strew first sees the report after the 20 commits, so git is all that it has to go by."""
    with scratch() as folder:
        top = Path(_git(module.folder, "rev-parse", "--show-toplevel"))
        clone = corpora.private_checkout(top, folder / "p") / module.folder.resolve().relative_to(
            top
        )
        deleted = _git(module.folder, "ls-files", "--deleted").splitlines()
        new = _git(clone, "rev-parse", "HEAD")

        def check_out(commit: str) -> None:
            _git(clone, "checkout", "-qf", commit)
            for path in deleted:
                (clone / path).unlink(missing_ok=True)
            time.sleep(1.1)  # Git's times are whole seconds.

        check_out(packed.name.partition("@")[2].partition(".")[0])
        put_report(packed, clone)
        time.sleep(1.1)
        check_out(new)
        without, with_it = (_wrong(module, clone, search) for search in (False, True))
        put_report(packed, clone)
        copied = _wrong(module, clone, True)
    name = f"{module.repository}: wrong verdicts of {len(without):,}"
    card.note(f"{name}, with no report", sum(without))
    card.at_most(f"{name}, with an old one", sum(with_it), max(0, sum(without) - 1))
    card.note(f"{name}, with an old one that is newly copied in", sum(copied))


def _wrong(module: Module, folder: Path, search: bool) -> list[bool]:
    return [each.untested == ran for each, ran in truth(module, reach_of(folder, Cache(), search))]


def _git(folder: Path, *arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=folder, text=True).strip()


def copy_with_report(module: Module, destination: Path) -> Path:
    shutil.copytree(
        module.folder, destination, symlinks=True, ignore=shutil.ignore_patterns(".git")
    )
    put_report(module.report, destination)
    return destination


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
