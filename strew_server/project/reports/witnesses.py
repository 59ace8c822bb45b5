"""For each file of a report's modules, the text that was run, as far as that can be known.

A file that is older than the run is its own witness. For another, a method is known only if the
commit that was checked out has it, and a text that fits the report's lines has it too.
"""

import posixpath
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from strew_server.files.jacoco_lines import ReportedFile
from strew_server.java.prints import FilePrint
from strew_server.languages.catalogue import ENDINGS
from strew_server.project.index import Index
from strew_server.project.layout import ROOT_MODULE
from strew_server.project.reports.fitting import fits
from strew_server.project.reports.past import Past
from strew_server.project.reports.places import Report
from strew_server.project.reports.printing import prints_of
from strew_server.project.reports.times import NEVER, written_at
from strew_server.store.trees import GitTree

_CLASS_FOLDERS = {
    "source": ("target/classes", "build/classes/java/main"),
    "test": ("target/test-classes", "build/classes/java/test"),
}
_MOST_SAMPLES = 20


class Witness(NamedTuple):
    content_id: str
    text: FilePrint
    sure: set[int] | None = None
    """The digests of the methods that are known to have been so. None for all."""


class Then(NamedTuple):
    witnesses: dict[str, Witness]
    """Of the reported files that a text fits, and of the other files that there were."""
    in_git: dict[str, str]
    """The blob ids of the code files that were not as on disk."""
    misfits: list[str]
    """The reported files that seem unchanged since the run, and still do not fit."""


class Disk:
    """The project's saved files. It serves all the reports that are pinned together."""

    def __init__(self, root: Path, index: Index) -> None:
        self.root, self.index, self.past = root, index, Past(root)
        self.files = {each.path: each for each in index.files()}
        self.ids = {path: index.state.entries[path].content_id for path in self.files}
        self.times = {path: written_at(root, path) for path in self.files}

    def locate(self, reported: list[ReportedFile], report: Report) -> dict[str, ReportedFile]:
        """By path. A name that modules share is left out, unless one of them made the report."""
        uses, found = Counter(each.name for each in reported), {}
        for each in reported:
            paths = self._sources.get(each.name, [])
            if len(paths) > 1:
                paths = [path for path in paths if self.is_in_module_of(report, path)]
            if len(paths) == uses[each.name] == 1:
                found[paths[0]] = each
        return found

    def is_in_module_of(self, report: Report, path: str) -> bool:
        module = self.files[path].module
        if report.module is None:
            return report.path.startswith(f"{module}/")
        return module == (report.module or ROOT_MODULE)

    def start_of(self, report: Report, started_ms: int) -> int:
        """The report's own time stands in for a start that is missing, or that fits nothing."""
        start = started_ms * 10**6
        if not 0 < start <= report.time_ns:
            return report.time_ns
        is_known = min(self.times.values(), default=0) <= start or self.past.checked_out(start)
        return start if is_known else report.time_ns

    def then(self, reported: Mapping[str, ReportedFile], paths: list[str], start: int) -> Then:
        """`paths` are those that need a witness."""
        older = {path for path in self.files if self.times[path] <= start}
        older -= {path for path in paths if path in older and self._is_not_compiled(path)}
        on_disk = self._prints({path: self.ids[path] for path in paths}, in_git=False)
        misfits = [p for p in reported if p in older and not fits(reported[p], on_disk[p])]
        commit = self._fitting_commit({path: reported[path] for path in misfits[:_MOST_SAMPLES]})
        if commit:  # The report was made elsewhere, so the files' times say nothing.
            older, start = set(), 0
        gone_later = bool(commit) or any(time > start for time in self._folder_times)
        if gone_later or len(older) < len(self.files):
            commit = commit or self.past.checked_out(start)
        blobs = self.past.files(commit)
        in_git = {
            path: blob
            for path, blob in blobs.items()
            if path.endswith(ENDINGS)
            and path not in older
            and blob != self.ids.get(path)
            and (path in self.files or self._went_after(path, start))
        }
        committed = self._prints({p: in_git[p] for p in paths if p in in_git}, in_git=True)
        witnesses = {}
        for path in paths:
            if path in committed:
                witnesses[path] = Witness(in_git[path], committed[path])
            elif path in older or blobs.get(path) == self.ids[path]:
                witnesses[path] = Witness(self.ids[path], on_disk[path])
        lacking = {
            path: witnesses.pop(path, None)
            for path, each in reported.items()
            if path not in witnesses or not fits(each, witnesses[path].text)
        }
        edited = {path: reported[path] for path in lacking if path not in older}
        for path, later in self._later(edited, on_disk, start).items():
            before = lacking[path]
            sure = {each.digest for each in before.text.methods} if before else set()
            witnesses[path] = later._replace(sure=sure)
        misfits = [p for p in lacking if p not in witnesses and (p in older or not start)]
        return Then(witnesses, in_git, misfits)

    def _later(
        self, reported: Mapping[str, ReportedFile], on_disk: Mapping[str, FilePrint], start: int
    ) -> dict[str, Witness]:
        """For files that had uncommitted edits when the tests ran."""
        found = {
            p: Witness(self.ids[p], on_disk[p]) for p in reported if fits(reported[p], on_disk[p])
        }
        if rest := {path: each for path, each in reported.items() if path not in found}:
            for (_, path), each in self._fitting(rest, self.past.since(start)).items():
                found.setdefault(path, each)
        return found

    def _fitting_commit(self, reported: Mapping[str, ReportedFile]) -> str | None:
        """The newest one that explains most of these files."""
        if not reported:
            return None
        votes = Counter(commit for commit, _ in self._fitting(reported, self.past.recent()))
        best = max(votes, key=votes.__getitem__, default=None)
        return best if best and 2 * votes[best] >= len(reported) else None

    def _fitting(
        self, reported: Mapping[str, ReportedFile], commits: list[str]
    ) -> dict[tuple[str, str], Witness]:
        """By commit and path, in the commits' order."""
        blobs = self.past.blobs(commits, list(reported))
        prints = self._prints({blob: blob for blob in blobs.values()}, in_git=True)
        versions = {(path, blob) for (_, path), blob in blobs.items() if blob in prints}
        fitting = {(path, blob) for path, blob in versions if fits(reported[path], prints[blob])}
        return {k: Witness(e, prints[e]) for k, e in blobs.items() if (k[1], e) in fitting}

    def _prints(self, ids: Mapping[str, str], in_git: bool) -> dict[str, FilePrint]:
        """A file in another language, or one that cannot be read, has an empty print."""
        java = {name: e for name, e in ids.items() if name == e or name.endswith(".java")}
        tree = GitTree(self.root, java) if in_git else self.index.tree
        return dict.fromkeys(ids, FilePrint()) | prints_of(java, tree.read, self.index.store.cache)

    def _is_not_compiled(self, path: str) -> bool:
        """It was saved after the compiler read it, though before the tests began."""
        file = self.files[path]
        name = _jacoco_name(path, file.package).removesuffix(".java") + ".class"
        folders = _CLASS_FOLDERS.get(file.kind, ())
        times = [written_at(self.root, f"{file.module}/{each}/{name}") for each in folders]
        return max((each for each in times if each != NEVER), default=NEVER) < self.times[path]

    def _went_after(self, path: str, start: int) -> bool:
        """Deleting a file changes the time of the nearest folder that is left."""
        if written_at(self.root, path) != NEVER:
            return False
        while (time := written_at(self.root, path)) == NEVER and path:
            path = posixpath.dirname(path)
        return time > start

    @cached_property
    def _folder_times(self) -> list[int]:
        folders = {parent for path in self.files for parent in Path(path).parents}
        return [written_at(self.root, str(each)) for each in folders]

    @cached_property
    def _sources(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for path, file in self.files.items():
            if file.kind == "source":
                found[_jacoco_name(path, file.package)].append(path)
        return found


def _jacoco_name(path: str, package: str) -> str:
    return posixpath.join(*package.split("."), posixpath.basename(path))
