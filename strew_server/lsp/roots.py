"""One folder as a counted project, with the open files' unsaved text laid over it."""

import posixpath
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from strew_server.check.views.to_json import summary_json
from strew_server.files.baseline import load_baseline, locate_baseline
from strew_server.java.analysis import analyse
from strew_server.languages.catalogue import ENDINGS
from strew_server.lsp.analysis.session import Totals, totals_of
from strew_server.lsp.analysis.values import Address, Snapshot
from strew_server.lsp.documents import Document, encoded
from strew_server.project.build_files import is_build_file
from strew_server.project.layout import path_matcher
from strew_server.project.left_out import why_left_out
from strew_server.project.project import Project, open_index, open_project
from strew_server.project.reach import is_resource
from strew_server.project.settings import SETTINGS_FILE, RequirementFiles, find_configuration
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.trees import Folder

_ALWAYS_RELEVANT = (*ENDINGS, ".gitignore", SETTINGS_FILE)
_LONE = (
    "It belongs to no project, so its tests are out of sight. Open its project's folder, "
    f"or put a {SETTINGS_FILE} at the top of that."
)
_readings = count()


@dataclass(frozen=True, eq=False)
class Loaded:
    """A project as it was read, with what it takes to tell whether a change on disk matters."""

    project: Project
    java_files: frozenset[str]
    folders: frozenset[str]
    inputs: frozenset[Path]
    """The settings and baseline files, which may lie outside the project."""
    is_requirements: Callable[[str], bool]
    without_reach: Totals
    reading: int = field(default_factory=_readings.__next__)


class Root:
    def __init__(self, address: Address) -> None:
        self.address = address
        self.loaded: Loaded | None = None
        self.error: str | None = None
        self.totals: Totals | None = None
        """The worker's last, which stand in for the moment that it takes to follow an edit."""
        self.sent: dict[str, Any] | None = None

    @property
    def project(self) -> Project | None:
        return self.loaded.project if self.loaded else None

    def report(self) -> dict[str, Any] | None:
        """The JSON of `strew check`, at a cost that ignores the project's size."""
        if self.loaded is None:
            return None
        totals = self.totals or self.loaded.without_reach
        return summary_json(self.loaded.project, totals.shares) | totals.report

    def load(self, cache: Cache, progress: Progress) -> Loaded:
        """Reads the disk and changes nothing here, so it can run on another thread."""
        project = self._open(cache, progress)
        configuration = project.index.configuration
        settings = configuration.settings
        # Built here, so that the first edit does not wait for them.
        project.index.backlinks()
        project.index.hierarchy()
        java_files = frozenset(project.index.tree.java_versions())
        folders = {posixpath.dirname(path) for path in project.index.tree.paths}
        folders |= {above.as_posix() for folder in folders for above in Path(folder).parents}
        inputs = [
            configuration.folder / SETTINGS_FILE,
            locate_baseline(settings.baseline, configuration.folder).resolve(),
        ]
        wanted = settings.requirements
        patterns = wanted.files if isinstance(wanted, RequirementFiles) else ()
        matcher = path_matcher(patterns, "requirements.files")
        totals = totals_of(project, None)
        return Loaded(project, java_files, frozenset(folders), frozenset(inputs), matcher, totals)

    def is_affected_by(self, path: Path, was_created: bool) -> bool:
        if self.loaded and path.resolve() in self.loaded.inputs:
            return True
        relative = self.address.relative(path)
        if relative is None or "/.git/" in f"/{relative}":
            return relative in (".git/HEAD", ".git/logs/HEAD")
        return (
            self.loaded is None
            or self.error is not None  # The missing file may be any.
            or relative.endswith(_ALWAYS_RELEVANT)
            or is_build_file(relative)
            or is_resource(relative)
            or relative in self.loaded.folders  # A deleted folder is one event.
            or self.loaded.is_requirements(relative)
            or (was_created and path.is_dir())
        )

    def may_be_a_report(self, path: Path) -> bool:
        reports, relative = self.project and self.project.reports, self.address.relative(path)
        return bool(reports and relative and reports.search.may_find(relative))

    def counts(self, document: Document) -> bool:
        """An open file that git ignores, or that was deleted, counts no more than on disk."""
        path = self.address.relative(document.path)
        if self.loaded is None or path is None:
            return False
        return bool(self.address.only or document.is_new or path in self.loaded.java_files)

    def why_left_out(self, path: Path) -> str | None:
        relative = self.address.relative(path)
        if self.address.only:
            return _LONE
        return why_left_out(self.project.index, relative) if self.project and relative else None

    def lay_over(self, document: Document, after_load: bool = False) -> None:
        path, project = self.address.relative(document.path), self.project
        if path is None or project is None or not self.counts(document):
            return
        names = project.index.store.assertion_names
        facts = document.analyse(names)
        if facts is None and project.index.file(path) is None and document.counted is None:
            document.counted = document.text
            after_load = True
        if facts is None and after_load and document.counted is not None:
            facts = analyse(encoded(document.counted), names)
        if facts is not None:
            project.index.edit(path, facts)

    def snapshot(self, documents: Iterable[Document]) -> Snapshot:
        texts = {
            self.address.relative(document.path) or "": encoded(document.counted)
            for document in documents
            if document.counted is not None and self.counts(document)
        }
        assert self.loaded
        project = self.loaded.project
        settings = project.index.configuration, project.baseline, project.requirements
        return Snapshot(self.address, self.loaded.reading, texts, *settings)

    def _open(self, cache: Cache, progress: Progress) -> Project:
        folder = self.address.folder
        if self.address.has_files:
            return open_project(folder, cache, progress=progress).with_reports()
        configuration = find_configuration(folder.resolve())
        index = open_index(folder.resolve(), configuration, Folder(folder, []), cache)
        baseline = load_baseline(configuration.settings.baseline, configuration.folder)
        return Project(folder, index, baseline, None)
