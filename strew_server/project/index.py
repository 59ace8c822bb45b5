"""The project's files, measured, and kept current at a cost that follows the size of a change."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import msgspec
from msgspec import Struct

from strew_server.java.facts import FileFacts, Trait
from strew_server.languages.catalogue import COUNTED_TEST_LANGUAGES, ENDINGS, Language
from strew_server.metrics.counts import Counts, total
from strew_server.program.frameworks import Conventions
from strew_server.program.hierarchy import ClassTests, Hierarchy
from strew_server.program.symbols import SymbolTable, simple_name
from strew_server.project.backlinks import Backlinks
from strew_server.project.build_files import BuildFiles
from strew_server.project.entries import (
    Entry,
    ProductionClasses,
    new_entry,
    visible_names,
    with_package,
)
from strew_server.project.layout import Layout
from strew_server.project.links import link_tests, mentioned_names, tests_unmeasured_source
from strew_server.project.measures import Kind, MeasuredFile
from strew_server.project.measuring import measure_file
from strew_server.project.settings import Configuration
from strew_server.store.extraction import Progress
from strew_server.store.fact_store import FactStore
from strew_server.store.trees import UNKNOWN_VERSION, Tree

# Decoded facts are several times their stored size, so a long run starts afresh now and then.
_FILES_PER_HIERARCHY = 2_000


class OtherFile(NamedTuple):
    """A file that is not Java. Its identifiers are in the `names` of its facts."""

    path: str
    language: Language
    kind: Kind
    is_counted: bool
    code_lines: int


class IndexState(Struct):
    entries: dict[str, Entry]
    build_files: BuildFiles
    build_stamp: str = ""
    """Of the tree that `build_files` were read from. Only a saved state has one."""
    counts: Counts | None = None
    """The entries' total, where it is known."""


class Index:
    def __init__(
        self, configuration: Configuration, store: FactStore, tree: Tree, state: IndexState
    ) -> None:
        self.configuration = configuration
        self.store = store
        self.tree = tree
        self.layout = Layout(configuration, state.build_files)
        self._entries = state.entries
        self._table: SymbolTable | None = None
        self._backlinks: Backlinks | None = None
        self._files: list[MeasuredFile] | None = None
        self.counts = state.counts or total([file.counts for file in self.files()])
        self.problems = {file.path: file.problem for file in self.files() if file.problem}

    @property
    def state(self) -> IndexState:
        return IndexState(self._entries, self.layout.build_files, "", self.counts)

    def files(self) -> Iterator[MeasuredFile]:
        """The files that count, in no set order."""
        if self._files is None:
            entries = self._entries.values()
            self._files = [each.measured for each in entries if each.measured and each.is_counted]
        return iter(self._files)

    def other_files(self) -> Iterator[OtherFile]:
        """Every file in another language that is not left out, whether or not it counts."""
        for entry in self._entries.values():
            if (file := entry.measured) and file.language != "Java":
                yield OtherFile(
                    file.path, file.language, file.kind, entry.is_counted, entry.code_lines
                )

    def unread(self) -> list[str]:
        """The files whose bytes the tree could not give."""
        return [path for path in self.problems if not self._entries[path].content_id]

    def file(self, path: str) -> MeasuredFile | None:
        entry = self._entries.get(path)
        return entry.measured if entry and entry.is_counted else None

    def facts(self, path: str) -> FileFacts:
        return with_package(path, self.store.get(path, self._entries[path].content_id, self.tree))

    def hierarchy(self) -> Hierarchy:
        """Name resolution and test cases, good until the index next changes."""
        settings = self.configuration.settings
        return Hierarchy(
            self._symbol_table(),
            self.facts,
            lambda path: self._entries[path].place == "test",
            Conventions(settings.test_annotations, settings.test_superclasses),
        )

    def backlinks(self) -> Backlinks:
        """Built on first use, which pays only for an index that will take many small changes."""
        if self._backlinks is None:
            self._backlinks = Backlinks()
            for entry in self._entries.values():
                if entry.measured:
                    self._backlinks.add(entry.measured, entry.consulted, entry.mentioned)
        return self._backlinks

    def sync(self, tree: Tree, build_files: BuildFiles, progress: Progress | None = None) -> int:
        """Makes the index match `tree`. Returns how many files had to be looked at."""
        self.tree = tree
        versions = tree.versions([path for path in tree.paths if path.endswith(ENDINGS)])
        stale = [
            path
            for path, version in versions.items()
            if not (
                version != UNKNOWN_VERSION
                and (entry := self._entries.get(path))
                and (version == entry.version or version == entry.content_id)
            )
            and not self.layout.excludes(path)
        ]
        updates: dict[str, Entry | None] = dict.fromkeys(self._entries.keys() - versions.keys())
        for path, content_id in self.store.load(tree, stale, progress).items():
            entry = self._entries.get(path)
            if entry and content_id and entry.content_id == content_id:
                entry.version = versions[path]
            else:
                updates[path] = self._new_entry(path, versions[path], content_id)
        if build_files != self.layout.build_files:
            self.layout = Layout(self.configuration, build_files)
            for path, entry in {**self._entries, **updates}.items():
                if entry and (moved := self._located(path, entry)) != entry:
                    updates[path] = moved
        return len(self._apply(updates).union(updates, stale))

    def edit(self, path: str, facts: FileFacts) -> None:
        """Takes in a text that is not on disk. The next `sync` reads the file from its tree."""
        if not self.layout.excludes(path):
            self.store.put(path, facts)
            self._apply({path: self._new_entry(path, UNKNOWN_VERSION, "", facts)})

    def _new_entry(
        self, path: str, version: str, content_id: str, facts: FileFacts | None = None
    ) -> Entry:
        facts = with_package(path, facts or self.store.get(path, content_id, self.tree))
        entry = new_entry(path, version if content_id else UNKNOWN_VERSION, content_id, facts)
        return self._located(path, entry)

    def _located(self, path: str, entry: Entry) -> Entry:
        place, module = self.layout.locate(path, entry.package, entry.origin)
        return msgspec.structs.replace(entry, place=place, module=module)

    def _symbol_table(self) -> SymbolTable:
        if self._table is None:
            self._table = SymbolTable()
            for path, entry in self._entries.items():
                self._table.add(path, visible_names(entry))
        return self._table

    def _apply(self, updates: Mapping[str, Entry | None]) -> set[str]:
        """Returns the paths that it measured."""
        if not updates:
            return set()
        table = self._symbol_table()
        reshaped: set[str] = set()
        renamed: set[str] = set()
        for path, new in updates.items():
            old = self._entries.pop(path, None)
            old_names, new_names = visible_names(old), visible_names(new)
            table.remove(path, old_names)
            table.add(path, new_names)
            moved = not old or not new or old.place != new.place
            renamed.update(old_names + new_names if moved else set(old_names) ^ set(new_names))
            if moved or (old and new and old.outline != new.outline):
                reshaped.update(old_names + new_names)
            if old:
                self._withdraw(old)
            if new:
                new.measured = None
                self._entries[path] = new
            else:
                self.store.forget(path)
        dirty = {path for path, entry in updates.items() if entry}
        dirty.update(self._dependents(dirty, reshaped | renamed, renamed))
        self._measure(sorted(dirty))
        self._files = None
        return dirty

    def _dependents(self, known: set[str], reshaped: set[str], renamed: set[str]) -> list[str]:
        if not reshaped:
            return []
        reshaped, renamed = set(map(simple_name, reshaped)), set(map(simple_name, renamed))
        if self._backlinks:
            users = self._backlinks.mentioning(renamed)
            return [*self._backlinks.consulting(reshaped), *filter(self._is_test, users)]
        others = [(path, entry) for path, entry in self._entries.items() if path not in known]
        heirs = ((path, entry.consulted) for path, entry in others)
        tests = ((path, entry.mentioned) for path, entry in others if self._is_test(path))
        return _sharing_names(heirs, reshaped) + _sharing_names(tests, renamed)

    def _is_test(self, path: str) -> bool:
        file = self._entries[path].measured
        return file is not None and file.kind == "test"

    def _measure(self, paths: list[str]) -> None:
        measured = []
        for first in range(0, len(paths), _FILES_PER_HIERARCHY):
            hierarchy = self.hierarchy()
            for path in paths[first : first + _FILES_PER_HIERARCHY]:
                entry = self._entries[path]
                self._withdraw(entry)
                if entry.place != "left out":
                    entry.measured = self._measure_one(path, entry, hierarchy)
                    measured.append(entry.measured.counts)
                    if self._backlinks:
                        self._backlinks.add(entry.measured, entry.consulted, entry.mentioned)
                    if entry.measured.problem and entry.is_counted:
                        self.problems[path] = entry.measured.problem
        self.counts += total(measured)

    def _measure_one(self, path: str, entry: Entry, hierarchy: Hierarchy) -> MeasuredFile:
        hierarchy.consulted = set()
        facts = hierarchy.facts(path)
        tests = hierarchy.tests_in(path)
        sources = ProductionClasses(self._entries, self._symbol_table())
        link = partial(link_tests, path, hierarchy, sources, tests)
        file = measure_file(path, entry.module, facts, tests, entry.place == "test", link)
        has_cases = file.kind == "test" and not _is_a_stub(facts, tests)
        entry.cases = _cases(facts, tests) if has_cases else None
        entry.consulted = " ".join(hierarchy.consulted)
        entry.mentioned = " ".join(mentioned_names(facts, file.kind == "test"))
        entry.is_counted = file.language == "Java" or (
            file.kind == "test"
            and file.language in COUNTED_TEST_LANGUAGES
            and not tests_unmeasured_source(path, hierarchy, sources)
        )
        if entry.is_counted:
            return file
        return msgspec.structs.replace(file, counts=Counts(), source_classes=(), links=())

    def _withdraw(self, entry: Entry) -> None:
        if entry.measured:
            self.counts -= entry.measured.counts
            self.problems.pop(entry.measured.path, None)
            if self._backlinks:
                self._backlinks.remove(entry.measured, entry.consulted, entry.mentioned)
            entry.measured = None


def _is_a_stub(facts: FileFacts, tests: list[ClassTests]) -> bool:
    """Reach would guess that its runner or its base class runs cases that strew does not know."""
    methods = [e for each in facts.classes for e in each.members if not e.traits & Trait.FIELD]
    placeholders = sum(len(each.placeholders) for each in tests)
    return 0 < placeholders == len(methods) and not any(each.is_test_class for each in tests)


def _cases(facts: FileFacts, tests: list[ClassTests]) -> dict[str, str]:
    return {
        declaration.name: "\n".join(case.name for case in each.enabled)
        for declaration, each in zip(facts.classes, tests, strict=True)
        if each.is_test_class
    }


def _sharing_names(joined_names: Iterable[tuple[str, str]], names: set[str]) -> list[str]:
    if not names:
        return []
    return [path for path, joined in joined_names if not names.isdisjoint(joined.split())]
