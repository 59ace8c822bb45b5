"""Which of a project's methods its tests reach. Only what changed is linked again."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import TYPE_CHECKING

import msgspec
from msgspec import Struct

from strew_server.program.reach.answer import Earlier, Reach, Roles, Summary
from strew_server.program.reach.graph import FileGraph
from strew_server.program.reach.joining import SavedGraph, join
from strew_server.program.reach.linked import LinkedFile
from strew_server.program.reach.relinking import Links, relink
from strew_server.program.reach.verdict import Footprint
from strew_server.project.project import Project, measurement_key
from strew_server.project.reach_inputs import Inputs, is_resource
from strew_server.project.reports.found import stamp
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress

if TYPE_CHECKING:
    from strew_server.program.reach.ran import Evidence
    from strew_server.project.reports.evidence import Comparer

__all__ = ["ReachTracker", "is_resource", "measure_reach"]

# Saving a large project's links costs more than linking this many files again.
_LEAST_FILES_WORTH_SAVING = 20


class _State(Struct, array_like=True):
    links: Links = {}
    joined: SavedGraph | None = None
    summary: Summary | None = None
    footprint: Footprint | None = None


class _Head(Struct, array_like=True):
    """All that a plain check of unchanged files reads."""

    identity: bytes
    summary: Summary
    links: dict[str, LinkedFile]
    """Of the files in Test next, and of those with unused methods."""


def measure_reach(project: Project, progress: Progress | None = None) -> Reach:
    store, key = project.index.store.cache, _key_of(project)
    inputs = Inputs(project.index, {}, key, progress)
    identity, roles = inputs.identity(), inputs.roles
    if reports := _coverage_stamp(project):
        # No edge rests on a feature file, but a new scenario outranks "did not run".
        entries = project.index.state.entries
        features = sorted(entries[path].content_id for path in entries if path.endswith(".feature"))
        identity += " ".join([reports, *features]).encode()
    tracker = ReachTracker()
    whole = cache(
        lambda: tracker.answer(inputs, store, key, True, tracker.evidence(project, {}, progress))
    )
    saved = store.get(f"{key} head")
    if saved and (head := msgspec.msgpack.decode(saved, type=_Head)).identity == identity:
        return Reach(_LinksOnDemand(head.links, whole), roles, lambda: whole().join(), head.summary)
    with _no_search_for_cycles():
        reach = whole()
        if tracker.relinked < _LEAST_FILES_WORTH_SAVING:
            # This makes all objects old, which spares a search that could free next to nothing.
            gc.freeze()
            gc.unfreeze()
    paths = (*(each.path for each in reach.summary.choices), *reach.summary.unused)
    links = {path: reach.links[path] for path in paths}
    with suppress(UnicodeEncodeError):  # A file name in no encoding.
        store.put_many(
            {f"{key} head": msgspec.msgpack.encode(_Head(identity, reach.summary, links))}
        )
    return reach


class ReachTracker:
    """Follows one project through its changes. It starts from what the cache has."""

    def __init__(self) -> None:
        self.relinked = 0
        """How many files the last new answer linked."""
        self._key = ""
        self._state = _State()
        self._last: tuple[Roles, Evidence | None, Reach] | None = None
        self._comparer: tuple[str, Comparer] | None = None

    def update(
        self, project: Project, texts: Mapping[str, bytes] = {}, progress: Progress | None = None
    ) -> Reach:
        """`texts` has the files that the index holds as edited. Nothing is cached then."""
        key = _key_of(project)
        inputs = Inputs(project.index, texts, key, progress)
        evidence = self.evidence(project, texts, progress)
        return self.answer(inputs, project.index.store.cache, key, not texts, evidence)

    def evidence(
        self, project: Project, texts: Mapping[str, bytes], progress: Progress | None
    ) -> "Evidence | None":
        """What the project's coverage reports say of it. One with none imports nothing."""
        if not (project.reports and project.reports.coverage):
            return None
        from strew_server.project.reports.evidence import Comparer
        from strew_server.project.reports.pinning import Pinner

        identity = f"{_key_of(project)} {_coverage_stamp(project)}"
        if self._comparer is None or self._comparer[0] != identity:
            pinner = Pinner(project, partial(self.update, progress=progress))
            self._comparer = identity, Comparer(list(map(pinner.pin, project.reports.coverage)))
        return self._comparer[1].evidence(project.index, texts)

    def answer(
        self, inputs: Inputs, store: Cache, key: str, may_save: bool, evidence: "Evidence | None"
    ) -> Reach:
        with _no_search_for_cycles():
            if key != self._key:
                saved = store.get(key)
                self._state = msgspec.msgpack.decode(saved, type=_State) if saved else _State()
                self._key, self._last = key, None
            old, roles = self._state, inputs.roles
            links = relink(old.links, inputs.sources, inputs.link)
            now = {path: linked for path, (_, linked) in links.items()}
            same = {
                p for p, (_, e) in old.links.items() if p in now and now[p].checksum == e.checksum
            }
            is_same = len(same) == len(now) == len(old.links)
            if is_same and self._last and self._last[:2] == (roles, evidence):
                old.links = links  # An edit to a comment, say.
                return self._last[2]
            joined = cache(partial(join, _graphs(links), old.joined, _graphs(old.links)))
            earlier = (
                Earlier(old.summary, old.footprint, same) if old.summary and old.footprint else None
            )
            reach = Reach(now, roles, joined, earlier, evidence)
            self._last = roles, evidence, reach
            self._state = _State(links, joined().stored(), reach.summary, reach.footprint)
            self.relinked = sum(old.links.get(path) is not each for path, each in links.items())
            if may_save and self.relinked >= min(_LEAST_FILES_WORTH_SAVING, len(links)):
                with suppress(UnicodeEncodeError):
                    store.put_many({key: msgspec.msgpack.encode(self._state)})
        return reach


class _LinksOnDemand(Mapping[str, LinkedFile]):
    """Only a question about a method loads them all."""

    def __init__(self, known: Mapping[str, LinkedFile], whole: Callable[[], Reach]) -> None:
        self._known, self._whole = known, whole

    def __getitem__(self, path: str) -> LinkedFile:
        return self._known.get(path) or self._whole().links[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole().links)

    def __len__(self) -> int:
        return len(self._whole().links)


def _key_of(project: Project) -> str:
    index = project.index
    return f"reach {measurement_key(project.root, index.configuration, index.store)}"


def _coverage_stamp(project: Project) -> str:
    reports = project.reports
    return stamp(project.root, reports.coverage) if reports and reports.coverage else ""


def _graphs(links: Links) -> dict[str, FileGraph]:
    return {path: linked.graph for path, (_, linked) in links.items()}


@contextmanager
def _no_search_for_cycles() -> Iterator[None]:
    """Linking makes millions of objects that all live to its end."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
