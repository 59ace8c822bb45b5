"""Which of a project's methods its tests reach. Only what changed is linked again."""

import gc
import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, partial

import msgspec
from msgspec import Struct

from strew_server.program.reach.answer import Reach, Roles, Summary
from strew_server.program.reach.graph import FileGraph
from strew_server.program.reach.joining import Stored, join
from strew_server.program.reach.relinking import Links, relink
from strew_server.project.project import Project, measurement_key
from strew_server.project.reach_inputs import Inputs, is_resource
from strew_server.store.cache import Cache
from strew_server.store.extraction import Progress

__all__ = ["ReachTracker", "is_resource", "measure_reach"]

# Saving a large project's links costs more than linking this many files again.
_LEAST_FILES_WORTH_SAVING = 20


class _State(Struct, array_like=True):
    links: Links = {}
    program: Stored | None = None


def measure_reach(project: Project, progress: Progress | None = None) -> Reach:
    return ReachTracker().update(project, progress=progress)


class ReachTracker:
    """Follows one project through its changes. It starts from what the cache has."""

    def __init__(self) -> None:
        self._key = ""
        self._links: Links = {}
        self._joined = _State()
        """It lags behind `_links` where no answer needed the graph."""
        self._last: tuple[bytes, Reach] | None = None

    def update(
        self, project: Project, texts: Mapping[str, bytes] = {}, progress: Progress | None = None
    ) -> Reach:
        """`texts` has the files that the index holds as edited. Nothing is cached then."""
        index, store = project.index, project.index.store.cache
        key = f"reach {measurement_key(project.root, index.configuration, index.store)}"
        with _no_search_for_cycles():
            if key != self._key:
                saved = store.get(key)
                self._joined = msgspec.msgpack.decode(saved, type=_State) if saved else _State()
                self._key, self._links, self._last = key, self._joined.links, None
            old, inputs = self._links, Inputs(index, texts, key, progress)
            links = self._links = relink(old, inputs.sources, inputs.link)
            roles = inputs.roles()
            del inputs
            relinked = sum(old.get(path) is not each for path, each in links.items())
            identity = _identity(links, roles)
            if self._last and self._last[0] == identity:
                return self._last[1]
            graphs = _graphs(links)
            program = cache(
                partial(join, graphs, self._joined.program, _graphs(self._joined.links))
            )
            summary = _saved_summary(store, key, identity)
            reach = Reach(
                {path: each for path, (_, each) in links.items()}, roles, program, summary
            )
            self._last = identity, reach
            is_worth_saving = relinked >= min(_LEAST_FILES_WORTH_SAVING, len(links)) and not texts
            if is_worth_saving or (texts and summary is None):
                self._joined = _State(links, program().stored())
            with suppress(UnicodeEncodeError):  # A file name in no encoding.
                if is_worth_saving:
                    store.put_many({key: msgspec.msgpack.encode(self._joined)})
                if summary is None and not texts:
                    store.put_many(
                        {f"{key} summary": identity + msgspec.msgpack.encode(reach.summary)}
                    )
        return reach


def _graphs(links: Links) -> dict[str, FileGraph]:
    return {path: linked.graph for path, (_, linked) in links.items()}


def _identity(links: Links, roles: Roles) -> bytes:
    """Of all that the answer rests on. An edit to a comment seldom changes it."""
    digest = hashlib.sha1(usedforsecurity=False)
    for path in sorted(links):
        role = sum(bit for bit, group in zip((1, 2, 4), roles, strict=True) if path in group)
        digest.update(b"%b %d %b" % (path.encode(errors="replace"), role, links[path][1].checksum))
    return digest.digest()


def _saved_summary(store: Cache, key: str, identity: bytes) -> Summary | None:
    saved = store.get(f"{key} summary")
    if saved is None or not saved.startswith(identity):
        return None
    return msgspec.msgpack.decode(saved[len(identity) :], type=Summary)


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
