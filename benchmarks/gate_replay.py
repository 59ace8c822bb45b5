"""Which of real projects' last 300 commits the gate would have blocked."""

import subprocess
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Scorecard, scratch
from strew_server.check.inputs.comparison import open_change
from strew_server.check.models.change import Change
from strew_server.check.models.gate import gate_red, gate_worse
from strew_server.check.views.gate_wording import explain
from strew_server.project.settings import GateSettings
from strew_server.store.cache import Cache

COMMITS = 300
PROJECTS = {
    "spring-projects/spring-petclinic": "edf4db28",
    "jhy/jsoup": "46b62086",
    "apache/ant": "db67f07fa6",
    "spring-projects/spring-framework": "91eb42645e2",
}


def run(card: Scorecard) -> None:
    for repository, last in PROJECTS.items():
        blocked = counted = red = 0
        for title, change in replay(corpora.clone(repository), last):
            gate = gate_worse(change, GateSettings().untested_lines)
            counted += bool(change.classes)
            red += not gate_red(change.after).passed
            if not gate.passed:
                blocked += 1
                card.note(title, " ".join(explain(each).cause for each in gate.failures))
        card.note(
            repository,
            f"'worse' blocks {blocked} of {COMMITS} ({blocked / COMMITS:.1%}); "
            f"{counted} change a count; 'red' blocks {red}",
        )


def replay(repository: Path, last: str) -> Iterator[tuple[str, Change]]:
    """Stages each commit on its parent, merges included, as the hook would have found it."""
    with scratch() as folder, closing(Cache(folder / "cache.sqlite")) as cache:
        clone = folder / "clone"
        _git(folder, "clone", "-q", "--shared", "--no-checkout", repository, clone)
        for line in _git(clone, "log", f"-{COMMITS}", "--format=%h %P\t%s", last).splitlines():
            ids, _, subject = line.partition("\t")
            commit_id, parent, *merged = ids.split()
            _git(clone, "update-ref", "--no-deref", "HEAD", parent)
            _git(clone, "read-tree", commit_id)
            (clone / ".git" / "MERGE_HEAD").write_text("\n".join(merged))
            yield f"{commit_id} {subject}", open_change(clone, cache, staged=True)[1]


def _git(folder: Path, *arguments: object) -> str:
    command = ["git", *map(str, arguments)]
    return subprocess.check_output(command, cwd=folder, text=True, errors="replace")
