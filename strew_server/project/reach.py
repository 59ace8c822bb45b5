"""Which of a project's methods its tests reach. Only what changed is linked again."""

import gc
import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, partial

import msgspec
from msgspec import Struct

from strew_server.program.reach.answer import Earlier, Reach, Roles, Summary
from strew_server.program.reach.graph import FileGraph
from strew_server.program.reach.joining import Program, Stored, join
from strew_server.program.reach.relinking import Links, relink
from strew_server.program.reach.verdict import Footprint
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
    summary: msgspec.Raw = msgspec.Raw()
    """Decoded only if the files have changed."""
    footprint: Footprint | None = None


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
            inputs = Inputs(index, texts, key, progress)
            links = self._links = relink(self._links, inputs.sources, inputs.link)
            roles = inputs.roles()
            del inputs
            identity = _identity(links, roles)
            if self._last is None or self._last[0] != identity:
                self._last = identity, self._answer(roles, identity, None if texts else store)
        return self._last[1]

    def _answer(self, roles: Roles, identity: bytes, store: Cache | None) -> Reach:
        links, old = self._links, self._joined
        now = {path: linked for path, (_, linked) in links.items()}
        same = {
            p for p, (_, each) in old.links.items() if p in now and now[p].checksum == each.checksum
        }
        relinked = sum(old.links.get(path) is not each for path, each in links.items())
        is_worth_saving = relinked >= min(_LEAST_FILES_WORTH_SAVING, len(links))
        known: Summary | Earlier | None = None
        if store and not is_worth_saving:
            known = _saved_summary(store, self._key, identity)
        if known is None and old.footprint:
            known = Earlier(msgspec.msgpack.decode(old.summary, type=Summary), old.footprint, same)
        program = cache(partial(join, _graphs(links), old.program, _graphs(old.links)))
        reach = Reach(now, roles, program, known)
        if reach.footprint is None:
            return reach
        with suppress(UnicodeEncodeError):  # A file name in no encoding.
            self._keep(reach, program(), identity, store, is_worth_saving)
        return reach

    def _keep(
        self,
        reach: Reach,
        program: Program,
        identity: bytes,
        store: Cache | None,
        is_worth_saving: bool,
    ) -> None:
        summary = msgspec.msgpack.encode(reach.summary)
        if is_worth_saving or store is None:
            self._joined = _State(
                self._links, program.stored(), msgspec.Raw(summary), reach.footprint
            )
        if store and is_worth_saving:
            store.put_many({self._key: msgspec.msgpack.encode(self._joined)})
        if store:
            store.put_many({f"{self._key} summary": identity + summary})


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
