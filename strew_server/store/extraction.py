"""Applies a per-file analysis to a tree: from the cache by content, or else in parallel."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import partial

from msgspec import Struct

from strew_server.store.cache import Cache
from strew_server.store.trees import Tree, Unreadable, content_id
from strew_server.store.workers import parallel_map

Progress = Callable[[int, int], None]
"""Called with the number of files done and the number in all."""

Stages = Callable[[str], AbstractContextManager[Progress | None]]
"""Takes the name of a long step, and gives what follows its progress."""

_Analysed = bytes | tuple[bytes, bytes]

_FILES_PER_LOOKUP = 100
_BYTES_PER_BATCH = 150_000
_RESULTS_PER_WRITE = 1_000


class Extractor(Struct, frozen=True):
    """An analysis of one file's bytes. `key` names it, with all that its result depends on."""

    key: str
    analyse: Callable[[bytes], _Analysed]
    """Must be picklable, since it runs in other processes."""
    by_product: Callable[[str, bytes], None] | None = None
    """Takes a content id and the second of two results, if `analyse` gives a pair."""


class Extracted(Struct, frozen=True):
    content_id: str
    encoded: bytes


def extract(
    tree: Tree,
    paths: Sequence[str],
    extractor: Extractor,
    cache: Cache,
    progress: Progress | None = None,
) -> dict[str, Extracted | Unreadable]:
    results: dict[str, Extracted | Unreadable] = {}
    in_flight: deque[list[tuple[str, str]]] = deque()

    def uncached_batches() -> Iterator[list[bytes]]:
        names: list[tuple[str, str]] = []
        contents: list[bytes] = []
        for path, identity, data in _take_cached(tree, paths, extractor.key, cache, results):
            names.append((path, identity))
            contents.append(data)
            if sum(map(len, contents)) >= _BYTES_PER_BATCH:
                in_flight.append(names)
                yield contents
                names, contents = [], []
        if names:
            in_flight.append(names)
            yield contents

    unsaved: dict[str, bytes] = {}
    for batch in parallel_map(partial(_analyse_batch, extractor.analyse), uncached_batches()):
        for (path, identity), analysed in zip(in_flight.popleft(), batch, strict=True):
            encoded = analysed if isinstance(analysed, bytes) else analysed[0]
            if extractor.by_product and isinstance(analysed, tuple):
                extractor.by_product(identity, analysed[1])
            results[path] = Extracted(identity, encoded)
            unsaved[extractor.key + identity] = encoded
        # Saving as we go lets an interrupted run resume.
        if len(unsaved) >= _RESULTS_PER_WRITE:
            cache.put_many(unsaved)
            unsaved.clear()
        if progress:
            progress(len(results), len(paths))
    cache.put_many(unsaved)
    return results


def _analyse_batch(analyse: Callable[[bytes], _Analysed], contents: list[bytes]) -> list[_Analysed]:
    return [analyse(data) for data in contents]


def _take_cached(
    tree: Tree,
    paths: Sequence[str],
    key: str,
    cache: Cache,
    results: dict[str, Extracted | Unreadable],
) -> Iterator[tuple[str, str, bytes]]:
    """Puts cached and unreadable files into `results`; yields the others with id and bytes."""

    def take(ids: dict[str, str]) -> None:
        cached = cache.get_many(key + identity for identity in ids.values())
        for path, identity in ids.items():
            if encoded := cached.get(key + identity):
                results[path] = Extracted(identity, encoded)

    known_ids = {path: identity for path in paths if (identity := tree.known_content_id(path))}
    take(known_ids)
    unread = [path for path in paths if path not in results]
    for first in range(0, len(unread), _FILES_PER_LOOKUP):
        group = unread[first : first + _FILES_PER_LOOKUP]
        contents = {}
        for path, data in zip(group, tree.read(group), strict=True):
            if isinstance(data, Unreadable):
                results[path] = data
            else:
                contents[path] = data
        ids = {path: known_ids.get(path) or content_id(data) for path, data in contents.items()}
        take({path: identity for path, identity in ids.items() if path not in known_ids})
        yield from (
            (path, ids[path], data) for path, data in contents.items() if path not in results
        )
