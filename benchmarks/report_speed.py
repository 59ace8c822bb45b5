"""What reports cost a warm check, on the largest application that has one."""

import shutil
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks import maven_data
from benchmarks.harness import Cost, Scorecard, scratch, side_by_side, strew
from benchmarks.report_accuracy import copy_with_report
from strew_server.project.project import open_project
from strew_server.store.cache import Cache

_ROUNDS = 15


def run(card: Scorecard) -> None:
    module = max(
        maven_data.modules(maven_data.SHARED, "application"), key=lambda e: e.report.stat().st_size
    )
    with scratch() as folder:
        reported = copy_with_report(module, folder / "reported")
        bare = shutil.copytree(reported, folder / "bare", ignore=shutil.ignore_patterns("target"))
        _write_results(reported)
        card.note("project", module.repository)

        def check(project: Path, *flags: str) -> Cost:
            return strew("check", project, *flags, cache=folder / "cache")

        sides = [
            partial(check, bare, "--no-reports"),
            partial(check, bare),
            partial(check, reported),
        ]
        _, _, first = side_by_side(*sides, rounds=1)
        card.note("a cold check with reports", first)
        off, none, found = side_by_side(*sides, rounds=_ROUNDS)
        _compare(card, "a warm check with no report, over not looking", none, off, 1.03)
        _compare(card, "a warm check with reports, over none", found, none, 1.3)
        numbers = count()

        def after_an_edit(project: Path) -> Cost:
            with max(project.glob("src/main/**/*.java")).open("a") as file:
                file.write(f"class New{next(numbers)} {{ int f() {{ return 1; }} }}\n")
            return check(project)

        none, found = side_by_side(
            partial(after_an_edit, bare), partial(after_an_edit, reported), rounds=5
        )
        card.note("after an edit, with reports over none, in CPU", f"{found.cpu / none.cpu:.2f}")


def _compare(card: Scorecard, name: str, cost: Cost, other: Cost, most: float) -> None:
    card.note(name, f"{cost}, against {other}")
    card.at_most(f"{name}, in CPU", cost.cpu / other.cpu, most)


def _write_results(project: Path) -> None:
    """The data has no JUnit reports, so each test class gets one, from just before JaCoCo's."""
    folder = project / "target/surefire-reports"
    folder.mkdir()
    for file in open_project(project, Cache()).index.files():
        if file.counts.test_cases:
            name = f"{file.package}.{Path(file.path).stem}"
            cases = (
                f'<testcase classname="{name}" name="{n}"/>' for n in range(file.counts.test_cases)
            )
            (folder / f"TEST-{name}.xml").write_text(f"<testsuite>{''.join(cases)}</testsuite>")
    (project / "target/site/jacoco/jacoco.xml").touch()
