"""The tests and the build files from which a stub takes its manners."""

import posixpath
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import TypeVar

from strew_server.check.stubs.sources import JavaFile, Sources
from strew_server.errors import InputError
from strew_server.files.text import decode_text, read_text
from strew_server.java.facts import MAX_FILE_BYTES
from strew_server.project.build_files import USUAL_BUILD_FILES
from strew_server.project.measures import MeasuredFile
from strew_server.store.trees import Folder

_Choice = TypeVar("_Choice", bound=Hashable)
_NEAREST, _OTHERS = 12, 8
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)


class Neighbours:
    def __init__(self, sources: Sources, subject: MeasuredFile) -> None:
        self.sources, self.subject = sources, subject
        files = sources.index.files()
        tests = [each for each in files if each.counts.test_cases and each.language == "Java"]
        self.in_module = [each for each in tests if each.module == subject.module]
        self.tests = sorted(self.in_module or tests, key=self._distance)
        """The nearest first."""
        self.own: JavaFile | None = None
        """The file that the stub goes into, if it is there."""

    @cached_property
    def samples(self) -> list[JavaFile]:
        others = self.tests[_NEAREST:]
        chosen = self.tests[:_NEAREST] + others[:: len(others) // _OTHERS + 1]
        files = (self.sources.file(each.path) for each in chosen)
        return [each for each in files if each and each.classes]

    @cached_property
    def source(self) -> list[JavaFile]:
        file = self.sources.file(self.subject.path)
        return [file] if file and file.classes else []

    @cached_property
    def build(self) -> str:
        """The text of the module's build files, and of those above it."""
        parts = self.subject.module.split("/")
        folders = ["/".join(parts[:count]) for count in range(len(parts), -1, -1)]
        wanted = {
            posixpath.normpath(posixpath.join(folder, name))
            for folder in folders
            for name in USUAL_BUILD_FILES
        }
        paths = sorted(wanted.intersection(self.sources.index.tree.paths))
        texts = list(map(self.settings, paths))
        return "\n".join([*texts, *self._parents()])

    def settings(self, path: str) -> str:
        return _XML_COMMENT.sub("", decode_text(self.sources.read(path)))

    def usual(self, ask: Callable[[JavaFile], _Choice | None]) -> _Choice | None:
        """The answer of the stub's own file, or else of most tests. None is no answer."""
        if self.own and (own := ask(self.own)) is not None:
            return own
        votes = Counter(each for each in map(ask, self.samples) if each is not None)
        return votes.most_common(1)[0][0] if votes else None

    def usual_layout(self, ask: Callable[[JavaFile], _Choice | None]) -> _Choice | None:
        """Where no test tells, the class under test does."""
        found = self.usual(ask)
        return next(map(ask, self.source), None) if found is None else found

    def imported(self, pattern: str) -> str | None:
        """By the module's own tests, so that it is on their class path."""
        files = [*filter(None, [self.own]), *(self.samples if self.in_module else ())]
        return next(filter(None, (each.imported(pattern) for each in files)), None)

    def _parents(self) -> Iterator[str]:
        """A module may be open alone, while its formatter is named in the folder above."""
        tree, text = self.sources.index.tree, self.settings("pom.xml")
        for folder in tree.root.parents if isinstance(tree, Folder) else ():
            if "<parent>" not in text or not (folder / "pom.xml").is_file():
                return
            try:
                text = _XML_COMMENT.sub("", read_text(folder / "pom.xml", MAX_FILE_BYTES))
            except InputError:
                return
            yield text

    def _distance(self, test: MeasuredFile) -> tuple[int, int, str]:
        ours, theirs = self.subject.package.split("."), test.package.split(".")
        shared = next(
            (at for at, (a, b) in enumerate(zip(ours, theirs, strict=False)) if a != b),
            min(len(ours), len(theirs)),
        )
        return -shared, len(theirs), test.path
