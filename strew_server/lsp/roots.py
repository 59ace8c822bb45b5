"""One project in the editor: what is on disk, with the open files' texts laid over it."""

import posixpath
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from strew_server.files.baseline import load_baseline, locate_baseline
from strew_server.java.analysis import analyse
from strew_server.lsp.documents import Document
from strew_server.project.build_files import USUAL_BUILD_FILES
from strew_server.project.layout import path_matcher
from strew_server.project.project import Project, open_index, open_project
from strew_server.project.settings import SETTINGS_FILE, RequirementFiles, find_configuration
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress
from strew_server.store.trees import Folder

_ALWAYS_RELEVANT = (".java", ".gradle", ".kts", ".gitignore", ".project", SETTINGS_FILE)


@dataclass(frozen=True, eq=False)
class Loaded:
    """A project as it was read, with what it takes to tell whether a change on disk matters."""

    project: Project
    java_files: frozenset[str]
    folders: frozenset[str]
    inputs: frozenset[Path]
    """The settings and baseline files, which may lie outside the project."""
    is_requirements: Callable[[str], bool]


class Root:
    def __init__(self, uri: str, folder: Path, only: Path | None = None) -> None:
        """With `only`, the project is that one file."""
        self.uri = uri
        self.folder = folder
        self.only = only
        self.loaded: Loaded | None = None
        self.error: str | None = None
        self.report: dict[str, object] | None = None
        """The last one sent."""

    @property
    def project(self) -> Project | None:
        return self.loaded.project if self.loaded else None

    def relative(self, path: Path) -> str | None:
        if self.only not in (None, path):
            return None
        if path.is_relative_to(self.folder):
            return path.relative_to(self.folder).as_posix()
        with suppress(ValueError, OSError, RuntimeError):
            return path.resolve().relative_to(self.folder.resolve()).as_posix()
        return None

    def uri_of(self, path: str) -> str:
        return f"{self.uri.rstrip('/')}/{quote(path, errors='surrogateescape')}"

    def load(self, cache: Cache, progress: Progress) -> Loaded:
        """Reads the disk and changes nothing here, so it can run on another thread."""
        configuration = find_configuration(self.folder.resolve())
        settings = configuration.settings
        if self.only or not self.folder.is_dir():
            index = open_index(self.folder, configuration, Folder(self.folder, []), cache)
            baseline = load_baseline(settings.baseline, configuration.folder)
            project = Project(self.folder, index, baseline, None)
        else:
            project = open_project(self.folder, cache, progress=progress)
        # Built here, so that the first edit does not wait for them.
        project.index.backlinks()
        project.index.hierarchy()
        java_files = frozenset(project.index.tree.java_versions())
        folders = {posixpath.dirname(path) for path in java_files}
        folders |= {above.as_posix() for folder in folders for above in Path(folder).parents}
        inputs = [
            configuration.folder / SETTINGS_FILE,
            locate_baseline(settings.baseline, configuration.folder).resolve(),
        ]
        wanted = settings.requirements
        patterns = wanted.files if isinstance(wanted, RequirementFiles) else ()
        matcher = path_matcher(patterns, "requirements.files")
        return Loaded(project, java_files, frozenset(folders), frozenset(inputs), matcher)

    def is_affected_by(self, path: Path, was_created: bool) -> bool:
        if self.loaded and path.resolve() in self.loaded.inputs:
            return True
        relative = self.relative(path)
        if relative is None or "/.git/" in f"/{relative}":
            return relative in (".git/HEAD", ".git/logs/HEAD")
        return (
            self.loaded is None
            or self.error is not None  # The missing file may be any.
            or relative.endswith(_ALWAYS_RELEVANT + USUAL_BUILD_FILES)
            or relative in self.loaded.folders  # A deleted folder is one event.
            or self.loaded.is_requirements(relative)
            or (was_created and path.is_dir())
        )

    def counts(self, document: Document) -> bool:
        """An open file that git ignores, or that was deleted, counts no more than on disk."""
        return self.loaded is not None and bool(
            self.only or document.is_new or self.relative(document.path) in self.loaded.java_files
        )

    def lay_over(self, document: Document, after_load: bool = False) -> None:
        path, project = self.relative(document.path), self.project
        if path is None or project is None or not self.counts(document):
            return
        names = project.index.store.assertion_names
        facts = document.analyse(names)
        if facts is None and after_load and document.counted is not None:
            facts = analyse(document.counted, names)
        elif facts is None and project.index.file(path) is None:
            facts = analyse(document.text.encode(errors="replace"), names)
        if facts is not None:
            project.index.edit(path, facts)


def enclosing_project(file: Path) -> Path | None:
    """For a file opened with no workspace: the nearest folder that is marked as a project."""
    for folder in file.parents:
        with suppress(OSError):
            if any((folder / name).is_file() for name in (SETTINGS_FILE, *USUAL_BUILD_FILES)):
                return folder
    return None
