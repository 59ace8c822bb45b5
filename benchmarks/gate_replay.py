"""Which of real projects' last 300 commits each gate would have blocked."""

import subprocess
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Scorecard, scratch
from strew_server.check.inputs.comparison import open_change
from strew_server.check.inputs.new_code import read_new_logic
from strew_server.check.models.gate import CHANGE_GATES
from strew_server.check.result import CheckReport
from strew_server.check.review import review
from strew_server.check.views.gate_wording import explain
from strew_server.project.reach import measure_reach
from strew_server.project.settings import GateSettings
from strew_server.store.cache import Cache

COMMITS = 300
PROJECTS = {
    "jhy/jsoup": "46b62086",
    "google/gson": "9835b6f90",
    "spring-petclinic/spring-petclinic-rest": "698bd832e",
    "alfio-event/alf.io": "61ee43097",
    # These two were set aside while the gates' rules were drawn up.
    "apache/commons-csv": "d9b9f062b",
    "traccar/traccar": "9e5c458ad",
}


def run(card: Scorecard) -> None:
    for repository, last in PROJECTS.items():
        score(card, repository, corpora.clone(repository), last)


def score(card: Scorecard, name: str, repository: Path, last: str) -> None:
    blocked: Counter[str] = Counter()
    counted = set()
    for title, report in replay(repository, last):
        if report.change and report.change.classes:
            counted.add(title)
        if (gate := report.gate) and not gate.passed:
            blocked[gate.fail_on] += 1
            causes = " ".join(explain(each).cause for each in gate.failures)
            card.note(f"{gate.fail_on} blocks {title}", causes)
    shares = (f"'{gate}' {blocked[gate]} ({blocked[gate] / COMMITS:.1%})" for gate in CHANGE_GATES)
    card.note(name, f"{len(counted)} of {COMMITS} change a count; blocked by {', '.join(shares)}")


def replay(repository: Path, last: str) -> Iterator[tuple[str, CheckReport]]:
    """Stages each commit on its parent, merges included, and judges it as each hook does."""
    with scratch() as folder, closing(Cache(folder / "cache.sqlite")) as cache:
        clone = folder / "clone"
        _git(folder, "clone", "-q", "--shared", "--no-checkout", repository, clone)
        history = ("log", f"-{2 * COMMITS}", "--format=%h", "--full-history", last, "--", "*.java")
        with_java = set(_git(clone, *history).split())
        for line in _git(clone, "log", f"-{COMMITS}", "--format=%h %P\t%s", last).splitlines():
            ids, _, subject = line.partition("\t")
            commit_id, parent, *merged = ids.split()
            if commit_id not in with_java and not merged:
                continue
            _git(clone, "update-ref", "--no-deref", "HEAD", parent)
            _git(clone, "read-tree", commit_id)
            (clone / ".git" / "MERGE_HEAD").write_text("\n".join(merged))
            project, base = open_change(clone, cache, staged=True, with_shapes=True)
            title = f"{commit_id} {subject}"
            yield title, review(base, project, "worse")
            logic = read_new_logic(base, project)
            if logic.added_lines >= GateSettings().untested_lines:
                yield title, review(base, project, "untested", measure_reach(project), logic=logic)


def _git(folder: Path, *arguments: object) -> str:
    command = ["git", *map(str, arguments)]
    return subprocess.check_output(command, cwd=folder, text=True, errors="replace")
