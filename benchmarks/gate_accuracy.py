"""The gates, and the tests to run for a change, against what JaCoCo saw run."""

import subprocess
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks import maven_data
from benchmarks.harness import Scorecard, scratch
from benchmarks.maven_data import Commit, Module
from benchmarks.reach_accuracy import matched_in
from strew_server.check.inputs.comparison import open_change
from strew_server.check.inputs.new_code import new_code
from strew_server.check.models.gate import CHANGE_GATES, gate_untested
from strew_server.check.models.new_logic import new_logic
from strew_server.check.result import CheckReport
from strew_server.check.review import review
from strew_server.java.statements import read_routines
from strew_server.program.reach.answer import Reach
from strew_server.project.project import Project, open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache

_CLASS_LINES = 65
_EDITS_IN_A_PROJECT = 30
_AT_LEAST = {
    "untested commits that 'untested' stops": 0.75,
    "new classes that never ran, stopped": 0.75,
    "test classes that ran an edited method, listed": 0.98,
}
_AT_MOST = {
    "tested commits that 'untested' stops": 0.07,
    "new classes that all ran, stopped": 0.10,
    "share of the suite that is listed, mean over projects": 0.45,
}
_AUTHOR = ("-c", "user.name=strew", "-c", "user.email=strew@example.invalid")
_Outcomes = Iterator[tuple[str, float]]


def run(card: Scorecard) -> None:
    modules = [
        module
        for tables in (maven_data.SHARED, maven_data.OURS)
        for kind in ("application", "library")
        for module in maven_data.modules(tables, kind)
    ]
    for title, is_set_aside in (("developed on", False), ("set aside", True)):
        score(card, title, [each for each in modules if each.is_set_aside == is_set_aside])


def score(card: Scorecard, title: str, modules: list[Module]) -> None:
    outcomes: defaultdict[str, list[float]] = defaultdict(list)
    for module in modules:
        cache = Cache()
        project = open_project(module.folder, cache, with_shapes=True)
        reach = measure_reach(project)
        trials = _commits(module, cache), _classes(module, reach), _edits(module, project, reach)
        for name, outcome in (each for trial in trials for each in trial):
            outcomes[name].append(outcome)
    for name, values in sorted(outcomes.items()):
        label = f"{len(modules)} projects {title}: {name}, of {len(values):,}"
        if name in _AT_LEAST:
            card.at_least(label, fmean(values), _AT_LEAST[name])
        elif name in _AT_MOST:
            card.at_most(label, fmean(values), _AT_MOST[name])
        else:
            card.note(label, f"{fmean(values):.3f}")


def replay(module: Module, cache: Cache) -> Iterator[tuple[Commit, list[CheckReport]]]:
    """Stages each commit on its first parent, and judges it by each gate."""
    if not (commits := maven_data.commits_of(module.repository)):
        return
    top, prefix = _git(module.folder, "rev-parse", "--show-toplevel", "--show-prefix").split("\n")[
        :2
    ]
    with scratch() as clone:
        _git(clone, "clone", "-q", "--shared", "--no-checkout", top, ".")
        (clone / prefix).mkdir(parents=True, exist_ok=True)
        for commit in commits:
            _stage(clone / prefix, f"{commit.id}^", commit.left_out)
            parent = _git(clone, *_AUTHOR, "commit-tree", "-m.", _git(clone, "write-tree").strip())
            _git(clone, "update-ref", "--no-deref", "HEAD", parent.strip())
            _stage(clone / prefix, commit.id, commit.left_out)
            project, base = open_change(clone / prefix, cache, staged=True, with_shapes=True)
            reach = measure_reach(project)
            yield commit, [review(base, project, gate, reach) for gate in CHANGE_GATES]


def _commits(module: Module, cache: Cache) -> _Outcomes:
    for commit, reports in replay(module, cache):
        kind = "other"
        if commit.missed >= 30 and commit.missed > commit.covered:
            kind = "untested"
        elif commit.covered >= 15 and commit.covered >= 4 * commit.missed:
            kind = "tested"
        for gate in filter(None, (each.gate for each in reports)):
            yield f"{kind} commits that '{gate.fail_on}' stops", not gate.passed


def _classes(module: Module, reach: Reach) -> _Outcomes:
    """Each large file as if it were new. `untested` takes no notice of an unrelated assertion."""
    for path in reach.paths:
        matched = matched_in(reach.methods(path), module.methods.get(path, []))
        ran = {true.ran for method, true in matched if method.has_logic}
        if len(ran) == 1:
            logic = new_logic({}, {path: read_routines((module.folder / path).read_bytes())})
            if logic.written_lines >= _CLASS_LINES:
                gate = gate_untested(new_code(logic, reach), None)
                yield (
                    f"new classes that {'all' if True in ran else 'never'} ran, stopped",
                    not gate.passed,
                )


def _edits(module: Module, project: Project, reach: Reach) -> _Outcomes:
    """For methods that are spread evenly over those that ran."""
    methods = [
        (method, runners)
        for path in reach.paths
        for method, true in matched_in(reach.methods(path), module.methods.get(path, []))
        if method.has_logic and (runners := module.runners.get((path, true.name, true.line)))
    ]
    suite = sum(bool(file.counts.test_cases) for file in project.index.files())
    shares, count = [], min(len(methods), _EDITS_IN_A_PROJECT)
    for method, runners in (methods[each * len(methods) // count] for each in range(count)):
        listed = {each.name for each in reach.tests_meeting([method.node])}
        shares.append(min(1, len(listed) / suite))
        for name in {each.partition("$")[0] for each in runners}:
            yield "test classes that ran an edited method, listed", name in listed
    if shares:
        yield "share of the suite that is listed, mean over projects", fmean(shares)


def _stage(folder: Path, revision: str, left_out: list[str]) -> None:
    _git(folder, "read-tree", revision)
    _git(folder, "update-index", "--force-remove", "--", *left_out)


def _git(folder: Path, *arguments: object) -> str:
    command = ["git", *map(str, arguments)]
    return subprocess.check_output(command, cwd=folder, text=True, errors="replace")
