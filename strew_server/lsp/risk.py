"""The risk ranking of each root, worked out in the background once somebody looks at it."""

import asyncio
from typing import Any
from weakref import WeakKeyDictionary

from strew_server.lsp.analysis.saved import Ranked, rank
from strew_server.lsp.roots import Loaded, Root
from strew_server.lsp.worker import call_once

_MOST_FILES = 20
_HOVER_WAIT_SECONDS = 0.2


class Risks:
    """A ranking lasts until its root is next read from disk: typing does not change history."""

    def __init__(self) -> None:
        self._rankings: WeakKeyDictionary[Loaded, asyncio.Task[Ranked]] = WeakKeyDictionary()
        self._turn = asyncio.Lock()

    async def riskiest(self, root: Root) -> dict[str, Any]:
        if root.loaded and (last := self._rankings.get(root.loaded)) and _has_failed(last):
            del self._rankings[root.loaded]  # The cause may have passed, as a lack of memory does.
        ranking = self._ranking(root)
        ranked = await asyncio.shield(ranking) if ranking else Ranked({}, [], [_why_none(root)])
        top = list(ranked.files.values())[:_MOST_FILES]
        return {"files": top, "packages": ranked.packages, "notes": ranked.notes}

    async def sentence(self, root: Root, path: str) -> str:
        """Empty while the ranking is not ready, since a hover cannot wait."""
        ranking = self._ranking(root)
        if ranking is None or not (await asyncio.wait([ranking], timeout=_HOVER_WAIT_SECONDS))[0]:
            return ""
        files = {} if ranking.cancelled() or ranking.exception() else ranking.result().files
        if path not in files:
            return ""
        return f"Risk: rank {files[path]['rank']:,} of {len(files):,} ({files[path]['reasons']})."

    def _ranking(self, root: Root) -> asyncio.Task[Ranked] | None:
        if root.loaded is None or root.address.only:
            return None
        if root.loaded not in self._rankings:
            self._rankings[root.loaded] = asyncio.create_task(self._rank(root))
        return self._rankings[root.loaded]

    async def _rank(self, root: Root) -> Ranked:
        async with self._turn:
            return await call_once(rank, root.address)


def _has_failed(ranking: asyncio.Task[Ranked]) -> bool:
    return ranking.done() and bool(
        ranking.cancelled() or ranking.exception() or not ranking.result().files
    )


def _why_none(root: Root) -> str:
    if root.address.only:
        return "A file outside any project has no ranking. Open its project's folder."
    return root.error or "The project has not been read yet."
