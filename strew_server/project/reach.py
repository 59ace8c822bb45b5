"""Which of a project's methods its tests reach. Only what changed is linked again."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

import msgspec
from msgspec import Struct

from strew_server.program.reach.answer import Reach, Roles, Summary
from strew_server.program.reach.relinking import Links, relink
from strew_server.project.project import Project, measurement_key
from strew_server.project.reach_inputs import Inputs, is_resource
from strew_server.store.extraction import Progress

__all__ = ["ReachTracker", "is_resource", "measure_reach"]


class _State(Struct, array_like=True):
    links: Links = {}
    roles: Roles | None = None
    summary: Summary | None = None


class ReachTracker:
    """Follows one project through its changes. It starts from what the cache has."""

    def __init__(self) -> None:
        self._key = ""
        self._state = _State()
        self._reach: Reach | None = None

    def update(
        self, project: Project, texts: Mapping[str, bytes] = {}, progress: Progress | None = None
    ) -> Reach:
        """`texts` has the files that the index holds as edited. Nothing is cached then."""
        index, cache = project.index, project.index.store.cache
        key = f"reach {measurement_key(project.root, index.configuration, index.store)}"
        with _no_search_for_cycles():
            if key != self._key:
                saved = cache.get(key)
                self._key, self._reach = key, None
                self._state = msgspec.msgpack.decode(saved, type=_State) if saved else _State()
            old, inputs = self._state, Inputs(index, texts, progress)
            links, roles = relink(old.links, inputs.sources, inputs.link), inputs.roles()
            del inputs
            if not (roles == old.roles and _same_code(old.links, links)):
                self._reach, old = None, _State(old.links)
            if self._reach is None:
                self._reach = Reach(
                    {path: each for path, (_, each) in links.items()}, roles, old.summary
                )
            self._state = _State(links, roles, self._reach.summary)
            if not texts and (old.summary is None or _relinked(old.links, links) > _FEW_FILES):
                with suppress(UnicodeEncodeError):  # A file name in no encoding.
                    cache.put_many({key: msgspec.msgpack.encode(self._state)})
        return self._reach


_FEW_FILES = 20


def measure_reach(project: Project, progress: Progress | None = None) -> Reach:
    return ReachTracker().update(project, progress=progress)


def _same_code(old: Links, new: Links) -> bool:
    def outcome(links: Links, path: str) -> object:
        linked = links[path][1]
        return linked.graph, linked.methods, linked.package, linked.is_whole

    return old.keys() == new.keys() and all(
        old[path] is new[path] or outcome(old, path) == outcome(new, path) for path in new
    )


def _relinked(old: Links, new: Links) -> int:
    return sum(old.get(path) is not each for path, each in new.items())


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
