"""The risk ranking of each root, worked out in the background once somebody looks at it."""

import asyncio
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from strew_server.errors import InputError
from strew_server.lsp.background import in_thread
from strew_server.lsp.roots import Loaded, Root
from strew_server.project.project import open_project
from strew_server.store.cache import Cache

_MOST_FILES = 20
_HOVER_WAIT_SECONDS = 0.2
_Ranked = tuple[dict[str, dict[str, Any]], list[str]]
"""The files by path, the riskiest first, and the notes."""


class Risks:
    """A ranking lasts until its root is next read from disk: typing does not change history."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._rankings: WeakKeyDictionary[Loaded, asyncio.Task[_Ranked]] = WeakKeyDictionary()

    async def riskiest(self, root: Root) -> dict[str, Any]:
        ranking = self._ranking(root)
        files, notes = await asyncio.shield(ranking) if ranking else ({}, [])
        top = list(files.values())[:_MOST_FILES]
        return {
            "files": [{**file, "uri": root.uri_of(file["path"])} for file in top],
            "notes": notes,
        }

    async def sentence(self, root: Root, path: str) -> str:
        """Empty while the ranking is not ready, since a hover cannot wait."""
        ranking = self._ranking(root)
        if ranking is None or not (await asyncio.wait([ranking], timeout=_HOVER_WAIT_SECONDS))[0]:
            return ""
        files = {} if ranking.exception() else ranking.result()[0]
        if path not in files:
            return ""
        return f"Risk: rank {files[path]['rank']:,} of {len(files):,} ({files[path]['reasons']})."

    def _ranking(self, root: Root) -> asyncio.Task[_Ranked] | None:
        if root.loaded is None or root.only:
            return None
        if root.loaded not in self._rankings:
            self._rankings[root.loaded] = asyncio.create_task(in_thread(partial(self._rank, root)))
        return self._rankings[root.loaded]

    def _rank(self, root: Root) -> _Ranked:
        """On a project of its own, since the editor's changes while this runs."""
        from strew_server.risk.ranking import rank_project

        try:
            ranking = rank_project(open_project(root.folder, self._cache), self._cache)
        except InputError as error:
            return {}, [str(error)]
        files = {
            file.path: {
                "path": file.path,
                "rank": file.rank,
                "score": file.score,
                "reasons": ", ".join(file.reasons),
            }
            for file in ranking.files
        }
        return files, ranking.warnings
